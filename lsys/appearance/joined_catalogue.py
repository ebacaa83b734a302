"""The materials and organs of several grammars, as one catalogue."""

from __future__ import annotations

from collections.abc import Sequence

from lsys.appearance.catalogue import Catalogue
from lsys.appearance.organs import Organ
from lsys.geometry.materials import Colour, Material
from lsys.language.runtime.bound_grammar import BoundGrammar


class JoinedCatalogue(Catalogue):
    """The first grammar's entries keep their names and numbers, and the others' follow in turn."""

    def __init__(self, bound_grammars: Sequence[BoundGrammar]) -> None:
        super().__init__(bound_grammars[0])
        self.first_materials, self.first_organs, self.first_curves = [0], [0], [0]
        self._other_materials: dict[str, tuple[Catalogue, str]] = {}
        self._other_organs: dict[int, tuple[Catalogue, int]] = {}
        for number, other in enumerate(map(Catalogue, bound_grammars[1:]), 1):
            self.first_materials.append(len(self.material_names))
            self.first_organs.append(len(self.organ_names))
            self.first_curves.append(len(self.curves))
            self.curves += other.curves
            for name in other.material_names:
                self._other_materials[f"{name}.{number}"] = other, name
                self.material_names.append(f"{name}.{number}")
            for kind, name in enumerate(other.organ_names):
                self._other_organs[len(self.organ_names)] = other, kind
                self.organ_names.append(f"{name}.{number}")

    def colour(self, name: str) -> Colour:
        other, own_name = self._other_materials.get(name, (None, name))
        return other.colour(own_name) if other else super().colour(name)

    def material(self, name: str) -> Material:
        other, own_name = self._other_materials.get(name, (None, name))
        return other.material(own_name) if other else super().material(name)

    def organ(self, kind: int, coarseness: int = 0) -> Organ:
        other, own_kind = self._other_organs.get(kind, (None, kind))
        return other.organ(own_kind, coarseness) if other else super().organ(kind, coarseness)

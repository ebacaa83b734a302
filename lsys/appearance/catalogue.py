"""The palette, materials and organs of one grammar: the built-in ones and its own."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from lsys.appearance import organs, textures
from lsys.appearance.declared_organs import declared_organ
from lsys.appearance.tree_leaves import CutOut, tree_leaf
from lsys.errors import LsysError
from lsys.geometry.materials import WHITE, Colour, Material, to_bytes
from lsys.language.alphabet import BARKS, DISC, MATERIALS, ORGANS, TREE_LEAVES
from lsys.language.grammar import Description
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.language.runtime.evaluation import Scope, number, strict_arithmetic
from lsys.language.runtime.sky import OPTICS
from lsys.support.arrays import Array, Floats, Ints

# The turtle's colour codes: below 0 is unset, and below RGB_BASE a place in the palette. From
# there on, a code is the offset of an `@Color`'s parameters in the word.
UNSET, RGB_BASE = -1, 1 << 16

# Wood, then many greens, since ABOP's plants step through them with `'`, then flowers.
_PALETTE = (
    "705236 5b8c32 2f6b35 86b53e 3f8f52 a3b545 26603f 6aa84f 4c7a2a 8fc65a 357a38 b0c752 "
    "2e7d5b 74a03a 4a9a3c 5f8530 93bb6b 3d6e2c f2c92e ee8a24 d2382e ec8fb5 8258b8 f6f3ea"
)


class Catalogue:
    def __init__(self, bound_grammar: BoundGrammar) -> None:
        self.bound_grammar, self.grammar = bound_grammar, bound_grammar.grammar
        own = bound_grammar.settings.palette
        default = np.frombuffer(bytes.fromhex(_PALETTE), np.uint8).reshape(-1, 3)
        self.palette = to_bytes(np.array(own)) if own else default
        # In the order in which the checker numbers them.
        self.material_names = list(dict.fromkeys([*MATERIALS, *self.grammar.materials, "green"]))
        self.organ_names = list(dict.fromkeys([*ORGANS, *self.grammar.organs, DISC]))
        self.curves = list(bound_grammar.curves.values())
        self._materials: dict[str, Material] = {}
        self._organs: dict[tuple[int, int], organs.Organ] = {}

    def number_of(self, material: str) -> int:
        return self.material_names.index(material)

    @cached_property
    def _colours(self) -> Array:
        return np.array([self.colour(name) for name in self.material_names], np.uint8)

    def colours_of(self, numbers: Ints) -> Array:
        return self._colours[numbers]

    def tint(self, codes: Ints, values: Floats, unset: Array) -> Array:
        """sRGB bytes for the turtle's colour codes."""
        colours = np.array(np.broadcast_to(unset, (len(codes), 3)), np.uint8)
        indexed, given = np.flatnonzero((codes >= 0) & (codes < RGB_BASE)), codes >= RGB_BASE
        colours[indexed] = self.palette[codes[indexed]]
        colours[given] = to_bytes(values[codes[given][:, np.newaxis] - RGB_BASE + np.arange(3)])
        return colours

    def _own_look(self, name: str) -> Description | None:
        """None for a built-in material, even if it is declared again to give it optics."""
        own = self.grammar.materials.get(name)
        if own and name in textures.BUILT_IN and own.numbers and not (own.uses or own.file):
            return own if own.maps or own.numbers.keys() - OPTICS else None
        return own

    def colour(self, name: str) -> Colour:
        return self._colour(name, self._own_look(name))

    def _colour(self, name: str, own: Description | None) -> Colour:
        if own is None:
            return textures.BUILT_IN[name][0]
        if "color" not in own.numbers:
            return WHITE if own.file else textures.BUILT_IN[own.uses or "plain"][0]
        red, green, blue = to_bytes(np.array(self.bound_grammar.colours[name])).tolist()
        return red, green, blue

    def _roughness(self, own: Description) -> float:
        if "roughness" not in own.numbers:
            if "roughness_map" in own.maps:
                return 1.0
            return textures.BUILT_IN[own.uses][2] if own.uses in (*BARKS, *TREE_LEAVES) else 0.7
        with strict_arithmetic():
            roughness = float(number(own.numbers["roughness"], Scope(self.bound_grammar, 0)))
        if not 0 <= roughness <= 1:
            raise LsysError("`roughness` is from 0 to 1", own.numbers["roughness"].at)
        return roughness

    def material(self, name: str) -> Material:
        if name not in self._materials:
            self._materials[name] = self._new_material(name, self._own_look(name))
        return self._materials[name]

    def _new_material(self, name: str, own: Description | None) -> Material:
        built_in, roughness = (
            (own.uses, self._roughness(own)) if own else textures.BUILT_IN[name][1:]
        )
        maps = textures.built_in_maps(built_in) if built_in else {}
        files = {"texture": own.file, **own.maps} if own else {}
        maps |= {role: textures.load_texture(*file) for role, file in files.items() if file}
        reflectance, transmittance = self.bound_grammar.optics.get(name, (0.0, 0.0))
        colour, texture = self._colour(name, own), maps.pop("texture", None)
        return Material(name, colour, texture, roughness, reflectance, transmittance, **maps)

    def _tree_leaf_material(self, name: str) -> Material:
        """The texture is such a leaf's outline, so it stays when the material is declared anew."""
        own = self._own_look(name)
        if own is None or own.uses or own.file:
            return self.material(name)
        if (key := f"~{name}") not in self._materials:
            self._materials[key] = self._new_material(name, replace(own, uses=name))
        return self._materials[key]

    def used(self, numbers: Ints) -> tuple[Ints, tuple[Material, ...]]:
        """Just the materials with these numbers, and each number's place among them."""
        present = np.bincount(numbers, minlength=1) > 0
        found = tuple(self.material(self.material_names[n]) for n in np.flatnonzero(present))
        return (np.cumsum(present) - 1).astype(np.int16)[numbers], found

    def organ(self, kind: int, coarseness: int = 0) -> organs.Organ:
        name = self.organ_names[kind]
        own = self.grammar.organs.get(name)
        if own and own.like:
            name, own = own.like, None
        key = kind, 0 if own and own.file else coarseness
        if key not in self._organs:
            if own is None and name in TREE_LEAVES:
                self._organs[key] = tree_leaf(name, self._tree_leaf_material(name), coarseness)
            elif own is None:
                self._organs[key] = organs.built_in(name, self.material, coarseness)
            else:
                self._organs[key] = declared_organ(
                    own, self.bound_grammar, self.material, coarseness
                )
        return self._organs[key]

    def leaf_areas(self, kinds: Ints) -> Floats:
        """The area of one side of each organ at scale 1; 0 for those that are no leaves."""
        areas = np.zeros(len(self.organ_names))
        for kind in np.unique(kinds):
            organ = self.organ(int(kind))
            if organ.leafy:
                areas[kind] = organ.solid_area if isinstance(organ, CutOut) else organ.body.area
        return areas[kinds]

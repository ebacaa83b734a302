"""What an MTG says of each of its shoots or growth units: class, year, order and features."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lsys.errors import LsysError, Source, did_you_mean
from lsys.structure.mtg.entities import Entity, Mtg
from lsys.structure.tree import Tree

_OWN = ("class", "year", "order", "plant", "index")
_YEARS = ("year", "annee", "année", "birth")


@dataclass(frozen=True)
class MtgFacts:
    """Each of `shoots` is a complex, with the numbers in `tree` and `nodes` of its own nodes."""

    source: Source
    mtg: Mtg
    tree: Tree
    nodes: Sequence[Entity]
    shoots: Sequence[tuple[Entity, list[int]]]

    def __call__(self, name: str) -> list[list[str]]:
        """A feature is the complex's own, or else that of its nodes, or of what it is part of."""
        match name.casefold():
            case "year":
                return [[year] for year in self.years]
            case own if own in _OWN and not self._feature(name):
                orders = self.tree.order
                return [[_own(own, unit, int(orders[parts[0]]))] for unit, parts in self.shoots]
        feature = self._known_feature(name)
        is_of_units = any(feature in unit.features for unit, _ in self.shoots)
        return [
            _texts([unit] if is_of_units else [self.nodes[k] for k in parts], feature)
            or _texts([] if is_of_units else _complexes(unit), feature)[:1]
            for unit, parts in self.shoots
        ]

    def sizes(self, name: str) -> list[str] | None:
        """A number such as a length: the complex's own, or the sum over its nodes."""
        feature = self._feature(name)
        if not (feature and self.mtg.features[feature]):
            return None
        found = []
        for unit, parts in self.shoots:
            own = _texts([unit], feature) or _texts([self.nodes[k] for k in parts], feature)
            found.append(f"{sum(map(float, own)):.15g}" if own else "")
        return found

    @cached_property
    def years(self) -> list[str]:
        """From a feature, or else by custom from the labels, as in U94. Empty where unknown."""
        for feature in filter(None, map(self._feature, _YEARS)):
            if any(found := self._first_values(feature)):
                return found
        if in_labels := self._years_in_labels():
            return in_labels
        dates = self._first_values(self._feature("date") or "")
        return [date if re.fullmatch("[0-9]{4}", date) else "" for date in dates]

    def _first_values(self, feature: str) -> list[str]:
        holders = (
            [unit, *(self.nodes[k] for k in parts), *_complexes(unit)]
            for unit, parts in self.shoots
        )
        return [next(iter(_texts(own, feature)), "") for own in holders]

    def _years_in_labels(self) -> list[str] | None:
        for scale in range(max((unit.scale for unit, _ in self.shoots), default=0), 1, -1):
            indices = [unit.at_scale(scale).index or 0 for unit, _ in self.shoots]
            if all(50 <= k <= 99 for k in indices) or all(1900 <= k <= 2100 for k in indices):
                return list(map(str, indices))
        return None

    def _feature(self, name: str) -> str | None:
        alike = (own for own in self.mtg.features if own.casefold() == name.casefold())
        return name if name in self.mtg.features else next(alike, None)

    def _known_feature(self, name: str) -> str:
        if feature := self._feature(name):
            return feature
        known = list(dict.fromkeys([*_OWN, *self.mtg.features]))
        hint = did_you_mean(name, known) or f"it has {', '.join(known)}"
        raise LsysError(f"{self.source.name}: the MTG has no feature `{name}`", hint=hint)


def _own(name: str, unit: Entity, order: int) -> str:
    index = "" if unit.index is None else str(unit.index)
    plant = unit.at_scale(1).label
    return {"class": unit.kind, "order": str(order), "plant": plant, "index": index}[name]


def _complexes(entity: Entity) -> list[Entity]:
    """From the finest outward."""
    return [entity.at_scale(scale) for scale in range(entity.scale - 1, 0, -1)]


def _texts(entities: Sequence[Entity], feature: str) -> list[str]:
    values = (entity.features[feature] for entity in entities if feature in entity.features)
    return [f"{value:.15g}" if isinstance(value, float) else value for value in values]

"""The sizes of organs by rank, in each plant of a batch."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from lsys.calibration.observations import OrganSize, Quantity
from lsys.errors import LsysError
from lsys.growth.derivation import Derivation
from lsys.growth.node_ids import plants_of
from lsys.growth.readings import PlantView
from lsys.growth.state import State
from lsys.growth.word import Word
from lsys.language.expressions import Reading
from lsys.support.arrays import Floats, Ints


def sizes_by_rank(
    derivation: Derivation, state: State, quantities: Sequence[Quantity]
) -> dict[Quantity, Floats]:
    """An organ's rank is its parameter or the field called `rank`, or else its turn in the word."""
    by_kind: dict[OrganSize, list[Quantity]] = defaultdict(list)
    for quantity in quantities:
        assert isinstance(quantity.series, OrganSize)
        by_kind[quantity.series].append(quantity)
    word = state.word
    found: dict[Quantity, Floats] = {}
    declared = derivation.bound_grammar.grammar.declared_fields
    fields = {name for name in ("rank", *(kind.size for kind in by_kind)) if name in declared}
    view = PlantView(derivation.measurer, state, frozenset(Reading("here", str(f)) for f in fields))
    for kind, asked in by_kind.items():
        positions = word.positions(sorted(kind.organs.symbols))
        for place, value in kind.organs.required:
            positions = positions[word.values[word.offsets[positions] + place] == value]
        plants = plants_of(word, positions)
        if isinstance(kind.size, str):
            sizes = view.field_at(kind.size, positions)
        else:
            sizes = word.values[word.offsets[positions] + kind.size]
        ranks = _parameter("rank", kind, word, positions)
        if ranks is None:
            turns = np.arange(len(plants)) - np.searchsorted(plants, plants) + 1.0
            ranks = view.field_at("rank", positions) if "rank" in declared else turns
        ages = 0 if asked[0].age is None else _ages(kind, word, positions)
        # A rank and an age as one complex number, which sorts by the first and then the second.
        wanted = np.array([complex(each.rank or 0, each.age or 0) for each in asked])
        order, own = np.argsort(wanted), ranks + 1j * ages
        which = order[np.minimum(np.searchsorted(wanted[order], own), len(asked) - 1)]
        fits = wanted[which] == own
        cells, shape = (which * len(state.keys) + plants)[fits], (len(asked), len(state.keys))
        organs = np.bincount(cells, minlength=np.prod(shape))
        means = np.bincount(cells, sizes[fits], len(organs)) / np.where(organs, organs, np.nan)
        found.update(zip(asked, means.reshape(shape), strict=True))
    return found


def _ages(kind: OrganSize, word: Word, positions: Ints) -> Floats:
    """The parameter `pa`. GreenLab's modules have it first, whether or not they name it."""
    named = _parameter("pa", kind, word, positions)
    if named is None and not all(word.alphabet[symbol].arity for symbol in kind.organs.symbols):
        raise LsysError(f"the sheet has a column `pa`, but `{kind.organs.text}` has no parameter")
    return word.values[word.offsets[positions]] if named is None else named


def _parameter(name: str, kind: OrganSize, word: Word, positions: Ints) -> Floats | None:
    formals, *others = {word.alphabet[symbol].fields for symbol in kind.organs.symbols}
    if others or name not in formals:
        return None
    return np.asarray(word.values[word.offsets[positions] + formals.index(name)])

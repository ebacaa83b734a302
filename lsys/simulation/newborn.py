"""Simulates the number of modules that are born in the last step."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lsys.analysis.newborn import with_births
from lsys.growth.derivation import Derivation
from lsys.growth.layout import Layout
from lsys.growth.state import State
from lsys.language.alphabet import SEPARATOR
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.simulation.batches import Columns, Job
from lsys.simulation.counting import Grown
from lsys.simulation.estimates import Simulation
from lsys.support import limits
from lsys.support.arrays import Array


def simulated_newborn(
    bound_grammar: BoundGrammar, counts: Sequence[str], step: int, runs: int, seed: int
) -> Simulation:
    selectors = with_births(counts, bound_grammar)
    job = _NewbornJob(bound_grammar, selectors, step, seed, limits.MODULES, None, False)
    return Simulation(job, runs, None)


@dataclass(frozen=True)
class _NewbornJob(Job):
    def _whole(self, derivation: Derivation, keys: Array) -> Iterator[tuple[Columns, int]]:
        traced = Layout(self.bound_grammar.grammar, traced=True)
        return super()._whole(replace(derivation, layout=traced), keys)

    def _counted(self, grown: Grown, step: int = -1) -> Columns:
        assert isinstance(grown, State)
        word = grown.word
        counted = word.positions([symbol for each in self.selectors for symbol in each.symbols])
        newborn = counted[word.origins(counted).births == grown.step]
        kept = np.union1d(newborn, word.positions([SEPARATOR]))
        return super()._counted(replace(grown, word=word.only(kept)))

"""A grown plant, and a measured one."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from lsys.arrays import Ints
from lsys.errors import LsysError, Source
from lsys.files import PathLike
from lsys.geometry import turtle
from lsys.geometry.looks import Looks
from lsys.geometry.skeleton import Skeleton
from lsys.growth.derivation import Derivation
from lsys.growth.layout import Layout
from lsys.growth.randomness import plant_keys
from lsys.growth.word import Word
from lsys.language.alphabet import SEGMENTS
from lsys.language.checker import check
from lsys.language.environment import Environment
from lsys.specimen import Specimen
from lsys.structure.from_word import node_symbols, tree_of

if TYPE_CHECKING:
    from lsys.structure.tree import Tree


class Plant(Specimen):
    """What `Model.grow` gives: a `word`, grown for so many `steps` from a `seed`."""

    def __init__(
        self,
        environment: Environment,
        steps: int,
        seed: int,
        max_modules: int,
        traced: bool = False,
    ) -> None:
        self.steps, self.seed = steps, seed
        self._environment, self._max_modules = environment, max_modules
        self._name = environment.grammar.files[0]
        bending = environment.settings.bending
        self._needs_ages = bool(bending and bending.min_age)
        # Births cost memory, so they are left out and regrown if asked for; hooks may not repeat.
        self._derivation = self._deriving(
            traced or self._needs_ages or bool(environment.grammar.hooks)
        )
        self.word: Word = self._derivation.grow(plant_keys(seed), steps)

    def __repr__(self) -> str:
        return f"<Plant of {len(self.word):,} modules: {self._name}, step {self.steps}, seed {self.seed}>"

    def _deriving(self, traced: bool) -> Derivation:
        layout = Layout(self._environment.grammar, traced)
        return Derivation(self._environment, layout, self._max_modules, turtle.locate)

    def skeleton(self) -> Skeleton:
        return self._marked_skeleton if self._derivation.layout.traced else self._plain_skeleton

    def tree(self) -> Tree:
        return self._tree

    def _skeleton_with_nodes(self) -> Skeleton:
        return self._marked_skeleton

    @cached_property
    def _plain_skeleton(self) -> Skeleton:
        return turtle.skeleton_of(
            self._derivation.interpret(self.word, self.steps), self._environment
        )

    @cached_property
    def _traced(self) -> tuple[Derivation, Word, Ints]:
        """The word with its births, and the positions in it of the tree's nodes."""
        derivation, word = self._derivation, self.word
        if not derivation.layout.traced:
            derivation = self._deriving(traced=True)
            word = derivation.grow(plant_keys(self.seed), self.steps)
        return derivation, word, word.positions(node_symbols(word.alphabet))

    @cached_property
    def _marked_skeleton(self) -> Skeleton:
        derivation, word, nodes = self._traced
        drawn = derivation.interpret(word.marked_after(nodes), self.steps)
        ages = np.append(self.steps - word.origins(nodes)[0], 0) if self._needs_ages else None
        return turtle.skeleton_of(drawn, self._environment, ages)

    @cached_property
    def _tree(self) -> Tree:
        _, word, nodes = self._traced
        return tree_of(word, nodes, self._marked_skeleton)

    def _why_empty(self) -> LsysError:
        counts, after = self.word.counts(), f"after {self.steps} step{'s' * (self.steps != 1)}"
        if len(self.skeleton()) or len(self.skeleton().records) > len(self.skeleton().marks):
            return super()._why_empty()
        if not counts:
            hint = "try another --seed" if self._environment.grammar.random else "take fewer steps"
            return LsysError(f"{self._name}: nothing to draw: the word is empty {after}", hint=hint)
        names = sorted(counts, key=lambda name: (not name[0].isalpha(), -counts[name]))
        hint = (
            f"only F, G, polygons, @O and ~organs draw; add `interpretation:` and `{names[0]} -> F`"
        )
        if self.word.alphabet.named(*SEGMENTS):
            hint = "its F or G has not appeared yet, or is gone: try another number of steps"
        return LsysError(
            f"{self._name}: nothing to draw: {after} the word holds only {' '.join(names[:8])}",
            hint=hint,
        )


class MeasuredPlant(Specimen):
    """An MTG file."""

    def __init__(self, path: PathLike) -> None:
        from lsys.structure.mtg_tree import read_mtg

        self._name, self._tree = str(path), read_mtg(path)

    def tree(self) -> Tree:
        return self._tree

    def skeleton(self) -> Skeleton:
        return self._skeleton

    _skeleton_with_nodes = skeleton

    @cached_property
    def _skeleton(self) -> Skeleton:
        from lsys.structure.drawing import skeleton_of_tree

        looks = Looks(Environment(check(Source(self._name, "axiom:"), Path())))
        return skeleton_of_tree(self._tree, looks, self._name)

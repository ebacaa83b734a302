"""One parallel pass of a section's rules over a word."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from lsys.arrays import Ints, Mask, run_starts
from lsys.errors import LsysError
from lsys.growth import kernels
from lsys.growth.context import Neighbours
from lsys.growth.expansion import Expander, TooLarge
from lsys.growth.layout import RULE_SLOTS, Layout
from lsys.growth.matching import Group
from lsys.growth.productions import Productions
from lsys.growth.randomness import combine
from lsys.growth.word import Word
from lsys.language.environment import Environment
from lsys.language.evaluation import Scope, blaming
from lsys.language.names import site_named
from lsys.language.rules import Rule, Section

# A word may store this many numbers for each module that it is allowed.
_VALUES_PER_MODULE = 4


def too_large(modules: int, limit: int, step: int, outlook: str = "") -> LsysError:
    return TooLarge(
        f"step {step} would make {modules:,} modules, more than the limit of {limit:,}{outlook}",
        hint="take fewer steps with -n, or raise the limit with --max-modules",
    )


@dataclass(frozen=True)
class Rewriter:
    environment: Environment
    layout: Layout
    max_modules: int

    def expander(self, rule: Rule, step: int, in_phase: bool = False) -> Expander:
        origin = float(step * RULE_SLOTS + self.layout.rule_numbers[rule])
        return Expander(self.layout, self.max_modules, origin, in_phase)

    def admit(self, modules: int, values: int, step: int) -> None:
        if modules > self.max_modules:
            raise too_large(modules, self.max_modules, step)
        if values > _VALUES_PER_MODULE * max(self.max_modules, 10**7):
            raise TooLarge(
                f"step {step} would make {modules:,} modules with {values:,} parameters in all",
                hint="take fewer steps with -n, or raise the limit with --max-modules",
            )

    def rewrite(
        self,
        word: Word,
        section: Section,
        step: int,
        removed: Mask | None = None,
        frozen: Collection[int] = (),
    ) -> tuple[Word, list[Rule]]:
        """The next word, and the rules that applied. `frozen` symbols are kept whatever matches."""
        productions, applied = self._decide(word, section, step, removed, frozen)
        if not applied and removed is None:
            return word, applied
        self.admit(*productions.totals(), step)
        return productions.write(), applied

    def _decide(
        self, word: Word, section: Section, step: int, removed: Mask | None, frozen: Collection[int]
    ) -> tuple[Productions, list[Rule]]:
        """Apart from the writing, so that what matching needs is freed before the word is made."""
        grammar = self.environment.grammar
        in_phase = section in grammar.phases
        # What interpretation draws for a module must not flicker from one step to the next.
        salt = combine(site_named(section.name), 0 if section is grammar.interpretation else step)
        productions, applied = Productions(word), []
        if removed is not None:
            productions.erase(removed)
        present = {s: r for s, r in section.by_symbol.items() if word.census[s] and s not in frozen}
        alike = [s for s, rules in present.items() if removed is None and self._alike(rules[0])]
        for symbol in alike:
            rule = present.pop(symbol)[0]
            with blaming(rule, step):
                plan = self.expander(rule, step).plan(rule.successor, Scope(self.environment, step))
            productions.add_for_all(symbol, plan)
            applied.append(rule)
        neighbours = Neighbours(word, grammar.ignored)
        for symbol, positions, offsets in grouped(word, list(present), removed):
            group = Group(self.environment, step, salt, neighbours, symbol, positions, offsets)
            for rule, rows in group.choose(present[symbol]):
                with blaming(rule, step):
                    expander = self.expander(rule, step, in_phase)
                    plan = expander.plan(rule.successor, group.scope(rule, rows))
                if rows is None:
                    productions.add_for_all(symbol, plan)
                else:
                    productions.add(symbol, positions[rows], plan)
                applied.append(rule)
        return productions, applied

    def _alike(self, rule: Rule) -> bool:
        """Whether every module of its symbol becomes the same thing, so that none need be read."""
        return (
            rule.always_applies
            and rule.fixed_successor
            and not self.layout.keyed[rule.predecessor.symbol]
            and not (self.layout.traced and any(emit.heir for emit in rule.emits))
        )


def grouped(
    word: Word, symbols: list[int], removed: Mask | None
) -> Iterator[tuple[int, Ints, Ints]]:
    """The positions and the offsets of the modules of each symbol."""
    if not symbols:
        return
    wanted = np.zeros(len(word.alphabet), np.int64)
    wanted[symbols] = 1
    counts = word.census * wanted
    starts, total = run_starts(counts), int(counts.sum())
    positions = np.empty(total + 1, np.int64)
    # With no values, nothing reads the offsets, and they need no room of their own.
    offsets = np.empty(total + 1, np.int64) if len(word.values) else positions
    cursor = np.where(wanted, starts, total)
    kernels.group(word.symbols, word.layout.width, wanted, cursor, positions, offsets)
    for symbol in symbols:
        own = slice(starts[symbol], starts[symbol] + counts[symbol])
        left = slice(None) if removed is None else ~removed[positions[own]]
        if len(remaining := positions[own][left]):
            yield symbol, remaining, offsets[own][left]

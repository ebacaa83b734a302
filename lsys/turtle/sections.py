"""Finds which segments sweep a cross-section, and has the turtle record its frame at each."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lsys.errors import LsysError
from lsys.growth.word import Word
from lsys.language.alphabet import CLOSE, OPEN, SEPARATOR
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.language.runtime.splines import numbered
from lsys.support.arrays import Array, Floats, Ints
from lsys.support.tree_sums import nearest
from lsys.turtle import walk_kernel as t
from lsys.turtle.expanding import SECTION, Program


def with_section_records(
    program: Program, word: Word, bound_grammar: BoundGrammar
) -> tuple[Program, Ints]:
    """Also gives the number of each segment's section, which is 0 for the circle."""
    symbols, setters = program.symbols, word.alphabet.named("@Section")
    given = word.values[word.offsets[word.positions(setters)]]
    _check(given, bound_grammar)
    events = np.flatnonzero(np.isin(symbols, [OPEN, CLOSE, SEPARATOR, *setters]))
    set_here = np.zeros(len(events) + 1, np.int64)  # the last is for before any event
    set_here[:-1][np.isin(symbols[events], setters)] = given
    in_force = np.append(set_here[_last_settings(symbols[events])], 0)
    drawn_at = np.flatnonzero(program.shapes[symbols, t.SYMBOL_ACTION] == t.DRAW)
    sections = in_force[np.searchsorted(events, drawn_at) - 1]
    symbols = np.insert(symbols, drawn_at[sections > 0], program.inner(SECTION))
    return replace(program, symbols=symbols), sections


def note_sections(states: Floats, tags: Ints, sections: Ints) -> None:
    """Gives each record to the segment that follows it, so that the two bend together."""
    rows, swept = tags[:, t.ACTION] == t.SECTION, np.flatnonzero(sections)
    tags[rows, t.PARENT], tags[rows, t.DETAIL] = swept, sections[swept] - 1
    states[rows, t.AMOUNT] = sections[swept]  # parts that differ in this are not shared


def _last_settings(events: Array) -> Ints:
    """After each bracket or setting, the setting that holds; -1 if there is none."""
    opens, closes = events == OPEN, events == CLOSE
    brackets = np.flatnonzero(opens | closes)
    depths = (np.cumsum(opens) - np.cumsum(closes) + closes)[brackets]
    pairs = brackets[np.argsort(depths, kind="stable")].reshape(-1, 2)
    before = np.arange(len(events)) - 1
    before[pairs[:, 1]] = pairs[:, 0]
    return nearest(before, ~(opens | closes))


def _check(numbers: Floats, bound_grammar: BoundGrammar) -> None:
    for number in np.unique(numbers[numbers != 0]).tolist():
        name = numbered(bound_grammar.curves, number)
        if bound_grammar.curves[name].pieces.shape[2] != 2:
            message = f"`{name}` is used as a section, so its points must be `[x, y]`"
            raise LsysError(message, bound_grammar.grammar.curves[name].at, "remove their z")

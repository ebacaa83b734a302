"""Finds what is lawful, but is likely a slip of the keyboard or a habit from another tool."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator

from lsys.errors import LsysWarning
from lsys.language import expressions as e
from lsys.language.grammar import Grammar
from lsys.language.names import Names
from lsys.language.spellings import SETTINGS

_FOR_STEPS = ("generations", "depth", "levels", "recursions")
_DECIMAL_COMMA = re.compile(r".\(\s*-?[0-9]+,[0-9]+\s*\)")


def likely_slips(grammar: Grammar, names: Names) -> Iterator[LsysWarning]:
    found = (*_misspelt_constants(grammar, names), *_odd_numbers(grammar))
    return (slip for slip in found if slip.place and slip.place.source.name == grammar.files[0])


def _misspelt_constants(grammar: Grammar, names: Names) -> Iterator[LsysWarning]:
    """One that nothing reads, and whose name is nearly that of a setting or an included table."""
    included = [n for n, d in names.definitions.items() if d.at.source.name != grammar.files[0]]
    unread = [name for name in grammar.constants if name not in names.read]
    for name in unread[:100]:
        close = difflib.get_close_matches(name, [*SETTINGS, *included], 1, 0.8)
        if meant := "steps" if name in _FOR_STEPS else close and close[0]:
            shown = f"{meant}:" if meant in SETTINGS else meant
            at = names.definitions[name].at
            yield LsysWarning(f"nothing reads `{name}`", at, f"did you mean `{shown}`?")


def _odd_numbers(grammar: Grammar) -> Iterator[LsysWarning]:
    rewritten = {rule.predecessor.symbol for rule in grammar.rules}
    for emit in (emit for rule in grammar.rules for emit in rule.emits):
        symbol = grammar.alphabet[emit.symbol]
        numbers = [node.value for node in emit.arguments if isinstance(node, e.Number)]
        if symbol.name == "@Color" and max(numbers, default=0) > 1:
            yield LsysWarning("a colour's numbers are from 0 to 1", emit.at, "divide them by 255")
        only_drawn = symbol.is_command and emit.symbol not in rewritten
        if only_drawn and _DECIMAL_COMMA.match(emit.at.source.text, emit.at.offset):
            message = f"`{symbol.name}` reads only the first of these two numbers"
            yield LsysWarning(message, emit.at, "write decimals with a point")

"""Finds what a sheet's headings and organ names stand for in a grammar."""

from __future__ import annotations

import re
from collections.abc import Iterable

from lsys.analysis.measures import SIZES, Measure, counts_from
from lsys.analysis.selectors import Selector, grown_symbols, selectors_from
from lsys.calibration.observations import OrganSize
from lsys.language.grammar import Grammar
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.sheets.records import identifier

_UNIT_ENDING = re.compile(r"_(k?g|mg|[cm]?m[23]?)$")
_WEIGHTS = ("weight", "dry_weight", "fresh_weight", "biomass", "dry_mass")


def plant_names(grammar: Grammar) -> list[str]:
    """All that a column may name, when a row is a plant."""
    return list(dict.fromkeys([*grammar.variables, *organ_names(grammar), *SIZES]))


def organ_names(grammar: Grammar) -> list[str]:
    modules = (grammar.alphabet[symbol].name for symbol in grown_symbols(grammar))
    return list(dict.fromkeys([*filter(str.isalnum, modules), *grammar.declared_fields]))


def spelt_as(text: str, names: Iterable[str]) -> str | None:
    """The name that this is, but for letter case and a unit: `Leaf area (cm²)`, `mass_g`."""
    names, plain = list(names), identifier(text)
    if text in names:
        return text
    for wanted in (plain, _UNIT_ENDING.sub("", plain)):
        if len(found := [name for name in names if name.lower() == wanted]) == 1:
            return found[0]
    return None


def of_a_plant(heading: str, bound_grammar: BoundGrammar) -> Selector | Measure | None:
    grammar = bound_grammar.grammar
    name = heading if _has_pattern(heading, grammar) else spelt_as(heading, plant_names(grammar))
    if name in SIZES and name not in (*grammar.variables, *grammar.declared_fields):
        return Measure(name)
    return counts_from([name], bound_grammar)[0] if name else None


def of_organs(organ: str, heading: str, bound_grammar: BoundGrammar) -> OrganSize | None:
    """The size that the heading names, of those organs. None if they have no such size."""
    grammar = bound_grammar.grammar
    organs = organs_named(organ, bound_grammar)
    if organs is None:
        return None
    symbols = [grammar.alphabet[symbol] for symbol in organs.symbols]
    parameters = symbols[0].fields if len(symbols) == 1 else ()
    known = [*parameters, *grammar.declared_fields]
    name = spelt_as(heading, known)
    if name is None and spelt_as(heading, _WEIGHTS):
        name = spelt_as("mass", known)
    if name is not None:
        size = parameters.index(name) if name in parameters else name
        return OrganSize(f"{organs.text} {name}", organs, size)
    if spelt_as(heading, ("value", "size", *_WEIGHTS)):
        if organs.text in grammar.declared_fields:
            return OrganSize(organs.text, organs, organs.text)
        if all(symbol.arity == 1 for symbol in symbols):
            return OrganSize(organs.text, organs, 0)
    return None


def organs_named(text: str, bound_grammar: BoundGrammar) -> Selector | None:
    """A module, with a pattern if wanted; or a field, for the modules that its lines name."""
    grammar = bound_grammar.grammar
    name = text if _has_pattern(text, grammar) else spelt_as(text, organ_names(grammar))
    if name is None:
        return None
    if name not in grammar.declared_fields:
        return selectors_from([name], bound_grammar)[0]
    matches = [match for line in grammar.fields[name].lines for match in line.patterns or ()]
    if not matches:
        return None
    required = tuple(matches[0].required.items()) if len(matches) == 1 else ()
    return Selector(name, frozenset(match.symbol for match in matches), required)


def _has_pattern(text: str, grammar: Grammar) -> bool:
    """As in `Unit(long)` or `total(area)`. A unit has a space before its bracket."""
    form = re.fullmatch(r"([^\s()]+)\(.*\)", text)
    name = form[1] if form else text
    is_total = form is not None and name in ("total", "greatest", "least")
    return is_total or bool(grammar.alphabet.named(name))

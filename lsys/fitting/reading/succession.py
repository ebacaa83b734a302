"""Gives growth units their classes and follows them along axes, as Renton et al. 2006 do."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

from lsys.errors import LsysError, LsysWarning, Source, plural
from lsys.fitting.reading.coding import Cell, coded, parse_names
from lsys.fitting.reading.data_files import SHOOTS, Kind, kind_of
from lsys.fitting.reading.selection import chosen, listed, one_each, parse_values
from lsys.fitting.reading.sequence_files import Reading, variables_of
from lsys.fitting.reading.unit_links import UnitLinks, units_of_mtg, units_of_seq, units_of_sheet
from lsys.fitting.units import Succession, Unit
from lsys.sheets.rows import Row, as_number

_CLASSES_HINT = "such as --classes floral=B,short=1..4,medium=5..15,long=16.."


def succession_in(
    source: Source, reading: Reading, classes: str | None = None, floral: str | None = None
) -> Succession:
    """`floral` names the classes whose axis goes on in a bourse shoot."""
    kind = kind_of(source, SHOOTS)
    variables = variables_of(source, kind, reading)
    if kind is Kind.MTG:
        links = units_of_mtg(source, reading.scale)
    else:
        links = units_of_seq(source, variables) if kind is Kind.SEQ else units_of_sheet(source)
    states, labels, texts = _states(links, reading, classes)
    names = [
        set() if k is None else {labels[k], text} for k, text in zip(states, texts, strict=True)
    ]
    successors, notes = _with_bourse_shoots(links, names, floral)
    firsts = links.firsts - set(successors.values())
    where, length = reading.where, reading.length
    kept = set(chosen(links.facts, links.places, links.nodes, where, length, "growth unit"))
    deaths = _deaths(links, successors, notes)
    if unclassed := states.count(None):
        notes.append(f"Left out for want of a class: {plural(unclassed, 'unit')}.")
    runs = []
    for first in sorted(set(range(len(states))) - set(successors.values())):
        run = [first]
        while run[-1] in successors:
            run.append(successors[run[-1]])
        runs.append([Unit(states[k], k in kept, k in firsts, deaths[k]) for k in run])
    return Succession(source.name, runs, labels, notes)


def _states(
    links: UnitLinks, reading: Reading, classes: str | None
) -> tuple[list[int | None], list[str], list[str]]:
    """Each unit's index among the labels, the labels, and each unit's class as it was written."""
    file = links.places[0].source.name
    names = parse_names(reading.names) if reading.names else None
    if classes is not None:
        texts, order = _classified(links, reading.column, classes)
        names = dict(enumerate(order))
    elif column := reading.column or links.class_name:
        texts = one_each(links.facts, column, links.places)
        if not any(texts):
            hint = "name another with --column, or in an MTG try another --scale"
            raise LsysError(f"{file}: no growth unit has a `{column}`", hint=hint)
    else:
        hint = f"name a column with --column, or give lengths, {_CLASSES_HINT}"
        raise LsysError(f"{file}: what is the class of a growth unit?", hint=hint)
    cells = [
        Cell(text, Row(at, []), 0) for text, at in zip(texts, links.places, strict=True) if text
    ]
    data = coded([cells], names, None, False)
    codes = iter(data.shoots[0].tolist())
    return [next(codes) if text else None for text in texts], data.labels, texts


def _classified(links: UnitLinks, column: str | None, classes: str) -> tuple[list[str], list[str]]:
    """The first of the classes that takes each unit, and their names."""
    rules: list[tuple[str, str]] = []
    for part in classes.split(","):
        name, equals, wanted = map(str.strip, part.rpartition("="))
        if not equals and rules:  # one more value of the class before
            name = rules[-1][0]
        if not name[:1].isalpha():
            raise LsysError(f"cannot read --classes `{classes}`", hint=_CLASSES_HINT)
        rules.append((name.casefold(), wanted))
    found, seen = [""] * len(links.places), {}
    for name, rule in rules:
        feature, _, wanted = rule.rpartition(":")
        values = parse_values(wanted, "--classes")
        feature = feature or _usual_feature(links, column, is_word=bool(values.words))
        if feature not in seen:
            seen[feature] = _values(links, feature)
        taken = [own in values for own in seen[feature]]
        if values.words and not any(taken):
            message = f"no growth unit has {feature}={wanted}, which --classes calls `{name}`"
            hint = f"`{feature}` is {listed(seen[feature])}"
            warnings.warn(LsysWarning(message, hint=hint), stacklevel=1)
        found = [old or (name if takes else "") for old, takes in zip(found, taken, strict=True)]
    if not any(found):
        hint = "; ".join(f"`{feature}` is {listed(own)}" for feature, own in seen.items())
        raise LsysError(f"{links.places[0].source.name}: --classes takes no unit", hint=hint)
    return found, list(dict.fromkeys(name for name, _ in rules))


def _usual_feature(links: UnitLinks, column: str | None, is_word: bool) -> str:
    """A range is of nodes and a word is a class, unless `column` holds such values."""
    if column and is_word == any(
        text and as_number(text) is None for text in _values(links, column)
    ):
        return column
    return (links.class_name or "class") if is_word else "nodes"


def _values(links: UnitLinks, feature: str) -> list[str]:
    if feature == "nodes":
        return links.nodes
    return links.sizes(feature) or one_each(links.facts, feature, links.places)


def _with_bourse_shoots(
    links: UnitLinks, names: Sequence[set[str]], floral: str | None
) -> tuple[dict[int, int], list[str]]:
    """A flower ends its unit, so the axis goes on in a lateral: the earliest, then the highest."""
    wanted = parse_values("floral" if floral is None else floral, "--floral")
    flowering = [k for k, own in enumerate(names) if any(name in wanted for name in own)]
    if floral is not None and not flowering:
        hint = f"the classes are {listed(min(own, default='') for own in names)}"
        raise LsysError(f"--floral names `{floral}`, which is no unit's class", hint=hint)
    relayed = [k for k in flowering if k in links.laterals and k not in links.successors]
    relays = {
        k: min(links.laterals[k], key=lambda j: as_number(links.years[j]) or float("inf"))
        for k in relayed
    }
    if not flowering:
        _suggest_floral(links, names)
    notes = [f"Floral units that go on in a bourse shoot: {len(relays)}."] if relays else []
    if several := sum(len(links.laterals[k]) > 1 for k in relayed):
        notes[0] += f" Of these, {several} bear further shoots, which begin axes of their own."
    return links.successors | relays, notes


def _suggest_floral(links: UnitLinks, names: Sequence[set[str]]) -> None:
    succeeded = {name for k in links.successors for name in names[k]}
    bearing = {min(names[k]) for k in links.laterals if names[k] and not names[k] & succeeded}
    for name in sorted(bearing)[:1] if succeeded else ():
        message = f"no unit of class `{name}` has a successor, though some bear laterals"
        hint = f"if they are floral, --floral {name} follows their bourse shoots"
        warnings.warn(LsysWarning(message, hint=hint), stacklevel=1)


def _deaths(links: UnitLinks, successors: dict[int, int], notes: list[str]) -> list[bool | None]:
    """A unit of a plant's last year has had no time to show whether it lives."""
    years = [as_number(text) for text in links.years]
    if links.gaps:
        notes.append(
            f"Units are missing at {plural(links.gaps, 'place')} along the axes. So the chances "
            "are among the units that the file has, and death cannot be told."
        )
        return [None] * len(years)
    last: dict[str, float] = {}
    for plant, year in zip(links.plants, years, strict=True):
        if year is not None:
            last[plant] = max(last.get(plant, year), year)
    deaths = [
        None if year is None or year == last[plant] else k not in successors
        for k, (plant, year) in enumerate(zip(links.plants, years, strict=True))
    ]
    if all(died is None for died in deaths):
        notes.append("Death cannot be told: no unit is known to be from before the last year.")
    else:
        ends = " or ".join(f"{year:g}" for year in sorted(set(last.values())))
        notes.append(f"An axis that ends before its plant's last year, {ends}, is taken as dead.")
    return deaths

"""Chooses shoots or growth units by what is known of them, such as their year or their length."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from lsys.errors import LsysError, Place
from lsys.sheets.rows import as_number, is_missing

# Given a name such as `year`, each shoot's values: one for the shoot, or one for each node.
Facts = Callable[[str], list[list[str]]]
_MOST_LISTED = 20


@dataclass(frozen=True)
class Values:
    """Words, in any case, and ranges of numbers with both their ends."""

    words: frozenset[str]
    ranges: tuple[tuple[float, float], ...]

    def __contains__(self, text: str) -> bool:
        number = as_number(text)
        if number is None:
            return text.casefold() in self.words
        return any(low <= number <= high for low, high in self.ranges)


def parse_values(text: str, flag: str) -> Values:
    """`96`, `16..25`, `41..` or `U`, or several with commas between."""
    words, ranges = set(), []
    for part in map(str.strip, text.split(",")):
        dashed = re.fullmatch(r"([0-9.]+)\s*[-\u2013]\s*([0-9.]+)|([0-9.]+)\+", part)
        low, dots, high = part.partition("..")
        if dashed:
            low, dots, high = dashed[1] or dashed[3], "..", dashed[2] or ""
        if not dots and part and as_number(part) is None:
            words.add(part.casefold())
            continue
        least = as_number(low.strip()) if low or not high else -math.inf
        most = (as_number(high.strip()) if high else math.inf) if dots else least
        if least is None or most is None or most < least:
            hint = "write a value, or a range such as 16..25 or 41.."
            raise LsysError(f"cannot read `{text}` in {flag}", hint=hint)
        ranges.append((least, most))
    return Values(frozenset(words), tuple(ranges))


def one_each(facts: Facts, name: str, places: Sequence[Place]) -> list[str]:
    """Each shoot's one value, which is empty if it has none."""
    found = []
    for values, at in zip(facts(name), places, strict=True):
        distinct = {_spelt(text).casefold(): text for text in values if not is_missing(text)}
        first, *others = distinct.values() or [""]
        if others:
            message = f"`{name}` changes along this shoot, from {first} to {others[0]}"
            raise LsysError(message, at, "choose something that holds for a whole shoot")
        found.append(_spelt(first))
    return found


def _spelt(text: str) -> str:
    number = as_number(text)
    return text if number is None else f"{number:.15g}"


def chosen(
    facts: Facts,
    places: Sequence[Place],
    nodes: Sequence[str],
    where: Sequence[str],
    length: str | None,
    noun: str,
) -> list[int]:
    """The numbers of those that meet every condition."""
    conditions = []
    for text in where:
        name, equals, wanted = map(str.strip, text.partition("="))
        if not (name and equals):
            hint = "such as --where year=96, or --where order=1..2"
            raise LsysError(f"--where takes NAME=VALUE, not `{text}`", hint=hint)
        values = parse_values(wanted, "--where")
        conditions.append((name, wanted, values, one_each(facts, name, places)))
    if length is not None:
        conditions.append(("nodes", length, parse_values(length, "--length"), list(nodes)))
    kept, met = list(range(len(places))), ""
    for name, wanted, values, own in conditions:
        before, kept = kept, [k for k in kept if own[k] in values]
        if not kept:
            message = f"{places[0].source.name}: no {noun} has {met}{name}={wanted}"
            among = f"with {met.removesuffix(' and ')}, " if met else ""
            raise LsysError(message, hint=f"{among}`{name}` is {listed(own[k] for k in before)}")
        met += f"{name}={wanted} and "
    return kept


def listed(values: Iterable[str]) -> str:
    """The values that there are, each with how often it is seen."""
    seen = Counter(filter(None, values))
    order = sorted(seen, key=lambda text: (as_number(text) or 0, text))
    parts = [f"{text[:30]} ({seen[text]})" for text in order]
    if len(parts) > _MOST_LISTED:
        parts[_MOST_LISTED - 3 : -2] = ["..."]
    return ", ".join(parts) or "never given"

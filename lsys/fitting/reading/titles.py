"""Tells from a table's heading which column holds what."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from lsys.sheets.rows import Table


def titles_of(heading: Sequence[str], words: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """The title for each role that has one. Roles choose in turn, and no column serves twice."""
    found: dict[str, str] = {}
    for role, own in words.items():
        free = Table([title for title in heading if title not in found.values()], [])
        if (column := free.find(*own)) is not None:
            found[role] = free.heading[column]
    return found

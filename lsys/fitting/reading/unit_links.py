"""Finds the growth units in an MTG, a `.seq` file or a sheet, and which succeeds which."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import filterfalse, pairwise

from lsys.errors import LsysError, Place, Source
from lsys.fitting.reading.mtg_facts import MtgFacts
from lsys.fitting.reading.selection import Facts, one_each
from lsys.fitting.reading.seq import shoots_of_seq
from lsys.fitting.reading.sheet_shoots import facts_in, is_summary, with_heading
from lsys.fitting.reading.titles import titles_of
from lsys.sheets.rows import Row, as_number, read_rows
from lsys.structure.mtg.as_tree import tree_from
from lsys.structure.mtg.entities import Entity
from lsys.structure.mtg.reader import parse_entities

# What the columns of a sheet, or the variables of a `.seq` file, may be called.
_TITLES = {
    "nodes": ("nodes", "phytomers", "metamers", "internodes"),
    "class": ("class", "type", "fate", "classe"),
    "year": ("year", "année", "annee"),
    "rank": ("rank", "rang", "gu", "unit"),
    "axis": ("axis", "axe", "branch"),
    "plant": ("plant", "tree", "arbre"),
}


@dataclass(frozen=True)
class UnitLinks:
    """Each list has an entry for each unit. A text is empty where the file does not say."""

    places: list[Place]
    facts: Facts
    # The values of a feature that is a size, such as a length. None if it is not one.
    sizes: Callable[[str], list[str] | None]
    # The feature or column that has the units' classes, unless another is asked for.
    class_name: str | None
    nodes: list[str]
    years: list[str]
    plants: list[str]
    successors: dict[int, int]
    # The units that each one bears with `+`, from its tip down.
    laterals: dict[int, list[int]]
    # Those that begin an axis.
    firsts: set[int]
    # The places along axes where the ranks show that units were left out.
    gaps: int = 0


def units_of_mtg(source: Source, scale: int | None) -> UnitLinks:
    mtg = parse_entities(source)
    tree, nodes = tree_from(mtg)
    finest = max(node.scale for node in nodes)
    scale = max(finest - 1, 2) if scale is None else scale
    if not 1 < scale <= finest:
        message = f"growth units are of a scale from 2 to {finest}, not {scale}"
        raise LsysError(f"{source.name}: {message if finest > 1 else 'the MTG has only plants'}")
    parts: dict[Entity, list[int]] = {}
    for k, node in enumerate(nodes):
        own = parts.setdefault(node.at_scale(scale), [k])
        if k != own[0] and tree.axis[k] == tree.axis[own[0]]:  # a leaf or a fruit is no node
            own.append(k)
    number = {unit: k for k, unit in enumerate(parts)}
    successors: dict[int, int] = {}
    laterals: dict[int, list[int]] = {}
    for unit, (base, *_) in sorted(parts.items(), key=lambda pair: -tree.parent[pair[1][0]]):
        if (parent := int(tree.parent[base])) >= 0:
            bearer = number[nodes[parent].at_scale(scale)]
            if tree.branches[base] or bearer in successors:
                laterals.setdefault(bearer, []).append(number[unit])
            else:
                successors[bearer] = number[unit]
    facts = MtgFacts(source, mtg, tree, nodes, list(parts.items()))
    return UnitLinks(
        places=[unit.at or source.at(0) for unit in parts],
        facts=facts,
        sizes=facts.sizes,
        class_name="class",
        nodes=[str(len(own)) if unit.components else "" for unit, own in parts.items()],
        years=facts.years,
        plants=[str(tree.plant[own[0]]) for own in parts.values()],
        successors=successors,
        laterals=laterals,
        firsts=set(number.values()) - set(successors.values()),
    )


def units_of_seq(source: Source, variables: Sequence[str]) -> UnitLinks:
    """Each sequence is a unit."""
    titles = titles_of(variables, _TITLES)
    if "axis" not in titles or not titles.keys() & {"rank", "year"}:
        message = f"{source.name}: which variables are the axis, and the unit's rank along it?"
        raise LsysError(message, hint="name them in order, as in --variables axis,year,rank")
    shoots, facts = shoots_of_seq(source, "1", variables)
    places = [shoot[0].row.at for shoot in shoots]
    return _linked(places, facts, titles, [str(len(shoot)) for shoot in shoots])


def units_of_sheet(source: Source) -> UnitLinks:
    """A unit has one row, or a row for each of its nodes."""
    table = with_heading(read_rows(source))
    titles = titles_of(table.heading, _TITLES)
    if "axis" not in titles or not titles.keys() & {"rank", "year"}:
        message = f"{source.name}: growth units need a column `axis`, and `rank` or `year`"
        raise LsysError(message, hint="the heading is like `plant, axis, year, rank, class, nodes`")
    keys = [table.column(titles[role]) for role in ("plant", "axis") if role in titles]
    along = table.column(titles.get("rank") or titles["year"])
    units: dict[tuple[str, ...], list[Row]] = {}
    above = [""] * (len(keys) + 1)
    for row in filterfalse(is_summary, table.rows):
        # A name may be written only on its first row.
        is_new_axis = any(row.cell(k) not in ("", old) for k, old in zip(keys, above, strict=False))
        above[-1] = "" if is_new_axis else above[-1]
        above = [row.cell(k) or old for k, old in zip([*keys, along], above, strict=True)]
        units.setdefault(tuple(text.casefold() for text in above), []).append(row)
    in_rows = facts_in(table, list(units.values()))
    filled = {table.heading[k]: [[key[i]] for key in units] for i, k in enumerate([*keys, along])}

    def facts(name: str) -> list[list[str]]:
        return filled.get(table.heading[table.column(name)]) or in_rows(name)

    places = [rows[0].at for rows in units.values()]
    is_by_node = 2 * len(units) <= len(table.rows)
    nodes = [str(len(rows)) if is_by_node else "" for rows in units.values()]
    for rows in () if is_by_node else units.values():
        if len(rows) > 1:
            message = f"this axis has the {table.heading[along]} {rows[1].cell(along)} twice"
            raise LsysError(message, rows[1].at, "give each unit of an axis its own `rank`")
    if "nodes" in titles:
        nodes = one_each(facts, titles["nodes"], places)
    return _linked(places, facts, titles, nodes)


def _linked(
    places: list[Place], facts: Facts, titles: dict[str, str], nodes: list[str]
) -> UnitLinks:
    """A unit succeeds the one of its axis whose rank, or else year, is one less."""
    plants, axes, years, ranks = (
        one_each(facts, titles[role], places) if role in titles else [""] * len(places)
        for role in ("plant", "axis", "year", "rank")
    )
    along = "rank" if "rank" in titles else "year"
    by_axis: dict[tuple[str, str], dict[float, int]] = {}
    for k, text in enumerate(ranks if along == "rank" else years):
        if (rank := as_number(text)) is None:
            raise LsysError(f"the {along} must be a number, not `{text[:30]}`", places[k])
        if by_axis.setdefault((plants[k], axes[k]), {}).setdefault(rank, k) != k:
            hint = "if there are several plants, name the variable that tells them apart `plant`"
            raise LsysError(f"axis {axes[k]} has the {along} {text} twice", places[k], hint)
    if not by_axis:
        raise LsysError("the data hold no growth unit")
    lowest = min(1, *(min(own) for own in by_axis.values()))
    steps = [(own, a, b) for own in by_axis.values() for a, b in pairwise(sorted(own))]
    successors = {own[a]: own[b] for own, a, b in steps if b == a + 1}
    firsts = {own[min(own)] for own in by_axis.values() if along == "year" or min(own) == lowest}
    gaps = len(places) - len(successors) - len(firsts)
    class_name = titles.get("class")
    return UnitLinks(
        places,
        facts,
        lambda _: None,
        class_name,
        nodes,
        years,
        plants,
        successors,
        {},
        firsts,
        gaps,
    )

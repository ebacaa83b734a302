"""Reads counts of organs by plant and year, from a table or an MTG."""

from __future__ import annotations

import logging
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from lsys.analysis.selectors import selectors_from
from lsys.errors import LsysError, Source, did_you_mean
from lsys.fitting.counts import Measurement
from lsys.fitting.vanishing import may_vanish
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.sheets.rows import as_number, is_missing, numeric_table
from lsys.structure.mtg.as_tree import tree_from
from lsys.structure.mtg.reader import Entity, parse_entities


def measured_in_table(
    source: Source, renamed: Mapping[str, str], counts: Sequence[str]
) -> list[Measurement]:
    """A row for each plant and year, and a column for each count."""
    table = numeric_table(source)
    year, plant = (
        table.find("year", "step", "steps", "année", "annee"),
        table.find("plant", "tree", "id", "arbre"),
    )
    if year is None:
        hint = "the heading is like `plant, year, Unit(long), Unit(short)`"
        raise LsysError(f"{source.name}: there is no column `year`", hint=hint)
    for name in renamed:
        table.column(name)
    titles = {
        k: renamed.get(title, title)
        for k, title in enumerate(table.heading)
        if title and k not in (year, plant)
    }
    wanted = {*counts, *renamed.values()}
    for k, title in list(titles.items()):
        if title not in wanted and all(as_number(row.cell(k)) is None for row in table.rows):
            logging.getLogger("lsys").info(
                "The column `%s` holds no numbers, and is left out.", title
            )
            del titles[k]
    return [
        Measurement(
            "" if plant is None else row.cell(plant),
            row.whole(year, "the year"),
            count,
            row.whole(k, f"`{count}`"),
        )
        for row in table.rows
        for k, count in titles.items()
        if not is_missing(row.cell(k)) and (count in wanted or not wanted)
    ]


def measured_in_mtg(
    source: Source,
    classes: Mapping[str, str],
    counts: Sequence[str],
    bound_grammar: BoundGrammar,
    only_new: bool = False,
) -> list[Measurement]:
    """The entities born up to each year, or with `only_new` in it.

    `classes` says which count each class of the MTG is.
    """
    mtg, fleeting = parse_entities(source), set()
    if classes:
        known = {entity.kind for entity in mtg.entities}
        for kind in set(classes) - known:
            hint = did_you_mean(kind, known) or f"its classes are {' '.join(sorted(known))}"
            raise LsysError(f"{source.name}: the MTG has no entity of class `{kind}`", hint=hint)
        chosen = [entity for entity in mtg.entities if entity.kind in classes]
        organs = [(e.at_scale(1).label, _year(e), classes[e.kind]) for e in chosen]
        years, names = (
            sorted({year for _, year, _ in organs}),
            list(dict.fromkeys(classes.values())),
        )
    else:
        tree, nodes = tree_from(mtg)
        if "Module" not in mtg.features:
            hint = "say which class is which count: --map U='Unit(long)'"
            raise LsysError(f"{source.name}: the MTG does not name the model's modules", hint=hint)
        alphabet, organs, names = bound_grammar.grammar.alphabet, [], []
        years = sorted(set(tree.birth.tolist()) - {0, -1})
        for selector in selectors_from(counts or np.unique(tree.module).tolist(), bound_grammar):
            names.append(selector.text)
            if may_vanish(selector, bound_grammar.grammar):
                fleeting.add(selector.text)
                notice = "An MTG has no `%s` that is gone, so only its last year is compared."
                logging.getLogger("lsys").info(notice, selector.text)
            fits = tree.module == alphabet[min(selector.symbols)].name
            for k, value in selector.required:
                fits &= tree.parameters[:, k] == value if k < tree.parameters.shape[1] else False
            organs += [
                (nodes[k].at_scale(1).label, int(tree.birth[k]), selector.text)
                for k in np.flatnonzero(fits)
            ]
    plants = [entity.label for entity in mtg.entities if entity.scale == 1]
    born = Counter(organs)
    return [
        Measurement(
            plant,
            year,
            name,
            sum(
                born[plant, y, name]
                for y in {0, *years}
                if y == year or (y < year and not only_new)
            ),
        )
        for plant in plants
        for year in years
        for name in names
        if name not in fleeting or year == years[-1]
    ]


def _year(entity: Entity) -> int:
    """A `year` or `Birth` feature, or else by custom the index of its growth unit or axis: U94."""
    line: list[Entity] = [entity]
    while line[-1].complex and line[-1].complex.scale > 1:
        line.append(line[-1].complex)
    for each in line:
        for name, value in each.features.items():
            if name.lower() in ("year", "birth") and isinstance(value, float) and value >= 0:
                return int(value)
    if line[-1].index is None:
        raise LsysError(f"`{entity.label}` has no year", entity.at, "give it a `year` feature")
    return line[-1].index

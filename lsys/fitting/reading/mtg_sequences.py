"""Shoots from an MTG: the nodes along the axis of each complex."""

from __future__ import annotations

from lsys.errors import LsysError, Source, did_you_mean
from lsys.fitting.reading.coding import Cell, Shoots
from lsys.fitting.reading.mtg_facts import MtgFacts
from lsys.fitting.reading.selection import Facts
from lsys.sheets.rows import Row
from lsys.structure.mtg.as_tree import tree_from
from lsys.structure.mtg.reader import Entity, parse_entities


def shoots_of_mtg(source: Source, feature: str | None, scale: int | None) -> tuple[Shoots, Facts]:
    """A node's code is its value of `feature`, or else the class of the lateral that it bears.

    A shoot is a complex at `scale`, by default the one above the finest. Nodes that lack the
    feature are left out.
    """
    mtg = parse_entities(source)
    tree, nodes = tree_from(mtg)
    finest = max(node.scale for node in nodes)
    scale = finest - 1 if scale is None else scale
    if not 0 < scale < finest:
        raise LsysError(f"{source.name}: shoots are of a scale from 1 to {finest - 1}, not {scale}")
    if feature is not None and feature not in (*mtg.features, "class"):
        known = [*mtg.features, "class"]
        hint = did_you_mean(feature, known) or f"its features are {', '.join(known)}"
        raise LsysError(f"{source.name}: the MTG has no feature `{feature}`", hint=hint)
    laterals: dict[int, str] = {}
    for child in tree.branches.nonzero()[0].tolist():
        laterals.setdefault(
            int(tree.parent[child]), _class(nodes[child], nodes[tree.parent[child]], scale)
        )
    shoots: dict[tuple[Entity, int], list[Cell]] = {}
    parts: dict[tuple[Entity, int], list[int]] = {}
    for k, node in enumerate(nodes):
        key = node.at_scale(scale), int(tree.axis[k])
        parts.setdefault(key, []).append(k)
        own = node.kind if feature == "class" else node.features.get(feature or "")
        code = laterals.get(k, "latent") if feature is None else own
        if code is not None and node.scale > scale and node.at is not None:
            text = f"{code:g}" if isinstance(code, float) else code
            shoots.setdefault(key, []).append(Cell(text, Row(node.at, []), 0))
    owners = [(key[0], parts[key]) for key in shoots]
    return list(shoots.values()), MtgFacts(source, mtg, tree, nodes, owners)


def _class(lateral: Entity, bearer: Entity, scale: int) -> str:
    whole = lateral.at_scale(scale)
    return lateral.kind if whole is bearer.at_scale(scale) else whole.kind

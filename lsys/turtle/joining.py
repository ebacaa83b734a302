"""Makes one skeleton of several, which may be of different grammars."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lsys.appearance.catalogue import RGB_BASE
from lsys.appearance.joined_catalogue import JoinedCatalogue
from lsys.support.arrays import Floats, Ints
from lsys.turtle import walk_kernel as turtle
from lsys.turtle.skeleton import Records, Skeleton

_OF_POLYGONS = turtle.POLYGON_START, turtle.VERTEX, turtle.PATH


def with_nodes(skeleton: Skeleton, new_tags: Ints) -> Skeleton:
    """`new_tags` has what each NODE tag becomes."""
    links, tags = skeleton.links.copy(), skeleton.records.tags.copy()
    for table in (links, tags):
        table[:, turtle.NODE] = new_tags[table[:, turtle.NODE]]
    return replace(skeleton, links=links, records=Records(skeleton.records.states, tags))


def joined_skeletons(skeletons: Mapping[int, Skeleton], catalogue: JoinedCatalogue) -> Skeleton:
    """Each is keyed by its grammar's place in the catalogue. NODE tags are left as they are."""
    links, tags, values = [], [], []
    segments = polygons = stored = 0
    for number, skeleton in skeletons.items():
        own_links, own_tags = skeleton.links.copy(), skeleton.records.tags.copy()
        actions, palette = own_tags[:, turtle.ACTION], skeleton.catalogue.palette
        is_of_polygon = np.isin(actions, _OF_POLYGONS)
        plain, green = map(skeleton.catalogue.number_of, ("plain", "green"))
        for table, unnamed in (
            (own_links, plain),
            (own_tags, np.where(is_of_polygon, green, plain)),
        ):
            parents, colours = table[:, turtle.PARENT], table[:, turtle.COLOUR]
            parents[parents >= 0] += segments
            # A colour of the palette becomes one that is stored, after the word's own values.
            indexed = (colours >= 0) & (colours < RGB_BASE)
            colours[indexed] = RGB_BASE + len(skeleton.values) + 3 * colours[indexed]
            colours[colours >= 0] += stored
            named, others = np.divmod(table[:, turtle.FLAGS], 1 << turtle.MATERIAL_SHIFT)
            materials = np.where(named > 0, named - 1, unnamed) + catalogue.first_materials[number]
            table[:, turtle.FLAGS] = (materials + 1) << turtle.MATERIAL_SHIFT | others
        own_tags[is_of_polygon, turtle.DETAIL] += polygons
        own_tags[actions == turtle.ORGAN, turtle.DETAIL] += catalogue.first_organs[number]
        own_tags[actions == turtle.SECTION, turtle.DETAIL] += catalogue.first_curves[number]
        links.append(own_links)
        tags.append(own_tags)
        values += [skeleton.values, palette.ravel() / 255]
        segments, stored = segments + len(skeleton), stored + len(skeleton.values) + palette.size
        polygons += int((actions == turtle.POLYGON_START).sum())
    parts = skeletons.values()
    return Skeleton(
        np.concatenate([each.points for each in parts]),
        np.concatenate([each.width for each in parts]),
        np.concatenate(links),
        Records(_joined_states([each.records.states for each in parts]), np.concatenate(tags)),
        catalogue,
        np.concatenate(values),
    )


def _joined_states(states: list[Floats]) -> Floats:
    """If any has columns for the stretches of organs, the others get them too."""
    most = max(each.shape[1] for each in states)
    return np.concatenate(
        [np.hstack([each, np.ones((len(each), most - each.shape[1]))]) for each in states]
    )

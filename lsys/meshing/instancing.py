"""Meshes a repeated part of a plant once, and stands copies of it wherever it occurs."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lsys.geometry.mesh import Assembly, Copies
from lsys.meshing.assembling import MeshOptions, assemble
from lsys.support.arrays import Floats, Ints
from lsys.turtle import walk_kernel as turtle
from lsys.turtle.skeleton import Records, Skeleton

_BRANCH = "branch"


def has_shared_branches(assembly: Assembly) -> bool:
    return any(copies.name == _BRANCH for copies in assembly.copies)


def assemble_shared(skeleton: Skeleton, kinds: Ints, options: MeshOptions) -> Assembly:
    """Occurrence k lies between the marks 2k and 2k + 1, and is of the substructure `kinds[k]`.

    The same word can be drawn differently: after another width, say, or with a `$`. So only the
    occurrences that really are alike are shared, and the rest stay part of the main mesh.
    """
    size, starts = skeleton.size, skeleton.marks[::2]
    frames = starts.frames
    if _polygon_spans_a_mark(skeleton.records):
        return assemble(skeleton, options)
    segment_bounds = np.searchsorted(skeleton.nodes, np.arange(2 * len(kinds) + 1))
    record_bounds = np.searchsorted(skeleton.records.nodes, np.arange(2 * len(kinds) + 1))
    shapes: dict[int, list[tuple[Skeleton, list[int]]]] = {}
    for k, kind in enumerate(kinds.tolist()):
        segments, records = (
            np.arange(*b[2 * k + 1 : 2 * k + 3]) for b in (segment_bounds, record_bounds)
        )
        local = _seen_from(_part(skeleton, segments, records), starts.positions[k], frames[k])
        known = shapes.setdefault(kind, [])
        twin = next((users for shape, users in known[:8] if _alike(shape, local, size)), None)
        if twin is None:
            known.append((local, [k]))
        else:
            twin.append(k)
    copies, shared = [], np.zeros(2 * len(kinds) + 1, bool)
    repeated = [(shape, users) for own in shapes.values() for shape, users in own if len(users) > 1]
    for shape, users in repeated:
        part, at = assemble(shape, options, size), starts[np.array(users)]
        shared[2 * np.array(users) + 1] = True
        if part.triangles:
            copies.append(
                Copies(_BRANCH, part, at.frames, np.ones(len(at)), at.positions, at.nodes)
            )
    rest = _part(
        skeleton,
        np.flatnonzero(~shared[skeleton.nodes]),
        np.flatnonzero(~shared[skeleton.records.nodes]),
    )
    main = assemble(rest, options, size)
    return Assembly(main.mesh, main.copies + copies)


def _polygon_spans_a_mark(records: Records) -> bool:
    opened = records.of(turtle.POLYGON_START).nodes
    corners = records.of(turtle.VERTEX, turtle.PATH)
    return bool((opened[corners.details] != corners.nodes).any())


def _part(skeleton: Skeleton, segments: Ints, records: Ints) -> Skeleton:
    links, tags = skeleton.links[segments], skeleton.records.tags[records]
    for rows in (links, tags):
        place = np.searchsorted(segments, rows[:, turtle.PARENT])
        inside = np.append(segments, -2)[place] == rows[:, turtle.PARENT]
        rows[:, turtle.PARENT] = np.where(inside, place, -1)
    of_polygon = tags[:, turtle.ACTION] <= turtle.PATH
    tags[of_polygon, turtle.DETAIL] = np.unique(
        tags[of_polygon, turtle.DETAIL], return_inverse=True
    )[1]
    own = Records(skeleton.records.states[records], tags)
    points, width = skeleton.points[segments], skeleton.width[segments]
    return replace(skeleton, points=points, width=width, links=links, records=own)


def _seen_from(skeleton: Skeleton, origin: Floats, frame: Floats) -> Skeleton:
    states = skeleton.records.states.copy()
    states[:, turtle.POSITION] -= origin
    vectors = slice(turtle.POSITION.start, turtle.LEFT.stop)  # position, heading and left
    states[:, vectors] = (states[:, vectors].reshape(-1, 3) @ frame).reshape(-1, 9)
    points = ((skeleton.points.reshape(-1, 3) - origin) @ frame).reshape(-1, 6)
    return replace(skeleton, points=points, records=Records(states, skeleton.records.tags))


def _alike(a: Skeleton, b: Skeleton, size: float) -> bool:
    def numbers(skeleton: Skeleton) -> list[Floats]:
        tags = skeleton.records.tags
        paints = (*skeleton.paint(skeleton.links, "plain"), *skeleton.paint(tags, "plain"))
        return [skeleton.points, skeleton.width, skeleton.records.states, *paints]

    same_size = (len(a), len(a.records)) == (len(b), len(b.records))
    pairs = zip(numbers(a), numbers(b), strict=True)
    return same_size and all(np.allclose(x, y, 0, min(1e-7 * size, 0.1)) for x, y in pairs)

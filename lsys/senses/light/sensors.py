"""The light at points. For each beam they are sorted into a grid, and each part is tested against
those of them in its cells that are still lit.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from lsys.geometry.vectors import bounds
from lsys.language.runtime.sky import Tile
from lsys.senses.light.parts import (
    END_FACE,
    FIRST_FACE,
    FLAT,
    FRAME,
    HALF_AXIS,
    KIND,
    MATERIAL,
    NUMBER,
    ORGAN,
    RADIUS,
    SEGMENT,
    SPHERE,
    THICKNESS,
    Parts,
)
from lsys.senses.light.rays import meets_cylinder, meets_face, sits_in
from lsys.senses.light.triples import Triple, dot, dots, plus, triple
from lsys.senses.light.views import (
    COLUMN_REACH,
    COLUMNS,
    DIRECTION,
    OFFSET,
    ROW_REACH,
    ROWS,
    TO_COLUMN,
    TO_ROW,
    grids,
)
from lsys.support import threads
from lsys.support.arrays import Floats, Ints, Mask
from lsys.support.jit import called, inlined, kernel

NOBODY = -2
_TESTS_IN_A_PIECE = 400_000
# The times in a beam that the sensors already shaded are cleared away.
_SWEEPS = 4
# The side of a cell, in radii of a typical part.
_SIDE = 1.1
# A row of `waiting` has the position of the sensor's copy whose ray crosses the grid, and then the
# sensor's number. The height is NaN once it is shaded.
_HEIGHT, _SENSOR = 1, 3


@dataclass(frozen=True, eq=False)
class Sensors:
    """Neither its own node's parts shade a sensor, nor the piece of wood that it sits in."""

    positions: Floats
    nodes: Ints
    wood: Ints
    # The node of each part, and the piece of wood of each segment.
    part_nodes: Ints
    segment_wood: Ints


def lit_by(directions: Floats, sensors: Sensors, parts: Parts, tile: Tile | None) -> Mask:
    """(directions, sensors): whether nothing is in the way."""
    count = len(sensors.positions)
    lit = np.ones((len(directions), count), bool)
    if not (lit.size and len(parts)):
        return lit
    side = _SIDE * float(np.median(parts.balls[:: len(parts) // 500 + 1, RADIUS]))
    views = grids(directions, side, bounds(sensors.positions), tile, 2 * count)
    positions, periods = (
        np.array(sensors.positions, float, order="C"),
        np.array(tile or (0, 0), float),
    )
    numbers = sensors.nodes, sensors.wood, sensors.part_nodes, sensors.segment_wood
    scene = periods, positions, *(each.astype(np.int32) for each in numbers), *parts.for_kernels

    def shade(piece: slice) -> None:
        starts = np.empty(int((views[piece, COLUMNS] * views[piece, ROWS]).max()) + 1, np.int32)
        scratch = starts, np.empty((count, 4)), np.empty(count + 1, np.int32)
        _shade(views[piece], lit[piece], *scratch, *scene)

    stride = math.ceil(_TESTS_IN_A_PIECE / (len(parts) + count))
    pieces = [slice(first, first + stride) for first in range(0, len(views), stride)]
    list(threads.results("Lighting", shade, pieces))
    return lit


@kernel()
def _shade(
    views: Floats,
    lit: Mask,
    starts: Ints,
    waiting: Floats,
    near: Ints,
    periods: Floats,
    positions: Floats,
    nodes: Ints,
    wood: Ints,
    part_nodes: Ints,
    segment_wood: Ints,
    balls: Floats,
    rows: Ints,
    faces: Floats,
    frames: Floats,
    uvs: Floats,
    stencils: Ints,
    texels: Mask,
) -> None:
    """`waiting` holds the sensors cell by cell, and `starts` where each cell begins in it."""
    wraps, sweep = periods[0] > 0, max(len(balls) // _SWEEPS, len(positions) // 4, 1)
    for view in range(len(views)):
        width, height = int(views[view, COLUMNS]), int(views[view, ROWS])
        direction, next_sweep = triple(views, view, DIRECTION), sweep
        _sort_into_cells(views, view, periods, positions, starts, waiting)
        for part in range(len(balls)):
            if part == next_sweep:
                _drop_the_shaded(starts, width * height, waiting)
                next_sweep += sweep
            centre, radius = triple(balls, part, 0), balls[part, RADIUS]
            kind, frame = rows[part, KIND], rows[part, FRAME]
            left, right = _cells_reached(
                views, view, TO_COLUMN, COLUMN_REACH, part, balls, rows, faces, frames
            )
            row, bottom = _cells_reached(
                views, view, TO_ROW, ROW_REACH, part, balls, rows, faces, frames
            )
            if not wraps:
                left, right, row, bottom = (
                    max(left, 0),
                    min(right, width),
                    max(row, 0),
                    min(bottom, height),
                )
            column = left
            # Each turn takes the cells that lie side by side in one row of one tile.
            while row < bottom and column < right:
                across, down = (column // width, row // height) if wraps else (0, 0)
                end = min(right, (across + 1) * width)
                base = (row - down * height - across) * width
                first, last = starts[np.uint64(base + column)], starts[np.uint64(base + end)]
                row, column = (row + 1, left) if end == right else (row, end)
                shift = across * periods[0], 0.0, down * periods[1]
                copy_centre, count = plus(centre, -1.0, shift), 0
                for place in range(first, last):  # with no branch, as none could be predicted
                    origin = plus(triple(waiting, place, 0), -1.0, copy_centre)
                    ahead = max(-dot(origin, direction), 0.0)
                    near[np.uint64(count)] = place
                    count += dot(origin, origin) - ahead * ahead <= radius * radius
                for k in range(count):
                    place = near[k]
                    origin = plus(triple(waiting, place, 0), -1.0, copy_centre)
                    if kind == SEGMENT:
                        axis, thickness = triple(frames, frame, HALF_AXIS), frames[frame, THICKNESS]
                        is_shaded = meets_cylinder(origin, direction, axis, thickness)
                    elif kind == SPHERE:
                        is_shaded = dot(origin, origin) > 1.0001 * radius * radius
                    else:
                        start, ray, material = origin, direction, rows[part, MATERIAL]
                        if kind == ORGAN:
                            start, ray = _in_frame(frames, frame, origin, direction)
                        is_shaded = False
                        for face in range(rows[part, FIRST_FACE], rows[part, END_FACE]):
                            is_shaded |= meets_face(
                                start, ray, faces, face, material, uvs, stencils, texels
                            )
                    if not is_shaded:
                        continue
                    sensor = int(waiting[place, _SENSOR])
                    moved = plus(plus(origin, 1.0, centre), -1.0, triple(positions, sensor, 0))
                    is_original = (
                        not wraps or abs(moved[0]) / periods[0] + abs(moved[2]) / periods[1] < 0.5
                    )
                    if is_original and part_nodes[part] == nodes[sensor]:
                        continue
                    if kind == SEGMENT:
                        is_same = segment_wood[int(frames[frame, NUMBER])] == wood[sensor]
                        if sits_in(origin, axis, thickness, is_original and is_same):
                            continue
                    lit[view, sensor], waiting[place, _HEIGHT] = False, math.nan


@inlined
def _in_frame(
    frames: Floats, frame: int, origin: Triple, direction: Triple
) -> tuple[Triple, Triple]:
    axes = triple(frames, frame, 0), triple(frames, frame, 3), triple(frames, frame, 6)
    # The axes are square to one another, but may differ in length.
    x, y, z = dot(axes[0], axes[0]), dot(axes[1], axes[1]), dot(axes[2], axes[2])
    start, ray = dots(axes, origin), dots(axes, direction)
    return (start[0] / x, start[1] / y, start[2] / z), (ray[0], ray[1] * x / y, ray[2] * x / z)


@inlined
def _cells_reached(
    views: Floats,
    view: int,
    axis: int,
    unit_reach: int,
    part: int,
    balls: Floats,
    rows: Ints,
    faces: Floats,
    frames: Floats,
) -> tuple[int, int]:
    """The range of columns, or of rows, that the part may shade."""
    to_grid, kind, per_length = triple(views, view, axis), rows[part, KIND], views[view, unit_reach]
    middle = dot(to_grid, triple(balls, part, 0)) + views[view, axis + OFFSET]
    reach = balls[part, RADIUS] * per_length
    if kind == SEGMENT:
        frame = rows[part, FRAME]
        reach = (
            abs(dot(to_grid, triple(frames, frame, HALF_AXIS)))
            + frames[frame, THICKNESS] * per_length
        )
    low, high = -reach, reach
    if kind == FLAT and reach > 2:
        low = high = 0.0
        for face in range(rows[part, FIRST_FACE], rows[part, END_FACE]):
            for corner in range(4):
                offset = dot(to_grid, triple(faces, face, 3 * corner))
                low, high = min(low, offset), max(high, offset)
    return int(np.floor(max(middle + low, -1e15))), int(np.floor(min(middle + high, 1e15))) + 1


@called
def _sort_into_cells(
    views: Floats, view: int, periods: Floats, positions: Floats, starts: Ints, waiting: Floats
) -> None:
    cells = int(views[view, COLUMNS] * views[view, ROWS])
    for cell in range(cells + 1):
        starts[cell] = 0
    for sensor in range(len(positions)):
        starts[_cell_of(views, view, triple(positions, sensor, 0))[0]] += 1
    for cell in range(cells):
        starts[cell + 1] += starts[cell]
    for sensor in range(len(positions)):
        x, y, z = position = triple(positions, sensor, 0)
        cell, across, down = _cell_of(views, view, position)
        starts[cell] -= 1
        place = starts[cell]
        waiting[place, 0], waiting[place, 1] = x - across * periods[0], y
        waiting[place, 2], waiting[place, _SENSOR] = z - down * periods[1], sensor


@called
def _drop_the_shaded(starts: Ints, cells: int, waiting: Floats) -> None:
    kept = 0
    for cell in range(cells):
        first, starts[cell] = starts[cell], kept
        for place in range(first, starts[cell + 1]):
            for k in range(4):
                waiting[kept, k] = waiting[place, k]
            kept += not math.isnan(waiting[place, _HEIGHT])
    starts[cells] = kept


@inlined
def _cell_of(views: Floats, view: int, position: Triple) -> tuple[int, float, float]:
    """And how many whole grids away the position lies, in columns and in rows."""
    width, height = views[view, COLUMNS], views[view, ROWS]
    column = np.floor(
        dot(triple(views, view, TO_COLUMN), position) + views[view, TO_COLUMN + OFFSET]
    )
    row = np.floor(dot(triple(views, view, TO_ROW), position) + views[view, TO_ROW + OFFSET])
    across, down = np.floor(column / width), np.floor(row / height)
    cell = (row - down * height) * width + column - across * width
    return int(min(max(cell, 0.0), width * height - 1)), across, down

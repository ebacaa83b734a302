"""SVG: the plant seen from the front, or face on if it is flat, in layers that plotters know."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from html import escape
from itertools import groupby
from typing import BinaryIO

import numpy as np

from lsys.meshing.organs_and_polygons import copies_of
from lsys.render.formats.svg_layers import in_batches
from lsys.render.formats.svg_shapes import (
    Shapes,
    filled,
    flat_shapes,
    outlines,
    paths,
    shaded_faces,
)
from lsys.render.pictures.camera import basis, flat_direction
from lsys.support import progress
from lsys.support.arrays import Floats, Ints, run_starts
from lsys.turtle.skeleton import Skeleton

# In dots. The drawing's longer side is `_SIDE` dots, and on a screen a dot is a pixel.
_SIDE, _MARGIN, _THINNEST, _SEAM = 760.0, 20.0, 0.25, 0.3
_NAMESPACES = (
    'xmlns="http://www.w3.org/2000/svg" '
    'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
)


def write(
    file: BinaryIO,
    skeleton: Skeleton,
    title: str,
    millimetres: Callable[[Floats], float] | None = None,
) -> None:
    """`millimetres` is given the drawing's box, and says how many of them a unit of length is.

    Such a drawing is for a pen, which hides nothing: it has one layer for each colour, and organs
    as outlines.
    """
    for_paper = millimetres is not None
    shapes = _seen(skeleton, for_paper)
    lows, highs = shapes.boxes
    box = np.array([lows.min(axis=0), highs.max(axis=0)]) if len(lows) else np.zeros((2, 2))
    longest = float((box[1] - box[0]).max()) or 1.0
    scale = millimetres(box) if millimetres else _SIDE / longest
    margin, suffix = (0.0, "mm") if millimetres else (_MARGIN, "")
    dot = scale * longest / _SIDE
    places = 3 - math.floor(math.log10(dot) + 1e-9)
    points = ((shapes.points - [*box[0], 0]) * scale + [margin, margin, 0]).round(places) + 0.0
    shapes = replace(shapes, points=points, radii=shapes.radii * scale)
    width, height = (
        f"{side:.7g}" for side in np.maximum((box[1] - box[0]) * scale + 2 * margin, dot)
    )
    name = escape("".join(filter(str.isprintable, title)))
    file.write(
        f'<svg {_NAMESPACES} width="{width}{suffix}" height="{height}{suffix}" '
        f'viewBox="0 0 {width} {height}" stroke-linecap="round" stroke-linejoin="round" '
        f'stroke-width="{_SEAM * dot:.4g}">\n<title>{name}</title>\n'.encode()
    )
    for text in _layers(shapes, dot, for_paper) if len(lows) else ():
        file.write(text.encode())
    file.write(b"</svg>\n")


def _seen(skeleton: Skeleton, for_paper: bool) -> Shapes:
    axes = basis(*(flat_direction(skeleton) or (0.0, 0.0))) * [[1], [-1], [1]]
    polygons, balls = skeleton.polygons, skeleton.spheres[skeleton.spheres.amounts > 0]
    greens, plains = skeleton.paint(polygons.tags, "green"), skeleton.paint(balls.tags, "plain")
    parts = [
        flat_shapes(skeleton.points.reshape(-1, 3) @ axes.T, 2, skeleton.width / 2, skeleton.color),
        flat_shapes(polygons.points @ axes.T, polygons.sizes, 0.0, greens[0]),
        flat_shapes(balls.positions @ axes.T, 1, balls.amounts / 2, plains[0]),
    ]
    drawn, coarseness = (outlines, 0) if for_paper else (shaded_faces, 1)
    organs = (copies for copies in copies_of(skeleton, coarseness) if copies.name != "sphere")
    parts += [drawn(copies.flattened(), axes) for copies in organs]
    columns = ([getattr(part, field.name) for part in parts] for field in fields(Shapes))
    return Shapes(*map(np.concatenate, columns))


def _layers(shapes: Shapes, dot: float, for_paper: bool) -> Iterator[str]:
    """A colour's layers all begin with its pen's number, which is what plotter tools go by."""
    _, firsts, which = np.unique(shapes.colours, return_index=True, return_inverse=True)
    pens = np.argsort(np.argsort(firsts))[which] + 1
    in_turn = in_batches(shapes, pens, dot, keep_cover=not for_paper)
    layers = [list(own) for _, own in groupby(in_turn, lambda batch: pens[batch[0]])]
    starts, repeats = run_starts(shapes.sizes), np.zeros(pens.max() + 1, int)
    for part in progress.chunks("Writing", len(layers), 1):
        (layer,) = layers[part]
        pen, colour = pens[layer[0][0]], f"#{shapes.colours[layer[0][0]]:06x}"
        repeats[pen] += 1
        name = f"layer{pen}" if repeats[pen] == 1 else f"layer{pen}-{repeats[pen]}"
        yield (
            f'<g id="{name}" inkscape:groupmode="layer" inkscape:label="{pen} {colour}" '
            f'stroke="{colour}">\n'
        )
        for batch in layer:
            yield from _elements(shapes, batch, starts[batch], dot, for_paper)
        yield "</g>\n"


def _elements(
    shapes: Shapes, batch: Ints, starts: Ints, dot: float, for_paper: bool
) -> Iterator[str]:
    points, radii, sizes = shapes.points[:, :2], shapes.radii[batch], shapes.sizes[batch]
    if sizes[0] == 2:
        grown = np.argsort(batch)  # in the turtle's order, so that the pen follows it
        ends = points[starts[grown, np.newaxis] + [0, 1]]
        widths = np.maximum(2 * radii[grown], _THINNEST * dot)
        yield from paths(ends, widths, int(shapes.colours[batch[0]]))
        return
    shades = shapes.shades[batch]
    columns = starts, sizes, radii, shades, shapes.colours[batch] if for_paper else shades
    for start, size, radius, shade, rim in zip(*(each.tolist() for each in columns), strict=True):
        yield filled(points[start : start + size].tolist(), radius, shade, rim)

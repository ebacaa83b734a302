"""Skins tubes: closed, outward-facing, mitred at the joints and free of twist."""

from __future__ import annotations

import math

import numpy as np

from lsys.arrays import Array, Ints
from lsys.geometry.mesh import Mesh
from lsys.geometry.skeleton import Skeleton
from lsys.geometry.tubes import Tubes
from lsys.geometry.vectors import perpendicular, unit
from lsys.kernel import kernel

_GOLDEN_RATIO = (math.sqrt(5) - 1) / 2


def paints_of(skeleton: Skeleton) -> Ints:
    """A number for each segment that is the same where colour and material are."""
    colours, materials = skeleton.paint(skeleton.links, "plain")
    return np.asarray(colours @ np.array([1, 1 << 8, 1 << 16]) + (materials.astype(np.int64) << 24))


def _repainted(tubes: Tubes, paints: Ints) -> Array:
    """The rings where the paint changes. There one closed piece ends and the next begins."""
    paint = paints[tubes.segments]
    changes = paint != np.roll(paint, 1)
    changes[tubes.starts] = False
    return np.asarray(changes)


def count_triangles(tubes: Tubes, sides: Ints, paints: Ints) -> Ints:
    """For each tube."""
    changes = np.bincount(tubes.owner[_repainted(tubes, paints)], minlength=len(sides))
    return np.asarray(2 * sides * (tubes.sizes + changes))


def tube_mesh(tubes: Tubes, sides: Ints, skeleton: Skeleton, paints: Ints) -> Mesh:
    inward, outward = tubes.directions()
    radii = tubes.radii.copy()
    inscribed = tubes.sockets * np.cos(np.pi / np.maximum(sides, 6))
    radii[tubes.starts] = np.minimum(radii[tubes.starts], inscribed)
    repainted = _repainted(tubes, paints)
    pieces = 1 + np.bincount(tubes.owner[repainted], minlength=len(sides))
    count = int((sides * (tubes.sizes + pieces - 1) + 2 * pieces).sum())
    vertices, normals = np.empty((2, count, 3), np.float32)
    uvs, segments = np.empty((count, 2), np.float32), np.empty(count, np.int32)
    faces = np.empty((int(count_triangles(tubes, sides, paints).sum()), 3), np.int32)
    frames = np.stack([tubes.centres, inward, unit(inward + outward)], axis=1)
    rings = frames, radii, tubes.segments.astype(np.int64), repainted
    across = np.ascontiguousarray(perpendicular(inward[tubes.starts]))
    _skin(tubes.sizes, sides, across, *rings, vertices, normals, uvs, segments, faces)
    colours, numbers = skeleton.paint(skeleton.links, "plain")
    material, materials = skeleton.looks.used(numbers)
    by_vertex = colours.take(segments, 0), material.take(segments), np.zeros(count, bool)
    return Mesh(vertices, normals, uvs, faces, *by_vertex, skeleton.nodes[segments], materials)


@kernel
def _skin(
    sizes: Array,
    sides: Array,
    across: Array,
    frames: Array,
    radii: Array,
    ring_segments: Array,
    repainted: Array,
    vertices: Array,
    normals: Array,
    uvs: Array,
    segments: Array,
    faces: Array,
) -> None:
    """`frames` has each ring's centre, the direction into it, and the normal of its mitre.

    The spokes of a ring are mirrored in the mitre to give the next ring's: that is the
    rotation-minimising frame. The texture is mirrored round the tube, so it needs no seam.
    """
    spokes = np.empty((sides.max() if len(sides) else 0, 3))
    ring = vertex = face = piece = back = hub = 0
    for tube in range(len(sizes)):
        n, first, last, along = sides[tube], ring, ring + sizes[tube] - 1, 0.0
        opens = True
        while ring <= last:
            centre, inward, mitre = frames[ring, 0], frames[ring, 1], frames[ring, 2]
            closes = ring == last or (repainted[ring] and not opens)
            if opens:
                # Each piece is turned a little, so that none shares an edge with one it touches.
                phase, piece = piece * _GOLDEN_RATIO % 1, piece + 1
                u = across[tube] if ring == first else spokes[0]
                x, y, z = u[0], u[1], u[2]
                w = (
                    inward[1] * z - inward[2] * y,
                    inward[2] * x - inward[0] * z,
                    inward[0] * y - inward[1] * x,
                )
                for j in range(n):
                    c, s = (
                        math.cos(2 * math.pi * (j + phase) / n),
                        math.sin(2 * math.pi * (j + phase) / n),
                    )
                    spokes[j, 0], spokes[j, 1] = c * x + s * w[0], c * y + s * w[1]
                    spokes[j, 2] = c * z + s * w[2]
            if ring > first and not opens:
                span = 0.0
                for k in range(3):
                    span += (centre[k] - frames[ring - 1, 0, k]) ** 2
                along += 2 * math.sqrt(span) / (math.pi * (radii[ring] + radii[ring - 1]))
            segment = ring_segments[ring - 1 if closes else ring]
            slant = inward[0] * mitre[0] + inward[1] * mitre[1] + inward[2] * mitre[2]
            for j in range(n):
                lean = spokes[j, 0] * mitre[0] + spokes[j, 1] * mitre[1] + spokes[j, 2] * mitre[2]
                upright = 1 / math.sqrt(1 - lean * lean)
                for k in range(3):
                    offset = spokes[j, k] - inward[k] * lean / slant
                    vertices[vertex + j, k] = centre[k] + radii[ring] * offset
                    normals[vertex + j, k] = (spokes[j, k] - lean * mitre[k]) * upright
                    if not closes:
                        spokes[j, k] -= 2 * lean * mitre[k]
                uvs[vertex + j, 0], uvs[vertex + j, 1] = abs(2 * j / n - 1), along
                segments[vertex + j] = segment
            if opens or closes:
                hub = vertex + n
                for k in range(3):
                    vertices[hub, k], normals[hub, k] = centre[k], mitre[k] if closes else -mitre[k]
                uvs[hub, 0], uvs[hub, 1], segments[hub] = (
                    0.5,
                    along + (0.3 if closes else -0.3),
                    segment,
                )
            for j in range(n):
                a, b = vertex + j, vertex + (j + 1 if j + 1 < n else 0)
                if not opens:
                    faces[face, 0], faces[face, 1], faces[face, 2] = a - back, b - back, b
                    faces[face + 1, 0], faces[face + 1, 1], faces[face + 1, 2] = a - back, b, a
                    face += 2
                if opens or closes:
                    faces[face, 0], faces[face, 1], faces[face, 2] = (
                        (a, b, hub) if closes else (b, a, hub)
                    )
                    face += 1
            back = n + (opens or closes)
            vertex += back
            opens = closes
            ring += not closes or ring == last

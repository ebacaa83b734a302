"""Finds the triangle that a ray meets, through the holes of textures."""

import math
from typing import NamedTuple

import numpy as np

from lsys.geometry.box_tree import END, FIRST, NEXT
from lsys.senses.light.triples import Triple, cross, dot
from lsys.support.arrays import Array
from lsys.support.jit import called, inlined

# A material's maps, and the columns that say where each is among the texels.
COLOUR_MAP, NORMAL_MAP, ROUGHNESS_MAP = range(3)
START, WIDTH, HEIGHT = range(3)
ALPHA = 3


class Scene(NamedTuple):
    """A mesh scaled to a size of 1, with its faces in the order of its tree of boxes."""

    boxes: Array
    links: Array
    # By face. A row of `triangles` is the first corner, then the edges to the other two.
    triangles: Array
    faces: Array
    has_holes: Array
    # By vertex.
    normals: Array
    uvs: Array
    tints: Array
    material: Array
    sheet: Array
    # By material. A map that is absent has a width of 0.
    maps: Array
    roughness: Array
    texels: Array
    # The linear value of each sRGB byte.
    linear: Array


@inlined
def vector(rows: Array, row: int, start: int) -> Triple:
    at = np.uint32(row)  # unsigned, so that Numba need not allow for a negative index
    return (
        np.float64(rows[at, start]),
        np.float64(rows[at, start + 1]),
        np.float64(rows[at, start + 2]),
    )


@inlined
def scaled(a: Triple, k: float) -> Triple:
    return a[0] * k, a[1] * k, a[2] * k


@inlined
def times(a: Triple, b: Triple) -> Triple:
    return a[0] * b[0], a[1] * b[1], a[2] * b[2]


@inlined
def along(a: Triple, b: Triple, k: float) -> Triple:
    return a[0] + b[0] * k, a[1] + b[1] * k, a[2] + b[2] * k


@inlined
def normalised(a: Triple) -> Triple:
    return scaled(a, 1 / max(math.sqrt(dot(a, a)), 1e-30))


@inlined
def mixed(values: Array, faces: Array, face: int, u: float, v: float, k: int) -> float:
    """Column k of the vertices' values, at the point (u, v) along the face's two edges."""
    a, b, c = faces[face, 0], faces[face, 1], faces[face, 2]
    return float(values[a, k] * (1 - u - v) + values[b, k] * u + values[c, k] * v)


@inlined
def _wrapped(index: int, size: int) -> int:
    """For an index from -1 to `size`. A remainder would cost a division."""
    return size - 1 if index < 0 else 0 if index >= size else index


@inlined
def sampled(scene: Scene, face: int, u: float, v: float, kind: int, channel: int) -> float:
    """A map's value from 0 to 255, blended from the four nearest texels; 255 with no map."""
    place = scene.maps[scene.material[scene.faces[face, 0]], kind]
    width, height = place[WIDTH], place[HEIGHT]
    if not width:
        return 255.0
    x, y = (
        mixed(scene.uvs, scene.faces, face, u, v, 0),
        -mixed(scene.uvs, scene.faces, face, u, v, 1),
    )
    x, y = (x - math.floor(x)) * width - 0.5, (y - math.floor(y)) * height - 0.5
    left, top = math.floor(x), math.floor(y)
    total = 0.0
    for row in range(top, top + 2):
        for column in range(left, left + 2):
            texel = place[START] + _wrapped(row, height) * width + _wrapped(column, width)
            total += scene.texels[texel, channel] * (1 - abs(x - column)) * (1 - abs(y - row))
    return total


@inlined
def _entry(boxes: Array, box: int, origin: Triple, inverse: Triple, reach: float) -> float:
    """How far along the ray the box begins; infinite if it is missed."""
    low = times(along(vector(boxes, box, 0), origin, -1.0), inverse)
    high = times(along(vector(boxes, box, 3), origin, -1.0), inverse)
    near = max(min(low[0], high[0]), min(low[1], high[1]), min(low[2], high[2]), 0.0)
    far = min(max(low[0], high[0]), max(low[1], high[1]), max(low[2], high[2]), reach)
    return near if near <= far else math.inf


@called
def cast(
    scene: Scene, stack: Array, origin: Triple, ray: Triple, reach: float, any_will_do: bool
) -> tuple[int, float, float, float]:
    """The nearest face or -1, its distance, and the point's place along the face's edges.

    `stack` is room for the boxes that wait, each with its distance.
    """
    boxes, links, triangles = scene.boxes, scene.links, scene.triangles
    inverse = 1 / (ray[0] + 1e-30), 1 / (ray[1] + 1e-30), 1 / (ray[2] + 1e-30)
    found, found_u, found_v, box, waiting = -1, 0.0, 0.0, 0, 0
    while True:
        if links[np.uint32(box), NEXT] != box + 1:
            first, second = box + 1, links[np.uint32(box + 1), NEXT]
            to_first = _entry(boxes, first, origin, inverse, reach)
            to_second = _entry(boxes, second, origin, inverse, reach)
            if to_second < to_first:
                first, second, to_first, to_second = second, first, to_second, to_first
            if to_second < math.inf:
                stack[waiting, 0], stack[waiting, 1] = second, to_second
                waiting += 1
            if to_first < math.inf:
                box = first
                continue
        else:
            for face in range(links[box, FIRST], links[box, END]):
                edge_u, edge_v = vector(triangles, face, 3), vector(triangles, face, 6)
                across = cross(ray, edge_v)
                scale = 1 / dot(edge_u, across)
                offset = along(origin, vector(triangles, face, 0), -1.0)
                u = dot(offset, across) * scale
                if not 0 <= u <= 1:
                    continue
                up = cross(offset, edge_u)
                v, distance = dot(ray, up) * scale, dot(edge_v, up) * scale
                if not (v >= 0 and u + v <= 1 and 0 < distance < reach):
                    continue
                if scene.has_holes[face] and sampled(scene, face, u, v, COLOUR_MAP, ALPHA) < 128:
                    continue
                found, reach, found_u, found_v = face, distance, u, v
                if any_will_do:
                    return found, reach, u, v
        while waiting and stack[waiting - 1, 1] >= reach:  # something nearer has been met since
            waiting -= 1
        if not waiting:
            return found, reach, found_u, found_v
        waiting -= 1
        box = int(stack[waiting, 0])

"""The loops over triangles and pixels: a z-buffer, and shading from shadow maps."""

import math
from typing import Any

import numpy as np

from lsys.support.arrays import Array
from lsys.support.jit import called, example_for, inlined, kernel

# Columns of `surfaces`, by material.
TEXELS, TEXTURE_WIDTH, TEXTURE_HEIGHT, HOLES = range(4)
# Columns of `screen`, by vertex. WEIGHT corrects for perspective.
X, Y, NEARNESS, WEIGHT = range(4)
# Columns of `gloss`, by material.
STRENGTH, SHARPNESS = range(2)
# Columns of `lights`. Three runs of four take a point to its column, row and nearness in the
# light's shadow map. Then come the map's place in `shadows`, its side, the size of a texel in the
# world, the kind of light, and the row of a finer map of a part of the scene, or 0.
TO_COLUMN, TO_ROW, TO_NEARNESS = 0, 4, 8
MAP, SIDE, TEXEL, KIND, FINER, LIGHT_WIDTH = range(12, 18)
OF_SKY, OF_SUN, FINER_MAP = range(3)
# Rows of `bearings`: the directions of the sun, of the viewer, and halfway between.
SUN, VIEWER, HALFWAY = range(3)
# Places in `floor`. Three runs of three take a sample to the ground's x and z, and to what both
# are divided by. Then come the ground's centre and radius.
TO_X, TO_Z, TO_DIVISOR = 0, 3, 6
CENTRE_X, CENTRE_Y, CENTRE_Z, RADIUS = range(9, 13)
# Last comes a square grid over the ground, of the share of the sky that is hidden.
GRID, GRID_SIDE = 13, 128
# Channels of a pixel's sums, after red, green and blue.
COVERAGE, GROUND_SHADE, CHANNELS = 3, 4, 5
ALPHA = 3
# Each sample looks at only one light in this many. A pixel's samples together look at them all.
INTERLEAVE = 3

Triple = tuple[float, float, float]


@inlined
def _corners(faces: Array, face: int) -> tuple[Any, Any, Any]:
    """Unsigned, so that where they are indices, Numba need not allow for negative ones."""
    return np.uint32(faces[face, 0]), np.uint32(faces[face, 1]), np.uint32(faces[face, 2])


@inlined
def _weights(screen: Array, a: int, b: int, c: int, x: float, y: float) -> Triple:
    """The weights of a triangle's corners in the point seen at (x, y)."""
    wa = (screen[b, X] - x) * (screen[c, Y] - y) - (screen[c, X] - x) * (screen[b, Y] - y)
    wb = (screen[c, X] - x) * (screen[a, Y] - y) - (screen[a, X] - x) * (screen[c, Y] - y)
    wc = (screen[a, X] - x) * (screen[b, Y] - y) - (screen[b, X] - x) * (screen[a, Y] - y)
    wa, wb, wc = wa * screen[a, WEIGHT], wb * screen[b, WEIGHT], wc * screen[c, WEIGHT]
    total = wa + wb + wc
    return wa / total, wb / total, wc / total


@inlined
def _mix(values: Array, a: int, b: int, c: int, w: Triple, k: int) -> float:
    return float(values[a, k] * w[0] + values[b, k] * w[1] + values[c, k] * w[2])


@inlined
def _mix_vectors(values: Array, a: int, b: int, c: int, w: Triple) -> Triple:
    return _mix(values, a, b, c, w, 0), _mix(values, a, b, c, w, 1), _mix(values, a, b, c, w, 2)


@inlined
def _dot(v: Triple, rows: Array, row: int, start: int) -> float:
    """With the three numbers of the row from `start` on."""
    return float(
        v[0] * rows[row, start] + v[1] * rows[row, start + 1] + v[2] * rows[row, start + 2]
    )


@inlined
def _projected(floor: Array, start: int, x: float, y: float) -> float:
    return float(floor[start] * x + floor[start + 1] * y + floor[start + 2])


@inlined
def _hidden_sky(floor: Array, x: float, z: float) -> float:
    """At a point within the ground's radius."""
    half = (GRID_SIDE - 1.001) / 2
    x = ((x - floor[CENTRE_X]) / floor[RADIUS] + 1) * half
    z = ((z - floor[CENTRE_Z]) / floor[RADIUS] + 1) * half
    cell, x, z = GRID + int(x) * GRID_SIDE + int(z), x - int(x), z - int(z)
    first = floor[cell] * (1 - z) + floor[cell + 1] * z
    second = floor[cell + GRID_SIDE] * (1 - z) + floor[cell + GRID_SIDE + 1] * z
    return float(first * (1 - x) + second * x)


@inlined
def _texel(surfaces: Array, material: int, u: float, v: float) -> int:
    width, height = surfaces[material, TEXTURE_WIDTH], surfaces[material, TEXTURE_HEIGHT]
    column = min(max(int((u - np.floor(u)) * width), 0), width - 1)
    row = min(max(int((1 - v + np.floor(v)) * height), 0), height - 1)
    return int(surfaces[material, TEXELS] + row * width + column)


@kernel()
def rasterise(
    screen: Array,
    faces: Array,
    materials: Array,
    uvs: Array,
    surfaces: Array,
    texels: Array,
    top: int,
    depth: Array,
    seen: Array,
) -> None:
    """Draws the rows from `top` on. `seen` gets the nearest face at each, unless it is empty."""
    rows, columns = depth.shape
    for face in range(len(faces)):
        a, b, c = _corners(faces, face)
        xa, xb, xc = float(screen[a, X]), float(screen[b, X]), float(screen[c, X])
        ya, yb, yc = float(screen[a, Y]), float(screen[b, Y]), float(screen[c, Y])
        first = max(math.ceil(min(ya, yb, yc) - 0.5), top)
        last = min(math.floor(max(ya, yb, yc) - 0.5), top + rows - 1)
        area = (xb - xa) * (yc - ya) - (xc - xa) * (yb - ya)
        if first > last or area == 0:
            continue
        za, zb, zc = screen[a, NEARNESS], screen[b, NEARNESS], screen[c, NEARNESS]
        across = ((zb - za) * (yc - ya) - (zc - za) * (yb - ya)) / area
        down = ((zc - za) * (xb - xa) - (zb - za) * (xc - xa)) / area
        holes = surfaces[materials[a], HOLES]
        for row in range(first, last + 1):
            y, left, right = row + 0.5, math.inf, -math.inf
            for x0, y0, x1, y1 in ((xa, ya, xb, yb), (xb, yb, xc, yc), (xc, yc, xa, ya)):
                if (y0 <= y) != (y1 <= y):
                    x = (x0 * (y1 - y) + x1 * (y - y0)) / (y1 - y0)
                    left, right = min(left, x), max(right, x)
            if left > right:
                continue
            for column in range(
                max(math.ceil(left - 0.5), 0), min(math.floor(right + 0.5), columns)
            ):
                z = za + across * (column + 0.5 - xa) + down * (y - ya)
                if z <= depth[row - top, column]:
                    continue
                if holes:
                    w = _weights(screen, a, b, c, column + 0.5, y)
                    u, v = _mix(uvs, a, b, c, w, 0), _mix(uvs, a, b, c, w, 1)
                    if texels[_texel(surfaces, materials[a], u, v), ALPHA] < 128:
                        continue
                depth[row - top, column] = z
                if len(seen):
                    seen[row - top, column] = face


@called
def _exposure(
    lights: Array, shadows: Array, turn: int, p: Triple, n: Triple, with_sky: bool
) -> tuple[float, float]:
    """The parts of the sun and of the sky that reach the point p, on a surface facing n."""
    sun = suns = sky = skies = 0.0
    for k in range(turn, len(lights), INTERLEAVE):
        facing = _dot(n, lights, k, TO_NEARNESS)
        kind = lights[k, KIND]
        if kind == FINER_MAP or (kind == OF_SKY and (facing <= 0 or not with_sky)):
            continue
        m = int(lights[k, FINER])
        if m:
            middle = lights[m, SIDE] / 2
            across = _dot(p, lights, m, TO_COLUMN) + lights[m, TO_COLUMN + 3] - middle
            down = _dot(p, lights, m, TO_ROW) + lights[m, TO_ROW + 3] - middle
            m = m if max(abs(across), abs(down)) < middle - 2 else 0
        m = m or k
        # The point is lifted toward the light, or the surface would shadow itself.
        lift = lights[m, TEXEL] * (1.5 if facing > 0 else -1.5)
        lifted = p[0] + n[0] * lift, p[1] + n[1] * lift, p[2] + n[2] * lift
        column = _dot(lifted, lights, m, TO_COLUMN) + lights[m, TO_COLUMN + 3]
        row = _dot(lifted, lights, m, TO_ROW) + lights[m, TO_ROW + 3]
        nearness = _dot(lifted, lights, m, TO_NEARNESS) + lights[m, TO_NEARNESS + 3]
        side, lit = lights[m, SIDE], 1.0
        if 0 <= column < side and 0 <= row < side:
            nearest = shadows[np.uint64(int(lights[m, MAP]) + int(row) * int(side) + int(column))]
            lit = 1.0 if nearness + 2 * lights[m, TEXEL] >= nearest else 0.0
        if kind == OF_SUN:
            sun, suns = sun + lit, suns + 1
        else:
            sky, skies = sky + lit * facing, skies + facing
    return sun / suns if suns else 1.0, (sky + 0.2) / (skies + 0.2)


@kernel()
def shade(
    screen: Array,
    mesh: tuple[Array, Array, Array, Array, Array, Array, Array],
    textures: tuple[Array, Array, Array, Array],
    lighting: tuple[Array, Array, Array],
    floor: Array,
    top: int,
    seen: Array,
    out: Array,
) -> None:
    """Adds the samples to their pixels in `out`: linear colour, coverage and ground shade."""
    faces, vertices, normals, uvs, tints, materials, sheet = mesh
    surfaces, texels, gloss, linear = textures
    lights, shadows, bearings = lighting
    samples = seen.shape[0] // out.shape[0]
    for row in range(seen.shape[0]):
        for column in range(seen.shape[1]):
            x, y, face = column + 0.5, row + top + 0.5, seen[row, column]
            r, s, turn = row // samples, column // samples, (row + column) % INTERLEAVE
            if face < 0:
                depth = _projected(floor, TO_DIVISOR, x, y)
                gx, gz = (
                    _projected(floor, TO_X, x, y) / depth,
                    _projected(floor, TO_Z, x, y) / depth,
                )
                from_centre = (gx - floor[CENTRE_X]) ** 2 + (gz - floor[CENTRE_Z]) ** 2
                inside = 1 - from_centre / floor[RADIUS] ** 2
                if depth > 0 and inside > 0:
                    sun, _ = _exposure(
                        lights, shadows, turn, (gx, floor[CENTRE_Y], gz), (0.0, 1.0, 0.0), False
                    )
                    hidden = _hidden_sky(floor, gx, gz)
                    fade = min(inside * 1.6, 1.0) ** 2
                    out[r, s, GROUND_SHADE] += fade * (0.07 + 0.26 * (1 - sun) + 0.34 * hidden)
                continue
            a, b, c = _corners(faces, face)
            w = _weights(screen, a, b, c, x, y)
            p, n = _mix_vectors(vertices, a, b, c, w), _mix_vectors(normals, a, b, c, w)
            scale = 1 / max(math.sqrt(n[0] ** 2 + n[1] ** 2 + n[2] ** 2), 1e-9)
            front = _dot(n, bearings, VIEWER, 0)
            scale = -scale if sheet[a] and front < 0 else scale
            n = n[0] * scale, n[1] * scale, n[2] * scale
            sun, sky = _exposure(lights, shadows, turn, p, n, True)
            sunward = _dot(n, bearings, SUN, 0)
            halfway = _dot(n, bearings, HALFWAY, 0)
            material = materials[a]
            glint = 0.0
            if sun > 0 and sunward > 0 and halfway > 0:
                glint = sun * gloss[material, STRENGTH] * halfway ** gloss[material, SHARPNESS]
            through = sun * max(-sunward, 0.0) * 0.8 if sheet[a] else 0.0
            direct = sun * max(sunward, 0.0) * 0.95
            ambient = (0.3 + 0.7 * sky) * (0.44 + 0.14 * n[1] + 0.24 * abs(front * scale))
            texel = _texel(surfaces, material, _mix(uvs, a, b, c, w, 0), _mix(uvs, a, b, c, w, 1))
            for k, warm, cool, leafy in (
                (0, 1.05, 0.97, 1.1),
                (1, 1.0, 1.0, 1.1),
                (2, 0.88, 1.06, 0.5),
            ):
                tint = (
                    linear[tints[a, k]] * w[0]
                    + linear[tints[b, k]] * w[1]
                    + linear[tints[c, k]] * w[2]
                )
                light = direct * warm + ambient * cool + through * leafy
                out[r, s, k] += tint * linear[texels[texel, k]] * light + glint
            out[r, s, COVERAGE] += 1


def _table(kind: type) -> Array:
    return np.empty((0, 0), kind)


@example_for(rasterise)
def _rasterise_example() -> tuple[Any, ...]:
    mesh = _table(np.int32), np.empty(0, np.int16), _table(np.float32)
    textures = _table(np.int64), _table(np.uint8)
    return _table(np.float32), *mesh, *textures, 0, _table(np.float32), _table(np.int32)


@example_for(shade)
def _shade_example() -> tuple[Any, ...]:
    singles, doubles = _table(np.float32), _table(np.float64)
    paint = _table(np.uint8), np.empty(0, np.int16), np.empty(0, bool)
    mesh = _table(np.int32), singles, singles, singles, *paint
    textures = _table(np.int64), _table(np.uint8), doubles, np.empty(0)
    lighting = doubles, np.empty(0, np.float32), doubles
    sums = np.empty((0, 0, CHANNELS), np.float32)
    return singles, mesh, textures, lighting, np.empty(0), 0, _table(np.int32), sums


KERNELS = rasterise, shade

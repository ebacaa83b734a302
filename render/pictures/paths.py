"""Follows paths of light back from the camera, among the leaves, to the sun and the sky."""

import math
from typing import NamedTuple

from lsys.render.pictures.rays import (
    COLOUR_MAP,
    NORMAL_MAP,
    ROUGHNESS_MAP,
    WIDTH,
    Scene,
    along,
    cast,
    mixed,
    normalised,
    sampled,
    scaled,
    times,
    vector,
)
from lsys.senses.light.triples import Triple, cross, dot
from lsys.support.arrays import Array
from lsys.support.jit import called, inlined, kernel

# Channels of a pixel's sums. The first four take three each.
SUNLIT, SCATTERED, ALBEDO, NORMAL, COVERAGE, GROUND_SHADE, CHANNELS = 0, 3, 6, 9, 12, 13, 14
_BOUNCES = 5
# A ray starts this far off its surface, in sizes of the scene.
_LIFT = 2e-6
_SUN_RADIUS = math.radians(1.5)
# Irrational steps that spread a pixel's samples evenly: a pair for each choice in a path.
_STEPS = (0.7548776662, 0.5698402910, 0.4142135624, 0.7320508076, 0.6180339887, 0.3027756377)


class Daylight(NamedTuple):
    """`sunlight` is the brightness of white that faces the sun, and `sky` of white under the sky.

    `ground` is its albedo, and `through` is what a sheet lets through, as a part of its colour.
    """

    sun: Triple
    sunlight: Triple
    sky: Triple
    ground: Triple
    through: Triple


class Shot(NamedTuple):
    """The camera and the ground. `corner`, `right` and `down` lay pixels on the plane in focus."""

    corner: Triple
    right: Triple
    down: Triple
    centre: Triple
    forward: Triple
    convergence: float
    # Rays start this far before that plane.
    lead: float
    ground_centre: Triple
    # 0 for no ground.
    ground_radius: float
    samples: int


@inlined
def _random(pixel: int, sample: int, choice: int) -> float:
    """It depends on nothing else, so threads do not change the picture."""
    is_even = choice < len(_STEPS)
    bits = pixel * 9781 + choice * 1_000_003_007 + (0 if is_even else sample * 715_225_739)
    for _ in range(3):
        bits &= 0xFFFFFFFF
        bits = (bits ^ bits >> 16) * 0x45D9F3B
    value = (bits & 0xFFFFFFFF) / 4294967296 + sample * _STEPS[choice % len(_STEPS)]
    return value - math.floor(value)


@inlined
def _scattered(normal: Triple, spread: float, a: float, b: float) -> Triple:
    """With a spread of 1, directions follow the cosine law; with less, they fill a narrow cone."""
    y, turn = 1 - 2 * a, 2 * math.pi * b
    ring = math.sqrt(max(1 - y * y, 0.0))
    return normalised(along(normal, (ring * math.cos(turn), y, ring * math.sin(turn)), spread))


@called
def _albedo(scene: Scene, face: int, u: float, v: float, k: int) -> float:
    tint = mixed(scene.tints, scene.faces, face, u, v, k)
    texel = sampled(scene, face, u, v, COLOUR_MAP, k)
    return float(scene.linear[int(tint + 0.5)] * scene.linear[int(texel + 0.5)])


@called
def _byte(scene: Scene, face: int, u: float, v: float, kind: int, channel: int) -> float:
    return sampled(scene, face, u, v, kind, channel) / 255


@inlined
def _with_relief(scene: Scene, face: int, u: float, v: float, normal: Triple) -> Triple:
    a, b, c, uvs = scene.faces[face, 0], scene.faces[face, 1], scene.faces[face, 2], scene.uvs
    if not scene.maps[scene.material[a], NORMAL_MAP, WIDTH]:
        return normal
    ub, vb = uvs[b, 0] - uvs[a, 0], uvs[b, 1] - uvs[a, 1]
    uc, vc = uvs[c, 0] - uvs[a, 0], uvs[c, 1] - uvs[a, 1]
    to_b, to_c = vector(scene.triangles, face, 3), vector(scene.triangles, face, 6)
    bent = scaled(normal, 2 * _byte(scene, face, u, v, NORMAL_MAP, 2) - 1)
    handedness = math.copysign(1.0, ub * vc - uc * vb)
    for k, way in enumerate(
        (along(scaled(to_b, vc), to_c, -vb), along(scaled(to_c, ub), to_b, -uc))
    ):
        tangent = normalised(along(way, normal, -dot(way, normal)))
        bent = along(bent, tangent, handedness * (2 * _byte(scene, face, u, v, NORMAL_MAP, k) - 1))
    return normalised(bent)


@inlined
def _bulge(scene: Scene, face: int, u: float, v: float, plane: Triple) -> float:
    """How far the smooth surface lies above the face. Shadow rays from there meet no facets."""
    to_b, to_c = vector(scene.triangles, face, 3), vector(scene.triangles, face, 6)
    point, height = along(scaled(to_b, u), to_c, v), 0.0
    for k, (corner, weight) in enumerate((((0.0, 0.0, 0.0), 1 - u - v), (to_b, u), (to_c, v))):
        normal = vector(scene.normals, scene.faces[face, k], 0)
        height -= weight * min(dot(along(point, corner, -1.0), normal), 0.0) * dot(normal, plane)
    return max(height, 0.0)


@inlined
def _add(sums: Array, channel: int, value: Triple) -> None:
    for k in range(3):
        sums[channel + k] += value[k]


@called
def _ground_shade(
    scene: Scene, stack: Array, shot: Shot, origin: Triple, ray: Triple, sun: Triple, sky: Triple
) -> float:
    if not shot.ground_radius or ray[1] >= 0 or origin[1] < shot.ground_centre[1]:
        return 0.0
    point = along(origin, ray, (shot.ground_centre[1] + _LIFT - origin[1]) / ray[1])
    outward = along(point, shot.ground_centre, -1.0)
    inside = 1 - dot(outward, outward) / shot.ground_radius**2
    if inside <= 0:
        return 0.0
    no_sun = cast(scene, stack, point, sun, math.inf, True)[0] >= 0
    no_sky = cast(scene, stack, point, sky, math.inf, True)[0] >= 0
    return min(inside * 1.6, 1.0) ** 2 * (0.05 + 0.36 * no_sun + 0.4 * no_sky)


@called
def _follow(
    scene: Scene,
    stack: Array,
    day: Daylight,
    shot: Shot,
    origin: Triple,
    ray: Triple,
    pixel: int,
    sample: int,
    sums: Array,
) -> None:
    carried = 1.0, 1.0, 1.0
    for bounce in range(_BOUNCES + 1):
        choice = 2 + 5 * bounce
        a, b = _random(pixel, sample, choice), _random(pixel, sample, choice + 1)
        sun = _scattered(
            day.sun,
            _SUN_RADIUS,
            _random(pixel, sample, choice + 2),
            _random(pixel, sample, choice + 3),
        )
        face, distance, u, v = cast(scene, stack, origin, ray, math.inf, False)
        if face < 0:
            if not bounce:
                sky = _scattered((0.0, 1.0, 0.0), 1.0, a, b)
                sums[GROUND_SHADE] += _ground_shade(scene, stack, shot, origin, ray, sun, sky)
            elif ray[1] >= 0:
                _add(sums, SCATTERED, times(carried, day.sky))
            else:  # The ground is open and wide, so the plant's shadow hardly dims its light.
                ground = times(day.ground, along(day.sky, day.sunlight, max(day.sun[1], 0.0)))
                _add(sums, SCATTERED, times(carried, ground))
            return
        point, corner = along(origin, ray, distance), scene.faces[face, 0]
        plane = normalised(
            cross(vector(scene.triangles, face, 3), vector(scene.triangles, face, 6))
        )
        plane = scaled(plane, -math.copysign(1.0, dot(plane, ray)))
        normals, faces = scene.normals, scene.faces
        smooth = normalised(
            (
                mixed(normals, faces, face, u, v, 0),
                mixed(normals, faces, face, u, v, 1),
                mixed(normals, faces, face, u, v, 2),
            )
        )
        normal = scaled(
            _with_relief(scene, face, u, v, smooth), math.copysign(1.0, dot(smooth, plane))
        )
        colour = (
            _albedo(scene, face, u, v, 0),
            _albedo(scene, face, u, v, 1),
            _albedo(scene, face, u, v, 2),
        )
        is_sheet = scene.sheet[corner]
        through = times(colour, day.through) if is_sheet else (0.0, 0.0, 0.0)
        # Pale sheets let less through, so that none gives out more light than it gets.
        through = (
            min(through[0], 1 - colour[0]),
            min(through[1], 1 - colour[1]),
            min(through[2], 1 - colour[2]),
        )
        if not bounce:
            _add(sums, ALBEDO, colour)
            _add(sums, NORMAL, normal)
            sums[COVERAGE] += 1

        sunward = dot(normal, sun)
        if sunward > 0 or is_sheet:
            lift = (
                math.copysign(_LIFT, dot(plane, sun))
                if is_sheet
                else _LIFT + _bulge(scene, face, u, v, plane)
            )
            if cast(scene, stack, along(point, plane, lift), sun, math.inf, True)[0] < 0:
                given = colour if sunward > 0 else through
                if sunward > 0 and not bounce:
                    rough = scene.roughness[scene.material[corner]]
                    rough *= _byte(scene, face, u, v, ROUGHNESS_MAP, 1)
                    # The GGX highlight of a surface that mirrors 4%.
                    width, halfway = (
                        max(rough, 0.2) ** 4,
                        dot(normal, normalised(along(sun, ray, -1.0))),
                    )
                    glint = 0.01 * width / (halfway**2 * (width - 1) + 1) ** 2
                    given = along(given, (1.0, 1.0, 1.0), glint * (1 - rough**4))
                light = scaled(times(times(carried, given), day.sunlight), abs(sunward))
                _add(sums, SCATTERED if bounce else SUNLIT, light)

        # After two bounces a path on a dark surface may end, and those that go on count for more.
        back, onward = max(colour), max(through)
        total = back + onward if bounce < 2 else max(back + onward, 1.0)
        lot = _random(pixel, sample, choice + 4) * total
        if lot >= back + onward:
            return
        side = 1.0 if lot < back else -1.0
        carried = times(
            carried, scaled(colour, total / back) if lot < back else scaled(through, total / onward)
        )
        ray, plane = _scattered(scaled(normal, side), 1.0, a, b), scaled(plane, side)
        ray = along(ray, plane, -2 * min(dot(ray, plane), 0.0))
        origin = along(point, plane, _LIFT)


@kernel()
def trace(scene: Scene, day: Daylight, shot: Shot, stack: Array, top: int, sums: Array) -> None:
    """Adds the samples of the rows from `top` on to `sums`."""
    for row in range(top, top + sums.shape[0]):
        for column in range(sums.shape[1]):
            pixel = row * sums.shape[1] + column
            for sample in range(shot.samples):
                x, y = column + _random(pixel, sample, 0), row + _random(pixel, sample, 1)
                aim = along(along(shot.corner, shot.right, x), shot.down, y)
                ray = along(shot.forward, along(aim, shot.centre, -1.0), shot.convergence)
                origin = along(aim, ray, -shot.lead)
                _follow(
                    scene,
                    stack,
                    day,
                    shot,
                    origin,
                    normalised(ray),
                    pixel,
                    sample,
                    sums[row - top, column],
                )

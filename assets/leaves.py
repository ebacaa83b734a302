"""The leaves of trees. Each is given by points on its right margin, from base to tip."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline

from lsys.assets.fields import Surface, blend, shaded
from lsys.assets.leaf_painting import (
    Canvas,
    Vein,
    cut_out,
    distances_along,
    painted_leaf,
    rightward,
)
from lsys.support.arrays import Floats

Point = tuple[float, float]


def oak_leaf() -> Surface:
    """Rounded lobes, widest above the middle, with two small ears and hardly any stalk."""
    right = [(0, 0.085), (0.035, 0.065), (0.062, 0.1), (0.058, 0.16), (0.115, 0.205), (0.145, 0.27)]
    right += [(0.09, 0.305), (0.125, 0.35), (0.205, 0.39), (0.24, 0.47), (0.175, 0.495)]
    right += [(0.112, 0.51), (0.165, 0.56), (0.26, 0.61), (0.28, 0.695), (0.2, 0.71)]
    right += [(0.115, 0.7), (0.145, 0.755), (0.2, 0.82), (0.175, 0.875), (0.085, 0.855)]
    right += [(0.078, 0.91), (0.052, 0.97), (0, 0.992)]
    margin, lobes = _curve(right), np.array([right[k] for k in (5, 9, 14, 19)])
    veins = [_vein(y - 1.05 * x, (x, y), 0.009, 0.06) for x, y in lobes * [0.95, 1]]
    blade, veins = _both_sides(margin, veins, stagger=0.05)
    return painted_leaf(2 / 3, [blade], [_midrib(0.018)], veins)


def birch_leaf() -> Surface:
    """Almost a triangle, drawn out to a point, with small teeth upon large ones."""
    right = [(0, 0.2), (0.13, 0.235), (0.255, 0.31), (0.285, 0.42), (0.22, 0.59), (0.115, 0.76)]
    margin = _curve([*right, (0.04, 0.89), (0, 0.992)])
    toothed = _toothed(margin, 0.24, (8, 0.032), (32, 0.013))
    return _simple_leaf(3 / 4, toothed, _side_veins(margin, 7, 0.335, 0.905, 0.85, 0.03))


def lime_leaf() -> Surface:
    """A finely toothed heart, with several veins from its base."""
    right = [(0, 0.29), (0.08, 0.225), (0.21, 0.21), (0.325, 0.32), (0.35, 0.5), (0.27, 0.7)]
    margin = _curve([*right, (0.12, 0.84), (0.04, 0.91), (0, 0.992)])
    veins = _side_veins(margin, 5, 0.55, 0.86, 1.0, 0.14)
    veins += [_vein(0.29, end, 0.007, 0.1) for end in ((0.33, 0.44), (0.27, 0.28))]
    return _simple_leaf(5 / 6, _toothed(margin, 0.15, (36, 0.012)), veins)


def apple_leaf() -> Surface:
    """A finely toothed oval, whose veins curve toward its short point."""
    right = [(0, 0.16), (0.1, 0.195), (0.22, 0.32), (0.27, 0.51), (0.225, 0.71), (0.11, 0.87)]
    margin = _curve([*right, (0.035, 0.945), (0, 0.992)])
    veins = _side_veins(margin, 6, 0.33, 0.88, 1.05, 0.22)
    return _simple_leaf(2 / 3, _toothed(margin, 0.1, (34, 0.01)), veins)


def elm_leaf() -> Surface:
    """Doubly toothed, with many straight veins and a lopsided base."""
    right = [(0, 0.09), (0.08, 0.1), (0.18, 0.23), (0.245, 0.47), (0.215, 0.68), (0.11, 0.84)]
    margin = _curve([*right, (0.035, 0.92), (0, 0.992)])
    toothed = _toothed(margin, 0.14, (12, 0.022), (36, 0.01))
    return _simple_leaf(2 / 3, toothed, _side_veins(margin, 11, 0.21, 0.925, 0.8, 0.04), 0.045)


def poplar_leaf() -> Surface:
    """A rounded triangle on a long stalk."""
    right = [(0, 0.3), (0.14, 0.295), (0.28, 0.34), (0.315, 0.46), (0.235, 0.65), (0.11, 0.81)]
    margin = _curve([*right, (0.035, 0.91), (0, 0.992)])
    veins = _side_veins(margin, 6, 0.36, 0.86, 0.7, 0.2)
    return _simple_leaf(3 / 4, _toothed(margin, 0.17, (24, 0.009)), veins)


def willow_leaf() -> Surface:
    """A long, finely toothed lance."""
    margin = _curve([(0, 0.05), (0.045, 0.15), (0.078, 0.37), (0.06, 0.64), (0, 0.992)])
    veins = _side_veins(margin, 15, 0.14, 0.88, 1.4, 0.2)
    thin = [replace(vein, first_width=0.003) for vein in veins]
    blade, veins = _both_sides(_toothed(margin, 0.08, (44, 0.004)), thin, 0.02)
    return painted_leaf(1 / 4, [blade], [_midrib(0.012)], veins)


def maple_leaf() -> Surface:
    """Five pointed lobes, each with a few long teeth."""
    points = [(0, 0.3), (0.17, 0.24), (0.33, 0.29), (0.3, 0.41), (0.41, 0.5), (0.37, 0.57)]
    points += [(0.42, 0.73), (0.28, 0.71), (0.245, 0.77), (0.125, 0.63), (0.17, 0.85)]
    points += [(0.075, 0.85), (0, 0.992)]
    # Between two teeth the margin is a smooth bay.
    bays = [_curve(points[k : k + 3], 60) for k in range(0, len(points) - 1, 2)]
    veins = [_vein(0.3, points[6], 0.011, 0.03), _vein(0.3, points[2], 0.008, 0.05)]
    veins += [
        _vein(start, end, 0.005, 0.1) for start, end in ((0.62, points[10]), (0.46, (0.1, 0.6)))
    ]
    for share, end in ((0.3, points[4]), (0.5, points[8]), (0.15, (0.27, 0.39))):
        start = np.array(points[0]) * (1 - share) + np.array(points[6]) * share
        veins.append(Vein(np.linspace(start, end, 8), 0.005, 0.001))
    return _simple_leaf(1, np.vstack(bays), veins, 0.01)


def walnut_leaf() -> Surface:
    """Seven smooth leaflets along one stalk, the last of them the largest."""
    margin = _curve([(0, 0.03), (0.14, 0.17), (0.235, 0.5), (0.17, 0.78), (0.05, 0.93), (0, 1)])
    leaflet, ribs = _both_sides(margin, _side_veins(margin, 7, 0.22, 0.85, 0.7, 0.15), 0.02)
    places = [(0.62, 0, 0.37)]
    for height, angle, size in ((0.17, 78, 0.27), (0.36, 72, 0.34), (0.56, 64, 0.37)):
        places += [(height, angle, size), (height + 0.008, 3 - angle, size)]
    blades, veins, stalks = [], [], [_midrib(0.013, 0.64, 0.008)]
    for height, angle, size in places:
        sine, cosine = np.sin(np.radians(angle)), np.cos(np.radians(angle))
        turn, base = size * np.array([[cosine, -sine], [sine, cosine]]), np.array([0, height])
        blades.append(leaflet @ turn + base)
        stalks.append(Vein(_midrib(0).path @ turn + base, 0.007, 0.001))
        veins += [Vein(rib.path @ turn + base, 0.002, 0.001) for rib in ribs]
    return painted_leaf(3 / 4, blades, stalks, veins)


def spruce_shoot() -> Surface:
    """A twig set all round with needles. Those that point at the eye, or away, look short."""
    random, count = np.random.RandomState(1), 135
    shape, tone, brown, relief = (Canvas(1 / 2) for _ in range(4))
    heights = np.linspace(0.005, 0.83, count)
    turns = np.radians(137.5) * np.arange(count) + random.normal(0, 0.25, count)
    angles = np.radians(58 - 36 * (heights / 0.83) ** 9 + random.normal(0, 5, count))
    lengths = random.uniform(0.21, 0.26, count) * (1 - 0.38 * (heights / 0.83) ** 5)
    nearness = np.cos(turns)
    reaches = np.stack([np.sin(angles) * np.sin(turns), np.cos(angles)], 1) * lengths[:, np.newaxis]
    twig = _midrib(0.04, 0.86, 0.028)
    for canvas in (shape, tone, brown, relief):
        canvas.stroke(twig, 1 if canvas in (shape, brown) else 0.6)
    for k in np.argsort(nearness):
        if nearness[k] < -0.85:  # It is hidden behind the twig.
            continue
        path = np.linspace((0, heights[k]), (0, heights[k]) + reaches[k], 9)
        path[:, 0] += 0.016 * np.sin(turns[k])
        light = 0.78 + 0.12 * nearness[k] + random.uniform(-0.08, 0.08)
        for part in (Vein(path[:8], 0.017, 0.015), Vein(path[7:], 0.015, 0.002)):
            for canvas, value in ((shape, 1), (tone, 0.8 * light), (brown, 0), (relief, 0.3)):
                canvas.stroke(part, value)
        tone.stroke(Vein(path, 0.006, 0.009), light)
        relief.stroke(Vein(path, 0.007, 0.004))
    alpha = shape.values
    needles = shaded(tone.values / np.maximum(alpha, 0.01), (0.8, 1.05, 1))
    return cut_out(blend(needles, (1, 0.58, 0.5), brown.values), 1.2 * relief.values, alpha)


def _curve(points: Sequence[Point], count: int = 700) -> Floats:
    """Evenly spaced points on a smooth line through those given."""
    distances = distances_along(np.array(points))
    spline = CubicSpline(distances, points, bc_type="natural")
    return np.asarray(spline(np.linspace(0, distances[-1], count)))


def _toothed(margin: Floats, start: float, *teeth: tuple[int, float]) -> Floats:
    """From that share of the margin on. Each set of teeth is a number and a size."""
    along = np.clip((np.linspace(0, 1, len(margin)) - start) / (1 - start), 0, 1)
    # A tooth rises slowly and falls steeply, so that it points toward the tip.
    saw = sum(size * np.interp(along * count % 1, (0, 0.8, 1), (0, 1, 0)) for count, size in teeth)
    fading = np.minimum(1, 0.1 + 7 * (1 - along))
    return np.asarray(margin + rightward(margin) * (saw * fading)[:, np.newaxis])


def _midrib(width: float, top: float = 0.975, last_width: float = 0.002) -> Vein:
    return Vein(np.linspace((0, 0.004), (0, top), 12), width, last_width)


def _vein(start: float, end: Point | Floats, width: float, sag: float) -> Vein:
    """From that height on the midrib. It sags by a share of its length, and so curves forward."""
    straight, along = np.linspace((0, start), end, 16), np.linspace(0, 1, 16)[:, np.newaxis]
    length = distances_along(straight)[-1]
    return Vein(
        straight + rightward(straight) * 2 * sag * length * along * (1 - along), width, 0.002
    )


def _side_veins(
    margin: Floats, count: int, first: float, last: float, slope: float, sag: float
) -> list[Vein]:
    """To points from one share of the margin to another."""
    ends = margin[np.linspace(first * len(margin), last * len(margin), count).astype(int)]
    base = margin[0, 1]
    return [
        _vein(max(y - slope * x, base + 0.012 * k), (0.97 * x, y), 0.004 + 0.013 * x, sag)
        for k, (x, y) in enumerate(ends)
    ]


def _both_sides(margin: Floats, veins: list[Vein], stagger: float) -> tuple[Floats, list[Vein]]:
    """The left half is the right one, moved by up to `stagger` toward the base."""

    def left(points: Floats) -> Floats:
        x, y = points.T
        return np.stack([-x, y - stagger * np.sin(np.pi * y) ** 0.5], axis=1)

    outline = np.vstack([margin, left(np.clip(margin, -1, 1))[::-1]])
    return outline, [*veins, *(replace(vein, path=left(vein.path)) for vein in veins)]


def _simple_leaf(
    width: float, margin: Floats, veins: list[Vein], stagger: float = 0.018
) -> Surface:
    blade, veins = _both_sides(margin, veins, stagger)
    return painted_leaf(width, [blade], [_midrib(0.017)], veins)


LEAVES = (
    *(oak_leaf, birch_leaf, lime_leaf, apple_leaf, elm_leaf),
    *(poplar_leaf, willow_leaf, maple_leaf, walnut_leaf, spruce_shoot),
)

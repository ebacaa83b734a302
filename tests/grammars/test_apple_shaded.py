from functools import cache

import numpy as np
import pytest

import lsys


@cache
def grown(least_light):
    return lsys.example("apple-shaded").grow(params={"least_light": least_light})


def test_a_threshold_of_zero_kills_none_and_leaves_the_plain_tree():
    assert grown(0).count("DeadBud") == 0
    assert grown(0).skeleton().end == pytest.approx(lsys.example("apple").grow().skeleton().end)


def unit_of(tree, node):
    while tree.module[node] != "Unit":
        node = tree.parent[node]
    return node


def test_the_buds_that_die_are_those_of_the_shaded_spurs():
    # A dead bud draws as little as a live one, so the light is still that which decided.
    tree = grown(0.3).tree()
    sensors = np.flatnonzero((tree.module == "Sensor") & (tree.birth == 6))
    light = dict(zip(tree.parent[sensors], tree.attributes["sensed"][sensors], strict=True))
    new, fates = tree.birth == 6, tree.attributes["fate"]
    dead = [unit_of(tree, node) for node in np.flatnonzero(new & (tree.module == "DeadBud"))]
    buds = np.flatnonzero(new & (tree.module == "Bud") & (fates != "latent"))
    alive = [unit for unit in (unit_of(tree, node) for node in buds) if fates[unit] == "short"]
    assert min(len(dead), len(alive)) > 50
    assert set(fates[dead]) == {"short"}
    assert max(light[unit] for unit in dead) < 0.3 <= min(light[unit] for unit in alive)


def new_units_by_distance(least_light):
    """Those of year 6 within 0.5 m of the trunk's line, from there to 1 m, and beyond."""
    tree = grown(least_light).tree()
    x, _, z = tree.position[(tree.module == "Unit") & (tree.birth == 6)].T
    return np.histogram(np.hypot(x, z), [0, 0.5, 1, np.inf])[0]


def test_the_inside_of_the_crown_loses_most():
    inner, _, outer = 1 - new_units_by_distance(0.3) / new_units_by_distance(0)
    assert inner > 0.3
    assert inner > 2 * outer

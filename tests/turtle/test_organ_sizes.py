"""Organs with a size for each axis."""

import numpy as np
import pytest
import trimesh
from support import failure, grow

from lsys.geometry.vectors import dot, norm

CURLED = "organ cup: outline = [0.1, 0.3, 0.2, 0], curl = 70, fold = 30\n"


def test_the_sizes_are_along_the_turtles_right_heading_and_up():
    plain = grow(f"{CURLED}axiom: ~cup").mesh().vertices
    x, y, z = (plain * [2, 3, 5]).T
    stretched = grow(f"{CURLED}axiom: +(90) ~cup(2, 3, 5)").mesh().vertices
    assert stretched == pytest.approx(np.stack([-y, x, z], 1), abs=1e-5)


def test_normals_stay_square_to_a_stretched_surface():
    plain, normals = (grow(f"axiom: ~fruit({s})").mesh().normals for s in ("1", "1, 4, 0.3"))
    for direction in np.eye(3):
        tangents = np.cross(plain, direction) * [1, 4, 0.3]
        assert dot(normals, tangents) == pytest.approx(0, abs=1e-5)
    assert norm(normals) == pytest.approx(1, abs=1e-5)


def test_leaf_area_is_that_of_the_stretched_mesh():
    plant = grow(f"{CURLED}axiom: ~cup(2, 3, 5) ~cup(2) ~cup(0.1, 1, 1) ~cup(1, 1, 0)")
    area = plant.mesh().area
    assert plant.skeleton().leaves[0].sum() == pytest.approx(area, rel=1e-5)
    assert plant.light().leaf_area == pytest.approx(area, rel=1e-5)


def test_a_wide_leaf_shades_what_lies_under_its_edge_and_not_beyond_its_tip():
    text = """
organ tile: outline = [0.5, 0.5], curl = 0, fold = 0
sky: zenith = 0
module Probe
axiom: [ f(1) &(90) ~tile(4, 1, 1) ] [ +(90) f(1.5) -(90) &(90) f(0.5) Probe(0) ]
  [ &(90) f(1.5) Probe(0) ]
Probe(x) -> Probe(exposure)"""
    plant = grow(text)
    assert [given[0] for name, given in plant.word if name == "Probe"] == [0, 1]
    assert plant.light().absorbed.sum() == pytest.approx(4, rel=0.02)


def test_a_leaf_twice_as_wide_weighs_as_two():
    def tip(leaves):
        text = f"bending: modulus = 1e9\nwidth: 0.01\naxiom: +(90) F(0.5) F(0.5) {leaves}"
        return grow(f"organ flat: outline = [0.2, 0.2], curl = 0, fold = 0\n{text}").skeleton().end

    assert tip("~flat(2, 1, 1)") == pytest.approx(tip("~flat ~flat"))
    assert tip("~flat(2, 1, 1)")[-1, 1] < tip("~flat")[-1, 1] - 0.01


def test_two_sizes_are_refused():
    assert "0 or 1 or 3 parameters" in failure("axiom: ~leaf(1, 2)").message


def test_a_solid_is_stretched_too(tmp_path):
    plant = grow("axiom: ~fruit(3, 1, 2)")
    plant.export(tmp_path / "solid.stl", solid=True)
    sizes = np.ptp(plant.mesh().bounds, axis=0)
    assert sorted(trimesh.load(tmp_path / "solid.stl").extents) == pytest.approx(sorted(sizes), 0.2)

"""Forks and feet, measured on sections of the mesh."""

import numpy as np
import pytest
import trimesh
from support import grow

FORK = "axiom: !(0.8) F(4) [ +(70) !(0.5) F(4) ] !({}) F(4)"


def bodies(text, **options):
    mesh = grow(text, 0).mesh(**options)
    return sorted(trimesh.Trimesh(mesh.vertices, mesh.faces).split(), key=lambda b: b.bounds[0, 1])


def radii(body, origin, normal):
    """Of the points of a section, from where the axis meets it."""
    lines = trimesh.intersections.mesh_plane(body, normal, origin)
    return np.linalg.norm(lines.reshape(-1, 3) - origin, axis=1)


@pytest.mark.parametrize("beyond", [0.2, 0.55])
def test_a_trunk_keeps_its_width_up_to_a_fork(beyond):
    trunk = bodies(FORK.format(beyond))[0]
    for height in (1, 3, 3.5):
        assert radii(trunk, [0, height, 0], [0, 1, 0]) == pytest.approx(0.4, rel=0.03)


def test_a_limb_has_a_collar_and_never_widens_away_from_its_base():
    trunk, limb = bodies(FORK.format(0.55))
    axis = np.array([-np.sin(np.radians(70)), np.cos(np.radians(70)), 0])
    widths = [radii(limb, [0, 4, 0] + axis * far, axis).max() for far in (0.45, 0.6, 0.9, 2, 3.9)]
    assert widths[0] > 0.27
    assert np.all(np.diff(widths) < 1e-4)
    assert widths[-1] == pytest.approx(0.25, rel=1e-3)
    assert radii(trunk, [0, 6, 0], [0, 1, 0]) == pytest.approx(0.275, rel=0.03)
    assert limb.is_volume


def test_a_collar_starts_within_its_bearer_and_is_shaded_like_it():
    mesh = grow("axiom: !(1) F(4) [ +(90) !(0.3) F(4) ] F(4)", 0).mesh(sides=16)
    limb = slice(3 * 16 + 2 + 17, 3 * 16 + 2 + 33)  # after the trunk, and the limb's buried cap
    points, normals = mesh.vertices[limb] * [1, 0, 1], mesh.normals[limb]
    distances = np.linalg.norm(points, axis=1)
    assert 0.45 < distances.min() <= distances.max() < 0.5 * np.cos(np.pi / 16)
    assert normals == pytest.approx(points / distances[:, None], abs=0.02)
    assert np.abs(mesh.vertices[limb, 1] - 4).max() > 1.5 * 0.15


def test_the_last_lateral_of_an_axis_is_not_skewed():
    bearer, lateral = bodies("axiom: F [ +(90) F ]", sides=8)
    assert lateral.bounds[:, 1].mean() == pytest.approx(1, abs=1e-6)
    assert np.abs(lateral.vertices[:, 1] - 1).max() <= 0.05 + 1e-6
    assert bearer.bounds[1, 1] > lateral.bounds[1, 1]


@pytest.mark.parametrize("wood", ["axiom: @Material(bark) !(0.4)", "pipe: tip = 0.4\naxiom:"])
def test_a_trunk_flares_at_its_foot(wood):
    (trunk,) = bodies(f"{wood} F(2) F(2)")
    foot = radii(trunk, [0, 0.01, 0], [0, 1, 0])
    assert 0.24 < foot.min() < 0.9 * foot.max() < 0.33
    assert radii(trunk, [0, 1, 0], [0, 1, 0]) == pytest.approx(0.2, rel=0.01)
    assert trunk.is_volume
    assert trunk.bounds[0, 1] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    "text", ["axiom: !(0.4) F(4)", "pipe: tip = 0.4\naxiom: @Material(stem) F(4)"]
)
def test_a_figure_and_a_herb_do_not(text):
    assert radii(*bodies(text), [0, 0.01, 0], [0, 1, 0]) == pytest.approx(0.2, rel=0.01)


def test_a_leaning_trunk_stands_on_all_of_its_foot():
    (trunk,) = bodies("axiom: @Material(bark) !(0.4) +(20) F(2) F(2)")
    assert trunk.bounds[0, 1] == pytest.approx(0, abs=1e-6)
    assert trunk.area_faces[trunk.face_normals[:, 1] < -0.999].sum() > np.pi * 0.2**2


def test_a_thick_elbow_is_rounded():
    (limb,) = bodies("axiom: !(1) F(4) +(80) F(4) !(0.5) F(4)")
    corner = np.array([np.cos(np.radians(40)), np.sin(np.radians(40)), 0])
    assert limb.is_volume
    assert ((limb.vertices - [0, 4, 0]) @ corner).max() < 0.5  # a mitre would reach 0.65

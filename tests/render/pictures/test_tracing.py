from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from lsys.geometry.materials import Material, Texture, to_linear
from lsys.geometry.mesh import Mesh, joined
from lsys.render.pictures import paths
from lsys.render.pictures.camera import Camera, basis
from lsys.render.pictures.tracing import TracedMesh

BLACK, WHITE = (0.0, 0.0, 0.0), (1.0, 1.0, 1.0)


def level_square(height=0, half=5, grey=255):
    corners = [
        [-half, height, -half],
        [-half, height, half],
        [half, height, half],
        [half, height, -half],
    ]
    shape = np.array(corners, float), np.tile([0.0, 1, 0], (4, 1)), np.zeros((4, 2))
    paint = np.full((4, 3), grey, np.uint8), np.zeros(4, int), np.ones(4, bool), np.zeros(4, int)
    return Mesh(
        *shape,
        np.array([[0, 1, 2], [0, 2, 3]]),
        *paint,
        (Material("matt", (grey,) * 3, roughness=1),),
    )


def brightness(mesh, sun=(0, 90), elevation=90, **daylight):
    """Of the middle 8 by 8 units, at 4 pixels to a unit."""
    traced = TracedMesh(mesh, sun)
    traced.daylight = traced.daylight._replace(
        **{"sunlight": WHITE, "sky": BLACK, "ground": BLACK} | daylight
    )
    means = traced.means(Camera(np.zeros(3), basis(0, elevation), 0.0, 4.0), (32, 32), None)
    return means[..., paths.SUNLIT] + means[..., paths.SCATTERED]


@pytest.mark.parametrize("height", [20, 45, 90])
def test_a_plane_follows_the_cosine_law(height):
    assert brightness(level_square(), (30, height)) == pytest.approx(
        np.sin(np.radians(height)), abs=0.01
    )


def test_white_vanishes_in_a_furnace():
    mesh = joined([level_square(), level_square(2, 1)])
    assert brightness(mesh, sunlight=BLACK, sky=WHITE, ground=WHITE).mean() == pytest.approx(
        1, abs=0.01
    )


def test_a_leaf_lets_its_share_through():
    from_below = brightness(level_square(grey=128), elevation=-90, through=(0.5, 0.5, 0.5))
    assert from_below == pytest.approx(0.5 * to_linear(np.array(128 / 255)), rel=0.01)


def test_a_shadow_falls_away_from_the_sun():
    row = brightness(joined([level_square(), level_square(2.5, 0.5, 0)]), (90, 45))[16]
    assert np.flatnonzero(row < 0.35).tolist() == [4, 5, 6, 7, 14, 15, 16, 17]


def mapped(mesh, **maps):
    """With those pictures laid once over it: u along x, and v along -z."""
    uvs = mesh.vertices[:, [0, 2]] * [0.1, -0.1] + 0.5
    pictures = {name: Texture(np.array(pixels, np.uint8)) for name, pixels in maps.items()}
    return replace(mesh, uvs=uvs, materials=(replace(mesh.materials[0], **pictures),))


@pytest.mark.parametrize(("red", "green", "azimuth"), [(191, 128, 90), (128, 191, 180)])
def test_a_normal_map_turns_the_surface(red, green, azimuth):
    leaning = mapped(level_square(), normal_map=[[[red, green, 238, 255]]])  # by 30 degrees
    assert brightness(leaning, (azimuth, 60)) == pytest.approx(1, abs=0.02)
    assert brightness(leaning, (azimuth + 180, 60)) == pytest.approx(0.5, abs=0.02)


def test_light_and_sight_pass_through_a_hole():
    half = mapped(level_square(1, grey=0), texture=[[[255] * 4] * 32 + [[255, 255, 255, 0]] * 32])
    row = brightness(joined([level_square(), half]))[16]
    assert (row[:15].max(), row[17:].min()) == pytest.approx((0, 1), abs=0.02)


def test_a_smooth_surface_has_a_highlight():
    def at_roughness(byte):
        mesh = mapped(level_square(grey=0), roughness_map=[[[255, byte, 0, 255]]])
        return brightness(mesh).mean()

    assert at_roughness(100) > 0.1 > 100 * at_roughness(255)


def test_the_picture_is_the_same_on_any_number_of_threads(cli, monkeypatch):
    pictures = []
    for count in (1, 3):
        monkeypatch.setattr("lsys.support.threads.thread_count", lambda count=count: count)
        options = ["--quality", "best", "--size", "160x80", "--transparent", "-n", 3]
        assert cli("render", "starter", *options, "-o", "best.png").code == 0
        pictures.append(np.array(Image.open("best.png")))
    assert np.array_equal(*pictures)
    assert (pictures[0][0, 0, 3], pictures[0][..., 3].max()) == (0, 255)


def test_the_camera_looks_at_its_point(cli):
    text = "axiom: @Color(0, 0, 1) F(4) @Color(1, 0, 0) @O(0.5)"
    options = ["--look-at", "0,4,0", "--zoom", 4, "--size", 64, "--no-ground", "-o", "close.png"]
    cli("render", "plant.lsys", *options, text=text)
    red, _, blue = np.array(Image.open("close.png"), int).transpose(2, 0, 1)[:3]
    assert np.argwhere(red > blue + 60).mean(axis=0) == pytest.approx([31.5, 31.5], abs=4)


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--look-at", "1,2", "3 numbers"),
        ("--sun", "10,-5", "elevation"),
        ("--quality", "good", "best"),
    ],
)
def test_wrong_options_are_refused(cli, option, value, message):
    code, _, err = cli("render", "starter", option, value, "-o", "x.png")
    assert (code, message in err) == (1, True), err

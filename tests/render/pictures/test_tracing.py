import numpy as np
import pytest

from lsys.geometry.materials import Material, to_linear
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

"""The written file is skinned by `Glb`, which knows only the glTF specification."""

from pathlib import Path

import numpy as np
import pytest
from glb_reader import Glb, validator_issues
from PIL import Image, ImageSequence
from scipy.spatial import KDTree
from support import grow, parse

import lsys
from lsys.meshing.assembling import MeshOptions
from lsys.render.formats import glb
from lsys.render.swaying import SwayingPlant

pytestmark = pytest.mark.usefixtures("folder")

KEYS = 72
# Six levels of branches, each borne low on the one before, where its joint is still taking hold.
TREE = """axiom: A(1)
A(l) -> !(l / 12) F(l / 4) [&(50) A(l * 0.7)] F(l) /(100) [&(40) A(l * 0.5)] F(l) F(l) ~leaf(0.05)
"""
POLE = "!({}) for i in range(16) do F end"
FIELD = (
    "axiom: for i in range(200) do [-(90) f(i % 20) &(90) f(i / 20) ^(90) +(90) !(0.02) FFF] end"
)


def swaying(plant, **options):
    plant = grow(plant, 0) if isinstance(plant, str) else plant
    plant.export("a.glb", **{"wind": True, **options})
    return Glb("a.glb")


def moves(file, name=None):
    """(keys, vertices, 3), at every third key."""
    rest = file.attribute("POSITION", name)
    return np.array([file.skinned(key, name) - rest for key in range(0, KEYS, 3)])


def farthest(file, name=None):
    return np.linalg.norm(moves(file, name), axis=2).max(axis=0)


@pytest.fixture(scope="module")
def tree():
    return parse(TREE).grow(6)


def test_the_skin_is_valid_starts_from_the_plant_and_loops_exactly(tree):
    file = swaying(tree, sides=3)
    assert validator_issues("a.glb") == []
    assert file.skinned(None) == pytest.approx(file.attribute("POSITION"), abs=1e-5)
    times = file.array(file["animations"][0]["samplers"][0]["input"])
    assert (len(times), times[0], times[-1]) == (KEYS + 1, 0, 6)
    assert (file.skinned(0) == file.skinned(KEYS)).all()
    # Nor does it jerk there: the change of speed is no more than elsewhere.
    turns = np.array([file.array(each["output"]) for each in file["animations"][0]["samplers"]])
    jerks = np.abs(np.diff(turns[:, [KEYS - 1, *range(KEYS)]], 2, axis=1)).max(axis=(0, 2))
    assert jerks[0] < 1.2 * jerks[1:].max()


def test_the_foot_stays_and_the_top_leans_downwind():
    file = swaying("axiom: " + POLE.format(0.3))
    heights, moved = file.attribute("POSITION")[:, 1], moves(file)
    assert np.abs(moved[:, heights < 1e-3]).max() < 1e-6
    top, middle = (moved[:, np.abs(heights - y) < 0.01, 0].mean() for y in (16, 8))
    assert 0.01 < top / 16 < 0.08
    assert top / middle == pytest.approx(4, rel=0.2)  # an even bend is a parabola


def test_thick_wood_is_stiffer_and_a_stronger_wind_bends_more():
    thin, thick, gale = (
        farthest(swaying("axiom: " + POLE.format(width), wind=wind)).max()
        for width, wind in ((0.2, 1), (2, 1), (2, 3))
    )
    assert thin > 3 * thick
    assert gale == pytest.approx(3 * thick, rel=0.02)


def test_limbs_swing_faster_than_the_trunk_and_out_of_step():
    limbs = "[+(80) !(0.05) FFFF] [-(80) !(0.05) FFFF]"
    file = swaying(f"axiom: {POLE.format(0.5)} {limbs} FFFF")
    (animation,) = file["animations"]
    levels, joints = file.attribute("TEXCOORD_2")[:, 0], file.attribute("JOINTS_0")[:, 0]
    trunk, *own = (file.array(s["output"])[:-1, 2] for s in animation["samplers"])
    on_limbs = np.setdiff1d(joints[levels == 1], joints[levels == 0])
    left, right = own[on_limbs[0] - 2], own[on_limbs[-1] - 2]

    def swings(turns):  # the first wave is the gust
        return 2 + np.abs(np.fft.rfft(turns))[2:].argmax()

    assert min(swings(left), swings(right)) > swings(trunk)
    assert abs(np.corrcoef(left, right)[0, 1]) < 0.8


def test_nothing_tears_at_a_fork_and_leaves_keep_to_their_twigs():
    """The wood is a hair thick, so that vertices which meet at rest should meet in any wind."""
    file = swaying(parse(TREE.replace("l / 12", "1e-4")).grow(6), sides=3, wind=3)
    assert (file.attribute("WEIGHTS_0") > 0).sum(axis=1).max() == 4
    a, b = KDTree(file.attribute("POSITION")).query_pairs(3e-4, output_type="ndarray").T
    moved = moves(file)
    assert len(a) > 1000
    assert np.abs(moved).max() > 0.5
    assert np.abs(moved[:, a] - moved[:, b]).max() < 2e-3


def test_the_facets_and_veins_of_a_leaf_stay_together():
    file = swaying("axiom: !(1e-4) F [{ +(20) FF -(40) FF }] [{ -(20) ff -(40) ff }] F", wind=3)
    a, b = KDTree(file.attribute("POSITION")).query_pairs(3e-4, output_type="ndarray").T
    moved = moves(file)
    assert np.abs(moved[:, a] - moved[:, b]).max() < 0.03 * np.abs(moved).max()


@pytest.mark.parametrize("plant", ["axiom: " + POLE.format(0.3), FIELD])
def test_the_sway_is_turned_and_scaled_with_the_plant(plant):
    plain, posed = (moves(swaying(plant, sides=3, **o)) for o in ({}, {"up": "z", "scale": 3}))
    assert np.abs(posed - 3 * plain[..., [0, 2, 1]] * [1, -1, 1]).max() < 5e-3


def test_every_plant_of_a_large_field_sways_on_its_foot():
    file = swaying(FIELD, sides=3)
    heights, moved = file.attribute("POSITION")[:, 1], farthest(file)
    assert moved[heights < 1e-3].max() < 1e-5
    assert moved[heights > 2.99].min() > 0.05
    assert len(file["skins"][0]["joints"]) <= 256
    assert validator_issues("a.glb") == []


@pytest.mark.parametrize("text", ["axiom: ~leaf", "axiom: {f+f+f}"])
def test_a_plant_with_no_segments_bends(text):
    file = swaying(text)
    heights, moved = file.attribute("POSITION")[:, 1], farthest(file)
    assert moved[heights.argmin()] < 1e-5
    assert moved[heights.argmax()] > 0.03


def test_roots_stakes_and_shapes_stay_still():
    wall = "shape wall: box = [[2, 0, 0], [3, 5, 1]]\n"
    file = swaying(wall + "axiom: [|FFF] @Stake(1) FF @Stake(0) FF")
    heights, moved = file.attribute("POSITION", "a")[:, 1], farthest(file, "a")
    assert moved[heights < 2.01].max() < 1e-5 < 0.02 < moved.max()
    assert [node["name"] for node in file["nodes"] if "skin" in node] == ["a"]
    assert validator_issues("a.glb") == []


def test_a_plant_that_is_all_below_its_start_hangs_from_there():
    file = swaying("axiom: |FFF")
    heights, moved = file.attribute("POSITION")[:, 1], farthest(file)
    assert moved[heights > -1e-3].max() < 1e-5 < 0.02 < moved.max()


def test_a_plant_that_cannot_sway_is_written_with_a_warning():
    with pytest.warns(UserWarning, match="nothing of .* can sway"):
        assert "animations" not in swaying("axiom: @O(1)")
    assert validator_issues("a.glb") == []


def test_shader_data():
    file = swaying("axiom: !(0.2) FF [-(90) !(0.1) F [+(90) !(0.05) F] F] [+(90) !(0.1) FF] FF")
    x, y, _ = file.attribute("POSITION").T
    (flexibility, phase), (level, of_limb) = (file.attribute(f"TEXCOORD_{k}").T for k in (1, 2))
    trunk, twig = (np.abs(x) < 0.3) & (np.abs(y - 2) > 0.5), (x > 0.8) & (y > 2.5)
    left, right = x < -0.8, (x > 0.8) & (y < 2.5)
    assert [set(level[part]) for part in (trunk, left, twig)] == [{0}, {1}, {2}]
    assert [len(set(phase[part])) for part in (trunk, left, right | twig)] == [1, 1, 1]
    assert len(set(phase)) == 3
    assert flexibility[y < 1e-3].max() == of_limb[trunk].max() == 0
    assert (flexibility.max(), of_limb.max()) == pytest.approx((1, 1), abs=1e-3)
    assert flexibility[x < -1.5].min() > flexibility[left & (x > -1.5)].max() > 0


def test_levels_of_detail_share_one_skin_and_films_show_the_same_sway(tree):
    plant = SwayingPlant(tree._grown, 1.0)
    budgets = {"near": None, "far": 600}
    levels = {name: plant.assembly(MeshOptions(3, False, most)) for name, most in budgets.items()}
    with open("a.glb", "wb") as out:
        glb.write(out, levels, sway=plant.sway)
    file = Glb("a.glb")
    assert [node["skin"] for node in file["nodes"] if "mesh" in node] == [0, 0]
    for name, level in levels.items():
        (filmed,) = plant.sway.posed(level.flattened, np.array([30 / KEYS]))
        assert KDTree(filmed.vertices).query(file.skinned(30, name))[0].max() < 1e-4


def test_wind_keeps_the_colours_of_color_by(cli):
    text = "axiom: F [+F {f+f+f} F ~leaf] F [-F ~bud] @O(0.2)"
    for name, more in (("still.glb", []), ("windy.glb", ["--wind"])):
        line = "export", "plant.lsys", "--color-by", "order", "-o", name, *more
        assert cli(*line, text=text).code == 0
    still, windy = Glb("still.glb"), Glb("windy.glb")
    assert len({red for red, _, _ in still.colours()}) == 2
    assert (windy["materials"], windy.colours()) == (still["materials"], still.colours())
    for file in (still, windy):
        file["meshes"][0]["primitives"][1:] = []  # the wood has both colours
    assert np.array_equal(windy.attribute("COLOR_0"), still.attribute("COLOR_0"))


def test_a_film_shows_one_loop_from_a_fixed_camera(cli):
    options = "--wind-strength", 3, "--size", 64, "--frames", 4, "--no-ground", "-o", "a.gif"
    assert cli("render", "plant.lsys", *options, text="axiom: " + POLE.format(0.5)).code == 0
    frames = [np.asarray(f.convert("L")) < 200 for f in ImageSequence.Iterator(Image.open("a.gif"))]
    rows = [np.flatnonzero(frame.any(axis=1)) for frame in frames]
    tops, feet = ([f[r[k]].argmax() for f, r in zip(frames, rows, strict=True)] for k in (0, -1))
    assert len(frames) == 4
    assert np.ptp(feet) <= 1 < np.ptp(tops)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("export --wind -o a.obj", "--wind applies to .glb"),
        ("export --wind --solid -o a.glb", "does not go with --solid"),
        ("export --wind --instances -o a.glb", "does not go with --instances"),
        ("export --wind-strength 0 -o a.glb", "above 0 and at most 5, not 0"),
        ("render --wind-strength nan -o a.gif", "above 0 and at most 5, not nan"),
        ("render --wind -o a.png", "--wind makes a film"),
        ("render --wind --growth -o a.gif", "not both"),
    ],
)
def test_what_wind_refuses(cli, line, said):
    result = cli(*line.split(), "starter")
    assert result.code != 0
    assert said in result.err
    assert not list(Path().glob("a.*"))


def test_python_refuses_a_wind_that_is_too_strong():
    with pytest.raises(lsys.LsysError, match="at most 5"):
        swaying("axiom: F", wind=9)

"""Stands in which `plant` statements place other grammars."""

import numpy as np
import pytest
import trimesh
from glb_reader import Glb
from support import failure, parse

import lsys

# Each has one level square leaf, at its height.
ROOF = """\
param height = 1
param side = 1
module Leaf
var caught = 0
after: caught = total(absorbed)
field near = crowd(1, 2.5)
axiom: f(height) Leaf
interpretation:
  Leaf -> [ &(90) { . f(side) . +(90) f(side) . +(90) f(side) . } ]
"""
STEM = """\
param stride = 1
module Tip
palette: [[0, 0, 1]]
material leaf: color = [1, 0, 0]
axiom: '(0) Tip
Tip -> F(stride * uniform(1, 2)) Tip
interpretation:
  Tip -> @Material(plain) ~leaf
"""


@pytest.fixture(autouse=True)
def files(folder):
    (folder / "roof.lsys").write_text(ROOF)
    (folder / "stem.lsys").write_text(STEM)


def test_each_has_its_spot_its_params_and_its_start():
    text = 'param far = 3\nplant "stem.lsys": at = [far, 1], stride = 10\n'
    text += 'plant "stem": at = [0, 5, 0], start = 2, rows = 2, spacing = 4'
    stand = parse(text).grow(3, params={"far": 7})
    tree = stand.tree()
    assert tree.base[tree.parent < 0].tolist() == [[7, 0, 1], [-2, 5, 0], [2, 5, 0]]
    segments = tree.module == "F"
    assert tree.plant[segments].tolist() == stand.skeleton().plants.tolist() == [0, 0, 0, 1, 2]
    assert (tree.length[segments] > 10).tolist() == [True] * 3 + [False] * 2
    assert tree.birth[segments].tolist() == [1, 2, 3, 3, 3]
    assert stand.counts()["F"] == stand.count("F") == 5
    assert parse(text).grow(1).count("Tip") == 1
    assert len(str(stand.word).splitlines()) == 3


def test_the_main_grammar_is_the_lone_plant_and_may_be_placed_again():
    tree = parse(STEM + "plant: at = [2, 0], stride = 10").grow(2, seed=3).tree()
    alone = parse(STEM).grow(2, seed=3).tree()
    assert tree.length[tree.plant == 0].tolist() == alone.length.tolist()
    assert tree.length[tree.plant == 1].sum() > 20


@pytest.mark.parametrize("order", [1, -1])
def test_plants_of_different_files_shade_one_another_in_any_order(order):
    lines = ['plant "roof": side = 2', 'plant "roof": height = 2']
    text = "sky: zenith = 0\n" + "\n".join(lines[::order])
    stand = parse(text).grow(1)
    # The small leaf covers a quarter of the large one.
    assert stand.light().absorbed[::order] == pytest.approx([3, 1], abs=0.05)
    assert stand.variables["caught"] == pytest.approx(2, abs=0.05)


def test_a_crowd_counts_the_nodes_of_other_grammars():
    text = 'plant "roof"\nplant "stem": at = [1, 0], columns = 2, spacing = 1\n'
    tree = parse(text + 'plant "stem": at = [9, 0]').grow(0).tree()
    assert tree.attributes["near"][0] == 2
    assert np.isnan(tree.attributes["near"][1:]).all()


def test_the_main_files_shape_stands_in_for_a_placed_one(folder):
    (folder / "shy.lsys").write_text("shape o: sphere = []\naxiom: A(0)\nA(x) -> A(distance(o))")
    stand = parse('shape o: sphere = [0, 0, 0, 1]\nplant "shy": at = [3, 4]').grow(1)
    assert str(stand.word) == "A(4)"


@pytest.mark.parametrize("ending", ["obj", "glb"])
def test_each_grammar_keeps_its_colours_and_organs(ending):
    stand = parse('axiom: ~leaf \'(2) F\nplant "stem": at = [5, 0]').grow(1)
    assert stand.skeleton().color.tolist() == [[0x2F, 0x6B, 0x35], [0, 0, 255]]
    mesh = stand.mesh()
    assert {tuple(c) for c in mesh.colors[mesh.sheet & (mesh.vertices[:, 0] > 3)].tolist()} == {
        (255, 0, 0)
    }
    stand.export(f"stand.{ending}")
    if ending == "glb":
        assert len(Glb("stand.glb").colours()) == 4
    else:
        parts = trimesh.load_scene("stand.obj").geometry.values()
        assert len({tuple(part.visual.material.main_color) for part in parts}) == 4


def test_a_stand_is_pruned_and_grows_on():
    stand = parse('plant "stem"\nplant "stem": at = [1, 0]').grow(2)
    later = stand.pruned((stand.tree().plant == 1) & (stand.tree().module == "Tip")).advance(2)
    assert np.bincount(later.skeleton().plants).tolist() == [4, 2]


def test_runs_are_whole_stands():
    model = parse('plant "stem": start = 1\nplant "stem": at = [1, 0], stride = 2\nplant "roof"')
    runs = model.simulate(["F", "Leaf"], 40, 3, measures=["length"], by_step=True)
    assert (runs.mean("F"), runs.mean("Leaf")) == (5, 1)
    assert [step["counts"]["F"]["mean"] for step in runs.by_step()][-3:] == [1, 3, 5]
    # Segments of 1.5 on average: 2 in one plant, 3 of twice that in another, none in the third.
    assert runs.measures["length"]["mean"] == pytest.approx(4, abs=0.25)
    with pytest.raises(lsys.LsysError, match="not for a stand"):
        model.analyze("F")


def test_the_commands_take_a_mixed_stand(cli, folder):
    text = 'steps: 2\nplant "roof"\nplant "stem": at = [2, 0], start = 1\nplant "koch": at = [4, 0]'
    assert "ok" in cli("check", "plant.lsys", text=text).out
    assert "caught" in cli("trace", "plant.lsys").out
    for arguments in (
        ["export", "-o", "s.mtg"],
        ["render", "-o", "s.gif", "--growth", "--size", 60],
    ):
        assert cli(arguments[0], "plant.lsys", *arguments[1:]).code == 0
    assert lsys.read_mtg("s.mtg").plant.max() == 2
    assert "cannot" in cli("export", "plant.lsys", "-o", "roof.lsys").err


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('plant "none.lsys"', "cannot place"),
        ('plant "stem": strid = 2', "`stride`"),
        ('plant "stem": at = 3', "[x, z]"),
        ('plant "stem": start = -1', "whole number"),
        ('plant "stem": rows = 3', "`spacing`"),
        ('plant "stem": rows = 80, columns = 80, spacing = 1\n' * 2, "limit of 10,000"),
        ('plant "nested"', "cannot place others"),
    ],
)
def test_mistakes_are_located(text, said, folder):
    (folder / "nested.lsys").write_text('plant "nested"')
    error = failure(text)
    assert said in str(error)
    assert error.place


def test_plant_is_still_a_label():
    assert str(parse("axiom: A\nplant: A -> AB").grow(1).word) == "AB"

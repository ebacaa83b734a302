import numpy as np
import pytest
import trimesh
from glb_reader import Glb
from support import case, failure, grow, parse

import lsys


@pytest.mark.parametrize("name", ["plant", "bush", "monopodial", "three-ages"])
def test_a_plant_with_no_chance_is_the_same_plant(name):
    plain, shared = (lsys.example(name).grow(4, substructures=k) for k in (None, 1))
    assert shared.counts() == plain.counts()
    assert [m for m in shared.word if m[0] not in "+&/"] == [
        m for m in plain.word if m[0] not in "+&/"
    ]
    assert shared.tree().birth.tolist() == plain.tree().birth.tolist()


def test_a_huge_tree_is_counted_without_being_written():
    plant = case("plant").grow(60, substructures=1)
    assert plant.counts()["X"] == plant.count("X") == 3**60
    assert plant.counts()["F"] == 2 * (3**60 - 2**60)
    with pytest.raises(lsys.LsysError, match="more than the limit"):
        len(plant.word)


def test_the_mean_is_kept_and_the_variance_inflated():
    reports = [
        case("coffee")
        .simulate("Metamer(2)", 6000, substructures=copies)
        .to_dict()["counts"]["Metamer(2)"]
        for copies in (1, 4, 1000)
    ]
    for report in reports:
        assert report["mean"] == pytest.approx(29.26265653, abs=4.5 * report["mean_error"])
    assert reports[0]["variance"] > reports[1]["variance"] > 1.3 * 111.3366
    assert reports[2]["variance"] == pytest.approx(111.3366, abs=4.5 * reports[2]["variance_error"])


def test_a_random_module_is_built_so_many_times():
    text = "axiom: for i in range(500) do A end\nA -> F(uniform(0, 1))"
    plant = grow(text, substructures=7)
    assert len(set(plant.skeleton().length.round(9))) == 7
    assert plant.tree().length == pytest.approx(plant.skeleton().length)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("tropism: (0, -1, 0), 0.1", "tropism"),
        ("A -> @Tropism(0, 1, 0, 1) F", "tropism"),
        ("bending:", "bending"),
        ("A -> F ?P", "query"),
        ("A -> F %", "cut"),
        ("F < A -> F", "context"),
    ],
)
def test_where_sharing_would_be_wrong(line, said):
    error = failure(f"axiom: F A\n{line}", substructures=2)
    assert said in error.message
    assert error.place.line == 2


@pytest.mark.parametrize("turn", ["/(70)", "$"])
def test_shared_parts_are_instances_in_glb(folder, turn):
    model = parse(
        f"axiom: A(1)\nA(l) -> !(l / 9) F(l) [&(40) A(l * 0.7)] {turn} [+(30) ~leaf(l) A(l * 0.7)]"
    )
    model.grow(9).export("whole.glb")
    model.grow(9, substructures=1).export("shared.glb", instances=True)
    whole, shared = trimesh.load("whole.glb"), Glb("shared.glb")
    corners = shared.triangles()
    bounds = np.array([corners.min(axis=(0, 1)), corners.max(axis=(0, 1))])
    assert np.abs(whole.bounds - bounds).max() < 0.01
    assert trimesh.triangles.area(corners).sum() == pytest.approx(whole.area, rel=0.03)
    branches = [node for node in shared["nodes"] if node["name"] == "branch"]
    assert turn == "$" or sum(len(shared.placements(node)) for node in branches) >= 8

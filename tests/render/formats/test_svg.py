"""SVG drawings: paths, layers, sizes, and what covers what."""

from collections import Counter
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
from support import grow

import lsys
from lsys.geometry.trails import fewest_trails

INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
RED, BLUE = "@Color(1, 0, 0)", "@Color(0, 0, 1)"


@pytest.fixture
def drawn(folder):
    def draw(text, steps=0, **options):
        grow(text, steps).export(folder / "plant.svg", **options)
        return ElementTree.parse(folder / "plant.svg").getroot()

    return draw


def points_of(element):
    text = element.get("points") or element.get("d").replace("M", "").replace("L", "")
    return np.array([point.split(",") for point in text.split()], float)


def paths(root):
    return [points_of(path) for path in root.findall(".//{*}path")]


def labels(root):
    layers = root.findall("{*}g")
    assert {layer.get(f"{INKSCAPE}groupmode") for layer in layers} == {"layer"}
    assert len({layer.get("id") for layer in layers}) == len(layers)
    return [layer.get(f"{INKSCAPE}label") for layer in layers]


def test_a_drawing_is_upright_and_holds_every_shape(folder):
    (folder / "<a&b>.lsys").write_text("axiom: F(3) -F {f+f+f} @O(1) ~leaf")
    lsys.load("<a&b>.lsys").grow().export("plant.svg")
    root = ElementTree.parse("plant.svg").getroot()
    ((foot, fork, tip),) = paths(root)
    assert foot[1] - fork[1] == pytest.approx(3 * (tip[0] - fork[0]), rel=1e-4)
    assert foot[1] > fork[1]
    assert (len(root.findall(".//{*}circle")), root.find("{*}title").text) == (1, "<a&b>")
    assert len(root.findall(".//{*}polygon")) > 2


@pytest.mark.parametrize(
    ("text", "steps", "segments"),
    [
        ("angle: 60\naxiom: F\nF -> F+F--F+F", 3, 64),
        ("angle: 60\naxiom: F--F--F\nF -> F+F--F+F", 2, 48),
        ("axiom: FX\nX -> X+YF+\nY -> -FX-Y", 8, 256),  # the dragon touches itself
        ("angle: 45\naxiom: F\nF -> +F--F+", 7, 128),  # Lévy's curve retraces itself
    ],
)
def test_an_unbroken_curve_is_one_path_in_the_turtles_order(drawn, text, steps, segments):
    (path,) = paths(drawn(text, steps, scale=1))
    skeleton = grow(text, steps).skeleton()
    assert len(path) == segments + 1
    moves = (skeleton.end - skeleton.start)[:, :2] * [1, -1]
    assert np.diff(path, axis=0) == pytest.approx(moves, abs=1e-3)


@pytest.mark.parametrize(
    ("axiom", "count"),
    [("F[+F]F", 2), ("F[+F][-F]F", 2), ("[+F][-F]", 1), ("FfF", 2), ("F&(30)F/(50)+F&F", 1)],
)
def test_paths_run_through_forks_and_stop_at_gaps(drawn, axiom, count):
    assert len(paths(drawn(f"axiom: {axiom}"))) == count


@pytest.mark.parametrize("seed", range(20))
def test_trails_cover_each_edge_once_and_are_as_few_as_euler_allows(seed):
    random = np.random.default_rng(seed)
    spine = [(k, random.integers(k)) for k in range(1, 12)]
    edges = np.array([*spine, *random.integers(12, size=(seed, 2)), (20, 21), (21, 22), (22, 20)])
    trails = [edges.ravel()[trail].tolist() for trail in fewest_trails(edges)]
    steps = Counter(frozenset(step) for trail in trails for step in pairwise(trail))
    assert steps == Counter(map(frozenset, edges.tolist()))
    assert len(trails) == max((np.bincount(edges.ravel()) % 2).sum() // 2, 1) + 1


def test_a_path_ends_where_the_width_changes(drawn):
    root = drawn("axiom: !(0.4) F F !(0.2) F", scale=10)
    assert [path.get("stroke-width") for path in root.findall(".//{*}path")] == ["4", "2"]
    assert [len(path) for path in paths(root)] == [3, 2]


def test_each_colour_of_a_flat_drawing_is_one_numbered_layer(drawn):
    root = drawn(f"axiom: {RED} F + {BLUE} F + {RED} F + {BLUE} F")
    assert labels(root) == ["1 #ff0000", "2 #0000ff"]
    assert [len(layer) for layer in root.findall("{*}g")] == [2, 2]


def crossing(colour, nearness, turn):
    return f"[ ^(90) f({nearness}) &(90) +({turn}) f(-1) {colour} F(2) ]"


WOVEN = f"axiom: {crossing(RED, 2, 0)} {crossing(BLUE, 1, 60)} {crossing(RED, 0, 120)}"


def test_a_colour_returns_where_it_lies_both_behind_and_before_another(drawn):
    root = drawn(WOVEN)
    assert labels(root) == ["1 #ff0000", "2 #0000ff", "1 #ff0000"]
    assert np.ptp(paths(root)[-1][:, 0]) == 0  # the upright one is the nearest
    apart = WOVEN.replace("f(2) &(90)", "f(2) &(90) f(9)")
    assert labels(drawn(apart)) == ["1 #ff0000", "2 #0000ff"]


def test_a_stem_and_a_leaf_of_one_colour_cover_each_other(drawn):
    leaf = f"[ ^(90) f(1) &(90) f(-0.3) {RED} {{ . +(20) f . -(110) f . }} ]"
    root = drawn(f"axiom: {crossing(RED, 2, 0)} {leaf} {crossing(RED, 0, 120)}")
    assert [shape.tag.split("}")[1] for shape in root.find("{*}g")] == ["path", "polygon", "path"]


def test_on_paper_each_colour_is_one_layer(drawn):
    assert sorted(labels(drawn(WOVEN, height=100))) == ["1 #ff0000", "2 #0000ff"]


@pytest.mark.parametrize("options", [{"height": 105}, {"scale": 50}])
def test_a_size_is_in_millimetres(drawn, options):
    root = drawn("axiom: !(0.1) F(2) - F(3)", **options)
    assert (root.get("width"), root.get("height")) == ("155mm", "105mm")
    assert root.get("viewBox") == "0 0 155 105"
    assert paths(root)[0].tolist() == [[2.5, 102.5], [2.5, 2.5], [152.5, 2.5]]


def test_on_paper_an_organ_is_its_outline(drawn):
    root = drawn("organ kite: outline = [0, 0.25, 0], fold = 60\naxiom: ~kite", scale=80)
    (kite,) = root.findall(".//{*}polygon")
    assert sorted(points_of(kite).tolist()) == [[0, 40], [10, 0], [10, 80], [20, 40]]
    assert len(drawn("axiom: ~bud", scale=80).findall(".//{*}polygon")) == 1

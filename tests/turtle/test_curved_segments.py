"""Arcs, followed curves, and setting the turtle's position and frame."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from support import failure, grow, parse, word

from lsys import LsysError


def skeleton(text, **options):
    return grow(text, 0, **options).skeleton()


def turtle_after(text, before=""):
    """Its position, and its frame as the columns right, heading and up."""
    organs = skeleton(f"{before}\naxiom: {text} ~leaf").organs
    return organs.positions[-1], organs.frames[-1]


@pytest.mark.parametrize(("turn", "pitch"), [(90, 0), (-200, 0), (0, 70), (30, -40), (720, 0)])
@pytest.mark.parametrize("twist", [0, 100])
def test_an_arc_lies_on_its_circle_and_leaves_the_turtle_along_the_tangent(turn, pitch, twist):
    rotation = np.radians([-pitch, 0, turn])  # `&` turns about the left, and `+` about up
    angle = np.linalg.norm(rotation)
    centre = np.cross(rotation / angle, [0, 1, 0]) * 3 / angle
    text = f"@Arc(3, {turn}, {pitch}, {twist})"
    ends = skeleton(f"axiom: {text}").end
    assert np.linalg.norm(ends - centre, axis=1) == pytest.approx(3 / angle)
    position, frame = turtle_after(text)
    turned = Rotation.from_rotvec(rotation)
    assert position == pytest.approx(centre - turned.apply(centre), abs=1e-12)
    assert frame == pytest.approx(turned.as_matrix() @ turtle_after(f"/({twist})")[1], abs=1e-12)


def test_an_arc_of_no_angle_is_a_segment_and_a_short_one_turns_as_the_signs_do():
    assert skeleton("axiom: @Arc(2, 0)").end.tolist() == [[0, 2, 0]]
    assert turtle_after("@Arc(0, 25)")[1] == pytest.approx(turtle_after("+(25)")[1])
    assert turtle_after("@Arc(0, 0, 25)")[1] == pytest.approx(turtle_after("&(25)")[1])


def test_tropism_acts_once_for_a_whole_module():
    pull = "tropism: (1, 0, 0), 0.3"
    expected = turtle_after("F(2) /(90)", pull)
    assert turtle_after("@Arc(2, 0, 0, 90)", pull)[0] == pytest.approx(expected[0])
    assert turtle_after("@Arc(2, 0, 0, 90)", pull)[1] == pytest.approx(expected[1])


def test_a_followed_curve_is_drawn_in_the_turtles_frame_at_the_length_given():
    parabola = "curve p: near = [[0, 0], [0, 1], [1, 2]]"  # x = y * y / 4
    length = np.sqrt(2) + np.arcsinh(1)
    drawn = skeleton(f"{parabola}\naxiom: f(1) +(90) @Follow(p, {3 * length})")
    x, y = (drawn.end[:, 1] - 1) / 3, -drawn.end[:, 0] / 3
    assert x == pytest.approx(y * y / 4, abs=1e-4)
    assert drawn.length.sum() == pytest.approx(3 * length, rel=1e-3)
    position, frame = turtle_after("@Follow(p)", parabola)
    assert position == pytest.approx([1, 2, 0])
    assert frame == pytest.approx(turtle_after("-(45)")[1], abs=1e-5)


def test_along_a_helix_the_turtle_twists_as_little_as_it_can():
    angles = np.linspace(0, 2 * np.pi, 49)
    points = np.stack([np.cos(angles), angles, np.sin(angles)], 1).tolist()
    _, frame = turtle_after("@Follow(h)", f"curve h: through = {points}")
    # The heading goes once round a cone of 45 degrees, which turns the frame by the solid angle.
    first = Rotation.align_vectors([0, 1, 1], [0, 1, 0])[0]
    rolled = Rotation.from_matrix(frame) * first.inv()
    assert rolled.magnitude() == pytest.approx(2 * np.pi * (1 - np.sqrt(0.5)), abs=0.02)


def test_widths_follow_their_curve_to_the_very_end():
    drawn = skeleton("""
curve line: through = [[0, 0], [0, 1]]
curve taper: through = [[0, 1], [0.5, 2], [1, 0.25]]
axiom: !(0.2) @Follow(line, 4, taper) F""")
    at = np.interp([0, 2, 3.999, 4], drawn.start[:, 1], drawn.width)
    assert at == pytest.approx([0.2, 0.4, 0.05, 0.05], abs=1e-3)


def test_a_curved_segment_is_one_node_and_keeps_colours_and_later_parameters():
    plant = grow("axiom: @Color(1, 0, 0) @Arc(1, 90) @Color(0, 0, 1) F(2)", 0)
    assert len(plant.tree()) == 2
    assert plant.skeleton().color[[0, -2, -1]].tolist() == [[255, 0, 0], [255, 0, 0], [0, 0, 255]]
    assert plant.skeleton().length[-1] == pytest.approx(2)


def test_move_to_keeps_the_frame_and_line_to_draws_and_faces_its_way():
    drawn = skeleton("const p = [1, 2, 3]\naxiom: +(90) @MoveTo(p) F @LineTo(0, 5, 7) F(5)")
    expected = [[1, 2, 3, 0, 2, 3], [0, 2, 3, 0, 5, 7], [0, 5, 7, 0, 8, 11]]
    assert drawn.points == pytest.approx(np.array(expected))


def test_move_to_gives_a_polygon_its_corners():
    drawn = skeleton("axiom: { @MoveTo(2, 0, 0) @MoveTo(2, 3, 0) @MoveTo(0, 3, 0) }")
    assert drawn.polygons.areas == pytest.approx([6])


def test_frame_sets_the_heading_and_the_nearest_up():
    expected = np.array([[0, 0, 1], [1, 0, 0], [0, 1, 0]]).T
    assert turtle_after("+(31) /(7) @Frame([2, 0, 0], [5, 1, 0])")[1] == pytest.approx(expected)
    in_line = turtle_after("/(7) @Frame(1, 0, 0, -2, 0, 0)")[1]
    assert in_line == pytest.approx(turtle_after("/(7) @Toward(1, 0, 0, 1)")[1])


@pytest.mark.parametrize("module", ["@MoveTo(0, 1, 0)", "@LineTo(0, 1, 0)", "@Frame(1,0,0,0,1,0)"])
def test_what_depends_on_its_place_is_not_shared(module):
    with pytest.raises(LsysError, match="depends on its place"):
        parse(f"axiom: A\nA -> F {module} [A] A").grow(2, substructures=1)


def test_words_name_their_curves_and_older_spellings_stand():
    text = "curve c: near = [[0, 0], [1, 1]]\naxiom: @Section(c) @Follow(c, 2, c) @Section(circle)"
    assert word(text, 0) == "@Section(c)@Follow(c,2,c)@Section(circle)"
    assert len(grow("axiom: @Frame @Arc", 0).word) == 10
    assert len(grow("axiom: @Arc(1, 2)\n@ -> F", 0).word) == 4


@pytest.mark.parametrize(
    ("module", "message"),
    [
        ("@Follow(circle)", "unknown curve"),
        ("@Section(1)", "a curve's name"),
        ("@Section(space) F", "must be `[x, y]`"),
        ("@Follow(space, 1, loop)", "does not rise"),
        ("@Arc(1)", "2 or 3 or 4 parameters"),
        ("@Arc(1, 1e200)", "more than 5,000,000"),
        ("@MoveTo(1)", "takes a vector"),
        ("@Frame([0, 1, 0], 1)", "takes a vector"),
    ],
)
def test_mistakes_are_named(module, message):
    curves = """curve space: near = [[0, 0, 0], [0, 1, 1]]
curve loop: near = [[0, 0], [1, 0], [0, 1]], closed = 1"""
    assert message in failure(f"{curves}\naxiom: {module}").message

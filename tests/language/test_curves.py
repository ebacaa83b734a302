"""Named curves, against SciPy's splines and plain geometry."""

import numpy as np
import pytest
from scipy.interpolate import BSpline
from scipy.spatial import KDTree
from support import failure, parse, value, values, word

import lsys
from lsys.language.runtime.splines import spline_from

RISING = [[0, 0], [0.1, 1], [0.35, 0.2], [0.5, 3], [0.9, 3], [1, -1]]


def spline(points, near=False, closed=False):
    return spline_from(tuple(map(tuple, points)), near, closed)


def heights(statement, xs):
    text = f"curve c: {statement}\naxiom: for x in {list(map(float, xs))} do A(c(x)) end"
    return values(text)[:, 0]


@pytest.mark.parametrize("count", [2, 3, 4, 6])
def test_near_is_the_clamped_b_spline(count):
    points, degree = RISING[:count], min(count - 1, 3)
    knots = np.clip(np.arange(-degree, count + 1), 0, count - degree)
    x, y = BSpline(knots, points, degree)(np.linspace(0, count - degree, 41)).T
    assert heights(f"near = {points}", x) == pytest.approx(y, abs=1e-8)


def test_a_closed_near_is_the_periodic_b_spline_with_points_evenly_along_it():
    points = np.random.default_rng(1).normal(size=(7, 3))
    dense = BSpline(np.arange(-3, 11), points[np.arange(-1, 9) % 7], 3)(np.linspace(0, 7, 200_001))
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(dense, axis=0), axis=1)))
    expected = dense[np.searchsorted(along, along[-1] * np.arange(20) / 20)]
    assert spline(points, True, True).points(20) == pytest.approx(expected, abs=1e-3)


def test_through_meets_its_points_never_overshoots_and_is_level_past_its_ends():
    xs, ys = np.transpose(RISING)
    assert heights(f"through = {RISING}", [-5, *xs, 5]).tolist() == [0, *ys, -1]
    x = np.linspace(0, 1, 1000, endpoint=False)
    after, y = np.searchsorted(xs, x, "right"), spline(RISING).at(x)
    assert ((y - ys[after - 1]) * (y - ys[after]) <= 1e-12).all()


def test_through_twelve_points_of_a_circle_is_nearly_that_circle():
    angles = np.radians(np.arange(0, 360, 30))
    circle = spline(np.stack([np.cos(angles), np.sin(angles)], 1), closed=True)
    assert np.hypot(*circle.points(100).T) == pytest.approx(1, abs=0.002)
    assert circle.length == pytest.approx(2 * np.pi, rel=0.002)


def test_a_point_given_twice_is_a_corner():
    square = spline([[0, 0], [1, 0], [1, 0], [1, 1], [1, 1], [0, 1], [0, 1], [0, 0]], closed=True)
    assert KDTree(square.points(400)).query([[1, 0.5], [1, 1], [0.5, 1]])[0].max() < 0.011
    bend = spline([[0, 0], [0, 1], [0, 1], [1, 1]])
    assert bend.points(5) == pytest.approx(np.array([[0, 0], [0, 0.5], [0, 1], [0.5, 1], [1, 1]]))


def test_points_may_rest_on_params_and_on_other_curves_in_any_order():
    text = """
const half = tall(0.5)
curve tall: through = [[0, 0],
                       [1, 2 * line(1)]]
curve line: near = [[0, 0], [1, top]]
param top = 3
axiom: A(half)"""
    assert values(text)[0, 0] == pytest.approx(3)
    assert values(text, params={"top": 5})[0, 0] == pytest.approx(5)


def test_curve_is_still_a_function_and_a_name():
    assert value("curve(0.5, [0, 1], [0, 4])", "curve c: near = [[0, 0], [1, 1]]") == 2
    assert value("curve", "curve = 3") == 3
    assert word("module curve\naxiom: curve\ncurve : 1 > 0 -> F") == "F"


def test_the_analysis_counts_through_a_curve():
    text = """
curve odds: through = [[0, 0.5], [2, 0.1]]
axiom: A(0)
A(n) -> A(n + 1) if bernoulli(odds(n)) then B end"""
    assert parse(text).analyze("B", 4).mean("B") == pytest.approx(0.5 + 0.3 + 0.1 + 0.1)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("closed = 1", "either `through` or `near`"),
        ("[[0, 0], [1, 1]]", "either `through` or `near`"),
        ("thruogh = [[0, 0], [1, 1]]", "unknown option"),
        ("near = [0, 1]", "a list of points"),
        ("near = [[0, 0], [1, 1, 1]]", "a list of points"),
        ("through = [[1, 1], [1, 1]]", "at least 2 different points"),
        ("near = [[0, 0], [1, 1]], closed = 1", "at least 3 different points"),
        ("near = [[0, 0], [1, 1]], closed = 2", "0 or 1"),
        ("near = [[0, 0], [1, c(0)]]", "in terms of itself"),
        ("near = [[0, 0], [1, uniform(0, 1)]]", "cannot be random"),
        ("through = [[0, 0], [1, 1], [0.5, 2]]", "does not rise"),
    ],
)
def test_mistakes_are_named_and_placed(statement, message):
    error = failure(f"curve c: {statement}\naxiom: A(c(0))")
    assert isinstance(error, lsys.LsysError)
    assert message in error.message
    assert error.place is not None

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator
from support import failure, value, values, word


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("1 + 2 * 3 - 4 / 8", 6.5),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2 ** -1", 0.5),
        ("7 % 4 + -1 % 4", 6),
        ("1e2 + .5 + 2.", 102.5),
        ("(1 < 2) + (2 <= 2) + (3 > 4) + (1 = 1) + (1 == 2) + (1 != 2) + (2 >= 3)", 4),
        ("(1 < 2 < 3) + (3 > 2 > 2)", 1),
        ("(2 and 3) + (0 or 5) + (not 7) + (1 && 0) + (1 & 1) + (0 || 0) + (0 | 1) + (!0)", 5),
        ("not 1 == 2", 1),
        ("1 if 0 else 2 if 1 else 3", 2),
        ("sin(30) + cos(60) + tan(45)", 2),
        ("asin(1) + acos(0) + atan(1) + atan2(1, -1)", 360),
        ("(sin(180) == 0) + (cos(270) == 0) + (sin(-450) == -1)", 3),
        ("sqrt(16) + exp(0) + log(exp(2)) + abs(-3)", 10),
        ("min(3, 1, 2) + max([4, 9]) + floor(-1.5) + ceil(1.2) + round(2.5)", 13),
        ("clamp(5, 0, 2) + lerp(10, 20, 0.25)", 14.5),
        ("[[1, 2], [3, [4, 5]]][1][1][0] + len([1, 2, 3]) + sum([1, 2])", 10),
        ("pi", np.pi),
    ],
)
def test_values(expression, expected):
    assert value(expression) == pytest.approx(expected)


def test_own_names_shadow_built_in_ones():
    assert value("pi + step + sin(2)", "const pi = 3\nconst step = 10\nfunc sin(x) = x * x") == 17
    assert word("const x = 5\naxiom: A(1)\nA(x) -> B(x) let x = x + 1; B(x)") == "B(1)B(2)"


def test_modules_and_constants_have_separate_names():
    assert word("const F = 2\naxiom: F(F)", 0) == "F(2)"


def test_definitions_may_come_in_any_order():
    assert (
        value("f(a)", "func f(x) = g(x) + b\nconst a = b + 1\nconst b = 2\nfunc g(x) = 2 * x") == 8
    )


def test_step_counts_from_one():
    assert word("axiom: B(step) A\nA -> B(step) A", 3) == "B(0)B(1)B(2)B(3)A"


def test_a_guard_guards_each_module_by_itself():
    text = "const xs = [5]\naxiom: A(0) A(2)\nA(x) -> B(1 / x if x else 9, x == 0 and xs[x] == 5)"
    assert word(text) == "B(9,1)B(0.5,0)"


def test_ragged_lists_indexed_by_module():
    text = (
        "const t = [[1], [2, 3]]\naxiom: A(0) A(1)\n"
        "A(i) -> for x in t[i] do B(x, [i, 7][x % 2]) end"
    )
    assert word(text) == "B(1,7)B(2,1)B(3,7)"


def test_curve_is_the_monotone_cubic():
    xs, ys = [0, 1, 3, 4, 7, 8], [0, 2, 3, 1, 0.5, 5]
    drawn = values(f"axiom: for x in range(-1, 9.1, 0.25) do A(x, curve(x, {xs}, {ys})) end")
    inner = drawn[(drawn[:, 0] >= 1) & (drawn[:, 0] <= 7)]
    assert inner[:, 1] == pytest.approx(PchipInterpolator(xs, ys)(inner[:, 0]))
    assert (drawn[0, 1], drawn[-1, 1]) == (0, 5)


@pytest.mark.parametrize(
    ("expression", "said"),
    [("sqrt(x - 3)", "NaN"), ("1 / (x - 2)", "infinite"), ("9^9^(x + 7)", "infinite")],
)
def test_nan_and_infinity_name_the_rule_and_the_step(expression, said):
    error = failure(f"axiom: A(4)\nA(x) -> A(x - 1) B({expression} if x < 3 else 0)", 5)
    assert said in error.message
    assert "`A(x) -> A(x - 1)" in error.message
    assert "step 3" in error.message
    assert error.place.line == 2


def test_params():
    text = "param a = 1 in 0..9\nconst b = 2 * a\nsteps: a\naxiom: A(b)"
    assert word(text, 0, params={"a": 4}) == "A(8)"
    assert "outside its range 0..9" in failure(text, params={"a": 10}).message
    assert "constant, not a param" in failure(text, params={"b": 1}).message
    assert failure(text, params={"aa": 1}).hint == "did you mean `a`?"
    assert "must be set to a number" in failure(text, params={"a": "nan"}).message

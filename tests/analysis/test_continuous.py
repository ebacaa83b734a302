"""Continuous draws that are only compared or rounded, against closed forms and simulation."""

import math

import numpy as np
import pytest
from scipy import stats
from support import parse

import lsys

NORMAL = stats.norm(8, 2)
FUNCS = """func chance(p) = uniform(0, 1) < p
func between(x, a, b) = x > a and x < b
func jitter(x) = x + uniform(-1, 1)
func folded(x) = x if x > 0 else -x
"""


def analysed(successor, counts="B", steps=1, axiom="A(2)"):
    return parse(f"{FUNCS}axiom: {axiom}\nA(x) -> {successor}").analyze(counts, steps)


def test_a_threshold_in_a_condition_is_binomial():
    analysis = parse("axiom: AAAA\nA : uniform(0, 1) < 0.3 -> B").analyze("B", 1)
    assert analysis.pmf("B") == pytest.approx(stats.binom.pmf(range(5), 4, 0.3), abs=1e-15)
    assert analysis.tail == 0


@pytest.mark.parametrize(
    ("condition", "chance"),
    [
        ("0.3 >= uniform(0, 1)", 0.3),
        ("uniform(1, 0) < 0.3", 0.3),
        ("0.2 < uniform(0, 1) <= 0.7", 0.5),
        ("uniform(0, 1) < 0.5 < uniform(0, 2)", 0.5 * 0.75),
        ("3 + 2 * uniform(0, 1) > x + 1.5", 0.75),
        ("1 - uniform(0, x) / 4 > 0.9", 0.2),
        ("normal(4 * x, x) > 10 + step", NORMAL.sf(11)),
        ("normal(0, 1) > 12", stats.norm.sf(12)),
        ("normal(3, 0) >= 3", 1),
        ("uniform(0, 1) == 0.5", 0),
        ("uniform(0.1, 0.1 + 0.2) > 0.3", 0),
        ("uniform(0, 1) < binomial(2, 0.5) / 4", 0.25),
        ("not uniform(0, 1) < 0.3 or uniform(0, 1) < 0.5", 0.85),
        ("abs(normal(0, 1)) < 1.96", 1 - 2 * stats.norm.sf(1.96)),
        ("max(normal(8, 2), 7) == 7", NORMAL.cdf(7)),
        ("clamp(normal(8, 2), 7, 9) < 9", NORMAL.cdf(9)),
        ("lerp(2, 6, uniform(0, 1)) < 3", 0.25),
        ("uniform(0, 10) % 4 < 1", 0.3),
        ("normal(0, 1) ^ 2 < 2", stats.chi2.cdf(2, 1)),
        ("normal(0, 1) ^ 3 < -8", stats.norm.cdf(-2)),
        ("1 / uniform(-1, 3) < 0.5", 0.5),
        ("sqrt(uniform(0, 1)) < 0.5", 0.25),
        ("sqrt(normal(100, 1)) < 10", 0.5),
        ("2 ^ uniform(0, 4) < 8", 0.75),
        ("-log(uniform(0, 1)) / 2 > 1", math.exp(-2)),
        ("normal(8, 2) - normal(1, 1) > 5", stats.norm.sf(5, 7, math.sqrt(5))),
        ("normal(normal(8, 2), 1) > normal(5, 2)", stats.norm.cdf(1)),
        ("uniform(0, 1) + uniform(0, 1) + uniform(0, 1) < 1.2", stats.irwinhall.cdf(1.2, 3)),
        ("uniform(0, 1) > uniform(0, 2)", 0.25),
        ("chance(x / 10)", 0.2),
        ("between(normal(8, 2), 7, 10)", NORMAL.cdf(10) - NORMAL.cdf(7)),
        ("jitter(x) > 2.5", 0.25),
        ("folded(uniform(-1, 3)) < 0.5", 0.25),
    ],
)
def test_the_chance_of_a_comparison(condition, chance):
    mean = analysed(f"if {condition} then B end").mean("B")
    assert mean == pytest.approx(chance, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("turns", "at_most"),
    [
        ("round(normal(8, 2))", lambda k: NORMAL.cdf(k + 0.5)),
        ("floor(normal(8, 2))", lambda k: NORMAL.cdf(k + 1)),
        ("ceil(normal(8, 2))", NORMAL.cdf),
        ("normal(8, 2)", NORMAL.cdf),
        ("1, normal(8, 2), 2", lambda k: NORMAL.cdf(1 + 2 * k)),
        ("max(1, round(normal(8, 2)))", lambda k: NORMAL.cdf(k + 0.5) * (k >= 1)),
        ("round(max(1, normal(8, 2)))", lambda k: NORMAL.cdf(k + 0.5) * (k >= 1)),
        ("round(clamp(normal(8, 2), 0, 9))", lambda k: np.where(k < 9, NORMAL.cdf(k + 0.5), 1)),
        ("abs(round(normal(1, 2)))", lambda k: stats.foldnorm.cdf(k + 0.5, 0.5, scale=2)),
        ("floor(uniform(0, 3 * x))", stats.randint(0, 6).cdf),
        ("round(exp(normal(1, 0.3)))", lambda k: stats.lognorm.cdf(k + 0.5, 0.3, scale=math.e)),
        ("floor(-log(1 - uniform(0, 1)))", lambda k: stats.expon.cdf(k + 1)),
    ],
)
def test_the_law_of_a_rounded_loop_count(turns, at_most):
    pmf = analysed(f"for i in range({turns}) do B end").pmf("B")
    assert np.cumsum(pmf) == pytest.approx(at_most(np.arange(len(pmf))), abs=1e-13)


def test_only_an_unbounded_rounding_has_a_tail():
    assert 0 < analysed("for i in range(round(normal(8, 2))) do B end").tail < 1e-17
    assert 0 < analysed("let n = normal(8, 2); for i in range(round(n)) do B end").tail < 1e-17
    assert analysed("for i in range(round(clamp(normal(8, 2), 1, 12))) do B end").tail == 0


def test_a_named_draw_is_the_same_in_every_comparison():
    successor = "let u = uniform(0, 1); if u < 0.2 then B elif u < 0.7 then C end"
    analysis = analysed(f"{successor} let v = 10 * u; if between(v, 1, 3) then D end", [*"BCD"])
    means = np.array([0.2, 0.5, 0.2])
    together = np.array([[0.2, 0, 0.1], [0, 0.5, 0.1], [0.1, 0.1, 0.2]])
    assert [analysis.mean(count) for count in "BCD"] == pytest.approx(means)
    assert analysis.covariance == pytest.approx(together - np.outer(means, means))


def test_a_draw_outside_a_loop_is_shared_and_one_inside_is_not():
    body = "if u < 0.3 then B end"
    shared = analysed(f"let u = uniform(0, 1); for i in range(100) do {body} end")
    fresh = analysed(f"for i in range(100) do let u = uniform(0, 1); {body} end")
    assert (shared.variance("B"), fresh.variance("B")) == pytest.approx((2100, 21))
    ladder = analysed("let u = uniform(0, 1); for i in range(20) do if u < i / 20 then B end end")
    assert ladder.pmf("B") == pytest.approx([0.05] * 20)


def test_a_rounded_draw_may_be_kept_and_steer():
    model = parse("axiom: A(round(normal(8, 2)))\nA(n) : n > 0 -> B A(n - 1)")
    assert model.analyze("A(-1)", 0).mean("A(-1)") == pytest.approx(
        np.diff(NORMAL.cdf([-1.5, -0.5]))
    )
    assert model.analyze("B", 9).pmf("B")[9] == pytest.approx(NORMAL.sf(8.5))


def test_a_whole_grammar_agrees_with_simulation():
    model = parse(f"""{FUNCS}axiom: A(1)
A(x) : normal(x, 1) < 3 - step / 4 -> let u = uniform(0, 1); let w = normal(x, 1);
    if u < 0.2 then C elif u < 0.7 and w > 0.5 then A(clamp(round(w), 0, 3)) else A(x) end
    for i in range(2 * u) do if chance(0.4) then A(floor(abs(w)) % 3) end end F(w * u)
""")
    exact, simulated = model.analyze([*"ACF"], 4), model.simulate([*"ACF"], 10000, 4)
    for count, estimate in simulated.to_dict()["counts"].items():
        assert abs(exact.mean(count) - estimate["mean"]) < 4.5 * estimate["mean_error"]
        assert abs(exact.variance(count) - estimate["variance"]) < 4.5 * estimate["variance_error"]


@pytest.mark.parametrize(
    ("successor", "said"),
    [
        ("if uniform(0, 1) + normal(0, 1) > 1 then B end", "with another continuous draw"),
        ("if uniform(0, 1) * uniform(0, 1) > 0.5 then B end", "with another continuous draw"),
        ("let u = normal(0, 1); if u + normal(0, 1) > 0 then B end if u > 0 then B end", "another"),
        ("let u = uniform(0, 1); if u + exp(u) > 2 then B end", "a function of itself"),
        ("if sin(uniform(0, 90)) > 0.5 then B end", "passes through `sin`"),
        ("if normal(0, uniform(1, 2)) > 1 then B end", "sets the spread of `normal`"),
        ("let u = uniform(0, 1); for i in range(poisson(u)) do B end", "without being compared"),
        ("if x > 0.5 then B end A(uniform(0, 1))", "without being compared"),
        ("for i in range(normal(0, 1e9)) do B end", "outcomes to list"),
        ("for i in range(1 / uniform(0, 1)) do B end", "outcomes to list"),
    ],
)
def test_what_cannot_be_exact_is_refused(successor, said):
    with pytest.raises(lsys.LsysError, match=f"no exact analysis.*{said}") as caught:
        analysed(successor, steps=2)
    assert "simulate" in caught.value.hint


@pytest.mark.parametrize(
    ("value", "said"),
    [
        ("normal(0, -1)", "standard deviation"),
        ("sqrt(normal(1, 1))", "not a number"),
        ("log(uniform(-1, 1))", "not a number"),
        ("uniform(0, 1) / 0", "infinite"),
        ("uniform(0, 1) + [1]", "not a list"),
    ],
)
def test_errors_are_those_of_growth(value, said):
    with pytest.raises(lsys.LsysError, match=said):
        analysed(f"if {value} > 1 then B end")

import math
import re

import numpy as np
import pytest
from scipy import stats
from support import case, parse

import lsys

CONDITIONED = {"shortest": 16, "longest": 25}
# Worked out from the papers' recursions, apart from any implementation.
KNOWN = [
    ("splitting", {}, "A", 4.29981696, 56.75443572, {0: 0.6371037550, 2: 0.0316323427}),
    ("bamboo", {}, "Phytomer", 18.2175755, 139.2515895, {0: 0.0372208437, 32: 0.0513787397}),
    ("coffee", {}, "Metamer(1)", 8.067089216, 5.91403556, {}),
    ("coffee", {}, "Metamer(2)", 29.26265653, 111.336601, {0: 0.0244665771, 30: 0.0420981948}),
    ("maize", {}, "Metamer(juvenile)", 5.200224386, 19.49878601, {}),
    ("maize", {}, "Metamer(adult)", 7.065380871, 32.22211035, {}),
    ("maize", {}, "Tassel", 0.7662049570, 0.7662049570 * (1 - 0.7662049570), {}),
    (
        "terminal",
        {},
        "Unit(floral)",
        1.787250919,
        0.5427295997,
        {0: 0.02177408, 1: 0.33504820, 2: 0.47733046, 3: 0.16584727},
    ),
    ("zones", {}, "Node", 8.058, 9.500636, {}),
    ("zones", {}, "Node(floral)", 1.825, 2.691875, {0: 0.3107212542}),
    ("zones", CONDITIONED, "Node", 17.02146849, 1.950475507, {}),
    ("zones", CONDITIONED, "Node(floral)", 3.851144806, 3.230699339, {0: 0.0197660646}),
]


@pytest.mark.parametrize(("name", "params", "count", "mean", "variance", "chances"), KNOWN)
def test_known_counts(name, params, count, mean, variance, chances):
    analysis = case(name).analyze([count], params=params)
    assert (analysis.mean(count), analysis.variance(count)) == pytest.approx(
        (mean, variance), rel=1e-8
    )
    pmf = analysis.pmf(count)
    assert {k: pmf[k] for k in chances} == pytest.approx(chances, abs=1e-8)
    assert (pmf.sum(), np.arange(len(pmf)) @ pmf) == pytest.approx((1, mean), rel=1e-8)
    assert analysis.extinct(count) == pytest.approx(pmf[0], abs=1e-12)


def test_known_covariance():
    covariance = case("coffee").analyze(["Metamer(1)", "Metamer(2)"]).covariance
    assert covariance[0][1] == covariance[1][0] == pytest.approx(17.6903428, rel=1e-8)


def test_certain_counts_are_integers_of_any_size():
    analysis = case("algae").analyze("A", 200)
    assert analysis.mean("A") == 453973694165307953197296969697410619233826
    assert analysis.variance("A") == 0
    assert case("plant").analyze("X", 1000).mean("X") == 3**1000


def test_a_certain_count_stays_exact_beside_a_random_one():
    analysis = parse("axiom: A\nA -> AAA B : 0.3\nA -> AAA : 0.7").analyze(["A", "B"], 60)
    assert analysis.mean("A") == 3**60
    assert analysis.covariance[0] == [0, 0]
    assert analysis.variance("B") == pytest.approx(0.21 * (3**60 - 1) / 2, rel=1e-10)


def test_moments_at_every_step():
    reports = case("splitting").analyze("A").by_step()
    for n, report in enumerate(reports):
        expected = {"mean": 1.2**n, "variance": 0.96 * 1.2 ** (n - 1) * (1.2**n - 1) / 0.2}
        assert report["counts"]["A"] == pytest.approx(expected)
    assert len(reports) == 9


@pytest.mark.parametrize(
    ("p", "eventually", "kind"),
    [
        (0.6, 2 / 3, "supercritical"),
        (0.5001, 0.4999 / 0.5001, "supercritical"),
        (0.5, 1, "critical"),
        (0.3, 1, "subcritical"),
        (1, 0, "supercritical"),
    ],
)
def test_extinction_and_criticality(p, eventually, kind):
    analysis = case("splitting").analyze("A", params={"p": p})
    assert analysis.extinct_eventually("A") == pytest.approx(eventually, abs=1e-10)
    assert (analysis.growth_rate, analysis.criticality) == (pytest.approx(2 * p), kind)


def test_organs_that_stay_are_extinct_only_if_never_made():
    analysis = case("bamboo").analyze(["Apex", "Phytomer"])
    assert analysis.extinct_eventually("Apex") == 1
    assert analysis.extinct_eventually("Phytomer") == pytest.approx(0.03 / (1 - 0.97 * 0.2))
    assert analysis.growth_rate == pytest.approx(0.97)


def test_a_count_that_keeps_coming_back_is_not_extinct():
    analysis = parse("axiom: A\nA -> B\nB -> A").analyze("A", 3)
    assert (analysis.extinct("A"), analysis.extinct_eventually("A")) == (1, 0)


@pytest.mark.parametrize(
    "rule", ["A(n) -> A(n) if step < 9 then B end", "A(n) : n < 1e9 -> A(n + 1) B"]
)
def test_no_long_run_is_made_up(rule):
    analysis = parse(f"axiom: A(0)\n{rule}").analyze("B", 3)
    assert analysis.mean("B") == 3
    assert analysis.extinct_eventually("B") is analysis.growth_rate is analysis.criticality is None


def test_the_generating_function():
    analysis = parse("axiom: A\nA -> A A B : 0.6\nA -> : 0.4").analyze(["A", "B"], 2)
    s, t = np.array([0.3, 2 + 1j]), 0.5
    expected = 0.4 + 0.6 * t * (0.4 + 0.6 * t * s**2) ** 2
    assert analysis.generating_function(s, t) == pytest.approx(expected)
    assert "A -> 0.6 A^2 B + 0.4" in analysis.formula()
    assert "G = 0.4 + 0.096 B + 0.288 A^2 B^2 + 0.216 A^4 B^3" in analysis.formula()


def test_unbounded_laws_are_closed_forms_or_report_their_tail():
    closed = parse("axiom: for i in range(2 + poisson(30)) do A end").analyze("A")
    listed = parse("axiom: let k = poisson(30); for i in range(k + 2) do A end").analyze("A")
    assert closed.tail == 0 < listed.tail < 1e-17
    assert "but for a tail" in repr(listed)
    for analysis in (closed, listed):
        pmf = analysis.pmf("A")
        assert pmf == pytest.approx(stats.poisson.pmf(np.arange(len(pmf)) - 2, 30), abs=1e-14)
        assert analysis.quantile("A", 0.95) == 2 + stats.poisson.ppf(0.95, 30)


def test_a_random_recursion_in_decomposition():
    analysis = parse("axiom: A\ndecomposition:\n A : bernoulli(0.75) -> F A").analyze(["F", "A"], 0)
    assert (analysis.mean("F"), analysis.variance("F"), analysis.mean("A")) == pytest.approx(
        (3, 12, 1)
    )
    assert 0 < analysis.tail < 1e-17


def test_a_long_shoot_is_not_enumerated():
    rows = "\n".join(f"  {s}: 0 0.2, 1 0.2, 2 0.2, 3 0.2, 4 0.2" for s in ["start", *range(5)])
    pmf = (
        parse(f"markov m:\n{rows}\naxiom: for s in walk(m, 400) do A(s) end")
        .analyze("A(3)")
        .pmf("A(3)")
    )
    assert pmf == pytest.approx(stats.binom.pmf(np.arange(len(pmf)), 400, 0.2), abs=1e-13)


def test_geometry_is_sliced_away():
    text = """hook h
axiom: A(1)
A(l) -> F(l) let a = normal(30, 5); [+(a) A(l * uniform(0, 1))] if a > h(1) then /(a) end ?P A(l)
F(l) : l < 9 -> F(l * 1.1)
+(a) > A(l) -> +(a + l)
"""
    assert parse(text).analyze("F", 100).mean("F") == 2**100 - 1


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ("B < A(x) -> A(x)A(x)", "has a context"),
        ("A(x) -> A(x) %", "has a cut"),
        ("?P(x, y, z) : y < 3 -> A(0)", "query"),
        ("A(x) : h(x) > 0 -> A(x)A(x)", "hook"),
        ("A(x) : uniform(0, 1) < normal(0, 1) -> A(x)A(x)", "continuous draw"),
        ("A(x) : x < 9 -> A(normal(x, 1))A(x)", "continuous draw"),
        ("A(x) : x % 7 < 9 -> A(2 * x) A(2 * x + 1)", "too many"),
    ],
)
def test_where_the_theory_does_not_apply(rule, said):
    with pytest.raises(lsys.LsysError, match=said) as caught:
        parse(f"hook h\naxiom: B A(1) ?P\n{rule}").analyze("A", 20)
    assert rule in caught.value.message
    assert caught.value.place.line == 3
    assert "simulate" in caught.value.hint


def test_a_distribution_too_wide_is_refused_and_the_moments_offered():
    analysis = case("splitting").analyze("A", 47, {"p": 0.9})
    assert analysis.mean("A") == pytest.approx(1.8**47)
    with pytest.raises(lsys.LsysError, match=r"about 9.9e\+11") as caught:
        analysis.pmf("A")
    assert "moments" in caught.value.hint


@pytest.mark.parametrize(
    ("count", "said"),
    [
        ("Metmer", "did you mean `Metamer`"),
        ("Bud(1, 2)", "has 1 parameter"),
        ("Bud(x)", "unknown name `x`"),
        ("Bud(", "cannot count"),
    ],
)
def test_bad_selectors(count, said):
    with pytest.raises(lsys.LsysError, match=re.escape(said)):
        case("coffee").analyze([count])


def test_the_default_is_every_module_but_brackets_and_turns():
    assert case("ternary").analyze().counts == ["!", "F", "A"]


def test_cohorts_lifespans_and_demand():
    cohorts = case("bamboo").analyze(["Phytomer", "Apex"], 4).cohorts()
    born = [0, *(0.8 * 0.97**n for n in range(1, 5))]
    assert cohorts.series("Phytomer", 2) == pytest.approx([0, 0, *[born[2]] * 3])
    assert cohorts.series("Apex", 0) == pytest.approx(0.97 ** np.arange(5))
    assert cohorts.functioning("Phytomer", 2)[4] == pytest.approx(born[3] + born[4])
    assert cohorts.functioning("Phytomer", 1, min_age=2)[4] == pytest.approx(born[2])
    demand = cohorts.demand({"Phytomer": [1, 3], "Apex": 10})
    assert demand[4] == pytest.approx(born[4] + 3 * born[3] + 10 * 0.97**4)


def test_cohorts_cost_nothing_for_more_organs():
    table = parse("axiom: A\nA -> L A A").analyze("L", 300).cohorts().table
    assert table[0, 300, 300] == 2**299


def test_the_apple_tree_agrees_with_simulation():
    units, apple = (
        [f"Unit({fate})" for fate in ("long", "medium", "short", "floral")],
        lsys.example("apple"),
    )
    simulated = apple.simulate(units, 2000, steps=4, by_step=True)
    for exact, estimate in zip(apple.analyze(units, 4).by_step(), simulated.by_step(), strict=True):
        for unit in units:
            mean, variance = exact["counts"][unit].values()
            assert estimate["counts"][unit]["mean"] == pytest.approx(
                mean, abs=4.5 * math.sqrt(variance / 2000)
            )
            assert estimate["counts"][unit]["variance"] == pytest.approx(variance, rel=0.2)


@pytest.mark.parametrize(
    "rule",
    [
        "A -> if poisson(1) > 25 then B end",
        "A : poisson(1) > 25 -> B",
        "A -> for i in range(poisson(1) > 25) do B end",
        "A -> B : poisson(1) > 25\nA -> : 1",
    ],
)
def test_an_outcome_that_is_all_in_the_tail_still_reports_it(rule):
    assert 0 < parse(f"axiom: A\n{rule}").analyze("B", 1).tail < 1e-17


@pytest.mark.parametrize("turns", ["2^geometric(0.5)", "10^poisson(1)"])
def test_moments_that_the_tail_carries_are_refused(turns):
    with pytest.raises(lsys.LsysError, match="too rare to list"):
        parse(f"axiom: A\nA -> for i in range({turns}) do B end").analyze("B", 1).mean("B")


def test_a_cycle_is_critical():
    analysis = parse("axiom: A\nA -> B\nB -> A").analyze("A")
    assert (analysis.growth_rate, analysis.extinct_eventually("A")) == (1, 0)


def test_an_heir_and_a_newborn_are_one_variable():
    assert "A -> A^3\n" in parse("axiom: A\nA -> [A] [A] A").analyze("A").formula()


@pytest.mark.parametrize(
    ("successor", "least", "most"),
    [
        ("B if bernoulli(0.3) then B B end", 1, 3),
        ("for i in range(2 + binomial(4, 0.7)) do B if bernoulli(0.1) then B end end", 2, 12),
        ("for x in shoot() do B end", 3, 5),
        ("for x in shoot(4, 9) do B end", 4, 5),
    ],
)
def test_a_distribution_spans_just_the_range_of_its_count(successor, least, most, monkeypatch):
    """Rounding differs between processors, so the transform is given some that is sure to show."""
    exact_transform = np.fft.irfft
    monkeypatch.setattr(np.fft, "irfft", lambda *given: exact_transform(*given) + 1e-14)
    zone = "z:\n  length: 3 + binomial(2, 0.5)\n  emit: 0 1\n  next: end 1"
    text = f"hsmc shoot:\n start: z 1\n {zone}\naxiom: A\nA -> {successor}"
    possible = np.flatnonzero(parse(text).analyze("B", 1).pmf("B"))
    assert (possible[0], possible[-1]) == (least, most)

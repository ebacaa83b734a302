"""Exact analysis of grammars with variables and fields."""

import itertools
import json

import numpy as np
import pytest
from support import command, parse

import lsys
from lsys.analysis.slicing import NotExact

LEAVES = """
module Bud, Leaf(size)
field area:
  Leaf(size) -> size ^ 2
axiom: Bud
Bud -> Leaf(1 + bernoulli(0.5)) Bud
"""
# Each step adds an area of 1 or 4.
MEAN, VARIANCE = 2.5, 2.25


def series(analysis, name, key="mean"):
    return [report["counts"][name][key] for report in analysis.by_step()]


def refusal(text, counts, steps=3):
    with pytest.raises(NotExact) as caught:
        parse(text).analyze(counts, steps)
    assert "simulate" in caught.value.hint
    return caught.value


@pytest.mark.parametrize("name", ["total(area)", "area", "total( area )"])
def test_the_total_of_a_field(name):
    analysis = parse(LEAVES).analyze([name, "Leaf(2)", "Leaf"], 6)
    assert (analysis.mean(name), analysis.variance(name)) == pytest.approx((6 * MEAN, 6 * VARIANCE))
    # The area is 6 + 3 * count(Leaf(2)).
    assert analysis.covariance[0] == pytest.approx([6 * VARIANCE, 3 * 6 / 4, 0])
    assert repr(analysis.mean("Leaf")) == "6"
    assert analysis.pmf("Leaf(2)")[0] == pytest.approx(2**-6)


def test_a_signed_total_in_a_branching_plant_against_enumeration():
    model = parse("""
var heat = 1
before:
  heat = heat + step
field gain:
  A(n) : n > 1 -> heat * n
  A(0) -> -3
  B -> 0.25
field net = gain - step / 2
axiom: A(0)
A(n) -> A(n + 1) [ + A(0) ] : heat
A(n) -> B : 2
""")
    # Each plant is its A's parameters and its number of B's.
    plants, heat, expected = [(1.0, (0,), 0)], 1, [(-3, 0)]
    for step in (1, 2, 3):
        heat += step
        odds = {True: heat / (heat + 2), False: 2 / (heat + 2)}
        plants = [
            (
                chance * np.prod([odds[split] for split in splits]),
                [k for n, split in zip(buds, splits, strict=True) if split for k in (n + 1, 0)],
                ended + splits.count(False),
            )
            for chance, buds, ended in plants
            for splits in itertools.product((True, False), repeat=len(buds))
        ]
        chances = [chance for chance, _, _ in plants]
        totals = np.array(
            [
                sum(heat * n if n > 1 else -3 * (n == 0) for n in buds)
                + ended / 4
                - step / 2 * (len(buds) + ended)
                for _, buds, ended in plants
            ]
        )
        expected.append((totals @ chances, (totals - totals @ chances) ** 2 @ chances))
    analysis, (means, variances) = model.analyze("net", 3), zip(*expected, strict=True)
    assert series(analysis, "net") == pytest.approx(means)
    assert series(analysis, "net", "variance") == pytest.approx(variances)
    assert (analysis.mean("net"), analysis.variance("net")) == pytest.approx(expected[-1])
    simulated = model.simulate("net", 4000, 3)
    assert simulated.mean("net") == pytest.approx(
        means[-1], abs=4 * simulated.standard_error("net")
    )


def test_a_total_without_chance_keeps_its_fraction():
    analysis = parse("field f = -0.25\naxiom: A\nA -> AA").analyze(["f", "A"], 1)
    assert (analysis.mean("f"), analysis.variance("f"), analysis.mean("A")) == (-0.5, 0, 2)


def test_a_parameter_that_only_the_field_reads_is_followed():
    text = "field young:\n  L(days) : days < 2 -> 1.5\naxiom: A\nA -> L(0) A\nL(d) -> L(d + 1)"
    assert series(parse(text).analyze("young", 4), "young") == [0, 1.5, 3, 3, 3]


def test_a_field_sees_variables_as_they_are_when_its_block_begins():
    model = parse("""
var t = 0
var early = 7
var late = t - 1
field f = t
axiom: A
A -> AA
after:
  t = t + 1
  early = total(f)
after:
  late = total(f)
  t = t + 10
""")
    expected = {
        "t": [0, 11, 22],
        "early": [7, 2 * 0, 4 * 11],
        "late": [-1, 2 * 1, 4 * 12],
        "f": [0, 2 * 11, 4 * 22],
    }
    for statistics in (model.analyze([*expected], 2), model.simulate([*expected], 3, 2)):
        assert {name: series(statistics, name) for name in expected} == expected
        assert [statistics.mean(name) for name in expected] == [22, 44, 48, 88]


def test_a_variable_set_to_a_count():
    analysis = parse(LEAVES + "var big = 0\nafter:\n  big = count(Leaf(2))").analyze("big", 8)
    assert (analysis.mean("big"), analysis.variance("big")) == pytest.approx((4, 2))


@pytest.mark.parametrize(
    "rules",
    [
        "A -> if bernoulli(p) then B end A",
        "A : bernoulli(p) -> B A",
        "A -> B A : p\nA -> A : 1 - p",
        "A -> for i in range(binomial(1, p)) do B end A",
        "func odds(x) = x * p\nA : bernoulli(odds(1)) -> B A",
        "A -> C A\ndecomposition:\nC -> if bernoulli(p) then B end",
    ],
)
def test_rules_read_a_timed_variable_at_their_own_step(rules, tmp_path):
    (tmp_path / "days.csv").write_text("rain\n1\n0\n3\n2\n")
    text = f"""
data days = "{(tmp_path / "days.csv").as_posix()}"
var p = 0
before:
  p = p + days.rain[step - 1] / 10
after:
  p = p / 2
axiom: A
{rules}
"""
    chances = np.array([0, 0.1, 0.05, 0.325, 0.3625])
    analysis = parse(text).analyze("B", 4)
    assert series(analysis, "B") == pytest.approx(np.cumsum(chances))
    assert series(analysis, "B", "variance") == pytest.approx(np.cumsum(chances * (1 - chances)))
    assert analysis.extinct("B") == pytest.approx(np.prod(1 - chances))
    assert analysis.growth_rate is None
    with pytest.raises(lsys.LsysError, match="past the end"):
        parse(text).analyze("B", 5)


STEERED = """
var luck = uniform(0, 1)
var copy = 0
var mass = 0
field load = 1 + children(load)
func heavy(x) = mass > x
after:
  copy = luck
  mass = mass + total(load)
axiom: A C
A -> A F(load * luck) B : 1
A -> A : 1
"""


def test_what_does_not_steer_the_count_leaves_it_exact():
    analysis = parse(STEERED + "C : load > mass -> C D").analyze(["B", "F"], 4)
    assert (analysis.mean("B"), analysis.variance("F")) == pytest.approx((2, 1))


@pytest.mark.parametrize(
    ("condition", "cause", "place"),
    [
        ("copy > 0.5", "the variable `copy`, which depends on chance", "copy"),
        ("1 < mass", "the variable `mass`, which depends on `total(load)`", "mass"),
        ("step > 1 and heavy(2)", "the variable `mass`", "heavy(2)"),
        ("load > 2", "the field `load`", "load"),
        ("parent(load) > 2", "`parent(load)`", "parent(load)"),
        ("count(B) < 2", "`count(B)`, which depends on the whole plant", "count(B)"),
        ("age > 1", "`age`", "age"),
    ],
)
def test_what_steers_is_named_where_the_rule_reads_it(condition, cause, place):
    error = refusal(f"{STEERED}C : {condition} -> C D", "D")
    assert cause in error.message
    assert (error.place.text, error.place.offset > len(STEERED)) == (place, True)


@pytest.mark.parametrize(
    ("more", "count", "cause"),
    [
        ("", "load", "the field `load` reads `children(load)`"),
        ("field f = 2 * g\nfield g = order", "f", "the field `g` reads `order`"),
        ("field f = mass", "f", "reads the variable `mass`"),
        ("field f = 1", "greatest(f)", "not a sum"),
        ("field f:\n  F(x) -> x", "f", "reads the field `load`"),
        ("C -> D(uniform(0, 1))\nfield f:\n  D(x) -> x", "f", "`uniform` is a continuous draw"),
        ("", "mass", "not simply set to a total"),
        ("var v = luck\nafter:\n  v = count(B)", "v", "first value"),
    ],
)
def test_a_total_that_is_not_exact_names_the_cause(more, count, cause):
    assert cause in refusal(STEERED + more, count).message


def test_an_error_in_a_field_is_located():
    with pytest.raises(lsys.LsysError, match="in `f` at a `A`, at step 2") as caught:
        parse("field f:\n  A(n) -> 1 / n\naxiom: A(2)\nA(n) -> A(n - 1)").analyze("f", 2).mean("f")
    assert caught.value.place.text == "/"


def test_a_total_has_only_moments():
    analysis, simulation = parse(LEAVES).analyze("area", 2), parse(LEAVES).simulate("area", 5, 2)
    for ask in (
        lambda: analysis.pmf("area"),
        lambda: analysis.extinct("area"),
        lambda: analysis.extinct_eventually("area"),
        lambda: analysis.generating_function(0.5),
        analysis.formula,
        analysis.cohorts,
        lambda: simulation.extinct("area"),
    ):
        with pytest.raises(lsys.LsysError, match="need not be a whole number"):
            ask()


@pytest.mark.parametrize("name", ["analyze", "simulate"])
def test_the_same_arguments_serve_both_commands(name, tmp_path):
    (tmp_path / "days.csv").write_text("cold\n0\n0\n")
    (tmp_path / "other.csv").write_text("cold\n1\n2\n")
    frost = 'data days = "days.csv"\nvar t = 0\nafter:\n  t = t - days.cold[step - 1]'
    (tmp_path / "leaves.lsys").write_text(LEAVES + frost)
    asked = "-n 2 --count Leaf total(area) --measure t --data days=other.csv --by-step --json"
    done = command(name, "leaves.lsys", *asked.split(), "--plot", "out.svg", cwd=tmp_path)
    report = json.loads(done.stdout)
    assert report["counts"]["total(area)"]["mean"] == pytest.approx(2 * MEAN, abs=0.3)
    assert report["measures"]["t"]["mean"] == -3
    assert [each["measures"]["t"]["mean"] for each in report["by_step"]] == [0, -1, -3]
    assert "t: mean" in (tmp_path / "out.svg").read_text(encoding="utf-8")

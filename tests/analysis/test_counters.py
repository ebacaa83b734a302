"""Ages that nothing tells apart are one type, and no others are."""

import random

import pytest
from scipy import optimize
from support import parse

from lsys.support import limits

BUDS = """module Bud(age), Node
axiom: Bud(0)
Bud(a) -> if bernoulli(0.9) then Node Bud(a + 1) if a > 1 and bernoulli(0.3) then [Bud(0)] end end
"""
HEAD = """const odds = [0.9, 0.8, 0.5]
const table = [[0.9, 0.7], [0.9, 0.8, 0.7, 0.2]]
const life = [2, 4]
func old(a) = a >= 3
"""


def test_an_age_that_is_only_compared_has_a_long_run():
    analysis = parse(BUDS).analyze("Bud", 5)

    def newborn_dies_out(old):
        return 0.1 + 0.9 * (0.1 + 0.9 * old)

    old = optimize.brentq(lambda q: 0.1 + 0.9 * q * (0.7 + 0.3 * newborn_dies_out(q)) - q, 0, 0.99)
    assert analysis.extinct_eventually("Bud") == pytest.approx(newborn_dies_out(old))
    # Euler and Lotka: a bud branches at each step from its third.
    rate = optimize.brentq(lambda r: 0.3 * (0.9 / r) ** 3 / (1 - 0.9 / r) - 1, 0.91, 2)
    assert analysis.growth_rate == pytest.approx(rate)


@pytest.mark.parametrize(
    ("first", "rule", "rate"),
    [
        ("0, 0", "if bernoulli(entry(odds, a)) then A(a + 1, k) end", 0.5),
        ("0, 1", "if bernoulli(entry(table, k, a)) then A(a + 1, k) end", 0.2),
        ("0, 0", "if bernoulli(odds[min(a, 2)]) then A(a + 1, k) end", 0.5),
        ("0, 0", "if bernoulli(clamp(1 - a / 10, 0.4, 1)) then A(a + 1, k) end", 0.4),
        ("0, 0", "if bernoulli(curve(a, [0, 5], [1, 0.3])) then A(a + 0.5, k) end", 0.3),
        ("0, 0", "let n = a + 1; if bernoulli(0.6 if old(n) else 1) then A(n, k) end", 0.6),
        ("5, 0", "if a > 0 or bernoulli(0.7) then A(a - 1, k) end", 0.7),
        ("0, 6", "if a < k or bernoulli(0.7) then A(a + 1, k) end", 0.7),
        ("0, 1", "if a < life[k] or bernoulli(0.7) then A(a + 1 + poisson(1), 1 - k) end", 0.7),
        ("0, 0", "if a < uniform(2, 6) or bernoulli(0.7) then A(a + 1, k) end", 0.7),
        ("0, 0", "if a < 3 and k > -5 or bernoulli(0.7) then A(a + 1, k - 2) end", 0.7),
        ("1, 0", "if a < 100 or bernoulli(0.7) then A(2 * a, k) end", 0.7),
    ],
)
def test_the_rate_is_that_of_the_oldest(first, rule, rate):
    analysis = parse(f"{HEAD}axiom: A({first})\nA(a, k) -> {rule}").analyze("A", 3)
    assert analysis.growth_rate == pytest.approx(rate)
    assert analysis.extinct_eventually("A") == 1


@pytest.mark.parametrize(
    "condition",
    ["a % 2", "bernoulli(1 / (1 + a))", "a > poisson(3)", "sin(90 * a) > 0", "a > a ^ 0.5"],
)
def test_ages_that_are_told_apart_for_ever_have_no_long_run(condition, monkeypatch):
    monkeypatch.setattr(limits, "LONG_RUN_TYPES", 60)
    analysis = parse(f"axiom: A(0)\nA(a) -> A(a + 1) if {condition} then B end").analyze("B", 3)
    assert analysis.growth_rate is analysis.extinct_eventually("B") is None


def test_patterns_and_fields_tell_ages_apart():
    fields = "field size:\n  A(a) -> min(a, 7)\nfield age_sum:\n  A(a) -> a\n"
    model = parse(f"{fields}axiom: A(0)\nA(12) -> A(13) B\nA(a) -> A(a + 1)")
    means = [each["counts"]["A(9)"]["mean"] for each in model.analyze("A(9)", 12).by_step()]
    assert means == [0] * 9 + [1, 0, 0, 0]
    assert model.analyze("A(9)", 2).extinct_eventually("A(9)") == 1
    assert [model.analyze("B", n).mean("B") for n in (12, 13, 30)] == [0, 1, 1]
    assert [model.analyze(field, 30).mean(field) for field in ("size", "age_sum")] == [7, 30]


def test_many_steps_need_no_more_types():
    model = parse("axiom: A(0)\nA(a) -> A(a + 1) if a > 1 then L(0) end\nL(a) : a >= 0 -> L(a + 1)")
    assert model.analyze("L(3)", 3000).mean("L(3)") == 1


def random_grammar(rng):
    def number(depth=2):
        leaf = rng.choice(["a", "a", "b", str(rng.randint(-3, 5))])
        if not depth:
            return leaf
        x, c = number(depth - 1), rng.randint(-2, 4)
        plain = [leaf, f"({x} + {c})", f"({x} + 1)", f"({c} - {x})", f"({x} * {c})", f"abs({x})"]
        clamped = [f"min({x}, {c})", f"max({x}, {leaf})", f"clamp({x}, -2, 3)", f"floor({x} / 2)"]
        other = [f"({x} % 2)", f"({x} - {leaf})", f"entry([1, -4, 2, 0], abs({x}))"]
        return rng.choice([*plain, *plain, *clamped, *other, f"({x} if {leaf} > {c} else {c})"])

    def test():
        sign = rng.choice(["<", "<=", ">", ">=", "==", "!="])
        return f"{number(1)} {sign} {rng.choice([rng.randint(-4, 6), number(0)])}"

    def module():
        a, b = (rng.choice([f"{v} + 1", f"{v} + 1", f"{v} - 1", v, number()]) for v in "ab")
        return f"{rng.choice('AB')}({a}, {b})"

    rules = [
        f"{name}(a, b) {condition} -> {module()} if {test()} then C end"
        for name in "AB"
        for condition in (f": {test()}", "")
    ]
    return "\n".join(["axiom: A(0, 0) B(1, 4) A(-7, 9) B(8, -6) A(15, 15) B(-12, -20)", *rules])


def test_merging_never_changes_a_count():
    rng = random.Random(1)
    for _ in range(30):
        model = parse(text := random_grammar(rng))
        grown = [name for name, _ in model.grow(25).word]
        assert model.analyze("C", 25).mean("C") == grown.count("C"), text

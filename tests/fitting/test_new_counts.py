import json
from pathlib import Path

import pytest
from scipy import stats
from support import parse

FORKS = "module Bud, Unit\naxiom: Bud\nBud -> Unit for i in range(binomial(2, 0.75)) do [ Bud ] end"
# Ten apices that each may make a leaf. A leaf ages, and falls in its third step.
LEAVES = """module Apex, Leaf(age)
axiom: for i in range(10) do [ Apex ] end
Apex -> if bernoulli(0.3) then Leaf(0) end Apex
Leaf(a) : a < 2 -> Leaf(a + 1)
Leaf(a) ->
"""


def compared(cli, text, table, *options):
    Path("data.csv").write_text(table)
    run = cli("compare", "plant.lsys", "data.csv", *options, text=text)
    assert run.code == 0, run.err
    return run


def new(cli, text, table, *options):
    return json.loads(compared(cli, text, table, "--counts", "new", "--json", *options).out)


def test_new_units_have_the_law_of_a_generation(cli):
    report = new(cli, FORKS, "year,Unit\n3,0\n")
    (row,) = report["comparisons"]
    assert (report["counts"], report["exact"]) == ("new", True)
    # The second generation of a Galton-Watson process with mean 1.5 and variance 0.375.
    assert (row["mean"], row["sd"] ** 2) == pytest.approx((1.5**2, 0.375 * 1.5 * 2.5))
    assert row["p_value"] / 2 == pytest.approx((0.25 + 0.75 * 0.25**2) ** 2)


@pytest.mark.parametrize(("options", "within"), [((), 1e-9), (("--runs", 4000), 0.04)])
def test_what_ages_or_falls_does_not_change_the_newborn(cli, options, within):
    report = new(cli, LEAVES, "year,Leaf,Leaf(1),Apex\n5,2,0,0\n", *options)
    leaves, aged, apices = report["comparisons"]
    law = stats.binom(10, 0.3)
    assert report["exact"] == (not options)
    assert (leaves["mean"], leaves["sd"]) == pytest.approx((3, law.std()), rel=within)
    assert leaves["percentile"] / 100 == pytest.approx(law.cdf(1) + law.pmf(2) / 2, abs=within)
    assert aged["interval"] == apices["interval"] == [0, 0]


def test_modules_born_in_a_decomposition_are_new(cli):
    text = "axiom: A\nA -> B A\nC(n) -> C(0)\n"
    text += "decomposition:\n  B -> C(2) C(2)\n  C(n) : n > 0 -> D C(n - 1)"
    for options in ((), ("--runs", 3)):
        rows = new(cli, text, "year,C,D\n4,2,4\n", *options)["comparisons"]
        assert [row["interval"] for row in rows] == [[2, 2], [4, 4]]


def test_an_mtg_gives_its_new_units_and_a_context_is_simulated(cli):
    text = "axiom: B A\nB < A -> U(1) B A : 1\nB < A -> U(2) U(2) B A : 1"
    parse(text).grow(4, seed=5).export("tree.mtg")
    line = "compare", "plant.lsys", "tree.mtg", "--count", "U", "--counts", "new", "--json"
    report = json.loads(cli(*line, text=text).out)
    totals = [parse(text).grow(n, seed=5).count("U") for n in range(5)]
    assert not report["exact"]
    for step, row in enumerate(report["comparisons"], 1):
        assert row["measured"] == totals[step] - totals[step - 1]
        assert row["interval"] == [1, 2]


@pytest.mark.parametrize(
    ("text", "table", "warns"),
    [
        (FORKS, "plant,year,Unit\na,3,2\na,2,3\n", True),
        (FORKS, "plant,year,Unit\na,2,3\nb,3,2\n", False),
        (FORKS, "year,Unit\n2,3\n2,1\n3,2\n3,4\n", False),
        (LEAVES, "year,Leaf\n2,3\n3,2\n", False),
        ("axiom: A\nA -> U(0) A\nU(n) -> U(n + 1)", "year,U(1)\n2,3\n3,2\n", False),
        ("axiom: A\nA -> U(1) A\nU(n) -> U(n)", "year,U(1)\n2,3\n3,2\n", True),
    ],
)
def test_totals_that_fall_are_warned_of_if_the_model_cannot(cli, text, table, warns):
    run = compared(cli, text, table)
    assert ("falls from 3 in 2 to 2 in 3" in run.err) == ("--counts new" in run.err) == warns
    assert "taken as totals" in run.out
    run = compared(cli, text, table, "--counts", "new")
    assert not run.err
    assert "new in each year" in run.out


def test_counts_is_not_count(cli):
    assert "--count\n" in cli("compare", "apple", "data.csv", "--counts", "Unit").err

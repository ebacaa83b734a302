"""A plant has one growth rate, whatever is counted. A count may have its own."""

import pytest
from support import parse

from lsys.cli.long_run import long_run_notes

TRUNK = """module Trunk, Bud, Node
axiom: Trunk
Trunk -> Node [Bud] Trunk : 0.9
Trunk -> : 0.1
"""


@pytest.mark.parametrize("counts", [["Node"], ["Node", "Bud"], None])
def test_the_verdict_does_not_depend_on_what_is_counted(counts):
    analysis = parse(f"{TRUNK}Bud -> Bud Bud").analyze(counts, 5)
    report = analysis.to_dict(extinction=True)
    assert (report["growth_rate"], report["criticality"]) == (2, "supercritical")
    node = report["counts"]["Node"]
    assert (node["growth_rate"], node["criticality"]) == (pytest.approx(0.9), "subcritical")
    assert "growth_rate" not in report["counts"].get("Bud", {})
    assert long_run_notes(analysis, False) == ["Growth rate 2 a step: supercritical."]


def test_a_counts_own_rate_is_named_as_its_own():
    assert long_run_notes(parse(f"{TRUNK}Bud -> Bud Bud").analyze("Node", 5), True) == [
        "Growth rate of the whole plant 2 a step: supercritical.\n"
        "Growth rate of Node alone 0.9 a step: subcritical."
    ]


@pytest.mark.parametrize(
    ("rule", "why"),
    [("Node < Bud -> Bud Bud", "has a context"), ("Bud : step < 4 -> Bud Bud", "`step`")],
)
def test_a_plant_without_a_rate_leaves_that_of_the_count(rule, why):
    analysis = parse(TRUNK + rule).analyze("Node", 5)
    assert analysis.plant_growth_rate is None
    assert (analysis.growth_rate, analysis.criticality) == (pytest.approx(0.9), "subcritical")
    assert analysis.own_growth_rates == {"Node": pytest.approx(0.9)}
    assert analysis.extinct_eventually("Node") == pytest.approx(0.1)
    assert long_run_notes(analysis, False) == ["Growth rate of Node alone 0.9 a step: subcritical."]
    assert why in long_run_notes(analysis, True)[0]


def test_an_apex_that_never_dies_is_critical_even_if_its_leaves_are_not_counted():
    analysis = parse("axiom: A\nA -> L A").analyze("A", 3)
    assert (analysis.criticality, analysis.own_growth_rates) == ("critical", {})


def test_a_pattern_has_the_rate_of_what_leads_to_it():
    analysis = parse("axiom: A(1)\nA(1) -> A(1) A(2)\nA(2) -> A(2) A(2)").analyze(["A(1)", "A"], 3)
    assert (analysis.growth_rate, analysis.own_growth_rates) == (2, {"A(1)": 1})


@pytest.mark.parametrize("count", ["L", "L(1)"])
def test_organs_that_only_change_their_parameters_do_not_count(count):
    model = parse("axiom: A\nA -> L(0) A : 0.7\nA -> : 0.3\nL(x) -> L(1 - x)")
    assert model.analyze(count, 3).growth_rate == pytest.approx(0.7)

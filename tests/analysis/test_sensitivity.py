import json
import math

import pytest
from support import parse

import lsys
from lsys.plants.loaded import LoadedGrammar

CELLS = "param p = 0.6 in 0..1\naxiom: A\nA -> AA : p\nA -> : 1 - p\n"


def of_variable(expression, param="x = 0.5"):
    found = parse(f"param {param}\nvar y = {expression}\naxiom: A").sensitivity("y", 0)
    return found.derivative("y", "x"), found.notes.get("y", {}).get("x", "")


@pytest.mark.parametrize(
    ("p", "n"), [(0.6, 8), (0.01, 5), (1e-7, 3), (0.5, 120), (1, 20), (0.99999, 8)]
)
def test_splitting_cells_against_the_closed_form(p, n):
    found = parse(CELLS).sensitivity("A", n, {"p": p})
    assert found.derivative("A", "p") == pytest.approx(2 * n * (2 * p) ** (n - 1), rel=1e-7, abs=0)
    assert found.elasticity("A", "p") == pytest.approx(n, rel=1e-7)
    assert ("from below" in repr(found)) == (p > 0.9)


@pytest.mark.parametrize(("n", "slope"), [(1, 2), (2, 0), (6, 0)])
def test_a_mean_of_zero_has_no_elasticity(n, slope):
    found = parse(CELLS).sensitivity("A", n, {"p": 0})
    assert found.derivative("A", "p") == pytest.approx(slope, abs=1e-12)
    assert found.elasticity("A", "p") is None
    assert "from above" in found.notes["A"]["p"]


def test_params_are_followed_through_all_that_reads_them():
    text = """
    param rate = 1.5
    param size = 2
    param stay = 0.7
    param warm = 3
    param twice = 2 * rate
    const half = twice / 2
    enum Fate: on, off
    module Bud(fate: Fate), Leaf(s)
    func squared(x) = x * x * heat
    var heat = warm
    markov fate:
      on: on stay, off 1 - stay
      off: off 1
    field area:
      Leaf(s) -> squared(s)
    axiom: Bud(on)
    Bud(on) -> for i in range(poisson(half)) do Leaf(size) end Bud(fate(on))
    """.replace("\n    ", "\n")
    found = parse(text).sensitivity(["Leaf", "area"], 3).to_dict()["sensitivity"]
    turns = 1 + 0.7 + 0.7**2
    leaves = {"rate": turns, "size": 0, "stay": 1.5 * 2.4, "warm": 0, "twice": turns / 2}
    area = {name: 12 * slope for name, slope in leaves.items()}
    assert found["Leaf"] == pytest.approx(leaves, rel=1e-7, abs=0)
    assert found["area"] == pytest.approx(area | {"size": 18 * turns, "warm": 6 * turns}, rel=1e-7)


def test_a_param_that_no_count_reads_costs_no_analysis(monkeypatch):
    asked, analyze = [], LoadedGrammar.analyze

    def noting(self, counts, steps, params, **options):
        asked.extend(params)
        return analyze(self, counts, steps, params, **options)

    monkeypatch.setattr(LoadedGrammar, "analyze", noting)
    found = parse("param a = 30\n" + CELLS.replace("AA", "A +(a) A")).sensitivity("A", 3)
    assert (found.derivative("A", "a"), found.elasticity("A", "a")) == (0, 0)
    assert asked == ["p"] * 4
    assert "Every derivative is 0 for a." in repr(found)


@pytest.mark.parametrize(
    ("expression", "param", "slope", "note"),
    [
        ("exp(x)", 'x = 0.5\nrequire x <= 0.5: "too large"', math.exp(0.5), "from below"),
        ("log(x)", "x = 1e-9", 1e9, ""),
        ("1 + x", "x = 1e-12", 1, ""),
        ("1 / x", "x = 1.1e9 in 2e8..1e10", -1 / 1.1e9**2, ""),
        ("x * (1 - x)", "x = 0.5", 0, ""),
        ("x + (x > 0.50001)", "x = 0.5", 1, ""),
        ("x + (x > 0.5)", "x = 0.5", None, "jumps"),
        ("1000 + x + 0.001 * (x >= 0.5)", "x = 0.5", None, "jumps"),
        ("sqrt(x)", "x = 0 in 0..1", None, "infinitely steep"),
        ("max(x, 3 * x - 1)", "x = 0.5", None, "slope 1 below, 3 above"),
        ("abs(x)", "x = 0", None, "slope -1 below, 1 above"),
        ("floor(x)", "x = 0.5", 0, "flat here"),
        ("5 if x else 2", "x = 1 in 0..1", None, "switch"),
        ("x * x if x else 0", "x = 1 in 0..1", 2, "from below"),
        ("[4, 5, 6][x]", "x = 1", None, "whole number"),
        ("x", 'x = 2\nrequire x == floor(x): "no halves"', None, "refused: no halves"),
        ("x", "x = 2 in 2..2", None, "outside its range"),
    ],
)
def test_edges_jumps_and_corners(expression, param, slope, note):
    found, said = of_variable(expression, param)
    assert found == (None if slope is None else pytest.approx(slope, rel=1e-7, abs=0))
    assert note in said


@pytest.mark.parametrize(
    "text",
    ["axiom: for i in range(n) do A end", "steps: n\naxiom: A\nA -> AA", "axiom: B(n)\nB(3) -> A"],
)
def test_a_whole_number_has_no_derivative(text):
    found = parse(f"param n = 3 in 1..9\n{text}").sensitivity("A")
    assert found.derivative("A", "n") is None
    assert "whole number" in found.notes["A"]["n"]


def test_a_param_in_a_count_is_not_overlooked():
    assert parse("param k = 2\naxiom: A(2)").sensitivity("A(k)").derivative("A(k)", "k") is None


def test_the_command(cli, folder):
    text = "param q = 2\nvar t = q ^ 3\n" + CELLS
    asked = "analyze plant.lsys -n 4 --count A --measure t --sensitivity"
    report = json.loads(cli(*asked.split(), "--json", text=text).out)
    assert report["counts"]["A"]["mean"] == pytest.approx(1.2**4)
    assert report["sensitivity"] == {
        "A": {"q": 0, "p": pytest.approx(8 * 1.2**3)},
        "t": {"q": pytest.approx(12), "p": 0},
    }
    assert report["elasticity"]["t"] == {"q": pytest.approx(3), "p": 0}
    printed = cli(*asked.split(), "--vary", "p", "--set", "p=0.5", "--plot", "bars.svg").out
    assert ["p", "=", "0.5", "A", "8", "4"] in [line.split() for line in printed.split("\n")]
    assert "q =" not in printed
    assert "elasticity of A" in (folder / "bars.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "more", "said"),
    [
        ("axiom: A", "", "has no param"),
        (CELLS, "--vary pp", "did you mean `p`"),
        (CELLS, "--vary p=0..1", "only names"),
        (CELLS, "--sweep p=0:1:3", "nothing else"),
    ],
)
def test_mistakes(cli, text, more, said):
    run = cli("analyze", "plant.lsys", "--sensitivity", *more.split(), text=text)
    assert (run.code, run.out) == (1, "")
    assert said in run.err


def test_a_param_that_was_not_varied():
    with pytest.raises(lsys.LsysError, match="`q` was not varied"):
        parse("param q = 1\n" + CELLS).sensitivity(vary="p").derivative("A", "q")

import json
import logging
import math

import numpy as np
import pytest
from support import parse

import lsys
from lsys.simulation import sobol
from lsys.simulation.variance_shares import shares_of_variance
from lsys.support import progress

ISHIGAMI = """
param x1 = 0 in -pi..pi
param x2 = 0 in -pi..pi
param x3 = 0 in -pi..pi
func sine(x) = sin(x * 180 / pi)
var y = sine(x1) + 7 * sine(x2) ^ 2 + 0.1 * x3 ^ 4 * sine(x1)
axiom: A
"""
# The three terms have variances of 1, 4 and 2.25.
NOISY = """
param a = 0 in 0..1
param b = 0 in 0..2
param turn = 30 in 0..90
param free = 1
var y = sqrt(12) * (a + b) + normal(0, 1.5)
axiom: A +(turn)
"""


def test_the_ishigami_function():
    """Its variance splits into these three parts, by integration."""
    v1, v2, v13 = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * math.pi**8 * 8 / 225
    found, whole = parse(ISHIGAMI).sobol("y", 1000, 0), v1 + v2 + v13
    for name, first, total in (("x1", v1, v1 + v13), ("x2", v2, v2), ("x3", 0, v13)):
        assert found.first("y", name) == pytest.approx(first / whole, abs=0.03)
        assert found.total("y", name) == pytest.approx(total / whole, abs=0.03)
    assert (found.chance("y"), found.samples, found.plants) == (0, 1024, 1024 * 5)


def test_chance_has_its_own_share():
    found = parse(NOISY).sobol("y", 256, 0, vary=["a", "b"])
    for name, part in (("a", 1), ("b", 4)):
        assert found.first("y", name) == pytest.approx(part / 7.25, abs=0.1)
        assert found.total("y", name) == pytest.approx(part / 7.25, rel=0.15)
    assert found.chance("y") == pytest.approx(2.25 / 7.25, abs=0.06)
    assert found.plants == 256 * 4 * 2


def test_a_total_index_is_of_the_mean_and_holds_no_chance():
    """A coin of uniform bias: its mean has variance 1/12 and the toss 1/4."""
    found = parse("param p = 0.5 in 0..1\naxiom: if bernoulli(p) then A end").sobol("A", 512, 0)
    assert found.total("A", "p") == pytest.approx(1 / 3, abs=0.1)  # one plant a point gives 2/3
    assert found.chance("A") == pytest.approx(2 / 3, abs=0.1)


def test_the_intervals_hold_the_truth_19_times_in_20():
    chance, hits = np.random.default_rng(1), []
    for _ in range(400):
        a, b = chance.normal(size=(2, 200, 1))
        own, other = chance.normal(size=(2, 200, 2))
        grown = 100 + np.stack([a + own, b + other, b + own], axis=1)
        entry = shares_of_variance(grown, ["x"], [])
        bounds = {**entry, **entry["params"]["x"]}
        intervals = (bounds[f"{key}_interval"] for key in ("first", "total", "chance"))
        hits.append([low < 0.5 < high for low, high in intervals])
    assert np.mean(hits, axis=0) == pytest.approx(0.95, abs=0.035)


@pytest.mark.parametrize(
    ("text", "whole"),
    [
        ("axiom: for i in range(n + 1) do A end", True),
        ("steps: n\naxiom: B\nB -> AB", True),
        ("axiom: if n then A end", True),
        ("axiom: B\nB : step == n -> A\nsteps: 3", True),
        ('require n == floor(n): "whole"\naxiom: A(n)', True),
        ("axiom: for i in range(10 * n) do A end", False),
        ("axiom: if n then A(n) end", False),
    ],
)
def test_whole_params_are_told_from_their_use(text, whole):
    report = parse(f"param n = 1 in 0..3\n{text}").sobol("A", 16).to_dict()
    assert report["varied"] == {"n": {"low": 0, "high": 3, "whole": whole}}


def test_whole_numbers_and_listed_values_are_equally_likely():
    model = parse("param n = 1 in 0..9\nsteps: n\naxiom: B\nB -> AB")
    for span, mean, variance in (((2, 5), 3.5, 1.25), ({1, 9}, 5, 16)):
        entry = model.sobol("A", 16, vary={"n": span}).to_dict()["sobol"]["A"]
        assert (entry["mean"], entry["variance"]) == pytest.approx((mean, variance))


def test_a_param_in_a_count_moves_with_the_sample():
    model = parse("param k = 1 in 1..2\naxiom: A(1) A(2) A(2) A(2)")
    entry = model.sobol("A(k)", 16, 0, vary={"k": {1, 2}}).to_dict()["sobol"]["A(k)"]
    assert (entry["mean"], entry["variance"]) == pytest.approx((2, 1))


def test_sizes_settings_and_stands():
    text = "param h = 1 in 1..2\nstand: rows = 2, columns = 1, spacing = 1\naxiom: F(h) F"
    found = parse(text).sobol("F", 16, 0, vary={"length": (1, 3)}, measures=["height"])
    assert found.to_dict()["sobol"]["height"]["mean"] == pytest.approx(3, abs=0.05)
    assert found.total("height", "length") > 0.5
    assert found.total("F", "length") is None


def test_a_cluster_gives_the_same_indices():
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "processes": False}
    with LocalCluster(
        n_workers=2, protocol="tcp", silence_logs=logging.CRITICAL, **options
    ) as local:
        shared = parse(NOISY).sobol("y", 16, 0, scheduler=local.scheduler_address)
        with pytest.raises(lsys.LsysError, match=r"too large, for the sample a=0\.[5-9]"):
            refusing = parse(NOISY + 'require a < 0.5: "too large"')
            refusing.sobol("y", 16, 0, scheduler=local.scheduler_address)
    assert shared.to_dict() == parse(NOISY).sobol("y", 16, 0).to_dict()


def test_progress_rises_to_the_number_of_samples():
    seen = []
    with progress.listening(lambda *said: seen.append(said)):
        parse(NOISY).sobol("y", 16, 0)
    assert {("Simulating", k, 16) for k in range(17)} == {said for said in seen if said[0]}


def test_a_job_that_would_take_days_is_refused(monkeypatch):
    minutes = iter(range(0, 6000, 60))
    monkeypatch.setattr(sobol, "perf_counter", lambda: next(minutes))
    with pytest.raises(lsys.LsysError, match="5,120 plants is likely to take 85 hours"):
        parse(ISHIGAMI).sobol("y", 1000, 0)


def test_the_command(cli, folder):
    asked = "simulate plant.lsys -n 0 --count A --measure y --sensitivity --runs 10"
    printed = cli(*asked.split(), "--set", "b=1", "--plot", "bars.svg", text=NOISY).out
    for said in ("16 samples x 4 points x 2", "free, which has no range", "b, which is set"):
        assert said in printed
    assert "A is 1 in every sample" in printed and "(chance)" in printed
    assert "variance of y" in (folder / "bars.svg").read_text("utf-8")
    report = json.loads(cli(*asked.split(), "--vary=a=0.2..0.4", "--vary=free=1,3", "--json").out)
    assert report["varied"]["free"] == {"values": [1, 3]}
    assert report["varied"]["a"] == {"low": 0.2, "high": 0.4, "whole": False}
    assert report["sobol"]["y"]["params"]["free"]["total"] == 0


@pytest.mark.parametrize(
    ("text", "more", "said"),
    [
        ("axiom: A", "", "has no param"),
        ("param a = 1\naxiom: A", "", "`a` has no range"),
        (NOISY, "--vary a,free", "`free` has no range"),
        (NOISY, "--vary tunr", "did you mean `turn`"),
        (NOISY, "--vary a=0..2", "its range is 0..1"),
        (NOISY, "--vary a=1..0", "from a lower number"),
        (NOISY, "--vary free=0..inf", "from a lower number"),
        (NOISY, "--vary free=0,nan,1", "from a lower number"),
        (NOISY, "--vary a=0:1", "--vary takes a name"),
        (NOISY, "--vary a --set a=1", "both set and varied"),
        (NOISY, "--pmf", "nothing else"),
        (NOISY, "--runs 0", "at least 1"),
        (NOISY, "--runs 100000000", "too many"),
        (NOISY + 'require a + b < 2: "too much"', "--measure y", "too much, for the sample a=0."),
    ],
)
def test_mistakes(cli, text, more, said):
    run = cli("simulate", "plant.lsys", "--sensitivity", *more.split(), text=text)
    assert (run.code, run.out) == (1, "")
    assert said in run.err

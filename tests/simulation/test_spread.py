import json
import math
from functools import reduce
from operator import add

import numpy as np
import pytest
from scipy import stats
from support import assert_rate, parse

import lsys
from lsys.simulation import estimates, spread
from lsys.simulation.spread import Spread

PLANT = """
var heads = binomial(3, 0.5)
var signed = heads - 1
var z = normal(0, 1)
axiom: F(uniform(2, 4))
"""
SAMPLES = {
    "both signs": lambda chance, n: chance.normal(size=n),
    "narrow": lambda chance, n: 1e6 + chance.uniform(size=n),
    "long tail": lambda chance, n: chance.lognormal(0, 3, n),
    "often 0": lambda chance, n: np.maximum(chance.normal(size=n), 0),
    "whole": lambda chance, n: chance.integers(-(10**5), 10**5, n) * 1.0,
    "tenths": lambda chance, n: chance.integers(0, 200, n) / 10,
    "tiny": lambda chance, n: chance.normal(size=n) * 1e-30,
}


@pytest.mark.parametrize("runs", [500, 100_000])
@pytest.mark.parametrize("kind", SAMPLES)
def test_against_the_whole_sample(kind, runs):
    sample = SAMPLES[kind](np.random.default_rng(3), runs)
    found = reduce(add, map(Spread.of, np.array_split(np.sort(sample)[::-1], 7)))
    assert len(found.values) <= 2**14
    assert found.values.tolist() == Spread.of(sample).values.tolist()
    edges, chances = found.to_dict().values()
    assert edges[0] <= sample.min() < edges[1] and edges[-2] <= sample.max() < edges[-1]
    assert 10 <= len(chances) <= 32
    assert chances == (np.histogram(sample, edges)[0] / runs).tolist()
    for share in (0, 0.05, 0.3, 0.5, 0.95, 1):
        true = np.quantile(sample, share, method="inverted_cdf")
        assert found.quantile(share) == pytest.approx(true, rel=0.002 * (runs > 2**14), abs=0)


def test_values_that_differ_by_rounding_are_not_listed_twice():
    found = Spread.of(np.array([0.3, 0.1 + 0.2] * 5)).to_dict()
    assert found["chances"] == [1]
    assert Spread.of(np.array([0.5, -0.0, 0.0, 0.5])).to_dict()["values"] == [0, 0.5]


def test_a_few_runs_of_a_real_number_still_give_a_histogram():
    assert "edges" in parse(PLANT).simulate("z", 20, 0).distribution("z")


def test_measures_follow_their_laws():
    found = parse(PLANT).simulate("z", 4000, 0, measures=["heads", "signed", "height"])
    for heads, chance in enumerate(found.pmf("heads")):
        assert_rate(4000 * chance, 4000, math.comb(3, heads) / 8)
    assert found.distribution("signed") == {
        "values": [-1, 0, 1, 2],
        "chances": found.pmf("heads").tolist(),
    }
    assert found.distribution("z")["edges"][0] < -3
    assert found.quantile("z", 0.95) == pytest.approx(stats.norm.ppf(0.95), abs=0.15)
    assert found.quantile("height", 0.25) == pytest.approx(2.5, abs=0.06)
    for name in ("signed", "z"):
        with pytest.raises(lsys.LsysError, match="`distribution` gives"):
            found.pmf(name)


def test_a_count_has_a_distribution_too():
    found = parse("axiom: A A if bernoulli(0.5) then A end").simulate("A", 50, 0)
    assert found.distribution("A") == {"values": [2, 3], "chances": found.pmf("A")[2:].tolist()}


def test_the_batches_change_nothing(monkeypatch):
    def report():
        return parse(PLANT).simulate("z", 700, 0, measures=["height"]).to_dict(pmf=True)

    monkeypatch.setattr(spread, "_MOST_CLASSES", 200)
    together = report()
    monkeypatch.setattr(estimates, "_BATCH_RUNS", 37)
    assert report() == together


def test_the_command(cli, folder):
    asked = "simulate plant.lsys -n 1 --count F z --measure heads --measure height --pmf"
    report = json.loads(cli(*asked.split(), "--json", text=PLANT).out)
    heads, height = report["measures"].values()
    assert heads["pmf"] == heads["distribution"]["chances"]
    assert heads["quantiles"]["0.95"] == 3
    assert height["distribution"]["edges"] == [k / 10 for k in range(20, 41)]
    assert sum(report["counts"]["z"]["distribution"]["chances"]) == pytest.approx(1)
    assert "2.1 to under 2.2" in cli(*asked.split(), "--plot", "laws.svg").out
    drawn = (folder / "laws.svg").read_text("utf-8")
    assert all(f"{name} at step 1" in drawn for name in ("z", "heads", "height"))

import json
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats
from support import grow

import lsys
from lsys import greenlab
from lsys.fitting.counts import Rhythm
from lsys.fitting.estimation.rhythm import fit_rhythm
from lsys.fitting.estimation.rhythm_laws import axis_laws

HEVEA = "func preformation(pa) = binomial(10, 0.8)\nfunc rest(pa) = negative_binomial(1, 0.1)\n"
ELM = """const year = 50
const polycyclic = 0
func preformation(pa) = binomial(15, 0.8)
func neoformation(pa) = bernoulli(0.6) * negative_binomial(2, 0.2)
"""
LETTERS = {"Axis": " ", "Unit": "U", "Phytomer": "p", "Pause": "."}


def grown(laws, steps, axes, seed=1):
    """Axes from axes.lsys, such as `Uppp...Upp`: U begins a unit, and a dot is an idle step."""
    text = (
        f'include "axes.lsys"\nconst rhythmic = 1\nconst chronological = 1\n{laws}\nmodule Axis\n'
    )
    text += f"axiom: for i in range({axes}) do [ Axis Flush(1, 0) ] end"
    word = "".join(LETTERS.get(name, "") for name, _ in grow(text, steps, seed=seed).word)
    return [axis.removesuffix("U") for axis in word.split()]


def first_units(axes):
    """The phytomers of each axis's first growth unit, and the rest after it."""
    return [tuple(map(len, re.match(r"\.*U(p*)(\.*)", axis).groups())) for axis in axes]


def totals(axes):
    return [(axis.count("U"), axis.count("p")) for axis in axes]


@pytest.fixture
def fit(cli):
    def run(heading, rows, *options):
        lines = [heading, *(",".join(map(str, row)) for row in rows)]
        Path("data.csv").write_text("\n".join(lines) + "\n")
        result = cli("fit", "axis", "data.csv", "--rhythmic", "--json", "-o", "fit.lsys", *options)
        assert result.code == 0, result.err
        return json.loads(result.out)["ages"]

    return run


def assert_recovered(age, **truth):
    """Within twice the interval, which is about four standard errors."""
    for name, value in truth.items():
        found = age["estimates"][name]
        low, high = (2 * end - found["value"] for end in found["interval"])
        assert low <= value <= high, name
        assert name not in age["undetermined"]


@pytest.mark.parametrize("year", [0, 14])
def test_the_law_of_whole_axes_is_that_of_the_grammar(year):
    extension, rest = (
        stats.binom.pmf(np.arange(15) - 2, 15, 0.4),
        stats.geom.pmf(np.arange(1, 16), 0.4),
    )
    (joint,) = axis_laws(extension[None], rest[None], 14, bool(year), 14)
    closed_form = greenlab.rhythmic_axis(
        14,
        greenlab.annual_shoot([0, 0, 1], greenlab.binomial_law(15, 0.4)),
        greenlab.negative_binomial_law(1, 0.6),
        year=year,
    )
    assert joint.sum(axis=0) == pytest.approx(closed_form[:15], abs=1e-10)
    laws = f"const year = {year}\nfunc preformation(pa) = 2 + binomial(15, 0.4)\n"
    seen = np.zeros_like(joint)
    for pair in totals(grown(laws + "func rest(pa) = geometric(0.4)", 14, 3000)):
        seen[pair] += 1
    assert (abs(seen - 3000 * joint) <= 4.5 * np.sqrt(3000 * joint) + (joint > 0)).all()


def test_neoformation_is_recovered_and_written(fit):
    sizes = [axis.count("p") for axis in grown(ELM, 50, 400)]
    (age,) = fit("phytomers,frequency", Counter(sizes).items(), "--year", 50, "--plot", "fit.png")
    assert_recovered(age, preformation_p=0.8, preformation_mean=12, neoformation_share=0.6)
    assert_recovered(age, neoformation_k=2, neoformation_c=0.8, neoformation_mean=8)
    written = lsys.load("fit.lsys").analyze("Phytomer")
    assert written.mean("Phytomer") == pytest.approx(np.mean(sizes), rel=0.005)
    assert written.variance("Phytomer") == pytest.approx(np.var(sizes), rel=0.15)


def test_the_rest_is_recovered_from_counts_of_growth_units(fit):
    shoots = totals(grown(f"{HEVEA}const year = 30", 30, 400))
    (age,) = fit("growth units,phytomers", shoots, "--year", 30, "--no-neoformation")
    assert_recovered(age, preformation_N=10, preformation_p=0.8, rest_mean=9, rest_dispersion=10)
    written = lsys.load("fit.lsys").analyze("Phytomer")
    assert written.mean("Phytomer") == pytest.approx(np.mean(shoots, axis=0)[1], rel=0.01)


def test_durations_tell_the_activity_and_each_age_has_its_laws(fit):
    random = np.random.default_rng(2)
    durations = random.binomial(12, 0.7, 300)
    rows = [(2, "", "", rest) for rest in random.binomial(20, 0.75, 400)]
    rows += [(1, n, random.binomial(n, 0.6), "") for n in durations]
    first, second = fit("pa,duration (steps),phytomers,rest (steps)", rows)
    assert_recovered(first, activity=0.6, preformation_mean=8.4)
    assert_recovered(second, rest_mean=15, rest_dispersion=0.25)
    assert (list(first["laws"]), list(second["laws"])) == (["preformation"], ["rest"])
    assert "The rest is unknown" in " ".join(first["notes"])
    made = lsys.load("fit.lsys").analyze("Phytomer", 10).mean("Phytomer")
    assert made == pytest.approx(10 * first["estimates"]["activity"]["value"], rel=1e-4)


def test_an_interval_is_that_of_the_profile_likelihood():
    rests = np.random.default_rng(3).negative_binomial(2, 0.25, 80)
    found = fit_rhythm(Rhythm(rests=Counter(rests.tolist())), None, None)

    def profile(mean):
        def cost(k):
            return -stats.nbinom.logpmf(rests, k, k / (k + mean)).sum()

        return -optimize.minimize_scalar(cost, bounds=(0.1, 50)).fun

    assert found.log_likelihood == pytest.approx(profile(rests.mean()), abs=1e-3)
    for end in found.estimates["rest mean"]["interval"]:
        assert found.log_likelihood - profile(end) == pytest.approx(3.841 / 2, abs=0.05)


def test_intervals_cover_the_truth():
    truth = {"preformation p": 0.8, "preformation mean": 8, "rest mean": 9, "rest dispersion": 10}
    units, covered = np.array(first_units(grown(HEVEA, 90, 500))), 0
    for sample in units.reshape(10, 50, 2):
        sizes, rests = (Counter(column) for column in sample.T.tolist())
        estimates = fit_rhythm(Rhythm(sizes, rests=rests), None, False).estimates
        for name, value in truth.items():
            low, high = estimates[name]["interval"]
            covered += low <= value <= high
    assert covered >= 34  # of 40, where 38 are expected


def test_it_says_what_the_data_cannot_tell(fit):
    sizes = enumerate(np.rint(100 * stats.poisson.pmf(range(14), 5)).astype(int))
    (age,) = fit("phytomers,frequency", sizes)
    assert age["estimates"]["preformation_N"]["interval"][1] is None
    assert age["undetermined"] == ["preformation_N"]
    assert "neoformation" not in age["laws"]
    (age,) = fit("rest,frequency", [(1, 50), (20, 50)])
    assert "do not follow the fitted law" in age["notes"][-1]


def test_a_row_of_totals_is_no_measurement(fit):
    (age,) = fit("shoot,rest", [("a", 2), ("b", 4), ("c", 6), ("Total", 12)])
    assert age["estimates"]["rest_mean"]["value"] == pytest.approx(4, rel=0.01)


@pytest.mark.parametrize(
    ("table", "options", "said"),
    [
        ("growth units\n3\n", "", "in how many steps"),
        ("growth units,phytomers\n3,2\n", "-n 9", "cannot make 3 growth units and 2 phytomers"),
        ("growth units,steps\n3,20\n", "--year 9", "a year has 9"),
        ("phytomers\n12\n", "--year 9", "12 steps in a year of 9"),
        ("phytomers,duration\n5,4\n", "", "5 phytomers in 4 steps"),
        ("rest\nlong\n3\n", "", "must be a number, not `long`"),
        ("a,b\n1,2\n", "", "what do the columns hold"),
        ("pa,rest\n2,2\n", "", "must run from 1"),
    ],
)
def test_a_mistake_is_named(cli, table, options, said):
    Path("data.csv").write_text(table)
    assert said in cli("fit", "axis", "data.csv", "--rhythmic", *options.split()).err

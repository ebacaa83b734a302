"""The apple's exact means and fate params, against sums that use no part of lsys."""

import json
from functools import cache

import numpy as np
import pytest
from scipy import stats
from support import measured, parse

import lsys

# In the order of MAppleT's codes 1 to 4.
FATES = ["long", "medium", "short", "floral"]
UNITS = [f"Unit({fate})" for fate in FATES]
# Renton et al. 2006, table 1.
POOLED = np.array(
    [
        [0.28, 0.14, 0.02, 0.56],
        [0.04, 0.11, 0.07, 0.78],
        [0.01, 0.05, 0.3, 0.64],
        [0.05, 0.27, 0.67, 0],
    ]
)
NODES = np.arange(71)


@cache
def mapplet():
    return json.loads(measured("fuji_parameters.json").read_text())


def zone_lengths(law):
    k = NODES - law["inf_bound"]
    if law["family"] == "binomial":
        return stats.binom.pmf(k, law["sup_bound"] - law["inf_bound"], law["probability"])
    if law["family"] == "poisson":
        return stats.poisson.pmf(k, law["parameter"])
    return stats.nbinom.pmf(k, law["parameter"], law["probability"])


def mean_laterals(name, shortest, longest):
    """Of each fate, on a shoot of this chain whose number of nodes is within the limits."""
    chain = mapplet()["hsmc"][name]
    # By zone and by the nodes below it: the chance to enter it, and that times the buds so far.
    chance, buds = np.zeros((7, len(NODES))), np.zeros((7, 4, len(NODES)))
    chance[:, 0] = chain["initial"]
    for zone in range(6):
        lengths = zone_lengths(chain["occupancy"][zone])
        extend = np.array([np.convolve(row, lengths)[: len(NODES)] for row in np.eye(len(NODES))])
        nodes = np.convolve(chance[zone], lengths * NODES)[: len(NODES)]
        carried = buds[zone] @ extend + np.outer(chain["observation"][zone][1:5], nodes)
        for later in range(zone + 1, 7):
            chance[later] += chain["transition"][zone][later] * chance[zone] @ extend
            buds[later] += chain["transition"][zone][later] * carried
    within = slice(shortest, longest + 1)
    return buds[6, :, within].sum(axis=1) / chance[6, within].sum()


def mean_buds(sequences):
    return np.mean([[nodes.count(code) for code in (1, 2, 3, 4)] for nodes in sequences], axis=0)


def recursion(pooled=False, measured_shoots=False):
    """(6, 4): the mean new units of each year, from 1994 to 1999."""
    given = mapplet()
    years = [np.array([1, 0, 0, 0])]
    buds = mean_buds(given["trunk"]["sequences"]) + np.array([1, 0, 0, 0])
    for year in map(str, range(1995, 2000)):
        table = (
            POOLED
            if pooled
            else np.array([given["terminal_fate"]["by_year"][year][f] for f in FATES])
        )
        table = table / table.sum(axis=1, keepdims=True)
        units = buds + 0.8 * buds[3] * table[3]  # Bourse shoots grow in the same year.
        years.append(units)
        chains = given["hsmc_by_year"].get(year, given["hsmc_by_year"]["1998+"])
        odds = given["long_class_probabilities"]
        classes = [mean_laterals(chains["long"], *ends) for ends in ((16, 25), (26, 40), (41, 70))]
        on_long = odds.get(year, odds["1999+"]) @ np.array(classes)
        if measured_shoots and year == "1995":
            on_long = mean_buds(given["measured_1995_long_shoots"])
        on_medium = mean_laterals(chains["medium"], 5, 15)
        buds = (units * [1, 1, 0.7, 0]) @ table + units[0] * on_long + units[1] * on_medium
    return np.array(years)


def new_units(model, **params):
    steps = model.analyze(UNITS, params=params).by_step()
    return np.diff([[step["counts"][unit]["mean"] for unit in UNITS] for step in steps], axis=0)


@pytest.mark.parametrize("pooled", [0, 1])
def test_yearly_means_are_those_of_the_published_parameters(pooled):
    expected = recursion(pooled)
    assert new_units(lsys.example("apple"), pooled=pooled) == pytest.approx(expected, rel=2e-5)


def test_measured_second_year_shoots_give_the_manuals_figures():
    assert recursion(measured_shoots=True).sum(axis=1)[2:].round().tolist() == [
        154,
        639,
        1017,
        1455,
    ]


def test_the_fitted_trunk_and_table_one_give_the_released_model():
    both = lsys.example("apple").analyze(UNITS, params={"pooled": 1, "fitted_trunk": 1})
    released = [243.039, 637.935, 2496.25, 1931.91]  # As tests/cases/apple-released.lsys gives.
    assert [both.mean(unit) for unit in UNITS] == pytest.approx(released, rel=1e-5)


@cache
def probe():
    return parse(
        'include "apple.lsys"\nmodule Probe(unit), Next(unit: Fate, fate: Fate)\n'
        "axiom: Probe(short) Probe(medium) Probe(long) Probe(floral)\n"
        "Probe(unit) -> Probe(unit) Next(unit, terminal(unit))"
    )


def tables(**params):
    """(7, 4, 4): the chances of the terminal fates in years 1 to 7."""
    counts = [f"Next({unit}, {fate})" for unit in FATES for fate in FATES]
    steps = probe().analyze(counts, 7, params=params).by_step()
    means = [[step["counts"][count]["mean"] for count in counts] for step in steps]
    return np.diff(means, axis=0).reshape(7, 4, 4)


def column(fate, value):
    """The params that set this fate's chance in every row that has it."""
    return {f"{unit}_to_{fate}": value for unit in FATES if not unit == fate == "floral"}


def test_the_yearly_tables_are_the_published_ones():
    given = mapplet()["terminal_fate"]["by_year"]
    expected = [[given[str(max(year, 1995))][f] for f in FATES] for year in range(1994, 2001)]
    assert tables() == pytest.approx(np.array(expected))


@pytest.mark.parametrize("value", [0, 0.4, 1])
@pytest.mark.parametrize("fate", FATES)
def test_a_param_is_the_chance_in_table_one_and_the_rest_give_way(fate, value):
    k = FATES.index(fate)
    found = tables(pooled=1, **column(fate, value))[3]
    for row, before, after in zip(FATES, POOLED, found, strict=True):
        if before[k]:
            rest = np.delete(before, k)
            # The printed floral row sums to 0.99.
            assert after[k] == pytest.approx(value, abs=0.01 if row == "floral" else 1e-9)
            assert np.delete(after, k) == pytest.approx(
                rest / rest.sum() * (1 - after[k]), abs=1e-9
            )


@pytest.mark.parametrize("fate", FATES)
def test_a_param_changes_the_odds_of_every_year_alike(fate):
    k = FATES.index(fate)
    expected = tables()
    for row, chance in enumerate(POOLED[:, k]):
        if chance:
            expected[:, row, k] *= (0.4 / 0.6) / (chance / (1 - chance))
    expected /= expected.sum(axis=2, keepdims=True)
    assert tables(**column(fate, 0.4)) == pytest.approx(expected)


@pytest.mark.parametrize("value", [0, 1])
def test_at_the_ends_of_a_range_only_a_years_certainties_stand(value):
    before, after = tables()[..., 3], tables(**column("floral", value))
    assert after.sum(axis=2) == pytest.approx(1)
    certain = np.isclose(before, 0) | np.isclose(before, 1)
    assert after[..., 3] == pytest.approx(np.where(certain, before, value), abs=1e-9)

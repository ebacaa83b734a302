import hashlib
from collections import Counter
from functools import cache

import numpy as np
import pytest
from support import assert_rate, case

import lsys

# Renton et al. 2006, table 1.
FATES = ["short", "long", "floral", "medium"]
TABLE = {
    "short": [0.30, 0.01, 0.64, 0.05],
    "long": [0.02, 0.28, 0.56, 0.14],
    "floral": [0.67, 0.05, 0.00, 0.27],
    "medium": [0.07, 0.04, 0.78, 0.11],
}


UNITS = [f"Unit({fate})" for fate in FATES]


@cache
def apple():
    return lsys.example("apple")


@cache
def units():
    """For every growth unit off the trunk: its fate, year and nodes, and its successor if any."""
    rows = []
    for seed in range(12):
        tree = apple().grow(seed=seed, params={"schematic": 1, "pooled": 1}).tree()
        along = np.lexsort((tree.rank, tree.axis))
        along = along[tree.order[along] > 0]
        firsts = np.flatnonzero(tree.module[along] == "Unit")
        nodes = np.add.reduceat(tree.module[along] == "Internode", firsts)
        own = along[firsts]
        fates, years = tree.attributes["fate"][own], tree.birth[own]
        goes_on = np.append(tree.axis[own][1:] == tree.axis[own][:-1], False)
        nexts = np.where(goes_on, np.roll(fates, -1), "")
        rows += zip(fates, years, nodes, nexts, np.roll(years, -1), strict=True)
    return rows


@pytest.mark.parametrize("fate", FATES)
def test_terminal_fates_recover_table_one(fate):
    seen = Counter(
        after for own, year, _, after, _ in units() if own == fate and after and year < 6
    )
    assert seen.total() > 300
    for after, rate in zip(FATES, TABLE[fate], strict=True):
        assert_rate(seen[after], seen.total(), rate / sum(TABLE[fate]))


def test_short_units_die_at_their_rate():
    ends = [not after for own, year, _, after, _ in units() if own == "short" and year < 6]
    assert_rate(sum(ends), len(ends), 0.3)


def test_lengths_keep_to_their_classes():
    lengths = {fate: {n for own, _, n, _, _ in units() if own == fate} for fate in FATES}
    assert lengths["short"] == lengths["floral"] == {4}
    assert lengths["medium"] == set(range(5, 16))
    assert min(lengths["long"]) == 16
    assert 60 < max(lengths["long"]) <= 70


def test_the_odds_of_long_classes_vary_by_year():
    for years, rate in (((1, 2), 0.111), ((3,), 0.538), ((5,), 0.94)):
        lengths = np.array([n for own, year, n, _, _ in units() if own == "long" and year in years])
        assert_rate((lengths <= 25).sum(), len(lengths), rate)


def test_only_bourse_shoots_follow_in_the_same_year():
    waits = {(own == "floral", later - year) for own, year, _, after, later in units() if after}
    assert waits == {(True, 0), (False, 1)}


def test_only_the_fitted_trunk_branches_in_its_first_year():
    assert apple().analyze("Unit", 1).mean("Unit") == 1
    assert apple().analyze("Unit", 1, params={"fitted_trunk": 1}).mean("Unit") > 5


def test_the_seed_is_near_the_median_in_every_kind_of_unit():
    plant = apple().grow()
    medians = [1302, 127, 1019, 373]  # From `lsys analyze --pmf`, which takes too long to run here.
    assert [plant.count(unit) for unit in UNITS] == pytest.approx(medians, rel=0.04)


def test_the_schematic_is_the_same_tree_drawn_flat():
    flat, full = (apple().grow(4, params={"schematic": k}) for k in (1, 0))
    assert np.ptp(flat.skeleton().bounds[:, 2]) < 1e-9
    assert np.ptp(full.skeleton().bounds[:, 2]) > 1
    assert flat.tree().parent.tolist() == full.tree().parent.tolist()


def test_old_branches_sag_and_the_trunk_stands():
    soft, stiff = (apple().grow(params={"modulus": e}).tree() for e in (1.1e9, 1e10))
    assert soft.position[soft.order == 0] == pytest.approx(stiff.position[stiff.order == 0])
    old = (soft.order == 1) & (soft.birth <= 3)
    assert soft.position[old, 1].mean() < stiff.position[old, 1].mean() - 0.02


@pytest.mark.parametrize(
    ("seed", "modules", "digest", "length"),
    [(1, 148417, "98ae1924ff629554", 181.383), (2**40 + 7, 202656, "6c9279bc3eaaa6fb", 251.432)],
)
def test_a_copy_of_the_released_apple_keeps_its_plant(seed, modules, digest, length):
    """If this fails, stored seeds have changed their meaning. Mend the engine, not the numbers."""
    plant = case("apple-released").grow(seed=seed)
    assert len(plant.word) == modules
    assert hashlib.sha256(str(plant.word).encode()).hexdigest()[:16] == digest
    assert plant.skeleton().length.sum() == pytest.approx(length, abs=5e-4)

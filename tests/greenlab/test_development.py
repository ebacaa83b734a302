from collections import Counter

import numpy as np
import pytest
from scipy.linalg import expm
from support import assert_rate, failure, parse

import lsys
from lsys import greenlab

TABLES = {
    "survival": [0.98, 0.93, 0.85],
    "activity": [0.9, 0.8, 0.6],
    "buds": [[0, [0.2, 0.5, 0.3], [0.6, 0.4]], [0, 0, [0.3, 0.7]], [0, 0, 0]],
    "occupation": [6, 4, 5],
    "transition": [[0, 0.7, 0.2], [0, 0, 0.8], [0, 0, 0]],
}
PHYTOMERS = ["Phytomer(1)", "Phytomer(2)", "Phytomer(3)"]


def text_of(**tables):
    return 'include "greenlab.lsys"\n' + "\n".join(f"const {k} = {v}" for k, v in tables.items())


def model(**tables):
    return parse(text_of(**tables))


def theorem_4_5(cycles):
    """M(n + 1) = d(branching)/dS d(differentiation)/dS M(n) + d(branching)/dM, over buds
    (k, age)."""
    size = (cycles + 1) * 3
    branching, differentiation, made = np.zeros((size, size)), np.eye(size), np.zeros((size, 3))
    rates = (np.array(TABLES["transition"]) - np.eye(3)) / np.array(TABLES["occupation"])[:, None]
    for k in range(cycles):
        differentiation[3 * k + 3 : 3 * k + 6, 3 * k + 3 : 3 * k + 6] = expm(rates)
        for age in range(3):
            alive, active = TABLES["survival"][age], TABLES["activity"][age]
            branching[3 * k + age, 3 * k + 3 + age] = alive
            made[3 * k + age, age] = alive * active
            for lateral, odds in enumerate(TABLES["buds"][age]):
                branching[3 * k + age, lateral] += (
                    alive * active * np.dot(range(len(odds or [])), odds or [])
                )
    metamers = np.zeros((size, 3))
    for _ in range(cycles):
        metamers = branching @ differentiation @ metamers + made
    return metamers[0]


def test_three_ages_by_the_theorem_the_closed_form_the_analysis_and_the_simulator():
    plant = model(ages=3, **TABLES)
    analysis, simulated = (
        plant.analyze(PHYTOMERS, 12),
        plant.simulate(PHYTOMERS, 20_000, 12).to_dict(),
    )
    means, covariance = greenlab.metamer_moments(12, **TABLES)
    assert means == pytest.approx(theorem_4_5(12), rel=1e-10)
    assert [analysis.mean(name) for name in PHYTOMERS] == pytest.approx(theorem_4_5(12), rel=1e-10)
    assert np.array(analysis.covariance) == pytest.approx(covariance, rel=1e-9)
    for k, entry in enumerate(simulated["counts"].values()):
        assert entry["mean"] == pytest.approx(means[k], abs=4.5 * entry["mean_error"])
        assert entry["variance"] == pytest.approx(
            covariance[k, k], abs=4.5 * entry["variance_error"]
        )


def test_figure_one():
    """After three cycles: two metamers of age 1, three of age 2 and two of age 3."""
    plant = lsys.example("three-ages").grow(3)
    assert [plant.count(name) for name in PHYTOMERS] == [2, 3, 2]


def test_rhythm_and_survival_by_age():
    survival = [1, 0.9, 0.8, 0.95]
    pmf = (
        model(activity=0.7, rhythm=0.4, survival=[survival]).analyze("Phytomer", 23).pmf("Phytomer")
    )
    assert pmf == pytest.approx(greenlab.bernoulli_axis(23, 0.7, survival, 0.4), abs=1e-12)
    assert model(rhythm="1 / 3").analyze("Phytomer", 30).mean("Phytomer") == 10


def test_growth_units_of_several_metamers():
    analysis = model(metamers=[[0, 0, 0.5, 0, 0.5]]).analyze("Phytomer", 10)
    assert (analysis.mean("Phytomer"), analysis.variance("Phytomer")) == pytest.approx((30, 10))


@pytest.mark.parametrize(("order", "metamers"), [(0, 4), (1, 4 + 6), (2, 4 + 6 + 4), (3, 15)])
def test_reiteration_stops_at_its_order(order, metamers):
    assert model(buds=1, max_order=order).grow(4).count("Phytomer") == metamers


def test_organs_have_a_minimal_age_and_a_lifespan():
    plant = model(leaves=2, leaf_lifespan=3, fruits=5, fruit_min_age=6).grow(10)
    assert (plant.count("Leaf"), plant.count("Fruit")) == (2 * 3, 5 * 4)


@pytest.mark.parametrize(
    ("pattern", "ranks"),
    [
        ("acrotony", [7, 8, 9]),
        ("mesotony", [4, 5, 6]),
        ("basitony", [1, 2, 3]),
        ("everywhere", [*range(1, 10)]),
    ],
)
def test_patterns(pattern, ranks):
    tree = (
        model(ages=2, metamers=9, leaves=0, buds=[[0, 1], [0, 0]], pattern=pattern).grow(1).tree()
    )
    assert tree.rank[tree.parent[tree.branches]].tolist() == ranks


def branched(steps=60, **tables):
    """For each trunk metamer of many plants, the number of its laterals."""
    axiom = "\naxiom: for i in range(400) do [Bud(1, 0, 0, 0, 0, 0)] end"
    tree = parse(text_of(ages=2, leaves=0, activity=[1, 0], **tables) + axiom).grow(steps).tree()
    laterals = np.bincount(tree.parent[tree.branches & (tree.module == "Bud")], minlength=len(tree))
    return laterals[tree.module == "Phytomer"].reshape(400, -1)


def test_coupling_along_the_axis_is_recovered():
    nodes = branched(buds=[[0, 1], [0, 0]], intensity=0.5, coupling=0.7)
    assert nodes.mean() == pytest.approx(0.5, abs=4.5 * np.sqrt(0.25 * 1.7 / 0.3 / nodes.size))
    neighbours = np.corrcoef(nodes[:, :-1].ravel(), nodes[:, 1:].ravel())[0, 1]
    assert neighbours == pytest.approx(0.7, abs=4.5 * np.sqrt(0.51 / nodes.size))


def test_coupling_within_a_whorl_is_recovered():
    nodes = branched(buds=[[0, 2], [0, 0]], intensity=0.5, whorl_coupling=0.7)
    assert_rate((nodes == 2).sum(), nodes.size, 0.5 * 0.85)
    assert_rate((nodes == 1).sum(), nodes.size, 0.15)


def test_coupled_counts_equal_the_closed_form():
    bud = "Bud(2, *, *, *, *, *)"
    pmf = lsys.example("coupling").analyze(bud, 15, {"a": 0.3, "r": 0.6}).pmf(bud)
    assert pmf == pytest.approx(greenlab.branched_count(15, 0.3, 0.6), abs=1e-12)
    assert greenlab.branched_count(2, 0.5, 0.7) == pytest.approx([0.425, 0.15, 0.425])


@pytest.mark.parametrize(
    ("delay", "shares"), [([0.1, 0, 0.3, 0.4], [0.1, 0, 0.3, 0.4]), (2, [0, 0, 1]), (0, [1])]
)
def test_a_delay_law_is_recovered(delay, shares):
    text = text_of(ages=2, survival=[[1, 0], 1], buds=[[0, 1], [0, 0]], delay=[[0, delay], [0, 0]])
    tree = (
        parse(text + "\naxiom: for i in range(20000) do [Bud(1, 0, 0, 0, 0, 0)] end").grow(9).tree()
    )
    first = (tree.module == "Phytomer") & (tree.order == 1) & (tree.rank == 1)
    waited = Counter((tree.birth[first] - 2).tolist())
    assert set(waited) <= set(range(len(shares)))
    for cycles, share in enumerate(shares):
        assert_rate(waited[cycles], 20_000, share)


def test_the_inversion_of_a_waking_law():
    assert greenlab.waking_chances([0.2, 0.4, 0, 0.4, 0]) == pytest.approx([0.2, 0.5, 0, 1, 0])


def test_both_drawings_are_of_one_plant():
    plain, timed = (lsys.example("rauh").grow(60, params={"chronological": k}) for k in (0, 1))
    assert [m for m in plain.word if m[0] == "Phytomer"] == [
        m for m in timed.word if m[0] == "Phytomer"
    ]
    assert timed.skeleton().bounds[1, 1] == pytest.approx(60 * 0.05)
    assert len(plain.skeleton()) == plain.count("Phytomer")


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ({"transition": [[0, 1], [0.2, 0]]}, "transition from age 2 to age 1 is 0.2"),
        ({"delay": [[0, [0.5, 0.7]], [0, 0]]}, "delay of age 2 on age 1 sums to 1.2"),
        (
            {"coupling": [[0, -0.5], [0, 0]], "intensity": 0.2},
            "coupling of age 2 on age 1 is -0.5, but at its intensity must be from -0.25 to 1",
        ),
        ({"leaves": [1, -1]}, "leaves is [1, -1]"),
        ({"pattern": 7}, "pattern of age 1 on age 1 is 7"),
        ({"whorl_coupling": 1.1}, "whorl_coupling of age 1 on age 1 is 1.1"),
        ({"survival": [1, [1, 1.2]]}, "survival of age 2 is [1, 1.2]"),
        ({"buds": [[0, [0.5, 0.2]], [0, 0]]}, "buds of age 2 on age 1 is [0.5, 0.2]"),
        ({"buds": [[0, 1], [1, 0]]}, "younger than its bearer"),
        ({"activity": [1, 1, 1]}, "activity needs one number, or an entry for each of 2 ages"),
    ],
)
def test_impossible_tables_name_the_entry(table, said):
    error = failure(text_of(ages=2, **table))
    assert said in error.message
    assert (error.place.source.name, error.place.line) == ("<text>", 3)


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: greenlab.waking_chances([0.5, 0.4, 0.3]), r"past 1 at F\[2\]"),
        (lambda: greenlab.branched_count(5, 0.2, -0.5), "from -0.25 to 1"),
        (
            lambda: greenlab.metamer_moments(3, 1, 1, [[0, 1], [0, 0]], 2, [[0, 1], [1, 0]]),
            r"transition\[1\]\[0\]",
        ),
        (lambda: greenlab.bernoulli_axis(5, 0.5, [1, 2]), r"c\[1\] is 2"),
    ],
)
def test_the_closed_forms_refuse_them_too(call, said):
    with pytest.raises(lsys.LsysError, match=said):
        call()

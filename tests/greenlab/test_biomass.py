"""Source and sink. The maize's figures were worked out from StemGL's equations, apart from lsys."""

import numpy as np
import pytest
from scipy import stats
from support import failure, parse

import lsys
from lsys.greenlab import Sink, SourceSink
from lsys.greenlab.development import cohort_moments

BIOMASS, FEEDBACK = 'include "greenlab-biomass.lsys"\n', 'include "greenlab-feedback.lsys"\n'
BRANCHED = """
const ages = 3, survival = [0.95, 0.9, 0.7], activity = 0.7, metamers = [[0, 0.3, 0.7], 1, 1]
const buds = [[0, 1, 1], [0, 0, 2], [0, 0, 0]], intensity = 0.6, terminal_flower = 1
const occupation = [0, 4, 2], leaves = 2, leaf_lifespan = [2, 3, 4], leaf_work = 3
const fruits = [0, 0, 1], fruit_lifespan = 3, fruit_time = 4, fruit_a = 3, fruit_delay = 1
const blade_time = [3, 2, 2], blade_b = 2, sheath_sink = 0.3, internode_sink = [2, 1, 0.5]
const seed_mass = 4, seed_release = 0.6, root_sink = 0.7, root_time = 6, root_a = 2
const ring_sink = 0.4, ring_share = 0.7, resistance = 12, climate = [1, 0.5, 1.2]
"""


def masses(plant, module):
    tree = plant.tree()
    return tree.attributes["mass"][tree.module == module]


@pytest.mark.parametrize(
    ("cycle", "production", "demand", "organs"),
    [
        (1, 0.339503, 2.939549, [0.1471, 0, 0.9428, 0, 0]),
        (10, 29.737589, 11.142687, [17.0739, 13.8293, 26.0541, 0, 0]),
        (31, 62.974088, 1852.255952, [168.8907, 149.3446, 361.3254, 643.0265, 12.3197]),
    ],
)
def test_maize(cycle, production, demand, organs):
    plant = lsys.example("maize-biomass").grow(cycle)
    assert plant.variables["production"] == pytest.approx(production, abs=1e-6)
    assert plant.variables["demand"] == pytest.approx(demand, abs=1e-6)
    kinds = ("Blade", "Sheath", "Internode", "Fruit", "Flower")
    assert [masses(plant, kind).sum() for kind in kinds] == pytest.approx(organs, abs=5e-5)


def test_maize_has_its_ear_and_tassel_on_their_ranks():
    tree = lsys.example("maize-biomass").grow().tree()
    ranks = {kind: tree.attributes["rank"][tree.module == kind].tolist() for kind in tree.module}
    assert ranks["Blade"] == list(range(1, 19))
    assert (ranks["Fruit"], ranks["Flower"]) == ([13], [19])


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        (2, 3, [0.653333, 1, 0.6, 0.093333]),
        (1, 1, [1, 1, 1, 1]),
        (3, 1, np.array([1, 9, 25, 49]) / 49),
        (0.5, 1, np.array([1, 3, 5, 7]) ** -0.5),
    ],
)
def test_a_sink_follows_its_beta_law(a, b, expected):
    one_blade = "const occupation = 1, fixed_occupation = 1, internode_sink = 0, blade_delay = 1\n"
    plant = parse(f"{BIOMASS}{one_blade}const blade_time = 4, blade_a = {a}, blade_b = {b}").grow(6)
    assert plant.history["demand"] == pytest.approx([0, 0, *expected, 0], abs=1e-6)
    assert Sink(1, 4, a, b, delay=1).by_age(6) == pytest.approx([0, *expected, 0], abs=1e-6)
    assert plant.history["reserve"][1] == 1  # the seed waits for a sink


@pytest.mark.parametrize(
    "more", [BIOMASS, f"{FEEDBACK}const unit_gain = 0.5, set_base = 0.2, set_gain = 0.3"]
)
def test_mass_is_conserved_on_random_branched_plants(more):
    model, fallen = parse(BRANCHED + more), 0
    for seed in range(12):
        plant = model.grow(9, seed)
        now, organs = (
            plant.variables,
            sum(
                values[-1] + (values[-2] if name == "Internode" else 0)
                for name, values in plant.word
                if name in ("Blade", "Sheath", "Internode", "Fruit", "Flower")
            ),
        )
        kept = organs + now["root_mass"] + now["litter"] + now["reserve"]
        assert kept == pytest.approx(plant.history["production"][:-1].sum(), rel=1e-12)
        assert now["biomass"] == pytest.approx(organs + now["root_mass"])
        fallen += now["litter"]
    assert fallen > 10


def test_a_ring_is_shared_by_length_and_by_the_leaves_above():
    model = parse(BRANCHED + BIOMASS)
    earlier = max((model.grow(6, seed) for seed in range(4)), key=lambda plant: len(plant.word))
    plant = earlier.advance()
    tree, before = plant.tree(), earlier.tree()
    is_wood, born = tree.module == "Internode", tree.parameters[:, 1]
    is_green = (tree.module == "Blade") & (born > 7 - 3)
    lengths = np.sqrt(30 * tree.parameters[is_wood, 2])
    leaves = tree.subtree_sums(is_green)[is_wood]
    shares = lengths * (0.3 / lengths.sum() + 0.7 * leaves / (leaves * lengths).sum())
    supply = earlier.variables["production"] / plant.variables["demand"]
    old = dict(zip(before.id, before.parameters[:, 3], strict=True))
    rings = tree.parameters[is_wood, 3] - [old.get(node, 0) for node in tree.id[is_wood]]
    assert len(set(leaves)) > 3
    assert rings == pytest.approx(0.4 * is_green.sum() * supply * shares)


def test_organs_are_drawn_at_the_sizes_of_their_masses():
    text = "const slenderness = 16, allometry = 0.5, density = 0.8, ring_sink = 0.3\n"
    plant = parse(BIOMASS + text).grow(6)
    tree = plant.tree()
    is_wood = tree.module == "Internode"
    pith, rings = tree.parameters[is_wood, 2:4].T / 0.8
    lengths, widths = 100 * tree.length[is_wood], 100 * tree.width[is_wood]
    assert lengths == pytest.approx(4 * pith**0.75)
    assert np.pi / 4 * widths**2 * lengths == pytest.approx(pith + rings)
    assert 1e4 * tree.leaf_area == pytest.approx(masses(plant, "Blade").sum() / 0.025, rel=0.03)


def test_light_takes_the_place_of_beers_law():
    plant = parse(BIOMASS + "const use_light = 1, leaf_work = 2, resistance = 9").grow(4)
    tree = plant.tree()
    works = (tree.module == "Blade") & (tree.parameters[:, 1] > 2)
    caught = 1e4 * plant.light().absorbed[works].sum()
    assert plant.variables["production"] == pytest.approx(caught / 9, rel=1e-6)
    assert 0.5 < caught / plant.variables["green_area"] < 1.1


def test_development_keeps_its_exact_analysis():
    counts = parse(BIOMASS + "const activity = 0.6").analyze("Blade", steps=7)
    assert counts.pmf("Blade") == pytest.approx(stats.binom.pmf(range(8), 7, 0.6))


def test_a_unit_has_the_whole_part_of_its_feedback():
    plant = parse(FEEDBACK + "const unit_base = 1.5, unit_gain = 0.8, resistance = 8").grow(8)
    history, tree = plant.history, plant.tree()
    ratios = [0, *(history["production"][1:-1] / history["demand"][1:-1])]
    made = np.bincount(tree.parameters[tree.module == "Internode", 1].astype(int))[1:]
    assert made.tolist() == np.floor(1.5 + 0.8 * np.array(ratios)).tolist()
    assert len(set(made)) > 2


def test_buds_wake_and_fruits_set_with_the_chance_of_their_feedback():
    text = "const ages = 2, buds = [[0, 1], [0, 0]], fruits = [1, 0], resistance = 10\n"
    text += "const waking_base = 0.1, waking_gain = 0.3, set_base = 0, set_gain = 0.5"
    found = parse(FEEDBACK + text).simulate(["Blade(2, *, *)", "Fruit"], 4000, steps=2)
    ratio = 500 / 10 * (1 - np.exp(-0.5 / 0.025 / 500)) / 2  # the first blade has half the seed
    assert found.mean("Blade(2, *, *)") == pytest.approx(0.1 + 0.3 * ratio, abs=0.035)
    assert found.mean("Fruit") == pytest.approx(0.5 * ratio, abs=0.035)


def test_the_tomato_fruits_in_waves_only_by_feedback():
    def gaps(**params):
        tree = lsys.example("tomato").grow(120, params=params).tree()
        return np.diff(tree.parameters[tree.module == "Fruit", 1])

    pauses = gaps()[gaps() > 1]
    assert len(pauses) >= 6
    assert pauses.min() >= 6
    assert np.ptp(pauses[1:]) <= 1
    assert set(gaps(fruit_sink=0.1)) == {1}


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("blade_time = 0", "blade_time"),
        ("blade_time = [4, 5, 6]", "[[4, 5, 6]]"),
        ("fruit_sink = -1", "fruit_sink"),
        ("seed_release = 2", "seed_release is 2"),
        ("resistance = 0", "resistance"),
        ("ring_share = 1.5", "ring_share is 1.5"),
    ],
)
def test_impossible_tables_are_named(line, named):
    assert named in failure(f"{BIOMASS}const {line}").message


def test_the_limit_of_production():
    numbers = {"leaf_work": 15, "leaf_thickness": 0.03, "resistance": 30, "projection": 250}
    stem = SourceSink(blade=Sink(1, 12), others=[Sink(1.625, 12)], **numbers)
    assert stem.production_limit() == pytest.approx(8.1717843, abs=1e-7)
    text = "const blade_time = 12, internode_time = 12, internode_sink = 1.625\n"
    text += "".join(f"const {name} = {value}\n" for name, value in numbers.items())
    grown = parse(BIOMASS + text).grow(200).variables
    assert (grown["production"], grown["demand"]) == pytest.approx((8.1717843, 31.5), abs=1e-6)
    assert SourceSink(resistance=1000).production_limit() == 0


def test_the_limit_with_rings_a_root_and_a_delay():
    stem = SourceSink(
        blade=Sink(1, 5, 2, 3, delay=1), ring_sink=0.2, root_sink=1.5, seed_release=0.5
    )
    text = "const blade_time = 5, blade_a = 2, blade_b = 3, blade_delay = 1\n"
    text += "const ring_sink = 0.2, root_sink = 1.5, seed_release = 0.5"
    grown = parse(BIOMASS + text).grow(200).history["production"]
    assert stem.production_limit() == pytest.approx(grown[-1])
    assert stem.production(np.ones((200, 1))) == pytest.approx(grown)


def test_the_cohorts_of_one_axis():
    means, covariance = cohort_moments(5, 0.9, 0.6, [[0]])
    cycles = np.arange(1, 6)
    both = 0.9 ** np.maximum.outer(cycles, cycles) * np.where(np.eye(5), 0.6, 0.36)
    assert means == pytest.approx(0.6 * 0.9**cycles)
    assert covariance == pytest.approx(both - np.outer(means, means))


def test_the_approximate_moments_are_near_those_of_simulated_plants():
    text = "const ages = 2, activity = [1, 0.8], survival = [1, 0.95], buds = [[0, 2], [0, 0]]\n"
    text += "const blade_sink = [1, 0.5], blade_time = 3, internode_sink = [2, 0.2], leaf_work = 4"
    plant = SourceSink(blade=Sink([1, 0.5], 3), others=[Sink([2, 0.2])], leaf_work=4)
    moments = plant.approximate_moments(12, [1, 0.95], [1, 0.8], [[0, 2], [0, 0]])
    found = parse(BIOMASS + text).simulate("Blade", 3000, 12, measures=["production", "biomass"])
    for name, (mean, variance) in {"production": moments[:2], "biomass": moments[2:]}.items():
        own = found.measures[name]
        assert mean[-1] == pytest.approx(own["mean"], abs=4.5 * own["mean_error"])
        assert variance[-1] == pytest.approx(own["variance"], rel=0.3)
    # The plant with the mean cohorts is not near enough, so the second order is tested too.
    cohorts = cohort_moments(12, [1, 0.95], [1, 0.8], [[0, 2], [0, 0]])[0].reshape(12, 2)
    assert abs(plant.production(cohorts)[:-1].sum() - own["mean"]) > 4.5 * own["mean_error"]

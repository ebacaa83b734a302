import logging
import socket
import statistics

import numpy as np
import pytest
from support import case, parse

import lsys
from lsys.simulation import batches, cluster
from lsys.support import progress


def test_estimates_have_honest_standard_errors():
    reports = [case("coffee").simulate("Metamer(2)", 500, seed=s).to_dict() for s in range(150)]
    for key, truth in (("mean", 29.26265653), ("variance", 111.336601)):
        entries = [report["counts"]["Metamer(2)"] for report in reports]
        scores = np.array([(entry[key] - truth) / entry[f"{key}_error"] for entry in entries])
        assert abs(scores.mean()) < 0.35
        assert 0.75 < scores.std() < 1.25


@pytest.mark.parametrize("name", ["apple", "coffee", "starter"])
def test_run_zero_is_the_seeds_own_plant(name):
    model = lsys.example(name)
    plant, simulation = (
        model.grow(3, seed=7),
        model.simulate(runs=1, steps=3, seed=7, measures=["all"]),
    )
    tree, counted = plant.tree(), model.simulate(runs=1, steps=3, seed=7)
    for each in (simulation, counted):
        assert {
            name: each.mean(name) for name in each.counts if each.mean(name)
        }.items() <= plant.counts().items()
    measured = [simulation.measures[name]["mean"] for name in ("height", "length", "leaf_area")]
    assert measured == pytest.approx([tree.height, tree.total_length, tree.leaf_area])


def test_measures_of_many_plants():
    text = "axiom: F(uniform(0, 6)) [+F] {f+f(2)+f+f(2)}"
    measures = (
        parse(text).simulate(runs=20_000, measures=["height", "length", "leaf_area"]).measures
    )
    assert measures["height"]["mean"] == pytest.approx(
        3, abs=4.5 * measures["height"]["mean_error"]
    )
    assert measures["height"]["variance"] == pytest.approx(
        3, abs=4.5 * measures["height"]["variance_error"]
    )
    assert measures["length"]["mean"] == pytest.approx(measures["height"]["mean"] + 1)
    assert measures["leaf_area"]["mean"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("text", "count", "each"),
    [
        ("axiom: AB\nB < A -> X\nB > A -> X", "X", 0),
        ("axiom: A%A", "A", 1),
        ("axiom: F?P\n?P(x,y,z) -> Y(y)", "Y(1)", 1),
    ],
)
def test_the_plants_of_a_batch_do_not_touch(text, count, each):
    simulation = parse(text).simulate(count, 100, 1)
    assert (simulation.mean(count), simulation.variance(count)) == (each, 0)


def test_a_batch_that_grows_too_large_is_split_with_the_same_result(monkeypatch):
    whole = case("splitting").simulate("A", 3000).to_dict(pmf=True)
    monkeypatch.setattr(batches, "_LARGEST_BATCH", 200)
    assert case("splitting").simulate("A", 3000).to_dict(pmf=True) == whole


def test_a_cluster_that_loses_a_worker_gives_the_same_result():
    from distributed import LocalCluster

    def simulate(**options):
        simulation = case("coffee").simulate(
            ["Metamer(2)"], 120_000, measures=["height"], **options
        )
        return simulation.to_dict(pmf=True)

    options = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "silence_logs": logging.CRITICAL,
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as local:
        lost = []

        def kill_one(_, done, total):
            if not lost and total / 10 < done < total:
                lost.append(next(iter(local.workers.values())).process.process)
                lost[0]._process.kill()

        with progress.listening(kill_one):
            shared = simulate(scheduler=local.scheduler_address)
        assert not lost[0].is_alive()
    assert shared == simulate()


def test_a_scheduler_that_is_not_there(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.5)
    with (
        socket.socket() as reserved,
        pytest.raises(lsys.LsysError, match="cannot reach a Dask scheduler"),
    ):
        reserved.bind(("127.0.0.1", 0))
        case("coffee").simulate(runs=100, scheduler=f"tcp://127.0.0.1:{reserved.getsockname()[1]}")


def test_a_hook_sees_one_plant_at_a_time():
    """In each plant just the tallest bud flowers, and the shares of the buds sum to 1."""
    text = (
        "hook tallest, share\naxiom: for i in range(5) do A(uniform(1, 2)) end\n"
        "A(h) -> if tallest(h) then K end M(h)\ninterpretation:\nM(h) -> F(share(h))"
    )
    hooks = {"tallest": lambda h: h == h.max(), "share": lambda h: h / h.sum()}
    model = parse(text, hooks=hooks)
    counted, measured = model.simulate("K", 40, 1), model.simulate("K", 40, 1, measures=["length"])
    assert (counted.mean("K"), counted.variance("K")) == (1, 0)
    assert measured.measures["length"]["mean"] == pytest.approx(1)


def test_a_hook_sees_all_of_a_large_plant():
    text = "hook last\naxiom: for i in range(1200000) do A(i) end\nA(i) : last(i) -> K"
    assert parse(text, hooks={"last": lambda i: i == i.max()}).grow(1).count("K") == 1


def test_a_tropism_does_not_reach_the_next_plant_of_a_batch():
    """Each plant's two level segments come before its own tropism, so none rises or falls."""
    model = parse("axiom: +(90) F F @Tropism(0, -1, 0, 1)")
    assert model.simulate("F", 10, 0, measures=["height"]).measures["height"]["mean"] == 0


def test_variances_are_over_n_less_one():
    model = parse("axiom: if bernoulli(0.5) then F end")
    simulation = model.simulate("F", 7, 0, measures=["length"])
    ones = round(7 * simulation.mean("F"))
    assert 0 < ones < 7
    expected = statistics.variance([1] * ones + [0] * (7 - ones))
    assert simulation.variance("F") == pytest.approx(expected)
    assert simulation.by_step()[0]["counts"]["F"]["variance"] == pytest.approx(expected)
    assert simulation.measures["length"]["variance"] == pytest.approx(expected)
    assert simulation.standard_error("F") == pytest.approx((expected / 7) ** 0.5)


def test_placed_plants_sense_the_main_one_though_it_is_not_counted(folder):
    (folder / "shy.lsys").write_text("axiom: A\nA : crowd(1, 5) > 2 -> K")
    model = parse('axiom: F F F F\nplant "shy.lsys": at = [1, 0]')
    assert model.simulate("K", 2, 1).mean("K") == 1

"""Fits to data whose params are known. The data come from NumPy, not from the grammars.

Run this file to measure how often the intervals cover the truth: `python studies.py 400`.
"""

import sys

import numpy as np

import lsys
from lsys.calibration.free_params import FreeParams
from lsys.calibration.report import calibration_report
from lsys.calibration.search import calibrate
from lsys.calibration.sheet import read_observations
from lsys.errors import Source

LOGISTIC = """
param rate = 0.3 in 0.01..2
param most = 60 in 5..500
var mass = 1
after:
  mass += rate * mass * (1 - mass / most)
axiom: A
"""
SHOOT = """
param survival = 0.7 in 0..1
param activity = 0.5 in 0..1
module Bud, Node, Pause
axiom: Bud
Bud -> if bernoulli(survival) then if bernoulli(activity) then Node else Pause end Bud end
"""
LEAFY = """
param activity = 0.4 in 0..1
param size = 3 in 0.5..10
param spread = 0.8 in 0.05..3
module Bud, Leaf(size)
field area:
  Leaf(s) -> s
axiom: Bud
Bud : bernoulli(activity) -> Leaf(normal(size, spread)) Bud
"""


def sheet(heading, rows):
    return "\n".join([heading, *(",".join(map(str, row)) for row in rows)])


def fit(grammar, data, free, runs=1000, **start):
    model = grammar if isinstance(grammar, lsys.Model) else lsys.parse(grammar)
    bound_grammar = model._loaded.bind(None, None, start)[0]
    observations = read_observations(Source("data.csv", data), bound_grammar, {})
    found = calibrate(observations, FreeParams(bound_grammar, list(free)), runs, seed=0)
    return calibration_report(found, "model.lsys").numbers


def logistic(steps=24):
    masses = [1.0]
    for _ in range(steps):
        masses.append(masses[-1] * (1 + 0.4 * (1 - masses[-1] / 100)))
    return np.array(masses)


def even_errors(rng):
    return sheet("step,mass", enumerate(logistic() + rng.normal(0, 2, 25)))


def proportional_errors(rng):
    rows = [(n, m * rng.normal(1, 0.1)) for n, m in enumerate(logistic()) for _ in range(2)]
    return sheet("step,mass", rows)


def large_and_small_plants(rng):
    sizes, masses = rng.normal(1, 0.1, 15), logistic()
    rows = [
        (plant, step, masses[step] * (size + rng.normal(0, 0.03)))
        for plant, size in enumerate(sizes)
        for step in range(3, 25, 3)
    ]
    return sheet("plant,step,mass", rows)


def shoots(rng, plants):
    """The nodes and the pauses of each plant, at steps 1 to 12."""
    alive = np.cumprod(rng.random((plants, 12)) < 0.92, axis=1)
    active = rng.random((plants, 12)) < 0.75
    return np.cumsum(alive * active, axis=1), np.cumsum(alive * ~active, axis=1)


def two_counts(rng):
    nodes, pauses = shoots(rng, 60)
    return sheet("step,Node,Pause", zip([12] * 60, nodes[:, -1], pauses[:, -1], strict=True))


def plants_counted_twice(rng):
    nodes, _ = shoots(rng, 80)
    rows = [(plant, step, nodes[plant, step - 1]) for plant in range(80) for step in (6, 12)]
    return sheet("plant,step,Node", rows)


def counts_and_areas(rng):
    leaves = rng.binomial(8, 0.6, 60)
    areas = [rng.normal(2, 1.2, count).sum() for count in leaves]
    return sheet("step,Leaf,area", zip([8] * 60, leaves, areas, strict=True))


GROWTH, FATES = {"rate": 0.4, "most": 100}, {"survival": 0.92, "activity": 0.75}
STUDIES = {
    even_errors: (LOGISTIC, GROWTH, "least_squares"),
    proportional_errors: (LOGISTIC, GROWTH, "least_squares"),
    large_and_small_plants: (LOGISTIC, GROWTH, "least_squares"),
    two_counts: (SHOOT, FATES, "exact_likelihood"),
    plants_counted_twice: (SHOOT, FATES, "exact_likelihood"),
    counts_and_areas: (LEAFY, {"activity": 0.6, "size": 2}, "simulated_moments"),
}


def errors_of(study, fits):
    """For each fit and param: its error in standard errors, and whether its interval holds."""
    text, truth, method = STUDIES[study]
    model, rng, found = lsys.parse(text), np.random.default_rng(2026), []
    known = {"spread": 1.2} if text is LEAFY else {}
    for _ in range(fits):
        report = fit(model, study(rng), truth, runs=500, **known)
        assert report["method"] == method
        for name, value in truth.items():
            own = report["estimates"][name]
            low, high = own["interval"]
            found.append([(own["value"] - value) / own["standard_error"], low <= value <= high])
    return np.reshape(found, (fits, len(truth), 2)).transpose(2, 0, 1)


if __name__ == "__main__":
    for each in STUDIES:
        if sys.argv[2:] in ([], [each.__name__]):
            errors, covered = errors_of(each, int(sys.argv[1]))
            bias, spread = errors.mean(axis=0).round(2), errors.std(axis=0).round(2)
            print(each.__name__, "covered", covered.mean(axis=0), "bias", bias, "sd", spread)

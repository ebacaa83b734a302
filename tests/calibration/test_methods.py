"""Each way of fitting finds known params, and tells truly how well it knows them."""

import numpy as np
import pytest
from calibration import studies
from calibration.studies import LEAFY, LOGISTIC, SHOOT, fit, logistic, sheet
from scipy import stats
from support import measured

import lsys

LINE = "param a = 1\nparam b = 1\nvar y = 0\nafter:\n  y = {}\naxiom: A"


def values(report, key="value"):
    return [estimate[key] for estimate in report["estimates"].values()]


def test_data_without_errors_give_the_params_back():
    report = fit(LOGISTIC, sheet("step,mass", enumerate(logistic())), ["rate", "most"])
    assert (report["method"], report["undetermined"]) == ("least_squares", [])
    assert values(report) == pytest.approx([0.4, 100], rel=1e-7)


def test_a_line_is_that_of_linear_regression():
    steps = np.arange(1, 21)
    ys = 30 + 0.5 * steps + np.tile([1, -1, -1, 1], 5)
    report = fit(LINE.format("a + b * step"), sheet("step,y", zip(steps, ys, strict=True)), "ab")
    line = stats.linregress(steps, ys)
    assert values(report) == pytest.approx([line.intercept, line.slope], rel=1e-6)
    errors = [line.intercept_stderr, line.stderr]
    assert values(report, "standard_error") == pytest.approx(errors, rel=1e-3)
    assert report["correlations"][0][1] == pytest.approx(-10.5 / np.sqrt(143.5), rel=1e-3)
    assert report["log_likelihood"] == pytest.approx(20 * stats.norm.logpdf(1), rel=1e-4)


def test_a_binomial_count_has_its_textbook_likelihood():
    counts = np.random.default_rng(1).binomial(10, 0.3, 50)
    text = "param p = 0.9 in 0..1\naxiom: A\nA : bernoulli(p) -> B A"
    report, p = fit(text, sheet("step,B", [(10, k) for k in counts]), "p"), counts.mean() / 10
    assert (report["method"], values(report)) == ("exact_likelihood", pytest.approx([p], abs=2e-5))
    assert values(report, "standard_error") == pytest.approx([np.sqrt(p * (1 - p) / 500)], rel=1e-3)
    assert report["log_likelihood"] == pytest.approx(stats.binom.logpmf(counts, 10, p).sum())


def test_two_counts_have_their_joint_likelihood():
    counts = np.random.default_rng(2).multinomial(6, [0.2, 0.3, 0.5], 40)
    text = "param p = 0.3 in 0..0.5\nparam q = 0.1 in 0..0.5\naxiom: A\n"
    text += "A -> B A : p\nA -> C A : q\nA -> A : 1 - p - q"
    report = fit(text, sheet("step,B,C", [(6, b, c) for b, c, _ in counts]), "pq")
    shares = counts.mean(axis=0) / 6
    assert values(report) == pytest.approx(shares[:2], abs=1e-4)
    assert report["log_likelihood"] == pytest.approx(
        stats.multinomial.logpmf(counts, 6, shares).sum()
    )


def test_a_start_that_rules_the_data_out_still_finds_them():
    counts = np.random.default_rng(3).poisson(400, 30)
    text = "param mean = 5 in 0..1000\naxiom: A\nA -> for k in range(poisson(mean)) do B end"
    report = fit(text, sheet("step,B", [(1, k) for k in counts]), ["mean"])
    assert values(report) == pytest.approx([counts.mean()], abs=0.05)


def test_a_model_that_starts_with_no_chance_is_still_known_to_be_random():
    data = studies.two_counts(np.random.default_rng(4))
    report = fit(SHOOT, data, ["survival", "activity"], survival=1, activity=1)
    assert report["method"] == "exact_likelihood"
    assert values(report) == pytest.approx([0.92, 0.75], abs=0.06)


def test_simulated_moments_find_a_spread_from_the_variances():
    rng = np.random.default_rng(5)
    leaves = rng.binomial(8, 0.6, 400)
    rows = [(8, count, rng.normal(2, 1.2, count).sum()) for count in leaves]
    report = fit(LEAFY, sheet("step,Leaf,area", rows), ["activity", "size", "spread"], runs=2000)
    gaps = np.subtract(values(report), [0.6, 2, 1.2]) / values(report, "standard_error")
    assert report["method"] == "simulated_moments"
    assert np.abs(gaps).max() < 3.5
    assert max(values(report, "standard_error")) < 0.15


def test_a_misfit_widens_the_errors_of_simulated_moments():
    rows = [(8, count, 2 * count) for count in [1, 8] * 30]  # far more spread than a binomial's
    report = fit(LEAFY, sheet("step,Leaf,area", rows), ["activity", "size"])
    assert any("misses the data" in note for note in report["notes"])


@pytest.mark.parametrize("study", studies.STUDIES, ids=lambda study: study.__name__)
def test_standard_errors_are_the_size_of_the_errors(study):
    """Too few fits to count the misses: `studies.py` does that. This finds a factor of 2 or so."""
    errors, _ = studies.errors_of(study, 8)
    assert 0.5 < np.sqrt((errors**2).mean()) < 1.6


@pytest.mark.parametrize(
    ("text", "heading", "row"),
    [
        (LINE.format("a * b * step"), "step,y", lambda k: (k, 6 * k + k % 2)),
        ("axiom: A\nA : bernoulli(a * b) -> B A", "step,B", lambda k: (9, k % 4)),
        ("axiom: A\nA : bernoulli(a * b) -> F A", "step,length", lambda k: (9, k % 4)),
    ],
    ids=["least squares", "exact", "simulated"],
)
def test_params_that_only_act_together_are_named(text, heading, row):
    text = text if "param" in text else f"param a = 0.5 in 0..1\nparam b = 0.8 in 0..1\n{text}"
    report = fit(text, sheet(heading, map(row, range(1, 40))), "ab", runs=4000)
    assert report["undetermined"] == ["a", "b"]
    assert values(report, "standard_error") == [None, None]


def test_a_param_that_changes_nothing_is_named_and_left():
    report = fit(LINE.format("a * step"), "step,y\n1,2.1\n2,3.9\n3,6.1\n4,8", "ab")
    assert report["undetermined"] == ["b"]
    assert values(report) == pytest.approx([2, 1], abs=0.02)


def test_an_estimate_stays_in_its_range():
    report = fit(
        LOGISTIC.replace("5..500", "5..80"), sheet("step,mass", enumerate(logistic())), ["most"]
    )
    assert values(report) == pytest.approx([80], abs=1e-3)
    assert any("end of its range" in note for note in report["notes"])


def test_a_whole_number_is_found_with_the_rest():
    text = (
        LINE.format("a * min(step, last)")
        + '\nparam last = 3 in 1..30\nrequire last % 1 == 0: "no"'
    )
    report = fit(text, sheet("step,y", [(k, 2.5 * min(k, 11)) for k in range(20)]), ["a", "last"])
    assert values(report) == pytest.approx([2.5, 11])


def test_values_that_the_grammar_refuses_are_kept_out():
    text = LINE.format("a * step") + '\nrequire a < 1.5: "too steep"'
    assert 1.4 < values(fit(text, "step,y\n1,2\n2,4\n3,6", "a"))[0] < 1.5


def test_a_param_of_a_setting_is_fitted_too():
    text = "param d = 1 in 0.1..9\nlength: d\naxiom: A\nA -> F A"
    assert values(fit(text, "step,height\n2,5\n4,10", "d")) == pytest.approx([2.5])


def test_measured_maize_is_met_as_well_as_by_stemgl():
    model = lsys.example("maize-biomass")
    free = ["resistance", "projection", "seed_mass"]
    free += [f"{organ}_sink" for organ in ("sheath", "internode", "cob", "tassel")]
    free += [f"{organ}_a" for organ in ("blade", "sheath", "internode", "cob")]
    start = {name: model.params[name] * (0.7, 1.3)[k % 2] for k, name in enumerate(free)}
    report = fit(model, measured("biomass/maize-organs.csv").read_text(), free, **start)
    for organ, of_stemgl in {"Blade": 1.01, "Sheath": 1.56, "Internode": 6.40}.items():
        assert report["series"][f"{organ} mass"]["rmse"] < 1.1 * of_stemgl
    assert "cob_sink" in report["undetermined"]
    assert not {"resistance", "sheath_sink", "internode_sink"} & set(report["undetermined"])

import numpy as np
import pytest
from support import parse

import lsys
from lsys.greenlab import (
    Renewal,
    annual_shoot,
    bernoulli_axis,
    binomial_law,
    counting_law,
    distance,
    negative_binomial_law,
    rhythmic_approximation,
    rhythmic_axis,
    sympodial_modules,
)

EXTENSION, REST = binomial_law(10, 0.8), negative_binomial_law(1, 0.9)
ELM = annual_shoot(binomial_law(15, 0.8), negative_binomial_law(1, 0.95))


@pytest.mark.parametrize(
    ("name", "steps", "params", "law"),
    [
        ("bamboo", 40, {"culms": 1}, bernoulli_axis(40, 0.8, 0.97)),
        ("hevea", 100, {}, rhythmic_axis(100, EXTENSION, REST)),
        ("walnut", 50, {}, rhythmic_axis(50, EXTENSION, REST, year=50)),
        ("walnut", 115, {}, rhythmic_axis(115, EXTENSION, REST, year=50)),
        ("elm", 100, {}, np.append(ELM[:100], ELM[100:].sum())),
        (
            "poplar",
            130,
            {},
            rhythmic_axis(130, np.append(np.zeros(15), binomial_law(20, 0.8)), [1], 0.8, 60, False),
        ),
    ],
)
def test_grammar_closed_form_and_simulation_agree(name, steps, params, law):
    model = lsys.example(name)
    assert distance(model.analyze("Phytomer(1)", steps, params).pmf("Phytomer(1)"), law) < 1e-10
    simulated = model.simulate("Phytomer(1)", 4000, steps, params=params).pmf("Phytomer(1)")
    gaps = np.cumsum(np.pad(simulated, (0, len(law) - len(simulated))) - law)
    assert np.abs(gaps).max() < 2.5 / np.sqrt(4000)


def test_equation_three_has_the_known_values():
    assert bernoulli_axis(40, 0.8, 0.97)[[0, 32]] == pytest.approx([0.0372208437, 0.0513787397])


def test_the_appendix():
    for between in (binomial_law(9, 2 / 3), negative_binomial_law(1, 0.5, shift=5)):
        renewal = Renewal.of(between, 100)
        assert (renewal.m, renewal.v) == pytest.approx((6, 2))
        assert (round(renewal.b, 2), round(renewal.N)) == (0.94, 18)
        assert 0 < distance(renewal.pmf, counting_law(between, 100)) < 0.4


def test_the_counting_law_of_a_bernoulli_process_is_binomial():
    assert (
        distance(counting_law(negative_binomial_law(1, 0.7, shift=1), 30), binomial_law(30, 0.3))
        < 1e-12
    )


def test_equation_five():
    """A growth unit comes every 17 units, with variance 91.6: N = 9 and b = 0.683 in 100 units."""
    pmf = rhythmic_approximation(100, 10, 0.8, REST)
    assert np.arange(len(pmf)) @ pmf == pytest.approx(9 * (1 - 91.6 / 17**2) * 8)
    assert 0 < distance(pmf, rhythmic_axis(100, EXTENSION, REST)) < 0.2


def test_a_sympodial_axis():
    text = """include "axes.lsys"
const rhythmic = 1
func preformation(pa) = 3
func rest(pa) = 2
const unit_survival = 0.25
const relays = 2
"""
    assert sympodial_modules(3, 2) == 1 + 2 + 4
    assert parse(text).analyze("Phytomer", 20).mean("Phytomer") == pytest.approx(
        3 * sympodial_modules(4, 2, 0.25)
    )

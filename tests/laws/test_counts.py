import numpy as np
import pytest
from scipy import stats
from support import assert_moments, values

from lsys.laws.counts import Bernoulli, Binomial, Geometric, NegativeBinomial, Poisson

LAWS = [
    (Bernoulli(0.3), stats.bernoulli(0.3)),
    (Binomial(12.0, 0.35), stats.binom(12, 0.35)),
    (Binomial(140.0, 0.999), stats.binom(140, 0.999)),
    (Binomial(5000.0, 0.4), stats.binom(5000, 0.4)),
    (Poisson(3.5), stats.poisson(3.5)),
    (Poisson(900.0), stats.poisson(900)),
    (Geometric(0.2), stats.nbinom(1, 0.2)),
    (NegativeBinomial(0.6, 0.15), stats.nbinom(0.6, 0.15)),
]


@pytest.mark.parametrize(("ours", "theirs"), LAWS)
def test_laws_agree_with_scipy(ours, theirs):
    u = np.random.default_rng(0).random(2000)
    assert (ours.quantile(u) == theirs.ppf(u)).all()
    assert (ours.mean, ours.variance) == pytest.approx((theirs.mean(), theirs.var()))
    pmf, tail = ours.listing()
    k = np.arange(len(pmf))
    assert pmf == pytest.approx(theirs.pmf(k), rel=1e-9, abs=1e-300)
    assert tail < 1e-18
    z = np.array([0, 0.5, 1, np.exp(0.01j)])
    assert ours.pgf(z) == pytest.approx(z[:, None] ** k @ theirs.pmf(k), abs=1e-10)


@pytest.mark.parametrize(
    ("draw", "mean", "variance"),
    [
        ("uniform(2, 8)", 5, 3),
        ("normal(3, 2)", 3, 4),
        ("choice(1, 0, 3)", 1.5, 0.75),
        ("choice([[1, 0], [0, 1]][i % 2])", 0.5, 0.25),
        ("poisson(2 + 2 * (i % 2))", 3, 4),
        ("binomial(4, i % 2)", 2, 4),
        ("geometric(1) + poisson(0) + binomial(0, 0.5)", 0, 0),
        ("uniform(0, 1) - uniform(0, 1)", 0, 1 / 6),
        ("f() - f()", 0, 1 / 6),
        ("twice(normal(0, 1))", 0, 4),
    ],
)
def test_draws_have_their_moments(draw, mean, variance):
    text = (
        "func f() = uniform(0, 1)\nfunc twice(x) = x + x\n"
        f"axiom: for i in range(40000) do A({draw}) end"
    )
    assert_moments(values(text)[:, 0], mean, variance)

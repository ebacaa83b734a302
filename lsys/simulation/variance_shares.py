"""Estimates the shares of a count's variance that are due to each param, and to chance."""

from __future__ import annotations

from typing import Any

import numpy as np

from lsys.support.arrays import Floats

CONFIDENCE = 0.95


def shares_of_variance(grown: Floats, varied: list[str], idle: list[str]) -> dict[str, Any]:
    """`grown` is (samples, 2 + varied, 1 or 2 plants): at A, at B, and at A with one param from B.

    The plants at A and at those mixed points have the same seeds. `idle` params change nothing.
    """
    unit = float(np.abs(grown).max()) or 1.0  # so that squares stay within the floats
    centre = float((grown[:, :2] / unit).mean())
    scaled = grown / unit - centre
    a, b, is_constant = scaled[:, 0], scaled[:, 1], not np.ptp(grown[:, :2])
    spread = (scaled[:, :2] ** 2).mean(axis=(1, 2)) * (not is_constant)
    params = {}
    for k, name in enumerate(varied):
        change = scaled[:, 2 + k] - a
        first = b.mean(axis=1) * change.mean(axis=1)  # Saltelli's estimator
        # Jansen's squares the change. With one factor from each plant, chance cancels on average.
        total = change[:, 0] * change[:, -1] / 2
        params[name] = _share("first", first, spread) | _share("total", total, spread)
    nothing = np.zeros(len(grown))
    for name in idle:
        params[name] = _share("first", nothing, spread) | _share("total", nothing, spread)
    apart = ((scaled[:, :2, 0] - scaled[:, :2, -1]) ** 2).mean(axis=1) / 2
    moments = {"mean": centre * unit, "variance": float(spread.mean()) * unit * unit}
    return moments | {"params": params} | _share("chance", apart, spread)


def _share(key: str, terms: Floats, spread: Floats) -> dict[str, Any]:
    """The ratio of the two means, with its confidence interval by the delta method."""
    from scipy.special import stdtrit

    if not (variance := spread.mean()):
        return {key: None, f"{key}_interval": None}
    share, samples = float(terms.mean() / variance) + 0.0, len(terms)
    error = (terms - share * spread).std(ddof=1) / variance / np.sqrt(samples)
    reach = float(error * stdtrit(samples - 1, (1 + CONFIDENCE) / 2))
    return {key: share, f"{key}_interval": [share - reach, share + reach]}

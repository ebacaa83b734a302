"""GreenLab's laws in closed form. They share no code with the grammars, so each checks the other.

A law is an array of P(0), P(1), and so on. Time is in computing units or growth cycles.
"""

from lsys.greenlab.axes import (
    annual_shoot,
    bernoulli_axis,
    binomial_law,
    negative_binomial_law,
    rhythmic_axis,
    sympodial_modules,
)
from lsys.greenlab.biomass import Sink, SourceSink
from lsys.greenlab.branching import branched_count, waking_chances
from lsys.greenlab.development import metamer_moments
from lsys.greenlab.renewal import Renewal, counting_law, distance, rhythmic_approximation

__all__ = [
    "Renewal",
    "Sink",
    "SourceSink",
    "annual_shoot",
    "bernoulli_axis",
    "binomial_law",
    "branched_count",
    "counting_law",
    "distance",
    "metamer_moments",
    "negative_binomial_law",
    "rhythmic_approximation",
    "rhythmic_axis",
    "sympodial_modules",
    "waking_chances",
]

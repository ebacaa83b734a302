"""Fits 11 params of maize to measured organ weights, from values 30% off."""

from timing import command, timed_row

import lsys

FREE = [
    *("resistance", "projection", "seed_mass"),
    *(f"{organ}_sink" for organ in ("sheath", "internode", "cob", "tassel")),
    *(f"{organ}_a" for organ in ("blade", "sheath", "internode", "cob")),
]


def calibration(options):
    if not options.maize:
        return
    known = lsys.example("maize-biomass").params
    starts = [f"--set={name}={known[name] * (0.7, 1.3)[k % 2]}" for k, name in enumerate(FREE)]
    line = ["fit", "params", options.maize, "--model", "maize-biomass", *starts, "--free", *FREE]
    timed_row("`lsys fit params`: maize, 11 params", lambda: command(*line), 40, 3)

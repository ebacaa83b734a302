"""A plant made ready for the wind."""

from __future__ import annotations

import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from lsys.errors import LsysWarning
from lsys.meshing.assembling import check_finite
from lsys.meshing.wind.joints import joints_of
from lsys.meshing.wind.parts import numbered, parts_of
from lsys.meshing.wind.sway import Sway
from lsys.plants.drawable import Drawable
from lsys.render.painting import RedrawnPlant
from lsys.turtle.skeleton import Skeleton


class SwayingPlant(RedrawnPlant):
    """Its `sway` moves any mesh of its skeleton, at any level of detail."""

    def __init__(self, plant: Drawable, strength: float) -> None:
        check_finite(skeleton := plant.skeleton())
        if skeleton.is_empty:
            raise plant.why_empty()
        parts = parts_of(skeleton)
        super().__init__(plant, _numbered_in_its_colours(skeleton))
        self.sway = Sway(parts, joints_of(parts), strength)
        if len(self.sway.joints) == 1:
            hint = "staked stems stay still, and so do spheres with no stem"
            warnings.warn(LsysWarning(f"nothing of {self.name} can sway", hint=hint), stacklevel=2)


def _numbered_in_its_colours(skeleton: Skeleton) -> Skeleton:
    """A painted skeleton finds its colours by its nodes, so they must be numbered anew with it."""
    colours = getattr(skeleton, "node_colours", None)
    if colours is None:
        return numbered(skeleton)
    old_nodes = np.append(skeleton.nodes, skeleton.records.nodes)
    changes: dict[str, Any] = {"node_colours": colours.take(old_nodes, 0, mode="clip")}
    return replace(numbered(skeleton), **changes)

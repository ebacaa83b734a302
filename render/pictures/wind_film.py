"""Films one loop of a plant's sway, from a fixed camera."""

from __future__ import annotations

from itertools import chain

import numpy as np

from lsys.meshing.assembling import MeshOptions
from lsys.plants.drawable import Drawable
from lsys.render.file_types import FILM_FORMATS, format_of
from lsys.render.painting import PaintedPlant
from lsys.render.pictures.films import check_output, save_film
from lsys.render.pictures.framing import Framing
from lsys.render.pictures.legend import LegendStrip
from lsys.render.pictures.sizes import FILM_SIDE, check_film
from lsys.render.pictures.view import View
from lsys.render.swaying import SwayingPlant
from lsys.support.files import PathLike

# The camera takes in about this many vertices, at this many moments.
_FRAMED_VERTICES, _FRAMED_MOMENTS = 20_000, 24


def render_wind(
    plant: Drawable,
    path: PathLike,
    view: View,
    options: MeshOptions,
    strength: float,
    frames: int,
    rate: int,
) -> None:
    check_output(path, view)
    check_film(format_of(path, FILM_FORMATS), view, frames)
    scale = plant.scale if isinstance(plant, PaintedPlant) else None
    legend = LegendStrip(scale, view, view.pixels(FILM_SIDE))
    swaying = SwayingPlant(plant, strength)
    framed = Framing([swaying.drawable_skeleton], legend.view, options, FILM_SIDE)
    mesh = swaying.assembly(framed.options).flattened
    sample = mesh.with_faces(mesh.faces[:: 1 + 3 * len(mesh.faces) // _FRAMED_VERTICES])
    swept = swaying.sway.posed(sample, np.arange(_FRAMED_MOMENTS) / _FRAMED_MOMENTS)
    framed.frame(np.concatenate([each.vertices for each in (mesh, *swept)]))
    poses = swaying.sway.posed(mesh, np.arange(frames) / frames)
    pictures = chain.from_iterable(map(framed.pictures, poses))
    save_film(map(legend.under, pictures), frames, path, rate)

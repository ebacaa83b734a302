"""Stills, turntables, growth and contact sheets, as Pillow images."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from lsys.errors import LsysError
from lsys.geometry.mesh import Mesh, joined
from lsys.geometry.vectors import bounds, norm
from lsys.meshing.assembling import MeshOptions, assemble, check_finite
from lsys.plants.drawable import Drawable
from lsys.render.painting import with_paint_of
from lsys.render.pictures.camera import (
    THREE_QUARTERS,
    basis,
    flat_direction,
    framing,
    natural_direction,
)
from lsys.render.pictures.lighting import LitMesh, usual_sun
from lsys.render.pictures.scenery import clear_direction, scenery_of
from lsys.render.pictures.sizes import sheet_layout
from lsys.render.pictures.tracing import TracedMesh
from lsys.render.pictures.view import View
from lsys.support import progress
from lsys.support.arrays import Floats
from lsys.turtle.skeleton import Skeleton

# More than this would not show at any size of picture that is worth waiting for.
_MOST_TRIANGLES = 4_000_000
# Thin wood is drawn wider, so that it shows. But a crown of many twigs would turn into a solid
# broom, so there it is widened only until it covers about this share of the picture.
_THINNEST_PIXELS, _THINNEST_IN_A_CROWN, _MOST_COVER = 1.1, 0.35, 0.1
# As a share of the height.
_DIP = 0.04


class Framing:
    """One framing for several pictures, wide enough for all the skeletons that it is given."""

    def __init__(
        self,
        skeletons: Sequence[Skeleton],
        view: View,
        options: MeshOptions,
        side: int,
        turns: int = 1,
    ) -> None:
        for skeleton in skeletons:
            check_finite(skeleton)
        self.view, self.size = view, view.pixels(side)
        self._scenery = scenery = scenery_of(skeletons)
        faces = [None if scenery else flat_direction(skeleton) for skeleton in skeletons]
        asked = view.azimuth is not None or view.elevation is not None or turns > 1
        self.flat = None not in faces and not asked
        extent = bounds(np.concatenate([skeleton.extent for skeleton in skeletons]))
        default = faces[-1] if faces[-1] and None not in faces else natural_direction(extent)
        if scenery:
            default = clear_direction(skeletons[-1], scenery.mesh, default)
            extent = bounds(np.concatenate([extent, scenery.mesh.bounds]))
        self.facing = (
            default[0] if view.azimuth is None else view.azimuth,
            (default[1] or THREE_QUARTERS[1] * asked) if view.elevation is None else view.elevation,
        )
        spans = np.abs(basis(*self.facing)[:2]) @ (extent[1] - extent[0])
        pixel = float((spans / self.size).max()) / view.zoom
        wood = float(skeletons[-1].length.sum())
        thinnest = _THINNEST_PIXELS * pixel
        if wood and not self.flat:
            covering = _MOST_COVER * self.size[0] * self.size[1] * (pixel * view.zoom) ** 2 / wood
            thinnest = min(thinnest, max(covering, _THINNEST_IN_A_CROWN * pixel))
        self.options = replace(options.at_most(_MOST_TRIANGLES), thinnest=thinnest)
        self._turns = turns

    def frame(self, points: Floats) -> None:
        shapes, ground = self._scenery or (None, None)
        if shapes:
            points = np.concatenate([points, shapes.vertices])
        low, high = bounds(points)
        if ground is None:  # A twig that hangs a little under 0 must not lift the trunk off it.
            ground = 0.0 if -_DIP * (high[1] - low[1]) < low[1] < 0 else low[1]
        self.floor = None
        if self.view.ground and not self.flat:
            centre = np.array([(low[0] + high[0]) / 2, ground, (low[2] + high[2]) / 2])
            spread = float(norm((points - centre)[:, [0, 2]]).max())
            self.floor = centre, max(1.35 * spread, 0.5 * (high[1] - low[1]))
            rim = [basis(turn, 0)[2] * 0.6 * self.floor[1] + centre for turn in range(0, 360, 30)]
            points = np.concatenate([points, np.array(rim, points.dtype)])
        turns = (self.facing[0] + 360 * k / self._turns for k in range(self._turns))
        directions = [(azimuth, self.facing[1]) for azimuth in turns]
        self.cameras = framing(points, directions, self.size, self.flat, self.view.zoom)
        self._focus = None
        if self.view.look_at is not None:
            point = np.array(self.view.look_at, float)
            self.cameras = [
                replace(camera.aimed_at(point, self.view.zoom), is_close_up=self.view.zoom > 1)
                for camera in self.cameras
            ]
            self._focus = point, max(self.size) / self.cameras[0].scale

    def pictures(self, mesh: Mesh) -> Iterator[Image.Image]:
        backdrop = self.view.backdrop()
        mesh = joined([mesh, self._scenery.mesh]) if self._scenery else mesh
        if not len(mesh.faces):
            yield Image.new("RGB" if backdrop else "RGBA", self.size, backdrop)
            return
        lit = self._lit(mesh)
        for camera in self.cameras:
            yield lit.picture(camera, self.size, backdrop, self.floor)

    def _lit(self, mesh: Mesh) -> LitMesh | TracedMesh:
        sun = self.view.sun
        if self.view.quality == "best":
            return TracedMesh(mesh, usual_sun(self.facing, self.flat) if sun is None else sun)
        return LitMesh(mesh, self.facing, self.flat, max(self.size), sun, self._focus)


def turntable(
    plant: Drawable, view: View, options: MeshOptions, side: int, frames: int
) -> Iterator[Image.Image]:
    """With one frame, a still."""
    framed = Framing([plant.drawable_skeleton], view, options, side, frames)
    mesh = plant.assembly(framed.options).flattened
    whole = mesh
    if options.keeps_outline:  # Cards have empty corners, and a budget should not move the camera.
        full = replace(framed.options, max_triangles=_MOST_TRIANGLES, keeps_outline=False)
        whole = plant.assembly(full).flattened
    framed.frame(whole.vertices)
    return framed.pictures(mesh)


def in_one_frame(
    widest: Sequence[Skeleton],
    shown: Iterable[Skeleton],
    view: View,
    options: MeshOptions,
    side: int,
) -> Iterator[Image.Image]:
    """A picture of each skeleton `shown`, from a fixed camera that takes in all the `widest`."""
    framed = Framing(widest, view, options, side)
    outlines = [assemble(s, framed.options.at_most(200_000)).flattened.vertices for s in widest]
    if not any(map(len, outlines)):
        raise LsysError(f"{widest[0].catalogue.grammar.files[0]}: nothing to draw in any picture")
    framed.frame(np.concatenate(outlines))
    for skeleton in shown:
        yield from framed.pictures(
            with_paint_of(skeleton, assemble(skeleton, framed.options)).flattened
        )


def contact_sheet(
    labelled: Mapping[str, Skeleton], view: View, options: MeshOptions
) -> Image.Image:
    """All at one scale, so that sizes can be compared."""
    skeletons = list(labelled.values())
    columns, rows, whole = sheet_layout(len(skeletons), view)
    width, height = whole[0] // columns, whole[1] // rows
    backdrop = view.backdrop()
    sheet = Image.new("RGB" if backdrop else "RGBA", whole, backdrop)
    pen, font = ImageDraw.Draw(sheet), ImageFont.load_default(max(height // 26, 10))
    tiles = in_one_frame(skeletons, skeletons, replace(view, size=(width, height)), options, 0)
    for k, label in enumerate(labelled):
        with progress.step_of("Drawing", k, len(labelled)):
            left, top = k % columns * width, k // columns * height
            sheet.paste(next(tiles), (left, top))
            pen.text((left + width // 25, top + height // 30), label, (120, 120, 120), font)
    return sheet

"""The best pictures: a mesh made ready for paths of light, and their sums made into pixels."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import numpy as np
from PIL import Image

from lsys.geometry.box_tree import DEEPEST, box_tree
from lsys.geometry.materials import to_linear
from lsys.geometry.mesh import Mesh
from lsys.geometry.vectors import norm
from lsys.render.pictures import paths, raster
from lsys.render.pictures.camera import NEAR_CUT, Camera, basis
from lsys.render.pictures.lighting import developed, edge_fade
from lsys.render.pictures.rays import Scene
from lsys.senses.light.triples import Triple
from lsys.support import jit, threads
from lsys.support.arrays import Array, Floats

SAMPLES = 12
_BAND_PIXELS = 4096
_TRIANGLES_IN_A_BOX = 4
_BLUR_REACH = 2
_SUNLIGHT, _SKY = (1.35, 1.25, 1.1), (0.78, 0.8, 0.9)
_GROUND, _THROUGH = (0.27, 0.26, 0.22), (0.85, 0.85, 0.4)


class TracedMesh:
    def __init__(self, mesh: Mesh, sun: Sequence[float]) -> None:
        low, high = mesh.bounds.astype(float)
        self._middle, self._size = (low + high) / 2, float(norm(high - low)) or 1.0
        self._scene = _scene(mesh, (mesh.vertices - self._middle) / self._size)
        self.daylight = paths.Daylight(_triple(basis(*sun)[2]), _SUNLIGHT, _SKY, _GROUND, _THROUGH)

    def picture(
        self,
        camera: Camera,
        size: tuple[int, int],
        backdrop: tuple[int, ...] | None,
        floor: tuple[Floats, float] | None,
    ) -> Image.Image:
        """`floor` is the ground's centre and radius."""
        means = self.means(camera, size, floor)
        pixels = np.empty((size[1], size[0], 3 if backdrop else 4), np.uint8)

        def develop(top: int) -> None:
            band, above = slice(top, top + 64), min(top, _BLUR_REACH)
            smooth = _denoised(means[top - above : band.stop + _BLUR_REACH])[above : above + 64]
            pixels[band] = developed(smooth, 1, edge_fade(camera, band, size), backdrop)

        threads.for_each("Developing", develop, range(0, size[1], 64))
        return Image.fromarray(pixels)

    def means(
        self, camera: Camera, size: tuple[int, int], floor: tuple[Floats, float] | None
    ) -> Floats:
        """The channels of `paths`, as each pixel's average over its samples."""
        width, height = size
        setting = self._scene, self.daylight, self._shot(camera, size, floor)
        sums = np.zeros((height, width, paths.CHANNELS), np.float32)
        rows = max(_BAND_PIXELS // width, 1)

        def trace_band(top: int) -> None:
            paths.trace(*setting, np.empty((DEEPEST, 2)), top, sums[top : top + rows])

        jit.prepare(paths.trace, *setting, np.empty((DEEPEST, 2)), 0, sums)
        threads.for_each("Tracing", trace_band, range(0, height, rows))
        sums /= SAMPLES
        return sums

    def _shot(
        self, camera: Camera, size: tuple[int, int], floor: tuple[Floats, float] | None
    ) -> paths.Shot:
        right, up, toward = camera.axes
        centre, pixel = (camera.centre - self._middle) / self._size, 1 / (camera.scale * self._size)
        middle = centre + (camera.middle[0] * right + camera.middle[1] * up) / self._size
        corner = middle + (size[1] * up - size[0] * right) * pixel / 2
        convergence = camera.convergence * self._size
        lead = (1 - NEAR_CUT) / convergence if convergence else 1 + float(norm(centre))
        ground, radius = floor or (self._middle, 0.0)
        return paths.Shot(
            _triple(corner),
            _triple(right * pixel),
            _triple(-up * pixel),
            _triple(centre),
            _triple(-toward),
            float(convergence),
            float(lead),
            _triple((ground - self._middle) / self._size),
            float(radius / self._size),
            SAMPLES,
        )


def _triple(values: Floats) -> Triple:
    x, y, z = map(float, values)
    return x, y, z


def _scene(mesh: Mesh, vertices: Floats) -> Scene:
    corners = vertices[mesh.faces]
    tree = box_tree(corners, _TRIANGLES_IN_A_BOX)
    faces, corners = mesh.faces[tree.order], corners[tree.order]
    corners[:, 1:] -= corners[:, :1]
    holes = np.array([bool(m.texture and m.texture.has_holes) for m in mesh.materials])
    maps, texels = _maps(mesh)
    columns = (
        (tree.corners + np.repeat([-1e-7, 1e-7], 3), np.float32),  # so that rounding loses nothing
        (tree.links, np.int32),
        (corners.reshape(-1, 9), np.float32),
        (faces, np.int32),
        (holes[mesh.material[faces[:, 0]]], bool),
        (mesh.normals, np.float32),
        (mesh.uvs, np.float32),
        (mesh.tints, np.uint8),
        (mesh.material, np.int16),
        (mesh.sheet, bool),
        (maps, np.int64),
        (np.array([material.roughness for material in mesh.materials]), float),
        (texels, np.uint8),
        (to_linear(np.arange(256) / 255), float),
    )
    return Scene(*(np.require(column, kind, ["C", "W"]) for column, kind in columns))


def _maps(mesh: Mesh) -> tuple[Array, Array]:
    """Where each material's maps are, and all their texels end to end."""
    maps = np.zeros((len(mesh.materials), 3, 3), np.int64)
    texels, start = [np.empty((0, 4), np.uint8)], 0
    for k, material in enumerate(mesh.materials):
        for kind, texture in enumerate(
            (material.texture, material.normal_map, material.roughness_map)
        ):
            if texture:
                height, width = texture.pixels.shape[:2]
                maps[k, kind] = start, width, height
                texels.append(texture.pixels.reshape(-1, 4))
                start += width * height
    return maps, np.concatenate(texels)


def _denoised(means: Floats) -> Floats:
    """The channels of `raster`. Scattered light is shared among near pixels that face alike.

    It is shared as light that arrives, so textures stay sharp, and so do the sun's shadows.
    """
    sunlit, _, albedo, normal = np.split(means[..., : paths.COVERAGE], 4, axis=2)
    uncovered = 1 - means[..., paths.COVERAGE]
    reach, (height, width) = _BLUR_REACH, means.shape[:2]
    padded = np.pad(means, ((reach, reach), (reach, reach), (0, 0)), mode="edge")
    sums, weights = np.zeros_like(means), np.zeros_like(uncovered)
    for down, across in product(range(2 * reach + 1), repeat=2):
        near = padded[down : down + height, across : across + width]
        unlike = ((near[..., paths.NORMAL : paths.COVERAGE] - normal) ** 2).sum(axis=2)
        weight = np.exp(-((down - reach) ** 2 + (across - reach) ** 2) / 4 - 12 * unlike)
        sums += near * weight[..., None]
        weights += weight
    light = sums[..., paths.SCATTERED : paths.ALBEDO]
    colour = sums[..., paths.ALBEDO : paths.NORMAL]
    result = np.empty((height, width, raster.CHANNELS), np.float32)
    result[..., :3] = sunlit + albedo * light / np.maximum(colour, 1e-9)
    result[..., raster.COVERAGE] = means[..., paths.COVERAGE]
    ground = np.maximum(weights - sums[..., paths.COVERAGE], 1e-6)
    result[..., raster.GROUND_SHADE] = uncovered * sums[..., paths.GROUND_SHADE] / ground
    return result

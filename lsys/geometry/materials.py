"""Materials and their textures."""

from __future__ import annotations

import io
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lsys.support.arrays import Array, Floats

Colour = tuple[int, int, int]
WHITE: Colour = (255, 255, 255)


@dataclass(frozen=True, eq=False)
class Texture:
    """sRGB `pixels` (height, width, 4), top row first. It repeats, and v = 0 is its bottom edge."""

    pixels: Array

    @cached_property
    def has_holes(self) -> bool:
        return bool((self.pixels[..., 3] < 255).any())

    @cached_property
    def mean(self) -> Floats:
        """The average of the opaque part, from 0 to 1."""
        pixels = self.pixels.reshape(-1, 4)[:: max(1, self.pixels.size // 400_000)]
        rgb, alpha = pixels[:, :3], pixels[:, 3]
        return np.asarray(np.average(rgb, axis=0, weights=alpha + 1e-9) / 255)

    def png(self, tint: Colour = WHITE) -> bytes:
        from PIL import Image

        pixels = self.pixels
        if tint != WHITE:
            pixels = np.rint(pixels * (np.array([*tint, 255], np.float32) / 255)).astype(np.uint8)
        buffer = io.BytesIO()
        Image.fromarray(pixels if self.has_holes else pixels[..., :3]).save(buffer, "png")
        return buffer.getvalue()


@dataclass(frozen=True, eq=False)
class Material:
    """`colour` is used where the turtle has none of its own. A texture multiplies the colour."""

    name: str
    colour: Colour
    texture: Texture | None = None
    roughness: float = 0.8
    # The shares of the light that it scatters back and lets through. Pictures do not use them.
    reflectance: float = 0.0
    transmittance: float = 0.0
    # Maps laid as the texture is, in linear bytes. A normal has red along u and green along v,
    # as in glTF. The green of the other multiplies `roughness`.
    normal_map: Texture | None = None
    roughness_map: Texture | None = None

    @property
    def has_maps(self) -> bool:
        return bool(self.texture or self.normal_map or self.roughness_map)


def to_bytes(colours: Array) -> Array:
    return np.asarray(np.floor(np.clip(colours, 0, 1) * 255 + 0.5).astype(np.uint8))


def as_colour(srgb: Array) -> Colour:
    """From three numbers from 0 to 1."""
    red, green, blue = to_bytes(srgb).tolist()
    return red, green, blue


def to_linear(srgb: Array) -> Floats:
    """The values that are given and those returned are from 0 to 1."""
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def to_srgb(linear: Array) -> Floats:
    curve = 1.055 * np.maximum(linear, 0.0031308) ** (1 / 2.4) - 0.055
    return np.where(linear <= 0.0031308, linear * 12.92, curve)

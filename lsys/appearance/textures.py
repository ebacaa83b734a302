"""Reads pictures as textures, and lists the built-in materials."""

from __future__ import annotations

import io
from functools import cache
from importlib.resources import files
from pathlib import Path

import numpy as np

from lsys.appearance.named_files import read_named
from lsys.errors import LsysError, Place
from lsys.geometry.materials import Colour, Texture
from lsys.language.alphabet import BARKS, TREE_LEAVES

_LARGEST_TEXTURE = 8_192
# Room for the largest texture, uncompressed, at 16 bits a channel.
_LARGEST_TEXTURE_FILE = 600_000_000


def load_texture(path: Path, at: Place | None = None) -> Texture:
    return decode_texture(read_named(path, "the texture", at, _LARGEST_TEXTURE_FILE), str(path), at)


def decode_texture(
    data: bytes, name: str, at: Place | None, heed_orientation: bool = True
) -> Texture:
    """`heed_orientation` turns a photograph as its EXIF data says."""
    from PIL import Image, ImageOps, UnidentifiedImageError

    try:
        with Image.open(io.BytesIO(data)) as image:
            if max(image.size) > _LARGEST_TEXTURE:
                raise ValueError(f"it is over {_LARGEST_TEXTURE:,} pixels across")
            upright = ImageOps.exif_transpose(image) if heed_orientation else image
            if upright.mode.startswith("I"):  # Pillow would clip 16-bit greys, not scale them
                upright = Image.fromarray((np.asarray(upright) >> 8).astype(np.uint8))
            return Texture(np.array(upright.convert("RGBA")))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        reason = "it is not a picture" if isinstance(error, UnidentifiedImageError) else error
        message = f"the texture {name} cannot be read: {reason}"
        raise LsysError(message, at, "save it again as PNG or JPEG") from None


@cache
def built_in_texture(name: str) -> Texture:
    return load_texture(Path(str(files("lsys.assets") / f"{name}.png")))


def built_in_maps(name: str) -> dict[str, Texture]:
    """A built-in texture and the maps that go with it, named as a material names them."""
    maps = {"texture": built_in_texture(name)}
    if name in BARKS or name in TREE_LEAVES:
        maps["normal_map"] = built_in_texture(f"{name}_normal")
    if name in BARKS:
        maps["roughness_map"] = built_in_texture(f"{name}_roughness")
    return maps


# Colour, texture and roughness. Grammars can name those in alphabet.MATERIALS.
BUILT_IN: dict[str, tuple[Colour, str | None, float]] = {
    "plain": ((112, 82, 54), None, 0.8),
    "bark": ((140, 113, 88), "bark", 0.95),
    "birch": ((240, 235, 224), "birch", 0.9),
    "stem": ((112, 150, 66), "stem", 0.6),
    "green": ((72, 134, 52), None, 0.6),
    "leaf": ((92, 152, 58), "leaf", 0.5),
    "needle": ((48, 98, 58), None, 0.5),
    "blade": ((108, 162, 66), "blade", 0.5),
    "petal": ((252, 226, 234), "petal", 0.7),
    "pollen": ((240, 190, 40), None, 0.9),
    "fruit": ((222, 52, 40), "fruit", 0.3),
    "bud": ((126, 150, 64), None, 0.6),
    "oak_bark": ((160, 141, 118), "oak_bark", 1.0),
    "pine_bark": ((176, 134, 108), "pine_bark", 1.0),
    "spruce_bark": ((150, 124, 106), "spruce_bark", 1.0),
    "beech_bark": ((164, 160, 148), "beech_bark", 0.8),
    "oak_leaf": ((100, 148, 56), "oak_leaf", 0.5),
    "birch_leaf": ((132, 178, 64), "birch_leaf", 0.5),
    "lime_leaf": ((108, 160, 60), "lime_leaf", 0.55),
    "apple_leaf": ((98, 150, 62), "apple_leaf", 0.45),
    "elm_leaf": ((96, 148, 58), "elm_leaf", 0.65),
    "poplar_leaf": ((112, 164, 58), "poplar_leaf", 0.4),
    "willow_leaf": ((160, 190, 90), "willow_leaf", 0.5),
    "maple_leaf": ((104, 158, 54), "maple_leaf", 0.5),
    "walnut_leaf": ((114, 160, 62), "walnut_leaf", 0.45),
    "spruce_shoot": ((98, 132, 80), "spruce_shoot", 0.55),
}

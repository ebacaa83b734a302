"""Makes the manual's picture of the built-in textures: `python docs/make_textures_sheet.py`."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageOps

from lsys.appearance.textures import BUILT_IN, built_in_maps
from lsys.language.alphabet import BARKS, TEXTURES, TREE_LEAVES

SIDE, CAPTION, COLUMNS = 200, 28, 7
SUN = np.array([-0.55, 0.45, 0.7])


def swatch(name):
    """In its own colour, and lit from the upper left if it has relief."""
    maps = built_in_maps(name)
    pixels = maps["texture"].pixels.astype(float)
    pixels[..., :3] *= np.array(BUILT_IN[name][0]) / 255
    if "normal_map" in maps:
        normals = maps["normal_map"].pixels[..., :3] / 127.5 - 1
        pixels[..., :3] *= 0.55 + 0.65 * np.clip(normals @ SUN, 0, 1)[..., np.newaxis]
    picture = Image.fromarray(pixels.clip(0, 255).astype(np.uint8))
    return ImageOps.contain(picture, (SIDE - 8, SIDE - 8), Image.Resampling.LANCZOS)


def main():
    names = list(dict.fromkeys([*BARKS, "stem", *TREE_LEAVES, *TEXTURES]))
    rows = -(-len(names) // COLUMNS)
    sheet = Image.new("RGB", (COLUMNS * SIDE, rows * (SIDE + CAPTION)), "white")
    for number, name in enumerate(names):
        row, column = divmod(number, COLUMNS)
        middle, top, picture = column * SIDE + SIDE // 2, row * (SIDE + CAPTION), swatch(name)
        sheet.paste(picture, (middle - picture.width // 2, top + 4), picture)
        ImageDraw.Draw(sheet).text((middle, top + SIDE), name, "black", anchor="ma", font_size=18)
    sheet.save(Path(__file__).resolve().parent / "images" / "textures.jpg", quality=85)


if __name__ == "__main__":
    main()

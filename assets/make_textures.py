"""Draws the built-in textures: `python -m lsys.assets.make_textures`.

They are pale, as a material's colour multiplies them. Those for stems repeat without a seam.
"""

from pathlib import Path

import numpy as np
from PIL import Image

from lsys.assets.barks import BARKS
from lsys.assets.fields import Surface, normals_of
from lsys.assets.leaves import LEAVES
from lsys.assets.skins import SKINS
from lsys.support.arrays import Array, Floats


def pictures() -> dict[str, Array]:
    """The pixels of each file, by its name."""
    found = {}
    for draw in (*BARKS, *LEAVES, *SKINS):
        surface: Surface = draw()
        name = draw.__name__
        found[f"{name}.png"] = _to_bytes(surface.colour, 1 if surface.height is None else 3)
        if surface.height is not None:
            step = 8 if draw in BARKS else 4
            found[f"{name}_normal.png"] = _to_bytes(normals_of(surface.height), step)
        if surface.roughness is not None:
            found[f"{name}_roughness.png"] = _to_bytes(surface.roughness[::2, ::2], 5)
    return found


def _to_bytes(values: Floats, step: int) -> Array:
    """Only levels that are `step` apart are used, which is not seen and halves a file."""
    # The offset keeps a value such as a flat normal's 0.5 from lying just between two levels.
    levels = np.floor(values * 255 / step + 0.5013) * step
    return np.asarray(np.clip(levels, 0, 255).astype(np.uint8))


def main(folder: Path = Path(__file__).parent) -> None:
    for name, pixels in pictures().items():
        Image.fromarray(pixels).save(folder / name)


if __name__ == "__main__":
    main()

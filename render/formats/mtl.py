"""The material library of an OBJ file, and its pictures."""

from __future__ import annotations

import re
from collections import Counter
from pathlib import Path

import numpy as np

from lsys.geometry.materials import Colour, Material, Texture


def plain_name(name: str) -> str:
    return re.sub(r"[^\w.-]", "_", name) or "plant"


class Library:
    """Gathers the materials that an OBJ uses. `files` has the contents of all that goes with it."""

    def __init__(self, obj_path: Path) -> None:
        # Importers split a name at its spaces.
        self._stem = re.sub(r"[\s#]", "_", obj_path.stem)
        self.file_name = f"{self._stem}.mtl"
        self.files = {self.file_name: b""}
        self._names: dict[tuple[Material, Colour], str] = {}
        self._taken = Counter[str]()
        self._map_files: dict[tuple[Texture, float | None], str] = {}

    def name_of(self, material: Material, tint: Colour) -> str:
        if (material, tint) not in self._names:
            name = plain_name(material.name)
            if tint != material.colour:
                name += f"_{bytes(tint).hex()}"
            self._taken[name] += 1
            if self._taken[name] > 1:
                name += f"_{self._taken[name]}"
            self._names[material, tint] = name
            self.files[self.file_name] += self._entry(name, material, tint).encode()
        return self._names[material, tint]

    def _entry(self, name: str, material: Material, tint: Colour) -> str:
        colour = np.array(tint) / 255 * (material.texture.mean if material.texture else 1)
        lines = [
            f"newmtl {name}",
            "Kd {:.6f} {:.6f} {:.6f}".format(*colour),
            "Ks 0.2 0.2 0.2",
            f"Ns {1000 * (1 - material.roughness) ** 2:.1f}",  # as Blender reads it
            "illum 2",
        ]
        if material.texture:  # it replaces the colour, so each tint needs its own picture
            picture = f"{self._stem}_{name}.png"
            self.files[picture] = material.texture.png(tint)
            lines.append(f"map_Kd {picture}")
            if material.texture.has_holes:
                lines.append(f"map_d {picture}")
        if material.normal_map:
            picture = self._map_file(f"{name}.normal", material.normal_map)
            lines += [f"norm {picture}", f"map_Bump {picture}"]  # Blender reads only the second
        if material.roughness_map:
            picture = self._map_file(
                f"{name}.roughness", material.roughness_map, material.roughness
            )
            lines.append(f"map_Pr {picture}")
        return "\n".join(lines) + "\n\n"

    def _map_file(self, name: str, texture: Texture, roughness: float | None = None) -> str:
        """All tints share it. A map of roughness is grey, with the factor multiplied in."""
        if (key := (texture, roughness)) not in self._map_files:
            if roughness is not None:
                pixels = np.full_like(texture.pixels, 255)
                pixels[..., :3] = np.rint(texture.pixels[..., 1:2] * float(roughness))
                texture = Texture(pixels)
            self._map_files[key] = f"{self._stem}_{name}.png"
            self.files[self._map_files[key]] = texture.png()
        return self._map_files[key]

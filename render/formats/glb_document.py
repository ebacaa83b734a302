"""The container of a binary glTF file: lists of JSON entries, and one buffer of arrays."""

from __future__ import annotations

import json
import struct
from collections import defaultdict
from typing import Any, BinaryIO

import numpy as np

from lsys.errors import LsysError
from lsys.geometry.materials import Colour, Material, Texture, to_linear
from lsys.support.arrays import Array
from lsys.support.version import VERSION

Entry = dict[str, Any]
FLOAT, UINT, USHORT, UBYTE = "<f4", "<u4", "<u2", "u1"
VERTICES, INDICES = 34962, 34963
_COMPONENTS = {FLOAT: 5126, UINT: 5125, USHORT: 5123, UBYTE: 5121}
_SHAPES = {(): "SCALAR", (2,): "VEC2", (3,): "VEC3", (4,): "VEC4", (4, 4): "MAT4"}


class Document:
    """Each method that adds something returns its number in its list."""

    def __init__(self) -> None:
        self._lists: dict[str, list[Any]] = defaultdict(list)
        self._blocks: list[bytes | memoryview] = []
        self._size = 0
        self._materials: dict[tuple[Material, Colour, bool], int] = {}
        self._textures: dict[Texture, int] = {}

    def add(self, kind: str, entry: Entry) -> int:
        self._lists[kind].append(entry)
        return len(self._lists[kind]) - 1

    def require(self, extension: str) -> None:
        for kind in ("extensionsUsed", "extensionsRequired"):
            if extension not in self._lists[kind]:
                self._lists[kind].append(extension)

    def accessor(self, array: Array, kind: str, target: int | None = None, **more: Any) -> int:
        data = np.ascontiguousarray(array, kind).data.cast("B")
        entry = {
            "bufferView": self._view(data, target),
            "componentType": _COMPONENTS[kind],
            "count": len(array),
            "type": _SHAPES[array.shape[1:]],
        }
        return self.add("accessors", entry | more)

    def material(self, material: Material, tint: Colour, two_sided: bool) -> int:
        if (key := (material, tint, two_sided)) in self._materials:
            return self._materials[key]
        surface: Entry = {
            "baseColorFactor": [*to_linear(np.array(tint) / 255).round(7).tolist(), 1.0],
            "metallicFactor": 0.0,
            "roughnessFactor": material.roughness,
        }
        entry = {"name": material.name, "pbrMetallicRoughness": surface, "doubleSided": two_sided}
        if material.texture:
            surface["baseColorTexture"] = self._texture(material.texture)
            entry["alphaMode"] = "MASK" if material.texture.has_holes else "OPAQUE"
        if material.roughness_map:
            surface["metallicRoughnessTexture"] = self._texture(material.roughness_map)
        if material.normal_map:
            entry["normalTexture"] = self._texture(material.normal_map)
        self._materials[key] = self.add("materials", entry)
        return self._materials[key]

    def write(self, file: BinaryIO, roots: list[int]) -> None:
        document = {
            "asset": {"version": "2.0", "generator": f"lsys {VERSION}"},
            "scene": 0,
            "scenes": [{"nodes": roots}],
            "buffers": [{"byteLength": self._size}],
            **self._lists,
        }
        text = json.dumps(document, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        total = 28 + len(text) + self._size
        if total >= 2**32:
            raise LsysError("the mesh is over GLB's limit of 4 GB", hint="set --max-triangles")
        file.write(struct.pack("<4sIII4s", b"glTF", 2, total, len(text), b"JSON") + text)
        file.write(struct.pack("<I4s", self._size, b"BIN\0"))
        file.writelines(self._blocks)

    def _view(self, data: bytes | memoryview, target: int | None = None) -> int:
        view = {"buffer": 0, "byteOffset": self._size, "byteLength": len(data)}
        if target:
            view["target"] = target
        self._blocks += [data, bytes(-len(data) % 4)]
        self._size += len(data) + -len(data) % 4
        return self.add("bufferViews", view)

    def _texture(self, texture: Texture) -> Entry:
        if texture not in self._textures:
            image = {"bufferView": self._view(texture.png()), "mimeType": "image/png"}
            self._textures[texture] = self.add("textures", {"source": self.add("images", image)})
        return {"index": self._textures[texture]}

"""Binary glTF 2.0: a node for each object, whose mesh has a primitive for each material."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from lsys.appearance.shapes import NO_NODE
from lsys.geometry.materials import Colour, Material
from lsys.geometry.mesh import Assembly, Copies, Mesh, joined
from lsys.render.formats import glb_surfaces as surfaces
from lsys.render.formats import glb_wind
from lsys.render.formats.glb_document import FLOAT, Document, Entry
from lsys.render.formats.palettes import palette
from lsys.support.arrays import Array, Floats

if TYPE_CHECKING:
    from lsys.meshing.wind.sway import Sway

_INSTANCING = "EXT_mesh_gpu_instancing"
# Few programs read a colour for each instance, so an organ's copies are also grouped by colour.
_MOST_COLOUR_GROUPS = 4

Pieces = dict[Material, Mesh]


def write(
    file: BinaryIO,
    objects: Mapping[str, Assembly | Mesh],
    instances: bool = False,
    sway: Sway | None = None,
) -> None:
    """The objects share one frame, their materials and the skin of any `sway`.

    `instances` stores a repeated part once, and cannot go with a sway.
    """
    split = {name: _own_and_repeated(each, instances) for name, each in objects.items()}
    pieces = {name: surfaces.by_material(mesh) for name, (mesh, _) in split.items()}
    document, paints = Document(), _paints(pieces.values())
    skin, ground = glb_wind.add_skin(document, sway) if sway else (None, None)
    roots = [] if ground is None else [ground]
    for name, (mesh, repeated) in split.items():
        node: Entry = {"name": name}
        is_scenery = (mesh.nodes == NO_NODE).all()
        if pieces[name]:
            primitives = _primitives(document, pieces[name], paints)
            if sway and not is_scenery:
                node["skin"] = skin
                for primitive, piece in zip(primitives, pieces[name].values(), strict=True):
                    own = primitive["attributes"]
                    own |= glb_wind.attributes(document, sway, piece, "TEXCOORD_0" in own)
            node["mesh"] = document.add("meshes", {"name": name, "primitives": primitives})
        if repeated:
            node["children"] = [n for copies in repeated for n in _instanced(document, copies)]
        roots.append(document.add("nodes", node))
    document.write(file, roots)


def _own_and_repeated(each: Assembly | Mesh, instances: bool) -> tuple[Mesh, list[Copies]]:
    if isinstance(each, Mesh):
        return each, []
    if not instances:
        return each.flattened, []
    single = [copies.flattened() for copies in each.copies if len(copies) == 1]
    return joined([each.mesh, *single]), [copies for copies in each.copies if len(copies) > 1]


def _paints(objects: Iterable[Pieces]) -> dict[Material, tuple[Colour, bool]]:
    """For each material, a colour that suits all its uses, and whether any needs two sides."""
    uses = defaultdict(list)
    for pieces in objects:
        for material, mesh in pieces.items():
            uses[material].append(mesh)
    return {
        material: (
            surfaces.brightest(np.array([surfaces.brightest(mesh.tints) for mesh in meshes])),
            any(mesh.sheet.any() for mesh in meshes),
        )
        for material, meshes in uses.items()
    }


def _primitives(
    document: Document, pieces: Pieces, paints: dict[Material, tuple[Colour, bool]]
) -> list[Entry]:
    primitives = []
    for material, mesh in pieces.items():
        base, two_sided = paints[material]
        primitive = surfaces.geometry(document, mesh, material)
        primitive["material"] = document.material(material, base, two_sided)
        if (mesh.tints != np.array(base, np.uint8)).any():
            primitive["attributes"]["COLOR_0"] = surfaces.shades(document, mesh.tints, base)
        primitives.append(primitive)
    return primitives


def _instanced(document: Document, copies: Copies) -> list[int]:
    """Nodes for the copies. Instances cannot nest, so a branch has its leaves in its mesh."""
    document.require(_INSTANCING)
    pieces, poses = surfaces.by_material(copies.part.flattened), _poses(copies)

    def node(primitives: list[Entry], columns: dict[str, Array]) -> int:
        mesh = document.add("meshes", {"name": copies.name, "primitives": primitives})
        attributes = {name: document.accessor(column, FLOAT) for name, column in columns.items()}
        extensions = {_INSTANCING: {"attributes": attributes}}
        return document.add("nodes", {"name": copies.name, "mesh": mesh, "extensions": extensions})

    if copies.tints is None:
        return [node(_primitives(document, pieces, _paints([pieces])), poses)]
    shapes = {material: surfaces.geometry(document, m, material) for material, m in pieces.items()}
    colours, groups = palette(copies.tints, _MOST_COLOUR_GROUPS)
    nodes = []
    for group in range(len(colours)):
        tints = copies.tints[groups == group]
        base = surfaces.brightest(tints)
        columns = {name: column[groups == group] for name, column in poses.items()}
        if (tints != base).any():
            columns["_COLOR_0"] = surfaces.shares(tints, base)
        primitives = [
            shapes[material] | {"material": document.material(material, base, bool(m.sheet.any()))}
            for material, m in pieces.items()
        ]
        nodes.append(node(primitives, columns))
    return nodes


def _poses(copies: Copies) -> dict[str, Floats]:
    from scipy.spatial.transform import Rotation

    # A quaternion cannot mirror, but a mirror is a rotation times a scale of -1.
    signs = np.where(np.linalg.det(copies.rotations) < 0, -1.0, 1.0)
    # SciPy takes a matrix that has drifted by rounding for a rotation close to it.
    turns = Rotation.from_matrix(copies.rotations * signs[:, np.newaxis, np.newaxis])
    scales = copies.sizes * signs[:, np.newaxis]
    return {"TRANSLATION": copies.positions, "ROTATION": turns.as_quat(), "SCALE": scales}

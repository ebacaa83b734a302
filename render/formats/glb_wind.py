"""A sway in glTF: a skin, its looping animation, and data for engines' own shaders."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from lsys.geometry.mesh import Mesh
from lsys.meshing.wind.options import LOOP_SECONDS
from lsys.render.formats import glb_surfaces as surfaces
from lsys.render.formats.glb_document import FLOAT, UBYTE, VERTICES, Document, Entry
from lsys.support.arrays import Floats

if TYPE_CHECKING:
    from lsys.meshing.wind.sway import Sway

_KEYS_A_SECOND = 12


def add_skin(document: Document, sway: Sway) -> tuple[int, int]:
    """Returns the skin, and the node of its root. At rest no joint is turned."""
    parents, pivots = sway.joints.parents, sway.pivots
    offsets = pivots - pivots[np.maximum(parents, 0)]
    entries: list[Entry] = [{"name": "ground"}]
    entries += [
        {"name": f"wind_{k}", "translation": offsets[k].tolist()} for k in range(1, len(parents))
    ]
    nodes = [document.add("nodes", entry) for entry in entries]
    for node, parent in zip(nodes[1:], parents[1:], strict=True):
        entries[parent].setdefault("children", []).append(node)
    unbind = np.tile(np.eye(4), (len(nodes), 1, 1))
    unbind[:, 3, :3] = -pivots  # glTF stores a matrix by columns
    skin = {"joints": nodes, "inverseBindMatrices": document.accessor(unbind, FLOAT)}
    if len(nodes) > 1:
        _add_animation(document, sway, nodes, offsets)
    return document.add("skins", skin | {"name": "wind", "skeleton": nodes[0]}), nodes[0]


def _add_animation(document: Document, sway: Sway, nodes: list[int], offsets: Floats) -> None:
    from scipy.spatial.transform import Rotation

    moments = np.linspace(0, 1, LOOP_SECONDS * _KEYS_A_SECOND + 1)
    times = document.accessor(moments * LOOP_SECONDS, FLOAT, min=[0], max=[LOOP_SECONDS])
    moves, slide = sway.motion(moments), sway.joints.slide
    samplers: list[Entry] = []
    channels = []
    for joint in range(1, len(nodes)):
        own = moves[:, joint]
        keys = offsets[joint] + own if slide else Rotation.from_rotvec(own).as_quat()
        target = {"node": nodes[joint], "path": "translation" if slide else "rotation"}
        channels.append({"sampler": len(samplers), "target": target})
        samplers.append({"input": times, "output": document.accessor(keys, FLOAT)})
    document.add("animations", {"name": "wind", "samplers": samplers, "channels": channels})


def attributes(document: Document, sway: Sway, mesh: Mesh, has_uvs: bool) -> dict[str, int]:
    """Shader data goes in texture coordinates, since importers drop attributes of other names."""
    joints, weights = sway.weights(mesh)
    data = sway.shader_data(mesh)
    found = {
        "JOINTS_0": document.accessor(joints, UBYTE, VERTICES),
        "WEIGHTS_0": document.accessor(weights, UBYTE, VERTICES, normalized=True),
    }
    if not has_uvs:  # the sets must be numbered from 0
        found["TEXCOORD_0"] = surfaces.coordinates(document, mesh.uvs)
    for name, pair in (
        ("TEXCOORD_1", (data.flexibility, data.phase)),
        ("TEXCOORD_2", (data.level, data.limb_flexibility)),
    ):
        found[name] = document.accessor(np.column_stack(pair), FLOAT, VERTICES)
    return found

"""Reads a GLB as the glTF specification says to, with none of the code that wrote it."""

import io
import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image
from scipy.spatial.transform import Rotation
from support import ROOT, glb_document, needs

VALIDATOR = ROOT / "node_modules" / "gltf-validator"
VALIDATE = """
const data = new Uint8Array(require("fs").readFileSync(process.argv[2]));
const ignoredIssues = ["UNUSED_OBJECT", "UNSUPPORTED_EXTENSION"];
require(process.argv[1]).validateBytes(data, {maxIssues: 50, ignoredIssues})
    .then(report => console.log(JSON.stringify(report.issues.messages)));
"""
COMPONENTS = {5121: "u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}


def validator_issues(path):
    """The errors and warnings of Khronos's validator."""
    needs(shutil.which("node") and VALIDATOR.exists(), "`npm install --no-save gltf-validator`")
    line = ["node", "-e", VALIDATE, str(VALIDATOR), str(path)]
    messages = json.loads(subprocess.run(line, capture_output=True, check=True).stdout)
    return [message for message in messages if message["severity"] <= 1]


def matrices(translation=(0, 0, 0), rotation=(0, 0, 0, 1), scale=(1, 1, 1)):
    turns = Rotation.from_quat(np.array(rotation, float)).as_matrix()
    result = np.zeros((*turns.shape[:-2], 4, 4))
    result[..., :3, :3] = turns * np.asarray(scale)[..., np.newaxis, :]
    result[..., :3, 3], result[..., 3, 3] = translation, 1
    return result


class Glb(dict):
    def __init__(self, path):
        super().__init__(glb_document(path))
        data = Path(path).read_bytes()
        self.binary = data[28 + int.from_bytes(data[12:16], "little") :]

    def view(self, number):
        view = self["bufferViews"][number]
        return self.binary[view["byteOffset"] :][: view["byteLength"]]

    def array(self, number):
        accessor = self["accessors"][number]
        values = np.frombuffer(
            self.view(accessor["bufferView"]), COMPONENTS[accessor["componentType"]]
        )
        if accessor.get("normalized"):
            values = values / np.iinfo(values.dtype).max
        return values.reshape(accessor["count"], -1)

    def picture(self, reference):
        image = self["images"][self["textures"][reference["index"]]["source"]]
        return np.asarray(Image.open(io.BytesIO(self.view(image["bufferView"]))))

    def primitives(self, name=None):
        """Each with its node; all of them, or those of the nodes of one name."""
        for node in self["nodes"]:
            if "mesh" in node and name in (None, node["name"]):
                for primitive in self["meshes"][node["mesh"]]["primitives"]:
                    yield node, primitive

    def attribute(self, attribute, name=None):
        return np.concatenate(
            [self.array(p["attributes"][attribute]) for _, p in self.primitives(name)]
        )

    def instances(self, node):
        extension = node.get("extensions", {}).get("EXT_mesh_gpu_instancing", {})
        return {key: self.array(k) for key, k in extension.get("attributes", {}).items()}

    def placements(self, node):
        if not (own := self.instances(node)):
            return np.eye(4)[np.newaxis]
        return matrices(own["TRANSLATION"], own["ROTATION"], own["SCALE"])

    def triangles(self, name=None):
        """(n, 3, 3), with every instance in its place."""
        found = []
        for node, primitive in self.primitives(name):
            points = self.array(primitive["attributes"]["POSITION"])
            corners = points[self.array(primitive["indices"]).reshape(-1, 3)]
            found += [corners @ m[:3, :3].T + m[:3, 3] for m in self.placements(node)]
        return np.concatenate(found)

    def skinned(self, key, name=None):
        """The vertices at one key of the animation, or with None at rest."""
        poses = [{k: n[k] for k in ("translation", "rotation") if k in n} for n in self["nodes"]]
        for channel in [] if key is None else self["animations"][0]["channels"]:
            keys = self.array(self["animations"][0]["samplers"][channel["sampler"]]["output"])
            poses[channel["target"]["node"]][channel["target"]["path"]] = keys[key]
        world = {}

        def place(number, above):
            world[number] = above @ matrices(**poses[number])
            for child in self["nodes"][number].get("children", []):
                place(child, world[number])

        for root in self["scenes"][0]["nodes"]:
            place(root, np.eye(4))
        (skin,) = self["skins"]
        unbind = self.array(skin["inverseBindMatrices"]).reshape(-1, 4, 4).transpose(0, 2, 1)
        joints = np.array([world[number] for number in skin["joints"]]) @ unbind
        points = np.insert(self.attribute("POSITION", name), 3, 1, axis=1)
        own, weights = self.attribute("JOINTS_0", name), self.attribute("WEIGHTS_0", name)
        return np.einsum("nk,nkij,nj->ni", weights, joints[own], points, optimize=True)[:, :3]

    def colours(self):
        """All that occur before any texture, as sRGB bytes."""
        found = set()
        for node, primitive in self.primitives():
            surface = self["materials"][primitive["material"]]["pbrMetallicRoughness"]
            linear = np.array([surface["baseColorFactor"][:3]])
            if "COLOR_0" in primitive["attributes"]:
                linear = linear * self.array(primitive["attributes"]["COLOR_0"])[:, :3]
            linear = linear * self.instances(node).get("_COLOR_0", 1)
            srgb = np.where(linear > 0.0031308, 1.055 * linear ** (1 / 2.4) - 0.055, 12.92 * linear)
            found |= set(map(tuple, np.rint(255 * srgb).astype(int).tolist()))
        return found

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import trimesh
from glb_reader import Glb, validator_issues
from PIL import Image
from scipy.spatial.transform import Rotation
from support import grow, parse

import lsys
from lsys.appearance.organs import sphere
from lsys.geometry.materials import WHITE, Material, Texture
from lsys.geometry.mesh import Assembly, Copies, plain_mesh
from lsys.render import export
from lsys.render.formats import glb, obj

pytestmark = pytest.mark.usefixtures("folder")

RAMP = "axiom: for i in range(200) do @Color(i / 255, 0.2, 0) F /(40) ~leaf end"


def written(objects, instances=False):
    with open("a.glb", "wb") as file:
        glb.write(file, objects, instances)
    return Glb("a.glb")


def library_colours(path):
    lines = Path(path).read_text().splitlines()
    return np.array([line.split()[1:] for line in lines if line.startswith("Kd")], float) * 255


def test_a_glb_has_a_material_for_each_of_the_grammars_and_every_tint():
    grow(RAMP, 0).export("ramp.glb")
    file = Glb("ramp.glb")
    assert sorted(material["name"] for material in file["materials"]) == ["leaf", "plain"]
    assert len(file["nodes"]) == 1
    assert file.colours() == {(red, 51, 0) for red in range(200)}


def test_near_shades_take_a_byte_a_channel_and_one_colour_takes_none():
    grow("axiom: F @Color(0.3, 0.6, 0.2) ~leaf @Color(0.4, 0.5, 0.2) ~leaf", 0).export("a.glb")
    file = Glb("a.glb")
    wood, leaves = (primitive["attributes"] for _, primitive in file.primitives())
    assert "COLOR_0" not in wood
    assert file["accessors"][leaves["COLOR_0"]]["componentType"] == 5121
    assert {(77, 153, 51), (102, 128, 51)} < file.colours()


def test_instances_keep_their_places_and_tints():
    plant = grow(RAMP, 0)
    plant.export("merged.glb", up="z", scale=2)
    plant.export("shared.glb", up="z", scale=2, instances=True)
    merged, shared = Glb("merged.glb"), Glb("shared.glb")
    assert np.allclose(
        *(np.sort(f.triangles().reshape(-1, 3), 0) for f in (merged, shared)), 0, 1e-3
    )
    leaves = [node for node in shared["nodes"] if node["name"] == "leaf"]
    assert len(leaves) <= 4
    assert sum(len(shared.placements(node)) for node in leaves) == 200
    shared["nodes"] = leaves
    assert shared.colours() == {(red, 51, 0) for red in range(200)}
    assert shared["extensionsRequired"] == ["EXT_mesh_gpu_instancing"]
    assert validator_issues("shared.glb") == []


@pytest.mark.parametrize("handedness", [1, -1])
def test_stretched_instances_whose_matrices_mirror_or_have_drifted(handedness):
    random = np.random.RandomState(0)
    turns = Rotation.from_rotvec(random.normal(size=(5, 3))).as_matrix() * [handedness, 1, 1]
    turns += 1e-7 * random.normal(size=turns.shape)
    part = Assembly(sphere(Material("plain", WHITE), 3))
    scales, stretches = np.arange(1.0, 6), random.uniform(0.5, 2, (5, 3))
    copies = Copies("ball", part, turns, scales, np.zeros((5, 3)), np.arange(5), None, stretches)
    file = written({"plant": Assembly(part.mesh, [copies])}, instances=True)
    (node,) = (node for node in file["nodes"] if node["name"] == "ball")
    expected = turns @ [np.diag(row) for row in scales[:, None] * stretches]
    assert np.allclose(file.placements(node)[:, :3, :3], expected, atol=1e-5)


def test_substructures_are_merged_until_they_are_too_large(monkeypatch):
    plant = parse("axiom: A\nA -> F [+A] [-A]").grow(7, substructures=1)
    plant.export("small.glb")
    assert len(Glb("small.glb").triangles()) == len(plant.mesh().faces)
    assert "extensionsUsed" not in Glb("small.glb")
    monkeypatch.setattr(export, "_MOST_MERGED", 100)
    with pytest.warns(UserWarning, match="as with --instances"):
        plant.export("large.glb")
    assert "extensionsUsed" in Glb("large.glb")


def test_only_a_glb_has_instances():
    with pytest.raises(lsys.LsysError, match=r"--instances applies to \.glb"):
        grow("axiom: F", 0).export("a.obj", instances=True)


def test_an_obj_shows_a_ramp_in_a_few_materials():
    grow("axiom: for i in range(256) do @Color(i / 255, 0, 0) F end", 0).export("ramp.obj")
    parts = trimesh.load_scene("ramp.obj").geometry.values()
    assert 6 <= len(parts) <= 12
    for part in parts:  # the segment at a height of y has a red of y
        assert np.abs(part.vertices[:, 1] - part.visual.material.diffuse[0]).max() <= 29


def test_an_obj_merges_shades_and_keeps_a_rare_colour():
    shades = "for i in range(300) do @Color(0.2, 0.5 + i / 3000, 0.1) F end"
    grow(f"axiom: {shades} @Color(1, 0, 0) F", 0).export("a.obj")
    green, red = sorted(library_colours("a.mtl").tolist())
    assert (green, red) == (pytest.approx([51, 140, 26], abs=1), [255, 0, 0])


def test_objects_keep_their_names_and_share_their_materials():
    plant = grow("axiom: @Material(bark) F @Color(0.1, 0.5, 0) ~leaf F @Color(0, 0.4, 0) ~leaf", 0)
    meshes = {"a_LOD0": plant.mesh(sides=9), "a_LOD1": plant.mesh(sides=3)}
    file = written(meshes)
    assert [file["nodes"][root]["name"] for root in file["scenes"][0]["nodes"]] == list(meshes)
    assert len(file["materials"]) == 2
    obj.write(Path("a.obj"), meshes)
    lines = [line.split() for line in Path("a.obj").read_text().splitlines()]
    assert len(library_colours("a.mtl")) == len(meshes["a_LOD0"].by_paint())
    points, normals = (np.array([r[1:] for r in lines if r[0] == k], float) for k in ("v", "vn"))
    second = lines[lines.index(["o", "a_LOD1"]) :]
    corners = np.array([c.split("/") for row in second if row[0] == "f" for c in row[1:]], int) - 1
    mesh = meshes["a_LOD1"]
    faces = np.concatenate([faces for _, _, faces in mesh.by_paint()]).ravel()
    assert points[corners[:, 0]] == pytest.approx(mesh.vertices[faces], abs=1e-5)
    assert normals[corners[:, 2]] == pytest.approx(mesh.normals[faces], abs=0.01)
    assert len(file.triangles("a_LOD1")) == len(mesh.faces)


def rough_square(mirror=1):
    """It faces z, with u along x (or against it) and v along y."""
    relief = Texture(np.full((4, 4, 4), [100, 140, 250, 255], np.uint8))
    gloss = Texture(np.full((4, 4, 4), [0, 200, 0, 255], np.uint8))
    material = Material("rough", WHITE, None, 0.5, normal_map=relief, roughness_map=gloss)
    points = np.array([[0.0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
    faces = np.array([[0, 1, 2], [0, 2, 3]])
    return plain_mesh(points, faces, material, True, points[:, :2] * [mirror, 1])


@pytest.mark.parametrize("mirror", [1, -1])
def test_a_glb_has_maps_of_relief_and_roughness_with_tangents(mirror):
    file = written({"square": rough_square(mirror)})
    (material,) = file["materials"]
    assert file.picture(material["normalTexture"])[0, 0].tolist() == [100, 140, 250]
    assert (
        file.picture(material["pbrMetallicRoughness"]["metallicRoughnessTexture"])[0, 0, 1] == 200
    )
    # The normal crossed with the tangent, times its sign, must point to the picture's top.
    assert file.attribute("TANGENT").tolist() == [[mirror, 0, 0, mirror]] * 4
    assert validator_issues("a.glb") == []


def test_tangents_are_sound_where_a_texture_is_squeezed_to_a_point():
    square = rough_square()
    written({"square": replace(square, uvs=square.uvs * 0)})
    assert validator_issues("a.glb") == []


def test_an_obj_has_maps_of_relief_and_roughness():
    obj.write(Path("a.obj"), {"square": rough_square()})
    entries = dict(line.split(" ", 1) for line in Path("a.mtl").read_text().splitlines() if line)
    assert entries["norm"] == entries["map_Bump"]
    assert Image.open(entries["norm"]).getpixel((0, 0)) == (100, 140, 250)
    assert Image.open(entries["map_Pr"]).getpixel((0, 0)) == (100, 100, 100)
    assert "\nvt 1" in Path("a.obj").read_text()

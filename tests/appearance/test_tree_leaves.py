import numpy as np
import pytest
from PIL import Image
from support import failure, grow

from lsys.appearance.organs import COARSEST
from lsys.appearance.textures import built_in_texture
from lsys.appearance.tree_leaves import tree_leaf
from lsys.geometry.materials import WHITE, Material
from lsys.geometry.mesh import face_vectors
from lsys.language.alphabet import TREE_LEAVES


def is_covered(mesh, points):
    """Whether each point of the texture lies on a triangle."""
    corners = mesh.uvs[mesh.faces]
    edges, offsets = np.roll(corners, -1, axis=1) - corners, points[:, None, None] - corners
    sides = edges[..., 0] * offsets[..., 1] - edges[..., 1] * offsets[..., 0]
    return (sides >= -1e-7).all(axis=2).any(axis=1)


@pytest.mark.parametrize("coarseness", range(COARSEST + 1))
@pytest.mark.parametrize("name", TREE_LEAVES)
def test_a_few_triangles_show_the_whole_leaf_undistorted(name, coarseness):
    texture = built_in_texture(name)
    leaf = tree_leaf(name, Material(name, WHITE, texture), coarseness)
    solid = texture.pixels[::-1, :, 3] >= 128
    points = (np.argwhere(solid)[::5] + 0.5) / solid.shape
    assert len(leaf.body.faces) <= (8, 6, 4)[coarseness]
    assert 0 <= leaf.body.uvs.min() <= leaf.body.uvs.max() <= 1
    assert is_covered(leaf.body, points[:, ::-1]).mean() > 0.998
    cards = len(leaf.body.faces) / 2 if name == "spruce_shoot" else 1
    assert leaf.solid_area == pytest.approx(cards * solid.sum() / len(solid) ** 2, rel=0.05)


def test_a_leaf_faces_up_with_its_tip_curled_down():
    mesh = grow("axiom: ~oak_leaf", 0).mesh()
    assert (face_vectors(mesh.vertices, mesh.faces)[:, 2] > 0).all()
    assert mesh.vertices[mesh.uvs[:, 1] == 1, 2].max() < -0.2


def test_weight_and_light_count_only_what_is_opaque():
    plant = grow("axiom: F &(90) ~oak_leaf(2)", 0)
    assert plant.tree().leaf_area < 0.75 * grow("axiom: ~oak_leaf(2)", 0).mesh().area
    assert plant.light().leaf_area == pytest.approx(plant.tree().leaf_area, rel=0.01)


def test_a_colour_or_a_material_restyles_a_leaf_and_leaves_its_outline():
    plain = grow("axiom: ~maple_leaf", 0).mesh()
    for before in ("axiom: @Color(1, 0, 0)", "material maple_leaf: color = [1, 0, 0]\naxiom:"):
        red = grow(f"{before} ~maple_leaf", 0).mesh()
        assert red.tints[0].tolist() == [255, 0, 0]
        assert red.materials[0].texture is plain.materials[0].texture
    glossy = grow("material maple_leaf: roughness = 0.1\naxiom: ~maple_leaf", 0).mesh()
    assert (glossy.materials[0].roughness, *glossy.tints[0]) == (0.1, *plain.tints[0])


def test_a_leaf_takes_a_picture_of_the_users(folder):
    Image.new("RGB", (1, 1), "red").save("red.png")
    plant = grow('material elm_leaf: texture = "red.png"\naxiom: ~elm_leaf', 0)
    assert plant.tree().leaf_area == pytest.approx(plant.mesh().area)


def test_a_files_own_names_hide_the_ready_ones():
    own = "material oak_leaf: color = [0, 1, 0]\n"
    own += "organ oak_leaf: outline = [0, 0.25, 0], material = oak_leaf"
    plant = grow(f"{own}\naxiom: ~oak_leaf(2)", 0)
    assert plant.tree().leaf_area == pytest.approx(1)
    assert plant.mesh().materials[0].texture is None


@pytest.mark.parametrize("organ", ["lime_leaf", "fruit"])
def test_a_declared_organ_may_be_like_a_built_in_one(organ):
    named, plain = (
        grow(text, 0) for text in (f"organ o: like = {organ}\naxiom: ~o(2)", f"axiom: ~{organ}(2)")
    )
    assert (named.mesh().vertices == plain.mesh().vertices).all()
    assert (named.mesh().colors == plain.mesh().colors).all()
    assert named.tree().leaf_area == plain.tree().leaf_area


@pytest.mark.parametrize(
    ("options", "message", "hint"),
    [
        ("like = oakleaf", "name of a built-in organ", "`oak_leaf`"),
        ("like = 3", "name of a built-in organ", "they are leaf, "),
        ("like = oak_leaf, curl = 5", "`curl` cannot go with `like`", "remove it"),
    ],
)
def test_a_wrong_likeness_is_explained(options, message, hint):
    error = failure(f"organ o: {options}\naxiom: ~o")
    assert message in error.message
    assert hint in error.hint

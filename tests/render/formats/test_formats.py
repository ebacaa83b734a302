import csv
import io
from xml.etree import ElementTree

import numpy as np
import pytest
import trimesh
from PIL import Image
from support import case, glb_document, grow

import lsys
from lsys.render.formats.numerals import write_rows

MESHES = ["obj", "ply", "glb", "stl"]
pytestmark = pytest.mark.usefixtures("folder")


def exported(text, name, **options):
    grow(text, 0).export(name, **options)
    return trimesh.load(name, force="mesh")


@pytest.mark.parametrize(
    ("ending", "as_text"), [*((e, False) for e in MESHES), ("ply", True), ("stl", True)]
)
def test_a_prism_reloads_watertight_with_its_volume(ending, as_text):
    mesh = exported("axiom: !(2) FF", f"prism.{ending}", sides=8, ascii=as_text)
    assert mesh.is_watertight
    assert mesh.volume == pytest.approx(5.656854, abs=1e-6)
    assert mesh.bounds[:, 2 if ending == "stl" else 1] == pytest.approx([0, 2])


@pytest.mark.parametrize("as_text", [False, True])
@pytest.mark.parametrize("up", ["y", "z"])
def test_stl_normals_point_outward_and_agree_with_the_winding(folder, as_text, up):
    """The file is read here, since trimesh replaces normals that it disagrees with."""
    grow("axiom: !(2) FF", 0).export("prism.stl", sides=8, ascii=as_text, up=up)
    data = (folder / "prism.stl").read_bytes()
    if as_text:
        lines = [line.split() for line in data.decode().splitlines()]
        rows = np.array([line[-3:] for line in lines if line[0] in ("facet", "vertex")], float)
    else:
        rows = np.frombuffer(data, [("rows", "<f4", (4, 3)), ("spare", "<u2")], offset=84)["rows"]
    normals, a, b, c = rows.reshape(-1, 4, 3).swapaxes(0, 1)
    centre = [0, 1, 0] if up == "y" else [0, 0, 1]
    assert ((normals * (a - centre)).sum(axis=1) > 0.9).all()
    winding = np.cross(b - a, c - a)
    assert normals == pytest.approx(winding / np.linalg.norm(winding, axis=1)[:, None], abs=1e-4)


def test_colours_are_srgb_but_linear_in_glb(folder):
    text = "axiom: @Color(128/255, 128/255, 128/255) F(2)"
    assert (exported(text, "grey.ply").visual.vertex_colors[:, :3] == 128).all()
    assert exported(text, "grey.obj").visual.material.diffuse[:3].tolist() == [128] * 3
    exported(text, "grey.glb")
    factor = glb_document("grey.glb")["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"]
    assert factor == pytest.approx([0.21586] * 3 + [1], abs=1e-5)


@pytest.mark.parametrize("ending", MESHES)
def test_pose_and_size(ending):
    text = "axiom: F(2) -F ~bud(1)"
    assert exported(text, f"a.{ending}", up="z", scale=3).bounds[1, [0, 2]] == pytest.approx(
        [6, 6.7], abs=0.15
    )
    assert np.ptp(exported(text, f"a.{ending}", up="y", height=7).bounds[:, 1]) == pytest.approx(7)


@pytest.mark.parametrize("ending", ["obj", "ply", "glb"])
def test_a_mesh_past_16_bits_reloads_whole(ending):
    plant = case("plant").grow(8)
    plant.export(f"large.{ending}", sides=8)
    mesh, loaded = plant.mesh(sides=8), trimesh.load(f"large.{ending}", force="mesh", process=False)
    assert len(mesh.vertices) > 65_536
    assert np.abs(loaded.triangles - mesh.vertices[mesh.faces]).max() < 1e-4


def test_obj_has_normals_a_group_for_each_material_and_its_textures(folder):
    grow("axiom: @Material(bark) F ~leaf @Color(1, 0, 0) ~leaf @Material(plain) F", 0).export(
        "my tree.obj"
    )
    lines = (folder / "my tree.obj").read_text().splitlines()
    groups = [line[2:] for line in lines if line.startswith("g ")]
    assert sorted(groups) == ["bark", "leaf", "leaf_ff0000", "plain"]
    library = (folder / lines[0].removeprefix("mtllib ")).read_text().splitlines()
    assert [line[7:] for line in library if line.startswith("newmtl")] == groups
    textures = [Image.open(line[7:]) for line in library if line.startswith("map_Kd")]
    assert sorted(np.asarray(image)[..., 1].max() == 0 for image in textures) == [
        False,
        False,
        True,
    ]
    normals = np.array([line.split()[1:] for line in lines if line.startswith("vn ")], float)
    assert np.linalg.norm(normals, axis=1) == pytest.approx(1, abs=1e-4)


FLAG = (
    'material flag: texture = "flag.png"\n'
    "organ sheet: outline = [0.5, 0.5], material = flag\naxiom: ~sheet"
)


def save_flag():
    """Red at the top left, green at the top right, blue below, with a hole in one corner."""
    pixels = np.full((16, 16, 4), [0, 0, 255, 255], np.uint8)
    pixels[:8, :8], pixels[:8, 8:], pixels[12:, 12:] = [255, 0, 0, 255], [0, 255, 0, 255], 0
    Image.fromarray(pixels).save("flag.png")


@pytest.mark.parametrize("ending", ["obj", "glb"])
def test_a_texture_is_the_right_way_up(ending):
    save_flag()
    mesh = exported(FLAG, f"flag.{ending}")
    material = mesh.visual.material
    image = material.baseColorTexture if ending == "glb" else material.image
    colours = trimesh.visual.uv_to_color(0.1 + 0.8 * mesh.visual.uv, image)
    seen = {
        (x > 0, y > 0.5): tuple(c)
        for (x, y, _), c in zip(mesh.vertices, colours.tolist(), strict=True)
    }
    assert seen[False, True] == (255, 0, 0, 255)
    assert seen[True, True] == (0, 255, 0, 255)
    assert seen[False, False] == (0, 0, 255, 255)
    assert seen[True, False][3] == 0


def test_a_picture_shows_the_texture_and_its_holes():
    save_flag()
    grow(FLAG, 0).render("sheet.png", size=100, background="transparent")
    pixels = np.asarray(Image.open("sheet.png"))
    assert [pixels[y, x, :3].argmax() for y, x in ((20, 20), (20, 80), (80, 20))] == [0, 1, 2]
    assert pixels[88, 88, 3] == 0


def test_glb_has_two_sided_leaves():
    save_flag()
    grow(FLAG + " for i in range(50) do F /(40) ~leaf end", 0).export("leaves.glb")
    document = glb_document("leaves.glb")
    materials = {material["name"]: material for material in document["materials"]}
    assert (materials["leaf"]["doubleSided"], materials["plain"]["doubleSided"]) == (True, False)
    assert materials["flag"]["alphaMode"] == "MASK"
    assert (len(document["meshes"]), len(document["nodes"])) == (1, 1)


@pytest.mark.parametrize("ending", ["obj", "ply", "glb"])
def test_an_organ_from_a_file_keeps_its_shape_and_colour(ending):
    grow("axiom: @Color(0.8, 0.2, 0.4) !(0.5) F", 0).export(f"peg.{ending}", sides=4)
    mesh = grow(f'organ peg: mesh = "peg.{ending}"\naxiom: f(5) -(90) ~peg(2)', 0).mesh()
    assert mesh.bounds == pytest.approx(np.array([[0, 4.5, -0.5], [2, 5.5, 0.5]]), abs=1e-5)
    assert np.abs(mesh.colors.astype(int) - [204, 51, 102]).max() <= 2
    assert not mesh.sheet.any()


@pytest.mark.parametrize("ending", ["obj", "glb"])
def test_an_organ_from_a_file_keeps_its_texture(ending):
    save_flag()
    grow(FLAG, 0).export(f"sheet.{ending}")
    original, mesh = (
        grow(FLAG, 0).mesh(),
        grow(f'organ own: mesh = "sheet.{ending}"\naxiom: ~own', 0).mesh(),
    )
    assert mesh.uvs[mesh.faces] == pytest.approx(original.uvs[original.faces])
    assert (mesh.materials[0].texture.pixels == original.materials[0].texture.pixels).all()


@pytest.mark.parametrize(
    ("line", "content", "said"),
    [
        ('material m: texture = "x.png"', None, "x.png is missing"),
        ('material m: texture = "x.png"', b"\x89PNG broken", "not a picture"),
        ('material m:\norgan leaf: mesh = "x.obj"', None, "x.obj is missing"),
        ('material m:\norgan leaf: mesh = "x.obj"', b"v 0 0 0", "no triangles"),
        (
            'material m:\norgan leaf: mesh = "x.obj"',
            b"v 0 0 0\nv 0 1 nan\nv 1 0 0\nf 1 2 3",
            "not a finite number",
        ),
        ('material m:\norgan leaf: mesh = "x.ply"', b"ply\nbroken", "cannot be read"),
        ('material m:\norgan leaf: mesh = "x.glb"', b"glTF broken", "cannot be read"),
    ],
)
def test_a_missing_or_broken_file_leaves_nothing_behind(folder, line, content, said):
    if content:
        (folder / line.split('"')[1]).write_bytes(content)
    before = set(folder.iterdir())
    with pytest.raises(lsys.LsysError, match=said) as caught:
        grow(f"{line}\naxiom: @Material(m) F ~leaf", 0).export("out.obj")
    assert caught.value.place is not None
    assert set(folder.iterdir()) == before


def test_too_many_triangles_are_refused(folder):
    with pytest.raises(lsys.LsysError, match="more than the limit of 50,000,000"):
        grow("axiom: for i in range(3e5) do F end", 0).export("out.ply", sides=256)
    assert not list(folder.iterdir())


@pytest.mark.parametrize(
    "make",
    [
        lambda: grow("axiom: F[+F][-F]", 0),
        lambda: grow("axiom: F f [+f ~leaf] F {f+f+f} f(2) @O(0.5) ~fruit(0.3) ~flower", 0),
        lambda: lsys.example("starter").grow(4),
        lambda: lsys.example("ternary").grow(),
    ],
)
@pytest.mark.parametrize("ending", ["stl", "obj"])
def test_a_solid_is_one_closed_body(make, ending):
    plant = make()
    plant.export(f"solid.{ending}", solid=True, up="y")
    mesh = trimesh.load(f"solid.{ending}", force="mesh")
    assert mesh.is_volume
    assert mesh.body_count == 1
    assert np.abs(mesh.bounds - plant.mesh().bounds).max() < 0.04 * plant.skeleton().size


def test_a_solid_has_a_flat_foot_and_the_grammars_diameter():
    solid = exported("width: 0.3\naxiom: F [+(40) F] F", "tree.stl", solid=True)
    on_the_bed = np.abs(solid.triangles[..., 2]).max(axis=1) < 1e-6
    assert solid.bounds[0, 2] == pytest.approx(0, abs=1e-6)
    assert solid.area_faces[on_the_bed].sum() == pytest.approx(np.pi * 0.15**2, rel=0.02)
    section = trimesh.intersections.mesh_plane(solid, [0, 0, 1], [0, 0, 0.5]).reshape(-1, 3)
    assert np.ptp(section[:, :2], axis=0) == pytest.approx([0.3, 0.3], rel=0.015)


def test_a_base_plate_has_its_diameter_and_keeps_the_height():
    solid = exported("axiom: F [+(10) F] F", "tree.stl", solid=True, height=80, base=30)
    assert (solid.is_volume, solid.body_count) == (True, 1)
    assert solid.bounds == pytest.approx(np.array([[-15, -15, 0], [15, 15, 80]]), abs=0.05)


def test_a_solid_keeps_its_roots():
    solid = exported("axiom: [ | F ] F F", "tree.stl", solid=True)
    assert solid.bounds[:, 2] == pytest.approx([0, 3.1], abs=0.02)


def test_an_open_surface_is_not_taken_for_a_body():
    from lsys.meshing.solid import _closed

    corners = np.array([[0.0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]])
    faces = np.array([[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])
    assert _closed(corners, faces).volume() == pytest.approx(1 / 6)
    assert _closed(corners, faces[:3]) is None


def test_a_solid_is_nowhere_thinner_than_asked():
    leaf = exported(
        "organ o: outline = [0.3, 0.3]\naxiom: ~o(100)", "leaf.ply", solid=True, min_thickness=2
    )
    assert leaf.volume > 2 * 60 * 100
    rod = exported("axiom: !(0.001) F", "rod.ply", solid=True, height=100, min_thickness=2)
    assert 2 <= np.ptp(rod.bounds[:, 0]) < 3


def test_csv_has_the_segments_in_word_order(folder):
    grow("axiom: !(0.25) F(2) [+(90) @Color(1, 0, 0) G(1e-4)] f F", 0).export("segments.csv")
    assert list(csv.reader((folder / "segments.csv").open())) == [
        ["x0", "y0", "z0", "x1", "y1", "z1", "width", "red", "green", "blue", "parent"],
        ["0", "0", "0", "0", "2", "0", "0.25", "112", "82", "54", "-1"],
        ["0", "2", "0", "-0.0001", "2", "0", "0.25", "255", "0", "0", "0"],
        ["0", "3", "0", "0", "4", "0", "0.25", "112", "82", "54", "0"],
    ]


def test_numbers_are_spelt_as_python_would():
    table = np.random.default_rng(0).normal(size=(3000, 3)) * 10.0 ** np.arange(-5, 7, 4)
    text = io.BytesIO()
    write_rows(text, "{} {} {}\n", [7, 3, 0], len(table), lambda part: table[part])
    expected = np.column_stack([table[:, k].round(places) for k, places in enumerate((7, 3, 0))])
    assert np.loadtxt(io.BytesIO(text.getvalue())) == pytest.approx(expected, abs=1e-12)


def test_names_stay_text(folder):
    odd = "<b>&\nv 9 9 9\nnewmtl x"
    (folder / f"{odd}.lsys").write_text("axiom: @Material(bark) F @O")
    plant = lsys.load(f"{odd}.lsys").grow()
    plant.export("plant.svg")
    assert ElementTree.parse("plant.svg").getroot()[0].text == odd.replace("\n", "")
    plant.export(f"{odd}.obj")
    lines = [
        line for path in folder.glob("*.[om][bt][jl]") for line in path.read_text().split("\n")
    ]
    assert not [line for line in lines if line.startswith(("v 9 9 9", "newmtl x"))]
    assert "newmtl bark" in lines
    plant.tree().to_csv("plant.csv")
    assert ",'@O," in (folder / "plant.csv").read_text()

from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from support import ROOT, grow

import lsys
from lsys.appearance.textures import built_in_maps
from lsys.assets import make_textures
from lsys.assets.fields import normals_of
from lsys.language.alphabet import BARKS, TREE_LEAVES

FILES = sorted((ROOT / "assets").glob("*.png"))


def material_of(options):
    (material,) = grow(f"material m: {options}\naxiom: @Material(m) F", 0).mesh().materials
    return material


def test_the_textures_are_those_that_the_script_makes():
    made = make_textures.pictures()
    assert sorted(made) == [file.name for file in FILES]
    for file in FILES:
        assert np.abs(made[file.name].astype(int) - np.asarray(Image.open(file))).max() <= 1, file


def test_the_textures_keep_the_package_small():
    assert sum(file.stat().st_size for file in FILES) < 3_000_000


@pytest.mark.parametrize("name", BARKS)
def test_bark_has_no_seam(name):
    maps = built_in_maps(name)
    assert list(maps) == ["texture", "normal_map", "roughness_map"]
    for texture in maps.values():
        for pixels in (texture.pixels.astype(int), texture.pixels.astype(int).swapaxes(0, 1)):
            within = np.abs(np.diff(pixels, axis=0)).mean(axis=(1, 2))
            assert np.abs(pixels[0] - pixels[-1]).mean() < 1.2 * within.max()


def test_a_normal_leans_down_the_slope_with_green_toward_the_top():
    rows, columns = np.indices((5, 5), float)
    low, high = 0.5 - 0.5**1.5, 0.5 + 0.5**1.5
    assert normals_of(columns)[2, 2] == pytest.approx([low, 0.5, high])
    assert normals_of(rows)[2, 2] == pytest.approx([0.5, high, high])


def test_the_furrows_of_oak_bark_are_dark_and_hollow():
    maps = built_in_maps("oak_bark")
    brightening = np.gradient(maps["texture"].pixels[..., 1].astype(float), axis=1)
    lean = maps["normal_map"].pixels[..., 0]
    assert np.corrcoef(brightening.ravel(), lean.ravel())[0, 1] < -0.8


@pytest.mark.parametrize("name", TREE_LEAVES)
def test_a_leaf_has_its_own_colour_beyond_its_outline(name):
    pixels = built_in_maps(name)["texture"].pixels
    solid, clear = pixels[pixels[..., 3] == 255, :3], pixels[pixels[..., 3] == 0, :3]
    assert np.abs(clear.mean(axis=0) - solid.mean(axis=0)).max() < 12
    assert (clear.min(axis=0) >= 0.8 * solid.min(axis=0)).all()


def test_a_built_in_texture_brings_its_relief():
    material, maps = (
        material_of("texture = pine_bark, color = [1, 0, 0]"),
        built_in_maps("pine_bark"),
    )
    assert material.colour == (255, 0, 0)
    assert material.normal_map is maps["normal_map"]
    assert material.roughness_map is maps["roughness_map"]
    assert grow("axiom: @Material(bark) F", 0).mesh().materials[0].normal_map


def test_a_material_names_its_own_maps(folder):
    Image.new("RGB", (2, 2), (100, 128, 250)).save("bumps.png")
    Image.new("L", (2, 2), 77).save("shine.png")
    material = material_of('normal_map = "bumps.png", roughness_map = "shine.png"')
    assert material.normal_map.pixels[0, 0, :3].tolist() == [100, 128, 250]
    assert material.roughness_map.pixels[0, 0, 1] * material.roughness == 77
    mixed = material_of('texture = bark, normal_map = "bumps.png", roughness = 0.5')
    assert (mixed.normal_map.pixels.shape, mixed.roughness) == ((2, 2, 4), 0.5)
    assert mixed.roughness_map is built_in_maps("bark")["roughness_map"]


@pytest.mark.parametrize("option", ["normal_map", "roughness_map"])
def test_a_map_is_an_input_and_is_never_written_over(option, cli, folder):
    Image.new("RGB", (2, 2)).save("map.png")
    before = Path("map.png").read_bytes()
    Path("a.lsys").write_text(f'material m: {option} = "map.png"\naxiom: @Material(m) F')
    assert [Path(file).name for file in lsys.load("a.lsys")._loaded.grammar.needs] == ["map.png"]
    assert "map.png" in cli("render", "a.lsys", "-o", "map.png").err
    assert Path("map.png").read_bytes() == before


@pytest.mark.parametrize(
    ("options", "message", "hint"),
    [
        ('normal_map = "no.png"', "no.png is missing", ""),
        ("roughness_map = 0.5", "name in quotes", 'roughness_map = "'),
        ("texture = oakbark", "unknown texture `oakbark`", "`oak_bark`"),
    ],
)
def test_a_wrong_map_is_explained(options, message, hint, folder):
    with pytest.raises(lsys.LsysError, match=message) as error:
        material_of(options)
    assert hint in (error.value.hint or "")

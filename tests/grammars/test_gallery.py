import hashlib
import json
from pathlib import Path

import numpy as np
import pytest
import trimesh
from glb_reader import Glb, validator_issues
from support import ROOT

import lsys
from lsys import grammars
from lsys.geometry.mesh import face_vectors
from lsys.language.effects import Effect

NAMES = list(lsys.examples())


def grown(name, seed=None):
    """A plant that senses is slow to grow and large, so it is taken at half its age."""
    model = lsys.example(name)
    senses = Effect.SENSE in model._loaded.grammar.effects
    return model.grow(model.steps // 2 if senses else None, seed)


@pytest.mark.parametrize("name", NAMES)
def test_every_model_reloads_sound_and_passes_the_khronos_validator(name, folder):
    plant = grown(name)
    mesh = plant.mesh()
    # With wind a GLB has all that it has without, and a skin.
    plant.export("plant.glb", wind=True)
    assert validator_issues("plant.glb") == []
    file = Glb("plant.glb")
    joints = len(file["skins"][0]["joints"])
    assert 1 < joints <= 256
    assert len(file["nodes"]) - joints <= 10
    # Reading a large OBJ or PLY back is slow, and would show nothing that small ones do not.
    for ending in ("glb", "obj", "ply")[: 3 if len(mesh.faces) < 150_000 else 1]:
        if ending != "glb":
            plant.export(f"plant.{ending}")
        scene = trimesh.load_scene(f"plant.{ending}", process=False)
        assert scene.bounds == pytest.approx(mesh.bounds, abs=1e-5 * np.abs(mesh.bounds).max())
        assert sum(
            len(scene.geometry[scene.graph[node][1]].faces) for node in scene.graph.nodes_geometry
        ) == len(mesh.faces)
        for part in scene.geometry.values():
            assert np.isfinite(part.vertices).all()
            assert np.linalg.norm(face_vectors(part.vertices, part.faces), axis=1).min() > 0


def test_each_example_is_described_and_pictured():
    page = (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8")
    assert len(NAMES) >= 30
    assert sorted(name for names in grammars.groups().values() for name in names) == NAMES
    for name, description in lsys.examples().items():
        assert description.endswith(".")
        assert description in page
        assert grammars.thumbnail(name).is_file()


def test_hilberts_curve_visits_every_cell_once():
    skeleton = lsys.example("hilbert").grow().skeleton()
    assert len(np.unique(np.vstack([skeleton.start[:1], skeleton.end]), axis=0)) == 8**3
    assert np.ptp(skeleton.bounds, axis=0).tolist() == [7, 7, 7]


def test_kochs_snowflake_closes():
    assert lsys.example("koch").grow().skeleton().end[-1] == pytest.approx([0, 0, 0], abs=1e-9)


GOLDEN = json.loads(Path(__file__).with_name("golden.json").read_text())


def fingerprints(name):
    """Of the word and of what is drawn for it, for two seeds."""
    plants = (grown(name, seed) for seed in (1, 2**40 + 7))
    return [
        [
            len(p.word),
            hashlib.sha256(str(p.word).encode()).hexdigest()[:16],
            float(f"{p.skeleton().length.sum():.6g}"),
        ]
        for p in plants
    ]


@pytest.mark.parametrize(
    "name", [name for name in NAMES if lsys.example(name)._loaded.grammar.random]
)
def test_a_saved_seed_keeps_its_plant(name):
    """If this fails, stored seeds have changed their meaning. Mend the engine, not the file."""
    assert fingerprints(name) == GOLDEN[name]

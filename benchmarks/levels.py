"""Levels of detail: their time, and how well 5,000 triangles keep each tree's outline."""

import tempfile

from timing import command, timed_row

import lsys
from lsys.meshing.assembling import MeshOptions
from lsys.meshing.cards.outline import Outline
from lsys.meshing.levels import within_outline

SEEDS = range(1, 6)


def levels(options):
    with tempfile.TemporaryDirectory() as folder:
        line = ["export", "oak", "--lods", "20000,5000,1000", "-o", f"{folder}/oak.glb"]
        timed_row("`lsys export`, a set of levels for `oak`", lambda: command(*line), 60, 3)


def outlines(options):
    budget = MeshOptions(max_triangles=5000)
    for name in ("oak", "birch", "spruce", "apple"):
        plants = [lsys.example(name).grow(seed=seed) for seed in SEEDS]
        for kind, has_textures in (("cards", True), ("larger leaves", False)):
            light = budget.keeping_outline(has_textures)
            overlaps = [
                Outline(plant.mesh(), has_textures).overlap(
                    within_outline(plant.skeleton(), light).flattened
                )
                for plant in plants
            ]
            print(f"| `{name}`, {kind} | {min(overlaps):.2f} to {max(overlaps):.2f} |")

"""A module that comes back as itself within a step keeps its birth."""

import numpy as np
import pytest
from support import parse

AXES = """include "greenlab.lsys"
const ages = 2
const buds = [[0, 1], [0, 0]]
const survival = [1, 0.8]
const leaf_lifespan = 3
"""


def test_greenlab_axes_are_listed_by_their_birth_cycle():
    counts = ["Bud(2,*,*,*,*,*)", "Bud(1,*,*,*,*,*)", "Phytomer(2)", "Leaf(2,*)"]
    axes, trunk, phytomers, leaves = parse(AXES).analyze(counts, 6).cohorts().table
    birth, step = np.indices(axes.shape)
    assert axes == pytest.approx(np.where((birth >= 1) & (birth <= step), 0.8 ** (step - birth), 0))
    assert trunk == pytest.approx(1.0 * (birth == 0))
    # Each axis that lives through a cycle makes one phytomer and one leaf in it.
    made = 4 * (1 - 0.8 ** np.maximum(birth - 1, 0))
    assert phytomers == pytest.approx(made * (birth <= step))
    assert leaves == pytest.approx(made * (birth <= step) * (step - birth < 3))


@pytest.mark.parametrize(
    ("rules", "by_birth"),
    [
        ("A -> U\ndecomposition:\n U -> F [A] A", [1, 1, 2, 4]),
        ("phase one:\n A -> U\nphase two:\n U -> V\ndecomposition:\n V -> F A", [1, 0, 0, 0]),
        ("A -> if step == 2 then A else U end\ndecomposition:\n U -> A", [1, 0, 0, 0]),
        # A side branch is new, and so are both halves of a fork.
        ("A -> [U]\ndecomposition:\n U -> A", [0, 0, 0, 1]),
        ("A -> U\ndecomposition:\n U -> A A", [0, 0, 0, 8]),
        ("A -> U U\ndecomposition:\n U -> A", [0, 0, 0, 8]),
        ("A -> U\ndecomposition:\n U -> for i in range(2) do A end", [0, 0, 0, 8]),
        # The module itself comes before one that could lead back to it.
        ("A -> A U\ndecomposition:\n U -> A", [1, 1, 2, 4]),
        # What waits until a later step is born then.
        ("phase one:\n A -> U\nphase two:\n U : step == 3 -> A", [0, 0, 0, 1]),
        # A node that can sprout only at a later step does not compete with the bud.
        ("A -> N U\nN -> A\ndecomposition:\n U -> A", [1, 0, 1, 1]),
    ],
)
def test_which_modules_live_on(rules, by_birth):
    assert parse(f"axiom: A\n{rules}").analyze("A", 3).cohorts().table[0, :, 3].tolist() == by_birth

import csv

import numpy as np
import pytest
from support import grow

import lsys

TEXT = """
enum Kind: young, old
module Apex(kind: Kind), Leaf
axiom: !(0.2) F(2) Apex(young)
Apex(young) -> [ +(90) F(1) [ Leaf ] G(3) ] /(90) F(1) Apex(old)
Apex(old) -> F(4) Apex(old)
F(l) -> F(l)
interpretation:
  Leaf -> { f + f + f + f }
"""


def test_every_column():
    tree = grow(TEXT, 2).tree()
    assert tree.module.tolist() == ["F", "F", "Leaf", "G", "F", "F", "Apex"]
    assert tree.parent.tolist() == [-1, 0, 1, 1, 0, 4, 5]
    assert "".join(tree.edge) == "/++<<<<"
    assert tree.axis.tolist() == [0, 1, 2, 1, 0, 0, 0]
    assert tree.order.tolist() == [0, 1, 2, 1, 0, 0, 0]
    assert tree.rank.tolist() == [1, 1, 1, 2, 2, 3, 4]
    assert tree.birth.tolist() == [0, 1, 1, 1, 1, 2, 0]
    assert tree.parameters[:, 0] == pytest.approx([2, 1, np.nan, 3, 1, 4, 1], nan_ok=True)
    assert tree.attributes["kind"].tolist() == [""] * 6 + ["old"]
    assert tree.position[3].tolist() == [-4, 2, 0]


def test_queries():
    tree = grow(TEXT, 2).tree()
    assert (tree.children(0).tolist(), tree.children(6).tolist()) == ([1, 4], [])
    assert tree.subtree_sums().tolist() == [7, 3, 1, 1, 3, 2, 1]
    assert tree.subtree_sums(tree.length).tolist() == [11, 4, 0, 3, 5, 4, 0]
    assert tree.counts("order") == {0: 4, 1: 2, 2: 1}
    assert tree.counts("year", module="F") == {0: 1, 1: 2, 2: 1}
    assert (tree.total_length, tree.height, tree.leaf_area) == pytest.approx((11, 7, 1))
    with pytest.raises(lsys.LsysError, match="did you mean `order`"):
        tree.counts("orders")


def test_a_module_that_comes_back_twice_is_born_anew():
    assert grow("axiom: F\nF -> FF", 3).tree().counts("birth") == {3: 8}
    assert grow("axiom: F\nF -> F[+F]", 3).tree().counts("birth") == {0: 1, 1: 1, 2: 2, 3: 4}


def test_an_empty_plant_has_an_empty_tree():
    tree = grow("axiom: A\nA ->").tree()
    assert (len(tree), tree.height, tree.total_length, tree.counts()) == (0, 0, 0, {})


def test_the_table_as_csv(tmp_path):
    grow(TEXT.replace("G(3)", "G(3) @O"), 2).tree().to_csv(tmp_path / "tree.csv")
    rows = list(csv.DictReader((tmp_path / "tree.csv").open()))
    assert [rows[3][name] for name in ("parent", "edge", "module", "x", "p1")] == [
        "1",
        "<",
        "G",
        "-4",
        "3",
    ]
    assert rows[4]["module"] == "'@O"
    assert rows[-1]["kind"] == "old"

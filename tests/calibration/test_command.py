import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import lsys
from lsys.calibration.free_params import FreeParams
from lsys.calibration.growing import Grower
from lsys.calibration.sheet import read_observations
from lsys.errors import Source

# The leaf of rank r weighs rate * (step - r + 1), and its internode is r times `stretch` long.
STEM = """
param rate = 1 in 0.1..10
param stretch = 1 in 0.1..10
param other = 3
module Leaf(mass), Bud
var weight = 0
field load:
  Leaf(m) -> m
after:
  weight = total(load)
axiom: Bud
Leaf(m) -> Leaf(m + rate)
Bud -> F(stretch * step) [ Leaf(rate) ] Bud
"""


@pytest.fixture
def fit(cli):
    def run(data, *more, free=("rate",), text=STEM):
        Path("data.csv").write_text(data, "utf-8")
        line = ["fit", "params", "data.csv", "--model", "plant.lsys", "--free", *free, *more]
        return cli(*line, text=text)

    return run


@pytest.mark.parametrize(
    "data",
    [
        "step,weight\n2,7.5\n3,15\n",
        "Cycle;Plant;Weight (g);Notes\n2;a;7,5;wet\n3;a;15;\n3;b;NA;lost\n",
        "step,total(load),Leaf\n2,7.5,2\n3,15,3\n",
        "step,organ,rank,weight_g\n3,leaf,1,7.5\n3,leaf,3,2.5\n2,LEAF,2,2.5\n",
        "step,organ,rank,mass\n3,load,1,7.5\n3,load,2,5\n",
        "step,rank,Leaf\n3,1,7.5\n3,2,5\n",
    ],
)
def test_each_layout_gives_the_same_estimate(fit, data):
    code, out, err = fit(data, "--json")
    assert (code, err) == (0, "")
    assert json.loads(out)["estimates"]["rate"]["value"] == pytest.approx(2.5)


def test_organs_of_two_kinds_and_new_names(fit):
    data = "t,organ,rank,value\n3,feuille,1,7.5\n3,F,2,0.8\n3,F,3,1.2\n3,feuille,2,5\n"
    _, out, _ = fit(
        data, "--map", "feuille=Leaf", "--map", "t=step", "--json", free=["rate,stretch"]
    )
    found = json.loads(out)
    assert [each["value"] for each in found["estimates"].values()] == pytest.approx([2.5, 0.4])
    assert "log_likelihood" in found


def test_the_written_grammar_includes_the_model_from_its_own_folder(fit):
    Path("fits").mkdir()
    options = ["--set", "other=4", "--set", "angle=20", "--set", "rate=5", "--plot", "fit.png"]
    code, out, _ = fit("step,weight\n2,7.5\n3,15\n", "-o", "fits/mine.lsys", *options)
    assert (code, "least squares" in out) == (0, True)
    fitted = lsys.load("fits/mine.lsys")
    assert fitted.params == pytest.approx({"rate": 2.5, "stretch": 1, "other": 4})
    assert fitted.grow(3).variables["weight"] == pytest.approx(15)
    assert "in 0.1..10" in Path("fits/mine.lsys").read_text("utf-8")
    assert np.ptp(Image.open("fit.png").convert("L")) > 100


@pytest.mark.parametrize(
    ("data", "more", "message"),
    [
        ("when,weight\n1,2\n", [], "no column `step`"),
        ("step,weight\n1.5,2\n", [], "line 2 of data.csv has 1.5"),
        ("step,weight\n1,2\n,3\n2,4\n", [], "line 3 of data.csv has nothing"),
        ("step,weight\n1,2\n2,heavy\n3,4\n", [], "line 3 of data.csv has `heavy`"),
        ("step,wieght\n1,2\n", [], "did you mean `weight`"),
        ("step,Leaf\n1,-2\n", [], "cannot be -2"),
        ("step,Leaf,leaf\n1,1,1\n", [], "two columns"),
        ("step,plant,weight\n1,a,2\n1,a,3\n", [], "again on line 3"),
        ("step,organ,rank,mass\n1,Leaf,1,2\n1,,2,2\n", [], "line 3 of data.csv names no organ"),
        ("step,organ,mass\n1,Leaf,2\n", [], "no `rank`"),
        ("step,organ,rank,mass\n1,Laef,1,2\n", [], "did you mean `Leaf`"),
        ("step,organ,rank,mass\n1,Leaf,1,2\n1,F,1,2\n", [], "on line 3 of data.csv has no `mass`"),
        ("step,weight\n1,2\n", ["raet"], "did you mean `rate`"),
        ("step,weight\n1,2\n", ["--map", "wait=weight"], "no column or organ `wait`"),
        ("step,weight\n1,2\n", ["-o", "plant.lsys"], "plant.lsys"),
    ],
)
def test_mistakes_are_named(fit, data, more, message):
    code, _, err = fit(data, *more)
    assert (code, message in err) == (1, True), err
    assert Path("plant.lsys").read_text("utf-8") == STEM


def test_a_fit_of_an_example_cannot_take_its_name(cli):
    Path("data.csv").write_text("step,production\n3,1\n")
    line = ["data.csv", "--model", "maize-biomass", "--free", "resistance"]
    assert "would hide" in cli("fit", "params", *line, "-o", "maize-biomass.lsys").err


@pytest.mark.parametrize(
    ("name", "free", "columns"),
    [
        ("ringed-tree", ["ring_sink", "resistance"], "biomass,Blade,height"),
        ("coffee", ["branch_survival"], "Leaf,length"),
        ("cereal", None, "height"),
    ],
)
def test_params_as_variables_give_the_plants_that_setting_them_gives(name, free, columns):
    model = lsys.example(name)
    free, bound_grammar = free or list(model.params)[:1], model._loaded.defaults
    data = Source("data.csv", f"step,{columns}\n5{',1' * len(columns.split(','))}")
    quantities = read_observations(data, bound_grammar, {}).quantities
    space = FreeParams(bound_grammar, free)
    points = space.start - np.array([[0.0], [0.2]])
    at_once, one_by_one = Grower(space, quantities, 3), Grower(space, quantities, 3)
    assert at_once._varied is not None
    one_by_one._varied = None
    assert at_once.grow(points, 3).tolist() == one_by_one.grow(points, 3).tolist()

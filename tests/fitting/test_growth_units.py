import json
import re
from collections import Counter
from pathlib import Path

import pytest
from support import measured, values

HEADING = """CODE:\tFORM-A
CLASSES:
SYMBOL\tSCALE\tDECOMPOSITION\tINDEXATION\tDEFINITION
$\t0\tFREE\tFREE\tIMPLICIT
P\t1\tFREE\tFREE\tEXPLICIT
U\t2\tFREE\tFREE\tEXPLICIT
B\t2\tFREE\tFREE\tEXPLICIT
E\t3\tFREE\tFREE\tEXPLICIT
F\t3\tFREE\tFREE\tEXPLICIT
DESCRIPTION:
LEFT\tRIGHT\tRELTYPE\tMAX
FEATURES:
NAME\tTYPE
cm\tREAL
MTG:
ENTITY-CODE\t\t\t\tcm
"""
# The trunk is long, floral, and then the higher of two bourse shoots, which is long, and short.
# Its first unit bears a short one that dies. The second plant was last measured a year sooner.
TREE = """/P1/U94/E1\t\t\t\t4
\t+U95/E1<E2\t\t\t1
^<<E5\t\t\t\t5
^<B95/E1
\t+U95/E1<U96/E1\t\t\t2
^<E2
\t+F1
\t+U95/E1<<E6\t\t\t7
\t^<U96/E1<E2\t\t\t9
/P2/U94/E1<U95/E1
"""
BY_NODES = "--classes", "floral=B,short=1..2,long=3.."
PAIRS = {"long floral": 1, "floral long": 1, "long short": 1, "short short": 2}


@pytest.fixture
def fit(cli):
    def run(path, *options, kind="markov"):
        result = cli("fit", kind, path, "--json", *options)
        assert result.code == 0, result.err
        return json.loads(result.out)

    Path("tree.mtg").write_text(HEADING + TREE)
    return run


def pairs(report):
    rows = {a: row for a, row in report["rows"].items() if a != "start"}
    return {f"{a} {b}": n for a, row in rows.items() for b in row if (n := row[b]["count"])}


def deaths(report):
    return {name: (each["count"], each["of"]) for name, each in report["death"].items()}


def test_an_axis_goes_on_in_the_highest_bourse_shoot(fit):
    report = fit("tree.mtg", *BY_NODES, "--plot", "fates.png")
    assert pairs(report) == PAIRS
    assert [each["count"] for each in report["rows"]["start"].values()] == [0, 3, 1]
    assert deaths(report) == {"floral": (0, 1), "short": (1, 3), "long": (0, 2)}
    uses = (
        report["block"].partition("# A sample")[0] + "axiom: A(chain_death(short), chain(floral))"
    )
    assert values(uses)[0] == pytest.approx([1 / 3, 2], abs=1e-6)


def test_classes_are_letters_unless_they_are_given(fit, cli):
    assert "--floral B" in cli("fit", "markov", "tree.mtg", "--units").err
    assert pairs(fit("tree.mtg", "--units")) == {"u b": 1, "u u": 3}
    assert pairs(fit("tree.mtg", "--floral", "B")) == {"u b": 1, "b u": 1, "u u": 3}


def test_a_length_is_summed_over_the_nodes(fit):
    for options in (("floral=B,a=..8,b=9..", "--column", "cm"), ("floral=B,a=cm:..8,b=cm:9..",)):
        report = fit("tree.mtg", "--classes", *options)
        assert pairs(report) == {"b floral": 1, "floral a": 1, "a b": 1}
        assert "want of a class: 3 units" in " ".join(report["notes"])
        assert deaths(report)["a"] == (1, 2)


def test_a_choice_is_of_the_unit_that_is_succeeded(fit):
    report = fit("tree.mtg", *BY_NODES, "--where", "year=95", "--where", "plant=p1")
    assert pairs(report) == {"floral long": 1, "long short": 1, "short short": 1}
    assert (report["selection"]["kept"], report["selection"]["of"]) == (4, 9)
    alone = fit("tree.mtg", *BY_NODES, "--where", "class=B", "--order", "2")
    assert pairs(alone) == {"long floral long": 1}
    assert "start: long 1" in alone["block"]


# plant, axis, year, rank, class, nodes
UNITS = [
    (1, 1, 94, 1, "long", 5),
    (1, 1, 95, 3, "long", 6),
    (1, 1, 95, 2, "floral", 2),
    (1, 1, 96, 4, "short", 2),
    (1, 2, 95, 1, "short", 2),
    (1, 3, 95, 1, "short", 1),
    (1, 3, 96, 2, "short", 1),
    (2, 1, 94, 1, "short", 1),
    (2, 1, 95, 2, "short", 1),
]
NAMED = "--variables", "plant,axis,year,rank,class"


def save(units):
    def line(*cells):
        return ",".join(map(str, cells)) + "\n"

    heading = "plant,axis,year,rank,class,"
    Path("units.csv").write_text(f"{heading}nodes\n" + "".join(line(*unit) for unit in units))
    nodes = [[(*unit[:5], k + 1, k % 2) for k in range(unit[5])] for unit in units]
    rows = "".join(line(*node) for own in nodes for node in own)
    Path("nodes.csv").write_text(f"{heading}node,fate\n{rows}")
    shoots = (" | ".join(" ".join(map(str, node)) for node in own) for own in nodes)
    Path("nodes.seq").write_text("7 VARIABLES\n" + "\n".join(shoots))


@pytest.mark.parametrize("data", [("units.csv",), ("nodes.csv",), ("nodes.seq", *NAMED)])
def test_sheets_and_seq_files_give_the_same_succession(fit, data):
    save(UNITS)
    for options in (("--units",), ("--classes", "floral=floral,short=1..2,long=3..")):
        report = fit(*data, *options)
        assert pairs(report) == PAIRS
        assert deaths(report) == {"floral": (0, 1), "short": (1, 3), "long": (0, 2)}
    save([unit for unit in UNITS if unit[4] != "floral"])
    report = fit(*data, "--units")
    assert (pairs(report), report["death"]) == ({"long short": 1, "short short": 2}, {})


@pytest.mark.parametrize("data", [("tree.mtg",), ("nodes.csv",), ("nodes.seq", *NAMED)])
def test_shoots_are_chosen_by_year_and_length(fit, cli, data):
    save(UNITS)
    options = "--where", "year=95..96", "--length", "2..6"
    report = fit(*data, *options)
    assert (report["selection"]["kept"], report["sequences"], report["nodes"]) == (4, 4, 12)
    assert fit(*data, *options, "--zones", "1", "--restarts", "1", kind="hsmc")["nodes"] == 12
    assert cli("fit", "markov", *data, *options).out.startswith("Kept 4 of ")
    error = cli("fit", "markov", *data, "--where", "year=94", "--length", "16..25").err
    assert "with year=94, `nodes` is 1 (1), 5 (1)" in error


def test_a_column_to_choose_by_holds_no_node(fit):
    Path("data.csv").write_text("shoot,year\na,96,0,1,9\nb,97,1,1,9\nc,96,0,1,1\n")
    options = "--where", "year=96", "--padding", "9", "--length", "2"
    assert fit("data.csv", *options, kind="branching")["buds"] == 2


def test_a_name_on_the_first_row_holds_below(fit):
    rows = "A,s1,1,0\n,,2,1\n,s2,1,1\n,,2,1\nB,s1,1,0\n,,2,0\nTotal,,9,3\n"
    Path("data.csv").write_text(f"tree,shoot,rank,fate\n{rows}")
    assert fit("data.csv", "--where", "tree=A")["selection"] == {
        "conditions": ["tree=A"],
        "kept": 2,
        "of": 3,
    }


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("tree.mtg --where year=1995", "`year` is 94 (2), 95 ("),
        ("tree.mtg --where yaer=95", "year"),
        ("tree.mtg --where year", "NAME=VALUE"),
        ("tree.mtg --length 25..16", "cannot read `25..16` in --length"),
        ("tree.mtg --variables a,b", "is for a .seq file"),
        ("tree.mtg --classes 1..4", "cannot read --classes"),
        ("tree.mtg --classes long=50..", "`nodes` is 1 (4), 2 (3), 5 (1), 6 (1)"),
        ("tree.mtg --floral X", "no unit's class"),
        ("tree.mtg --units --scale 4", "from 2 to 3"),
        ("nodes.seq --where 7=1", "`7` changes along this shoot, from 0 to 1"),
        ("nodes.seq --where year=95", "--variables"),
        ("nodes.seq --units", "--variables axis,year,rank"),
        ("nodes.seq --units --variables ,axis,year,rank", "axis 1 has the rank 1 twice"),
    ],
)
def test_a_mistake_is_named(fit, cli, line, said):
    save(UNITS)
    run = cli("fit", "markov", *line.split())
    assert run.code
    assert said in run.err


def walked(path, letters):
    """The pairs of units joined by `<`, and each unit's laterals, from the text of the codes."""
    successions, laterals, open_units = Counter(), {}, {}
    for number, line in enumerate(re.split(r"\nMTG ?:", path.read_text("latin-1"))[1].split("\n")):
        code, column = line.split("#")[0].strip().split("\t")[0], len(line) - len(line.lstrip("\t"))
        if not re.match(r"\^?[/<+]", code):
            continue
        unit, edge = open_units.get(column if code[0] == "^" else column - 1), None
        for k, (sign, letter) in enumerate(re.findall(r"([/<+])([A-Z])", code)):
            edge = sign if sign != "/" else edge
            if letter == "P":
                unit = None
            elif letter == "A":
                unit = (*unit[:3], edge) if unit and edge else unit
            elif letter in letters:
                edge = sign if sign != "/" or not unit else unit[3]
                if edge == "<":
                    successions[f"{unit[0]} {letter.lower()}"] += 1
                elif edge == "+":
                    laterals.setdefault(unit[:3], []).append(letter.lower())
                unit = letter.lower(), number, k, None
        open_units[column] = unit
    return successions, laterals


@pytest.mark.parametrize(("name", "letters"), [("agraf", "UBWD"), ("wij10", "UI")])
def test_measured_trees_against_a_walk_of_their_text(fit, name, letters):
    path = measured(f"mtg/{name}.mtg")
    successions, laterals = walked(path, letters)
    assert pairs(fit(path, "--units")) == successions
    if name == "agraf":
        bourses = [own for unit, own in laterals.items() if unit[0] == "b"]
        found = pairs(fit(path, "--floral", "B"))
        assert sum(n for pair, n in found.items() if pair[0] == "b") == len(bourses)


def test_the_fuji_units_by_year_and_length(fit):
    path = measured("shoots/F42.seq")
    text = re.sub("#.*|.*VARIABLE.*", "", path.read_text()).replace("\\\n", "|")
    shoots = [line.split("|") for line in text.split("\n") if line.strip()]
    units = [(*map(int, nodes[0].split()[:5]), len(nodes)) for nodes in shoots]
    named = "--variables", "axis,year,rank,order,class"
    report = fit(path, *named, "--where", "year=97", "--length", "16..25")
    assert report["sequences"] == sum(u[1] == 97 and 16 <= u[5] <= 25 for u in units) > 0
    assert pairs(fit(path, *named, "--units")) == Counter(
        f"{a[4]} {b[4]}" for a in units for b in units if (a[0], a[2] + 1) == (b[0], b[2])
    )

import pytest
from support import case, failure, grow, parse, word


def test_signals_at_ten_steps():
    assert str(case("signals").grow(10).word) == "F1F0F0F0[+F1F1F1]F1F1[-F1F0F1][+F1F0F0F1F1F1]F1"


@pytest.mark.parametrize(
    ("axiom", "rule", "result"),
    [
        ("A[+B]C", "A < B -> X", "A[+X]C"),
        ("A[+B]C", "A < C -> X", "A[+B]X"),
        ("A[+B]C", "A > C -> X", "X[+B]C"),
        ("A[+B]C", "B < C -> X", "A[+B]C"),
        ("A[+B]C", "A > B -> X", "A[+B]C"),
        ("A[+B]C", "B > C -> X", "A[+B]C"),
        ("A[BD]C", "A > [B]C -> X", "X[BD]C"),
        ("A[DB]C", "A > [B]C -> X", "A[DB]C"),
        ("A[+B][D]C", "A > [B][D] -> X", "X[+B][D]C"),
        ("ABC[DE][SG[HI[JK]L]MNO]", "BC < S > G[H]M -> X", "ABC[DE][XG[HI[JK]L]MNO]"),
        ("A(1)[B(2)]C(3)", "A(x) < C(y) : x < y -> X(x + y)", "A(1)[B(2)]X(4)"),
        ("A(1)B A(2)B AB", "A(2) < B -> X", "A(1)BA(2)XAB"),
        ("AB", "p1 : * < A > * : * -> X", "XB"),
    ],
)
def test_context(axiom, rule, result):
    assert word(f"ignore: + [ ]\naxiom: {axiom}\n{rule}") == result


def test_consider_lists_what_context_sees():
    assert word("consider: A B\naxiom: AF+(3)[F]B\nA < B -> X") == "AF+(3)[F]X"


def test_a_rule_matches_on_name_number_and_values():
    text = "enum E: no, yes\naxiom: A A(0) A(1) A(1,2)\nA(yes) -> Y\nA(x) -> N(x)\nA(_, *) -> T"
    assert word(text) == "AN(0)YT"


@pytest.mark.parametrize("nothing", ["", "*", "ε"])
def test_erasing(nothing):
    assert word(f"axiom: ABA\nA -> {nothing}") == "B"


def test_the_first_match_decides_whether_weights_compete():
    text = "axiom: A(1) A(2) A(3)\nA(1) -> X\nA(x) : x < 3 -> Y : 0\nA(x) -> Z\nA(x) -> W : 1"
    assert word(text) == "XWZ"


def test_let_if_and_for():
    text = """axiom: A(0) A(2) A(3)
A(n) -> let k = 10 * n; [
    for i in range(n) do
      if i == 0 then B elif i == 1 then let k = 1; C(k)
      else for j in range(1, i + 1) do D(j, k) end end
    end ] E(k)"""
    assert word(text) == "[]E(0)[BC(1)]E(20)[BC(1)D(1,30)D(2,30)]E(30)"


def test_ranges():
    assert (
        word("axiom: for x in range(3, 0, -1.5) do A(x) end for x in range(0.1 * 30) do B end", 0)
        == "A(3)A(1.5)BBB"
    )


def test_phases_follow_each_other_within_a_step():
    assert (
        word("axiom: A\nA -> AB\nphase two:\n B -> C\nphase three:\n C -> D(step)", 2)
        == "AD(2)D(1)"
    )


def test_decomposition_applies_to_the_axiom_and_after_each_step():
    text = "axiom: S(2) A\nA -> S(3)\ndecomposition:\n S(n) : n > 0 -> F S(n - 1)"
    assert (word(text, 0), word(text, 1)) == ("FFS(0)A", "FFS(0)FFFS(0)")


def test_a_late_phase_sees_all_that_decomposition_made():
    text = """axiom: A
    phase sharing after decomposition:
      B(x) -> B(x + 6 / count(B)) S(0)
    phase budding:
      A -> S(2) A
    decomposition:
      S(n) -> if n then B(0) S(n - 1) end""".replace("\n    ", "\n")
    assert word(text, 1) == "B(3)S(0)B(3)S(0)A"
    assert word(text, 2).replace("S(0)", "") == "B(4.5)B(4.5)B(1.5)B(1.5)A"
    assert word(text, 2).count("S") == 4


def test_cuts_are_made_though_the_only_phase_is_late():
    assert word("axiom: A[%B]\nphase p after decomposition:\n A -> C", 1) == "C[]"


def test_the_analysis_takes_a_late_phase_in_its_turn():
    text = "axiom: A\nA -> D\ndecomposition:\n D -> B B\nphase p after decomposition:\n"
    counts = parse(text + " B : bernoulli(0.25) -> A").analyze("A", steps=1)
    assert counts.pmf("A") == pytest.approx([9 / 16, 6 / 16, 1 / 16])


def test_interpretation_only_draws():
    plant = grow("axiom: A F\ninterpretation:\n A -> B B\n B -> F(2)\n F -> !(0.5) F")
    assert str(plant.word) == "AF"
    assert plant.skeleton().length.tolist() == [2, 2, 1]
    assert plant.skeleton().width.tolist() == [0.1, 0.1, 0.5]


def test_a_cut_takes_the_rest_of_its_branch_at_the_next_step():
    text = "axiom: A[B X C(1)[D]E]G(2) Y H\nX -> %\nY -> Z\nZ -> %\nphase later:\n E -> E"
    assert [word(text, n) for n in (1, 2, 3)] == ["A[B%C(1)[D]E]G(2)ZH", "A[B]G(2)%H", "A[B]G(2)"]


def test_what_is_cut_is_not_evaluated():
    assert word("axiom: A(1)[%A(0)]\nA(x) -> B(1 / x)") == "B(1)[]"


def test_queries_see_the_interpreted_plant():
    text = (
        "axiom: M [+ M ?P(x, y, z) ?H] ?P(0, 0)\n"
        "?P(x, y, z) -> P(x, y, z)\ninterpretation:\n M -> F(2)"
    )
    assert word(text) == "M[+MP(-2,2,0)?H(-1,0,0)]?P(0,2)"


def test_a_query_prunes_at_a_height():
    assert grow("axiom: A ?P\nA > ?P(x, y, z) : y < 3 -> F A", 9).skeleton().end[-1, 1] == 3


def test_typed_parameters_print_by_name():
    text = "enum E: a, b\nmodule M(x, e: E)\naxiom: M(1, b) M(1/3, 5) F(1234567.8) F(-0)"
    assert word(text, 0) == "M(1,b)M(0.333333,5)F(1.23457e+06)F(0)"


def test_names_that_would_run_together_are_kept_apart():
    assert word("module AB\naxiom: A B AB @ O + L e a f", 0) == "A BAB@ O+L e a f"
    assert word("axiom: i f + F i f", 0) == "i f+Fif"


def test_a_deep_plant():
    plant = grow("axiom: A\nA -> [FA]", 5000)
    assert len(plant.word) == 15_001
    assert plant.skeleton().end[-1].tolist() == [0, 5000, 0]
    assert plant.tree().order.max() == 4999


def test_a_runaway_is_refused_with_its_size():
    error = failure("axiom: F\nF -> FF", 64)
    assert "134,217,728" in error.message
    assert f"{2**64:,}" in error.message
    assert "--max-modules" in error.hint


def test_the_limit_is_exact_for_any_grammar():
    text = "axiom: A(1)\nA(x) : x > 0 -> A(x) A(x)"
    assert len(grow(text, 5, max_modules=32).word) == 32
    assert "step 5 would make 32 modules" in failure(text, 5, max_modules=31).message


@pytest.mark.parametrize(
    "text",
    [
        "axiom: A(1)\nA(x) -> F(uniform(0, x)) [ A(x + 1) ] A(x) : 2\nA(x) -> [ % A(x) ] A(0) : 1",
        "ignore: F\naxiom: A(1) A(2)\nA(a) < A(b) -> A(a + b) F [ A(b) A(a) ]\nF -> FF",
    ],
)
def test_a_word_rewritten_in_parts_is_the_same(monkeypatch, text):
    whole = list(grow(text, 7).word)
    monkeypatch.setattr("lsys.growth.rewriting._PART", 7)
    assert list(grow(text, 7).word) == whole
    assert len(whole) > 100


def test_a_query_sees_the_plant_as_the_last_step_drew_it():
    """The stem is drawn `10 + step` long, and step n reads the drawing of step n - 1."""
    text = "axiom: S ?P\n?P(x, y, z) -> ?P Y(y)\ninterpretation:\nS -> F(10 + step)"
    assert [given for name, given in grow(text, 3).word if name == "Y"] == [(12,), (11,), (10,)]
    assert parse(text).simulate("Y(12)", 3, 3).mean("Y(12)") == 1

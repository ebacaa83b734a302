"""Random grammars over every construct, analysed, enumerated outcome by outcome, and simulated.

Each piece of a grammar is made as text and as a function from (x, step) to a law: a dict from
sorted tuples of modules to their chances.
"""

import itertools
import math
import random
from collections import Counter, defaultdict

import numpy as np
import pytest
from scipy.linalg import expm
from support import parse

HEAD = """
markov m:
  start: 0 0.5, 1 0.5
  0: 0 0.3, 1 0.7
  1: 0 1
  1 0: 0 0.9, 1 0.1
ctmc c:
  0: 1 0.4
  1: 0 0.7
hsmc h:
  start: low 0.6, high 0.4
  low:
    length: 1 + bernoulli(0.5)
    emit: 0 0.2, 1 0.8
    next: high 0.3, end 0.7
  high:
    length: 1
    emit: 0 1
    next: end 1
"""
ROWS = {(): [0.5, 0.5], (0,): [0.3, 0.7], (1,): [1, 0], (1, 0): [0.9, 0.1]}
JUMPS = expm(np.array([[-0.4, 0.4], [0.7, -0.7]]))
SHOOTS = {(0,): 0.4}
for fates in [*itertools.product((0, 1), repeat=1), *itertools.product((0, 1), repeat=2)]:
    chance = 0.6 * 0.5 * math.prod([0.2, 0.8][fate] for fate in fates)
    for tip, onward in (((), 0.7), ((0,), 0.3)):
        SHOOTS[fates + tip] = SHOOTS.get(fates + tip, 0) + chance * onward
LONG = {
    s: p / sum(q for t, q in SHOOTS.items() if len(t) > 1) for s, p in SHOOTS.items() if len(s) > 1
}
NOTHING = {(): 1.0}


class TooMany(Exception):
    pass


def mix(options):
    law = defaultdict(float)
    for chance, option in options:
        for outcome, p in option.items() if chance else ():
            law[outcome] += chance * p
    return law


def both(laws):
    law = NOTHING
    for other in laws:
        if len(law) * len(other) > 3_000 or max(map(len, law)) > 40:
            raise TooMany
        law = mix(
            (p * q, {tuple(sorted(a + b)): 1}) for a, p in law.items() for b, q in other.items()
        )
    return law


def walks(length, history=()):
    if len(history) == length:
        return {history: 1.0}
    row = ROWS.get(history[-2:]) or ROWS[history[-1:]]
    return mix((p, walks(length, (*history, s))) for s, p in enumerate(row))


def random_bit(rng):
    """A value that is 0 or 1, and its chance of 1."""
    return rng.choice(
        [
            ("x", lambda x, _: x),
            ("1 - x", lambda x, _: 1 - x),
            ("step % 2", lambda _, step: step % 2),
            ("bernoulli(0.2 + x / 2)", lambda x, _: 0.2 + x / 2),
            ("choice(1, 3)", lambda *_: 0.75),
            ("min(poisson(0.5), 1)", lambda *_: 1 - math.exp(-0.5)),
            ("(geometric(0.4) > 1)", lambda *_: 0.36),
            ("(negative_binomial(1.5, 0.6) == 0 and x)", lambda x, _: 0.6**1.5 * x),
            ("m(x)", lambda x, _: ROWS[x,][1]),
            ("c(x)", lambda x, _: JUMPS[x, 1]),
        ]
    )


def random_word(rng, names, depth=0):
    pieces = [random_piece(rng, names, depth) for _ in range(rng.randint(1, 2))]
    return " ".join(text for text, _ in pieces), lambda x, t: both(law(x, t) for _, law in pieces)


def random_piece(rng, names, depth):
    kind, (bit, one) = rng.randrange(9) if depth < 2 else 0, random_bit(rng)

    def by_bit(laws):
        return lambda x, t: mix([(1 - one(x, t), laws(0, x, t)), (one(x, t), laws(1, x, t))])

    if kind < 3:
        name = rng.choice(names)
        return f"[+(normal(0, 9)) {name}({bit})]", by_bit(lambda v, *_: {((name, v),): 1})
    text, body = random_word(rng, names, depth + 1)
    if kind == 3:
        return f"if {bit} then {text} end", by_bit(lambda v, x, t: body(x, t) if v else NOTHING)
    if kind == 4:
        return f"if 1 then let x = {bit}; {text} end", by_bit(lambda v, _, t: body(v, t))
    if kind == 5:
        laws = [(1 / 4, 0), (1 / 2, 1), (1 / 4, 2)]
        text = f"for i in range(binomial(2, 0.5)) do {text} end"
        return text, lambda x, t: mix((p, both([body(x, t)] * k)) for p, k in laws)
    source, sequences = rng.choice(
        [
            ("x in range(1 + bernoulli(0.3))", {(0,): 0.7, (0, 1): 0.3}),
            ("x in [1, 0]", {(1, 0): 1}),
            ("x in walk(m, 3)", walks(3)),
            ("x in h()", SHOOTS),
            ("x in h(2, 9)", LONG),
        ]
    )
    text = f"for {source} do {text} end"
    return text, lambda _, t: mix((p, both(body(v, t) for v in s)) for s, p in sequences.items())


def random_rules(rng, name, names):
    """For one module: some of the ways in which rules share it out."""
    (first, f), (second, g), (bit, one) = (
        random_word(rng, names),
        random_word(rng, names),
        random_bit(rng),
    )

    def kept(x):
        return {((name, x),): 1}

    return rng.choice(
        [
            (f"{name}(x) -> {first}", f),
            (
                f"{name}(0) -> let x = 0; {first}\n{name}(x) -> {second}",
                lambda x, t: (g if x else f)(x, t),
            ),
            (
                f"{name}(x) : {bit} -> {first}",
                lambda x, t: mix([(one(x, t), f(x, t)), (1 - one(x, t), kept(x))]),
            ),
            (
                f"{name}(x) -> {first} : 1 + x\n{name}(x) : {bit} -> {second} : 2",
                lambda x, t: mix(
                    [(1 - one(x, t) * 2 / (3 + x), f(x, t)), (one(x, t) * 2 / (3 + x), g(x, t))]
                ),
            ),
        ]
    )


def enumerated(seed):
    rng = random.Random(seed)
    while True:
        (axiom, start), (text_a, a) = random_word(rng, "AAB", 1), random_rules(rng, "A", "ABD")
        (text_b, b), (text_d, d) = random_rules(rng, "B", "AC"), random_rules(rng, "D", "BC")
        text = (
            f"{HEAD}axiom: let x = 1; {axiom}\n{text_a}\n"
            f"phase two:\n{text_b}\ndecomposition:\n{text_d}"
        )
        steps = 0
        try:
            law = start(1, 0)
            while steps < 3:
                after = law
                for name, rules in (("A", a), ("B", b), ("D", d)):
                    each = {(n, v): {((n, v),): 1} for n in "ABCD" for v in (0, 1)}
                    each |= {(name, v): rules(v, steps + 1) for v in (0, 1)}
                    if len(after) > 100:
                        raise TooMany
                    after = mix((p, both(map(each.get, word))) for word, p in after.items())
                law, steps = after, steps + 1
        except TooMany:
            pass
        if steps:
            return text, steps, law


@pytest.mark.filterwarnings("ignore::lsys.LsysWarning")
@pytest.mark.parametrize("seed", range(60))
def test_analysis_equals_enumeration_and_agrees_with_simulation(seed):
    text, steps, law = enumerated(seed)
    model, names = parse(text), ["A", "B(1)", "D(0)"]
    tallies = [Counter(word) for word in law]
    counts = np.array([[t["A", 0] + t["A", 1], t["B", 1], t["D", 0]] for t in tallies])
    chances = np.array(list(law.values()))
    analysis, simulation = model.analyze(names, steps), model.simulate(names, 20_000, steps, seed)
    assert np.array(analysis.covariance, float) == pytest.approx(
        np.cov(counts.T, aweights=chances, ddof=0), abs=1e-9
    )
    for name, column in zip(names, counts.T, strict=True):
        exact, mean = np.bincount(column, chances), column @ chances
        pmf = analysis.pmf(name)
        assert np.pad(pmf, (0, len(exact) - len(pmf))) == pytest.approx(exact, abs=1e-11)
        assert analysis.mean(name) == pytest.approx(mean)
        assert analysis.cohorts().table[names.index(name), :, -1].sum() == pytest.approx(mean)
        seen = np.pad(simulation.pmf(name), (0, len(exact)))[: len(exact)]
        assert np.abs(np.cumsum(seen - exact)).max() < 2.5 / math.sqrt(
            20_000
        )  # Kolmogorov, p = 1e-5


@pytest.mark.filterwarnings("ignore::lsys.LsysWarning")
@pytest.mark.parametrize("seed", range(40))
def test_matrix_mode_equals_the_list_mode_tree(seed):
    rng = random.Random(seed)

    def word(names):
        forms = [
            "{}((x + 1) % 3)",
            "{}(x)",
            "[+{}(0)]",
            "if step % 2 then {}(1) end",
            "for i in range(x) do {}(i) end",
        ]
        return " ".join(
            rng.choice(forms).format(rng.choice(names)) for _ in range(rng.randint(1, 3))
        )

    model = parse(
        f"axiom: A(1) B(2) [C(0)] D(2)\nA(x) -> {word('AABD')}\nB(x) : x > 0 -> {word('BBC')}\n"
        f"phase two:\n C(1) -> let x = 1; {word('AC')}\ndecomposition:\n"
        f" D(x) : x > 0 -> {word('BC')} D(x - 1)"
    )
    table = model.analyze(list("ABCD"), 5).cohorts().table
    for step in range(6):
        tree = model.grow(step).tree()
        for k, name in enumerate("ABCD"):
            assert tree.counts("birth", name) == {
                b: n for b, n in enumerate(table[k, :, step]) if n
            }

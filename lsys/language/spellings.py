"""The other ways to write things, as books and web pages have them."""

import re

# One character for one, so that a place in the result is the same place in the file.
SIGNS = str.maketrans(
    {
        "\u2212": "-",  # minus sign
        "\u2013": "-",  # en dash
        "\u2227": "^",  # logical and
        "\u02c6": "^",  # modifier circumflex, which Unicode counts as a letter
        "\u2019": "'",  # right quotation mark
        "\u2018": "'",  # left quotation mark
        "\u2032": "'",  # prime
        "\u2217": "*",  # asterisk operator
        **dict.fromkeys("\u00a0\u2007\u202f", " "),  # no-break spaces
        **dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\u00ad", " "),  # invisible marks
    }
)

# `<->` is a minus between its two contexts.
ARROW = re.compile(r"-?[→⟶]|(?<!<)--?>|==?>")

# The keywords of successors and expressions.
INNER_WORDS = ("let", "if", "then", "elif", "else", "end", "for", "in", "do", "and", "or", "not")

EMPTY_WORDS = ("*", "ε", "ϵ")

SETTINGS = {
    **dict.fromkeys(("axiom", "ω", "start", "premise"), "axiom"),
    **dict.fromkeys(("steps", "n", "iterations", "derivation length"), "steps"),
    **dict.fromkeys(("angle", "δ", "delta"), "angle"),
    **{name: name for name in ("seed", "length", "width", "palette", "tropism")},
    **{name: name for name in ("bending", "pipe", "ignore", "consider")},
}


def setting_named(name: str) -> str | None:
    """Single letters keep their case: `N = 5` is a constant."""
    return SETTINGS.get(name if len(name) == 1 else " ".join(name.lower().split()))

"""Reads `curve NAME: ...`. The word is a keyword only in this form, and a function elsewhere."""

from __future__ import annotations

import re

from lsys.language.syntax import written
from lsys.language.syntax.definitions import Definitions
from lsys.language.syntax.lines import Span
from lsys.language.syntax.spellings import ARROW

# `curve a: A = B` is a rule with a label.
_OPENING = re.compile(r"curve[ \t]+([^\W\d]\w*)\s*:(?!\s*\S\s*=)", re.IGNORECASE)


def is_a_curve(span: Span) -> bool:
    return bool(_OPENING.match(span.text)) and not ARROW.search(span.text)


def read_curve(span: Span, document: written.Document, definitions: Definitions) -> None:
    opening = _OPENING.match(span.text)
    assert opening is not None
    curve = written.CurveDefinition(span.at(*opening.span(1)), span.cut(opening.end()))
    definitions.define(document.definitions, opening[1], curve)

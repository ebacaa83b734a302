"""Reads the statements that begin with a keyword: `const`, `enum`, `markov` and the like."""

from __future__ import annotations

import re
from pathlib import Path

from lsys.errors import LsysError
from lsys.language.syntax import written
from lsys.language.syntax.definitions import Definitions
from lsys.language.syntax.lines import Span
from lsys.language.syntax.parser import parse

# The keywords that define one name by an expression, and the rule of grammar.lark for each.
_FORMULAS = {"const": "constant", "#define": "constant", "param": "parameter", "func": "function"}
_BLOCKS = ("markov", "ctmc", "hsmc")
_NEXT_CONSTANT = re.compile(r",(?=\s*[^\W\d]\w*\s*=(?!=))")


def read_declaration(
    keyword: str, rest: Span, folder: Path, document: written.Document, definitions: Definitions
) -> None:
    """Adds to the document what the text after the keyword declares."""
    define = definitions.define
    if keyword == "const":
        for part in rest.split(_NEXT_CONSTANT):
            define(document.definitions, *parse(part, "constant"))
    elif keyword in _FORMULAS:
        define(document.definitions, *parse(rest, _FORMULAS[keyword]))
    elif keyword == "enum":
        name, members = parse(rest, "enumeration")
        enum = written.Enumeration(name.at, tuple(member.name for member in members))
        define(document.enums, name.name, enum)
        for value, member in enumerate(members):
            define(document.definitions, member.name, written.EnumMember(member.at, value))
    elif keyword == "module":
        for name, declaration in parse(rest, "modules"):
            define(document.modules, name, declaration)
    elif keyword == "hook":
        for name in parse(rest, "name_list"):
            define(document.definitions, name.name, written.Hook(name.at))
    elif keyword == "require":
        document.requirements.append(parse(rest, "requirement"))
    elif keyword in _BLOCKS:
        name, body = _name_and_body(keyword, rest)
        define(document.definitions, name.text, _block(keyword, name, body))
    else:
        name, options = _name_and_body(keyword, rest)
        table = document.organs if keyword == "organ" else document.materials
        define(table, name.text, written.Described(name.place, options, folder))


def names_meant(keyword: str, rest: Span) -> list[str]:
    """A guess at the names that a declaration would define, if it could be read.

    They are the names before any `=` and outside parentheses: `Bud` and `Leaf` in
    `module Bud(age),, Leaf`.
    """
    if keyword == "require":
        return []
    outside_parentheses = re.sub(r"\([^()]*\)", " ", rest.text.partition("=")[0])
    names = re.findall(r"[^\W\d]\w*", outside_parentheses)
    if keyword == "const":
        return names[:1] + re.findall(r",\s*([^\W\d]\w*)\s*=(?!=)", rest.text)
    return names[:1] if keyword in _FORMULAS else names


def _name_and_body(keyword: str, rest: Span) -> tuple[Span, Span]:
    name = re.match(r"([^\W\d]\w*)\s*:", rest.text)
    if not name:
        raise LsysError("expected a name and a colon", rest.place, f"write `{keyword} name:`")
    return rest.cut(0, name.end(1)), rest.cut(name.end())


def _block(kind: str, name: Span, body: Span) -> written.Block:
    labels = list(re.finditer(r"^([^:\n]*):", body.text, re.MULTILINE))
    if not labels or labels[0].start() > 0:
        place = body.place if body.text else name.place
        raise LsysError(f"`{name.text}` needs rows", place, "indent them under it: `label: ...`")
    ends = [label.start() for label in labels[1:]] + [len(body.text)]
    rows = tuple(
        written.BlockRow(body.cut(label.start(), label.end(1)), body.cut(label.end(), end))
        for label, end in zip(labels, ends, strict=True)
    )
    return written.Block(name.place, kind, rows)

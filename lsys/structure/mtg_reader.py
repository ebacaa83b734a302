"""Reads the entities of an OpenAlea MTG file, at all its scales."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from lsys.errors import LsysError, Place, Source, did_you_mean
from lsys.files import PathLike, read_source

_LARGEST_FILE = 500_000_000
_MOST_ENTITIES = 5_000_000
_LONGEST_RANGE = 10_000
_SECTION = re.compile(r"(CODE|CLASSES|DESCRIPTION|FEATURES|MTG)\s*:?\s*(FORM-.*)?", re.IGNORECASE)
_STEP = re.compile(r"\s*(<<|\+\+|<\.<|\+\.\+|[/<+\\])\s*(?:([A-Za-z])([0-9]{0,9}))?\s*")


@dataclass(eq=False)
class Entity:
    """`bearer` is the entity, of any scale, that this one succeeds or branches from."""

    kind: str
    index: int | None
    scale: int
    at: Place | None = None
    complex: Entity | None = None
    bearer: Entity | None = None
    branches: bool = False
    components: list[Entity] = field(default_factory=list)
    features: dict[str, float | str] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return self.kind + ("" if self.index is None else str(self.index))

    def at_scale(self, scale: int) -> Entity:
        entity = self
        while entity.scale > scale and entity.complex:
            entity = entity.complex
        return entity


@dataclass(frozen=True)
class Mtg:
    entities: list[Entity]
    # Whether each feature is a number.
    features: dict[str, bool]


@dataclass(frozen=True)
class _Line:
    source: Source
    offset: int
    raw: list[str]
    cells: list[str]

    def at(self, cell: int = 0, within: int = 0) -> Place:
        return self.source.at(self.offset + sum(len(c) + 1 for c in self.raw[:cell]) + within)

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def words(self) -> list[str]:
        return " ".join(self.cells).split()


def read_entities(path: PathLike) -> Mtg:
    return parse_entities(read_source(path, _LARGEST_FILE))


def parse_entities(source: Source) -> Mtg:
    sections: dict[str, list[_Line]] = {}
    current: list[_Line] = []
    for line in _lines(source):
        heading = None if "MTG" in sections else _SECTION.fullmatch(" ".join(line.words))
        if heading and heading[2] and heading[2].upper() != "FORM-A":
            message = f"this MTG is in {heading[2]}, but only FORM-A can be read"
            raise LsysError(message, line.at(), "write it again from OpenAlea, which uses FORM-A")
        if heading:
            current = sections[heading[1].upper()] = []
        else:
            current.append(line)
    for name in ("CLASSES", "MTG"):
        if not sections.get(name):
            hint = "an MTG has the sections CODE:, CLASSES:, DESCRIPTION:, FEATURES: and MTG:"
            raise LsysError(f"the `{name}:` section is missing or empty", source.at(0), hint)
    body = _Body(_scales(sections["CLASSES"]), _features(sections.get("FEATURES", [])))
    body.read(sections["MTG"])
    return Mtg(body.entities, body.features)


def _lines(source: Source) -> Iterator[_Line]:
    offset, in_comment = 0, False
    for text in source.text.split("\n"):
        raw = text.split("\t")
        cells = [_unquoted(cell.strip()) for cell in raw]
        first = next(filter(None, cells), "")
        in_comment |= first.startswith("(#")
        if first and not first.startswith("#") and not in_comment:
            yield _Line(source, offset, raw, cells)
        in_comment &= "#)" not in text
        offset += len(text) + 1


def _unquoted(cell: str) -> str:
    quoted = len(cell) > 1 and cell[0] == cell[-1] == '"' and len(cell) < 10_000
    return "".join(next(csv.reader([cell]))).strip() if quoted else cell


def _scales(lines: list[_Line]) -> dict[str, int]:
    scales = {}
    for line in lines:
        symbol, scale = [*line.words, ""][:2]
        if symbol.upper() != "SYMBOL":
            if len(symbol) != 1 or not re.fullmatch("[0-9]{1,2}", scale):
                hint = "write a letter, a tab and its scale, such as `U\t2`"
                raise LsysError("expected a class and its scale", line.at(), hint)
            scales[symbol] = int(scale)
    return scales


def _features(lines: list[_Line]) -> dict[str, bool]:
    features = {}
    for line in lines:
        filled = list(filter(None, line.cells))
        name, kind = [*(filled if len(filled) > 1 else line.words), ""][:2]
        if not kind:
            hint = "write its name, a tab, and INT, REAL or ALPHA"
            raise LsysError(f"the feature `{name}` has no type", line.at(), hint)
        if (name.upper(), kind.upper()) != ("NAME", "TYPE"):
            features[name] = kind.upper() in ("INT", "REAL")
    return features


class _Body:
    def __init__(self, scales: dict[str, int], features: dict[str, bool]) -> None:
        self.scales, self.features = scales, features
        self.entities: list[Entity] = []
        self.root = Entity("$", None, 0)

    def read(self, lines: list[_Line]) -> None:
        heading, *rows = lines
        columns = self._columns(heading)
        first_feature = min(columns, default=math.inf)
        latest: list[Entity | None] = []  # the last entity of each column
        for line in rows:
            column = next(k for k, cell in enumerate(line.cells) if cell)
            if column >= first_feature:
                hint = "put a code before them, or leave more columns for codes in the heading"
                raise LsysError("these values belong to no entity", line.at(column), hint)
            code = line.cells[column]
            start = self._start(line, column, latest)
            described = [start] if code.lstrip("^") == "*" else self._path(line, column, start)
            del latest[column:]
            latest += [None] * (column - len(latest)) + [described[-1]]
            for k in range(column + 1, len(line.cells)):
                if line.cells[k].startswith("#") and k not in columns:
                    break
                if line.cells[k]:
                    name, value = self._value(line, k, columns)
                    for entity in described:
                        entity.features[name] = value
        if not self.entities:
            raise LsysError("the MTG describes no entity", heading.at())

    def _columns(self, heading: _Line) -> dict[int, str]:
        first = next(filter(None, heading.cells))
        if first.upper() not in ("ENTITY-CODE", "TOPO"):
            hint = "the MTG: section begins with `ENTITY-CODE`, then tabs and the features' names"
            raise LsysError("the heading of the columns is missing", heading.at(), hint)
        columns = {k: name for k, name in enumerate(heading.cells) if name and name != first}
        for k, name in columns.items():
            if name not in self.features:
                hint = did_you_mean(name, self.features) or "add it under FEATURES:, with its type"
                raise LsysError(f"the feature `{name}` is not declared", heading.at(k), hint)
        return columns

    def _start(self, line: _Line, column: int, latest: list[Entity | None]) -> Entity:
        own = line.cells[column][0] in "^*"
        origin = column if own else column - 1
        if line.cells[column][0] == "*" and column >= len(latest):
            origin -= 1
        if origin < 0 and not own:
            return self.root
        if not 0 <= origin < len(latest) or (start := latest[origin]) is None:
            where = "this column" if own else "the column before this one"
            message = f"`{line.cells[column]}` goes on from {where}, where no entity is open"
            raise LsysError(message, line.at(column), "check the number of tabs before it")
        return start

    def _path(self, line: _Line, column: int, current: Entity) -> list[Entity]:
        """Makes a code's entities, and returns those that the line's values belong to."""
        code = line.cells[column]
        position, described = int(code[0] == "^"), [current]
        while position < len(code):
            at, step = line.at(column, position), _STEP.match(code, position)
            if not step or (not step[2] and step[1] != "\\"):
                hint = "a code is a row of steps such as `/A1`, `<E2`, `+B1` or `<<E9`"
                raise LsysError(f"cannot read the code `{code[position:][:20]}`", at, hint)
            position = step.end()
            if step[1] == "\\":
                described = [current := current.complex or self.root]
                continue
            index = int(step[3]) if step[3] else None
            indices = [index] if len(step[1]) == 1 else _range(current, step[2], index, at)
            described = [current] if "." in step[1] else []
            for each in indices:
                described.append(current := self._add(current, step[1][0], step[2], each, at))
            described = described if "." in step[1] else described[-1:]
        return described

    def _add(
        self, current: Entity, relation: str, kind: str, index: int | None, at: Place
    ) -> Entity:
        if kind not in self.scales:
            raise LsysError(f"the class `{kind}` is not declared", at, "add it under CLASSES:")
        if len(self.entities) >= _MOST_ENTITIES:
            raise LsysError(f"the MTG has more than {_MOST_ENTITIES:,} entities", at)
        entity = Entity(kind, index, self.scales[kind], at)
        said = f"`{entity.label}`, of scale {entity.scale}, cannot"
        if relation == "/":
            entity.complex = current.at_scale(entity.scale - 1)
            if entity.complex.scale != entity.scale - 1:
                message = f"{said} be a part of `{current.label}`, of scale {current.scale}"
                raise LsysError(message, at, "`/` goes down one scale at a time")
        else:
            peer = current.at_scale(entity.scale)
            if peer.scale != entity.scale or peer.complex is None:
                message = f"{said} follow `{current.label}`, of scale {current.scale}"
                raise LsysError(message, at, "go down to its scale with `/` first")
            entity.complex, entity.bearer, entity.branches = peer.complex, current, relation == "+"
        entity.complex.components.append(entity)
        self.entities.append(entity)
        return entity

    def _value(self, line: _Line, k: int, columns: dict[int, str]) -> tuple[str, float | str]:
        text = line.cells[k]
        if k not in columns:
            message = f"`{text[:20]}` is in a column that has no heading"
            raise LsysError(message, line.at(k), "check the number of tabs before it")
        if not self.features[columns[k]]:
            return columns[k], text
        try:
            value = float(text.replace(",", ".").replace("−", "-"))
        except ValueError:
            value = math.nan if text.upper() in ("NA", "N/A", "#N/A") else math.inf
        if math.isinf(value) or re.fullmatch(r"-?[1-9][0-9]{0,2},[0-9]{3}", text):
            hint = "write decimals with a point, and no separator of thousands"
            raise LsysError(f"`{columns[k]}` must be a number, not `{text[:20]}`", line.at(k), hint)
        return columns[k], value


def _range(current: Entity, kind: str, last: int | None, at: Place) -> list[int | None]:
    first = current.index
    if first is None or last is None or not 0 < last - first <= _LONGEST_RANGE:
        message = f"a range cannot run from `{current.label}` to `{kind}{last or ''}`"
        raise LsysError(message, at, f"its numbers must rise, by at most {_LONGEST_RANGE:,}")
    return list(range(first + 1, last + 1))

"""Checks `axiom: "tree.mtg"`: classes become modules, and features their parameters."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lsys.errors import LsysError, Source, did_you_mean, plural
from lsys.language import expressions as e
from lsys.language.alphabet import CLOSE, OPEN, Symbol
from lsys.language.checks.modules import Modules
from lsys.language.checks.names import Names, site_named
from lsys.language.effects import OF_MODULES, Effect
from lsys.language.finding import first_found
from lsys.language.measured import IDS, ROW, MeasuredTree, NodeColumn, TreeReader
from lsys.language.rules import Emit, For, If, Item, Successor
from lsys.language.syntax import written
from lsys.support.arrays import Array, Floats, Mask

# Any other word in quotes is modules, as it always was.
_TREE_FILE = re.compile(r"""(?i)["'“][^"'”\n]+\.(mtg|txt)["'”]""")
_MOST_NAMES = 20


def names_a_tree(axiom: written.Setting) -> bool:
    return bool(_TREE_FILE.fullmatch(axiom.value.text))


@dataclass(frozen=True)
class TreeFiles:
    """Finds and reads the file of an axiom. `folder` is that of the `main` grammar."""

    main: Source
    folder: Path
    library: Sequence[Path]
    reader: TreeReader | None

    def read(self, axiom: written.Setting) -> tuple[Path, MeasuredTree]:
        at = axiom.value.place
        if self.reader is None:
            raise LsysError("an MTG cannot be the axiom here", at)
        folder = self.folder if at.source is self.main else Path(at.source.name).parent
        path = first_found([at.text[1:-1]], [folder, *self.library])
        try:
            return path, self.reader(path)
        except LsysError as error:
            raise LsysError(error.message, error.place or at, error.hint) from None


class MeasuredAxiom:
    def __init__(
        self,
        document: written.Document,
        files: TreeFiles,
        names: Names,
        modules: Modules,
    ) -> None:
        self.document, self.names, self.modules = document, names, modules
        self.at = document.settings["axiom"].value.place
        self.path, self.tree = files.read(document.settings["axiom"])
        names.tables.files += (self.path,)
        names.tables.columns[IDS] = NodeColumn.named(IDS, self.tree.ids)

    def successor(self) -> Successor:
        tree, at = self.tree, self.at
        closing = (Emit(at, CLOSE, (), 0),)
        body = (
            self._where(tree.opens, Emit(at, OPEN, (), 0)),
            *self._commands(),
            *self._nodes(),
            For(at, ("(bracket)",), "range", (self._column(tree.closes),), "", closing, 0),
        )
        count = e.Number(at, (), float(len(tree.ids)))
        return (For(at, (ROW,), "range", (count,), "", body, site_named("measured nodes")),)

    def _column(self, values: Array) -> e.Expression:
        """The value for the node that the loop is at."""
        columns = self.names.tables.columns
        name = f"(axiom) {len(columns)}"
        columns[name] = NodeColumn.named(name, np.nan_to_num(values))
        return e.Index(self.at, (e.Constant(self.at, (), name), e.Variable(self.at, (), ROW)))

    def _where(self, rows: Mask, emit: Emit) -> If:
        return If(self.at, self._column(rows), (emit,), ())

    def _emit(self, name: str, arguments: tuple[e.Expression, ...]) -> Emit:
        symbol = self.modules.symbol(written.Run(self.at, name, arguments))
        effect = OF_MODULES.get(name, Effect.NONE)
        return Emit(self.at, symbol, arguments, site_named(name), effect=effect)

    def _commands(self) -> Iterator[Item]:
        for name, amounts in self.tree.commands:
            is_overruled = name == "!" and self.document.switches_on("pipe")
            if (given := ~np.isnan(amounts)).any() and not is_overruled:
                yield self._where(given, self._emit(name, (self._column(amounts),)))

    def _nodes(self) -> list[Item]:
        """An item for each class, and for each number of parameters that it had."""
        tree, items = self.tree, list[Item]()
        had = np.empty((len(tree.ids), 0)) if tree.parameters is None else tree.parameters
        arities = (~np.isnan(had)).sum(axis=1)
        for name, arity in dict.fromkeys(zip(tree.classes.tolist(), arities.tolist(), strict=True)):
            rows = (tree.classes == name) & (arities == arity)
            with self.names.log.collecting():
                self._check_class(name, rows)
                arguments = self._arguments(name, rows, had[:, :arity])
                items.append(self._where(rows, self._emit(name, arguments)))
        return items

    def _check_class(self, name: str, rows: Mask) -> None:
        symbol, said = Symbol(name, 0), f"the class `{name}` of {self.path.name}"
        if not symbol.is_node:
            hint = "give the class another name in the file"
            raise self._about(rows, f"{said} is a turtle command that makes no node", hint)
        if symbol.organ and len(self.modules.split(written.Run(self.at, name))) > 1:
            raise LsysError(f"unknown organ `{symbol.organ}`", self.at, "declare it with `organ`")
        if symbol.is_command and self.tree.parameters is None and name not in self.modules.declared:
            self.names.log.skip_if_broken(name)
            hint = (
                f"to draw it so, declare `module {name}(length)`, or a bare `module {name}`; "
                "an `interpretation:` rule can then draw it otherwise"
            )
            raise LsysError(f"{said} is the turtle's command for a segment", self.at, hint)

    def _arguments(self, name: str, rows: Mask, had: Floats) -> tuple[e.Expression, ...]:
        declaration = self.modules.declared.get(name)
        if declaration is None or declaration.fields is None:
            return tuple(self._column(np.where(rows, values, 0)) for values in had.T)
        arguments = []
        for position, (field, enum) in enumerate(declaration.fields):
            values = self.tree.features.get(field)
            is_unreadable = values is None or (values.dtype.kind == "U" and not enum)
            if is_unreadable and had.shape[1] == len(declaration.fields):
                values = had[:, position]
            argument: e.Expression = e.Number(self.at, (), 0.0)
            with self.names.log.collecting():
                argument = self._argument(name, declaration.parameters[position], values, rows)
            arguments.append(argument)
        return tuple(arguments)

    def _argument(
        self, module: str, parameter: written.Parameter, values: Array | None, rows: Mask
    ) -> e.Expression:
        name = parameter.name
        if values is None:
            raise self._unknown_feature(name)
        if values.dtype.kind == "U":
            values = self._numbered(parameter, values, rows)
        given = self._column(np.where(rows, values, 0))
        missing = rows & np.isnan(values)
        if parameter.default:
            default = self.names.fixed(parameter.default, "a default")
            return e.Conditional(name.at, (self._column(missing), default, given))
        if missing.any():
            share = f"{missing.sum():,} of {plural(int(rows.sum()), 'node')} of its class"
            typed = f"{name.name}: {parameter.enum.name}" if parameter.enum else name.name
            hint = f"it is missing for {share}; give a default, as in `{module}({typed} = 0)`"
            raise self._about(missing, f"`{self._label(missing)}` has no `{name.name}`", hint)
        return given

    def _unknown_feature(self, name: e.Name) -> LsysError:
        known = list(self.tree.features)
        listed = ", ".join(known[:_MOST_NAMES]) + (", ..." if len(known) > _MOST_NAMES else "")
        hint = did_you_mean(name.name, known) or f"the features are {listed}"
        return LsysError(f"{self.path.name} has no feature `{name.name}`", name.at, hint)

    def _numbered(self, parameter: written.Parameter, texts: Array, rows: Mask) -> Floats:
        """The values of an enum's members, for a feature that is text."""
        name, enum = parameter.name, parameter.enum
        found = [text for text in dict.fromkeys(texts[rows].tolist()) if text]
        if enum is None:
            members = ", ".join(map(_as_name, found[:_MOST_NAMES])) or "a, b"
            hint = f"declare `enum Kind: {members}`, and write `{name.name}: Kind`"
            raise LsysError(f"the feature `{name.name}` is text, not a number", name.at, hint)
        numbers = np.full(len(texts), np.nan)
        if enum.name not in self.document.enums:
            return np.zeros(len(texts))  # which has been reported
        known = self.document.enums[enum.name].members
        for text in found:
            holds = rows & (texts == text)
            if (member := _as_name(text)) in known:
                numbers[holds] = known.index(member)
            elif self.tree.parameters is not None and re.fullmatch(r"-?[0-9.]+(e[-+]\d+)?", text):
                numbers[holds] = float(text)  # lsys writes a value that has no name as a number
            else:
                message = f"`{self._label(holds)}` has the {name.name} `{text}`"
                hint = did_you_mean(member, known) or f"add `{member}` to the enum"
                raise self._about(holds, f"{message}, which `{enum.name}` lacks", hint)
        return numbers

    def _label(self, rows: Mask) -> str:
        return self.tree.labels[int(rows.argmax())]

    def _about(self, rows: Mask, message: str, hint: str) -> LsysError:
        """An error at the first of these nodes, in the MTG."""
        return LsysError(message, self.tree.places[int(rows.argmax())] or self.at, hint)


def _as_name(text: str) -> str:
    """`short shoot` is the member `short_shoot`, and `2nd` is `_2nd`."""
    return re.sub(r"\W+|^(?=\d)", "_", text)

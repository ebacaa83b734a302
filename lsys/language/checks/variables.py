"""Checks `var` statements, the blocks that change variables, and `cut:` statements."""

from __future__ import annotations

from collections.abc import Iterator

from lsys.errors import LsysError, did_you_mean
from lsys.language import expressions as e
from lsys.language.checks.names import Names, Sites
from lsys.language.checks.readings import refuse_node_readings
from lsys.language.effects import Effect
from lsys.language.runtime.functions import FUNCTIONS
from lsys.language.syntax import written
from lsys.language.syntax.parser import parse_options
from lsys.language.whole_plant import Assignment, Block, Cut


def timed_variables(document: written.Document) -> set[str]:
    """Those that depend only on the step and on data, and so are the same in every plant."""
    sources = {
        name: [definition.value]
        for name, definition in document.definitions.items()
        if isinstance(definition, written.VariableDefinition)
    }
    for block in document.blocks:
        for name, value in block.assignments:
            sources.get(name.name, []).append(value)
    needs = {
        name: {found for value in values for found in _outer_names(value, (), document, set())}
        for name, values in sources.items()
    }
    timed = set(sources)
    while others := {name for name in timed if not needs[name] <= timed}:
        timed -= others
    return timed


def _outer_names(
    node: e.Expression, formals: tuple[str, ...], document: written.Document, seen: set[str]
) -> Iterator[str]:
    """The names in it, through any functions, that are not sure to be the same in every plant."""
    for operand in node.operands:
        yield from _outer_names(operand, formals, document, seen)
    if not isinstance(node, e.Name | e.Call) or (isinstance(node, e.Name) and node.name in formals):
        return
    definition = document.definitions.get(node.name.partition(".")[0])
    if isinstance(definition, written.FunctionDefinition):
        if node.name not in seen:
            seen.add(node.name)
            yield from _outer_names(definition.body, definition.formals, document, seen)
    elif definition is None:
        if node.name not in (*FUNCTIONS, "step", "pi", "true", "false"):
            yield f"({node.name})"
    elif not isinstance(
        definition,
        written.ConstantDefinition
        | written.EnumMember
        | written.DataDefinition
        | written.CurveDefinition,
    ):
        yield node.name


def check_first_values(names: Names) -> Block:
    assignments: list[Assignment] = []
    for name, definition in names.definitions.items():
        if isinstance(definition, written.VariableDefinition):
            value = names.resolve(definition.value, (), Sites(f"var {name}"))
            with names.log.collecting():
                _check_first_value(value, [each.variable for each in assignments])
            assignments.append(Assignment(definition.at, name, value))
    return Block("var", tuple(assignments))


def _check_first_value(value: e.Expression, earlier: list[str]) -> None:
    if found := e.first_with(value, Effect.FIELD | Effect.TOTAL):
        hint = "start it at 0, and set it in `before:`"
        raise LsysError("a first value comes before there is a plant to read", found.at, hint)
    for node in e.walk(value):
        if isinstance(node, e.PlantVariable) and node.name not in earlier:
            message = f"`{node.name}` has no value yet"
            raise LsysError(message, node.at, "a first value may read the variables above it")


def check_blocks(document: written.Document, names: Names, name: str) -> tuple[Block, ...]:
    sites, blocks = Sites(name), []
    for block in (block for block in document.blocks if block.name == name):
        assignments = []
        for target, given in block.assignments:
            value = names.resolve(given, (), sites.next(target.name))
            with names.log.collecting():
                refuse_node_readings(value, f"`{name}:`")
            with names.log.collecting():
                _check_target(target, names)
                assignments.append(Assignment(target.at, target.name, value))
        blocks.append(Block(name, tuple(assignments)))
    return tuple(blocks)


def _check_target(target: e.Name, names: Names) -> None:
    definition, declare = names.definitions.get(target.name), f"`var {target.name} = 0`"
    if definition is None:
        names.log.skip_if_broken(target.name)
        known = [
            n for n, d in names.definitions.items() if isinstance(d, written.VariableDefinition)
        ]
        hint = did_you_mean(target.name, known) or f"declare it: {declare}"
        raise LsysError(f"unknown variable `{target.name}`", target.at, hint)
    if not isinstance(definition, written.VariableDefinition):
        message = f"`{target.name}` is not a variable, so it cannot be changed"
        raise LsysError(message, target.at, f"declare it as {declare}")


def check_cuts(document: written.Document, names: Names) -> tuple[Cut, ...]:
    cuts = []
    for cut in document.cuts:
        with names.log.collecting():
            given, all_known = parse_options(
                cut.value, ("step", "node", "nodes", "seed"), names.log
            )
            options = {key: names.fixed(value, f"`{key}`") for key, value in given.items()}
            nodes = [options[key] for key in ("node", "nodes") if key in options]
            if "step" in options and len(nodes) == 1:
                cuts.append(Cut(cut.at, options["step"], nodes[0], options.get("seed")))
            elif all_known:
                hint = "write it like `cut: step = 5, node = 12`, or `nodes = [12, 40]`"
                raise LsysError("a cut needs a step and a node", cut.at, hint)
    return tuple(cuts)

"""Checks `organ` statements. Their files are opened only when a mesh is made."""

from __future__ import annotations

from collections.abc import Sequence

from lsys.errors import LsysError
from lsys.language.checks.appearance import material_number, named_file
from lsys.language.checks.names import Names
from lsys.language.grammar import Description
from lsys.language.syntax import written
from lsys.language.syntax.parser import parse_options

_ORGAN_OPTIONS = ("mesh", "material", "outline", "curl", "fold", "twist")


def check_organ(
    statement: written.Described, names: Names, materials: Sequence[str]
) -> Description:
    log = names.log
    options, all_known = parse_options(statement.options, _ORGAN_OPTIONS, log)
    description = Description(statement.at)
    if material := options.pop("material", None):
        with log.collecting():
            description.uses = materials[material_number(material, materials, log)]
    if mesh := options.pop("mesh", None):
        with log.collecting():
            description.file = named_file(
                mesh, statement.folder, 'write it like `mesh = "leaf.obj"`'
            )
    is_one_kind = not options if mesh else "outline" in options
    if all_known and not is_one_kind:
        hint = 'write `mesh = "leaf.obj"`, or `outline = [0, 0.2, 0.25, 0.15, 0], curl = 30`'
        log.add(LsysError("an organ is either a mesh or an outline", statement.at, hint))
    description.numbers = {key: names.fixed(value, f"`{key}`") for key, value in options.items()}
    return description

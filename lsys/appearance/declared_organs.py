"""Makes the organs that a grammar's `organ` statements describe."""

from __future__ import annotations

from collections.abc import Callable

from lsys.appearance import organs
from lsys.appearance.organ_files.loading import load_organ
from lsys.errors import LsysError
from lsys.geometry.materials import Material
from lsys.language.grammar import Description
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.language.runtime.evaluation import Scope, evaluate, number, strict_arithmetic
from lsys.language.runtime.lists import is_list


def declared_organ(
    own: Description,
    bound_grammar: BoundGrammar,
    material: Callable[[str], Material],
    coarseness: int,
) -> organs.Organ:
    if own.file:
        mesh = load_organ(*own.file, material(own.uses or "green"), not own.uses)
        return organs.Organ(mesh, leafy=bool(mesh.sheet.all()))
    with strict_arithmetic():
        blade = _blade(own, Scope(bound_grammar, 0))
    return organs.Organ(blade.mesh(material(own.uses or "leaf"), coarseness), leafy=True)


def _blade(own: Description, scope: Scope) -> organs.Blade:
    outline = evaluate(own.numbers["outline"], scope)
    plain = is_list(outline) and not any(map(is_list, outline))
    if not (plain and 2 <= len(outline) <= 200 and min(outline) >= 0 < max(outline) < 1e3):
        message = "an outline lists 2 to 200 half-widths from base to tip, from 0 to 1000"
        raise LsysError(message, own.numbers["outline"].at, "such as `[0, 0.2, 0.25, 0.15, 0]`")
    given = (own.numbers.get(option) for option in ("curl", "fold", "twist"))
    angles = (float(number(node, scope)) if node else 0.0 for node in given)
    return organs.Blade(tuple(map(float, outline)), *angles)

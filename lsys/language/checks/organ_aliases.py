"""Checks `organ foliage: like = oak_leaf`, which gives a built-in organ another name."""

from __future__ import annotations

from lsys.errors import LsysError, did_you_mean
from lsys.language import expressions as e
from lsys.language.alphabet import ORGANS
from lsys.language.grammar import Description
from lsys.language.syntax import written
from lsys.language.syntax.parser import parse


def check_alias(statement: written.Described) -> Description | None:
    """None if the statement has no `like`."""
    options = parse(statement.options, "options")
    model = next((value for name, value in options if name.name.lower() == "like"), None)
    if model is None:
        return None
    if not (isinstance(model, e.Name) and model.name in ORGANS):
        hint = did_you_mean(model.name, ORGANS) if isinstance(model, e.Name) else None
        message = "`like` takes the name of a built-in organ"
        raise LsysError(message, model.at, hint or f"they are {', '.join(ORGANS)}")
    for name, value in options:
        if value is not model:
            hint = "remove it; to restyle the organ, declare its material again"
            raise LsysError(f"`{name.name}` cannot go with `like`", name.at, hint)
    return Description(statement.at, like=model.name)

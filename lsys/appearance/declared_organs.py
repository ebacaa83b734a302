"""Makes the organs that a grammar's `organ` statements describe."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np

from lsys.appearance import organs
from lsys.appearance.blades import ALONG, ShapedBlade, through
from lsys.appearance.organ_files.loading import load_organ
from lsys.appearance.patches import patch_mesh
from lsys.errors import LsysError, Place
from lsys.geometry.materials import Material
from lsys.language.grammar import Description
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.language.runtime.evaluation import Scope, evaluate, located, number, strict_arithmetic
from lsys.language.runtime.lists import Value, is_list
from lsys.language.runtime.splines import Spline
from lsys.support.arrays import Floats

Curves = Mapping[str, Spline]

_PLAIN_ANGLES = ("curl", "fold", "twist")
_MOST_VALUES, _MOST_PATCHES, _MOST_ROWS, _FARTHEST = 200, 64, 16, 1e3


def declared_organ(
    own: Description,
    bound_grammar: BoundGrammar,
    material: Callable[[str], Material],
    coarseness: int,
) -> organs.Organ:
    if own.file:
        mesh = load_organ(*own.file, material(own.uses or "green"), not own.uses)
        return organs.Organ(mesh, leafy=bool(mesh.sheet.all()))
    look, scope = material(own.uses or "leaf"), Scope(bound_grammar, 0)
    if "patch" in own.numbers:
        with strict_arithmetic():
            nets, detail = _nets(own, scope), _detail(own, scope)
        mesh = patch_mesh(nets, look, detail, coarseness)
    else:
        with strict_arithmetic():
            blade = _blade(own, scope, bound_grammar.curves)
        mesh = blade.mesh(look, coarseness)
    if not len(mesh.faces):
        raise LsysError("this organ has no area", own.at, "its points must not all lie on a line")
    return organs.Organ(mesh, leafy=True)


def _blade(own: Description, scope: Scope, curves: Curves) -> organs.Blade | ShapedBlade:
    smooth = bool(_number(own, "smooth", scope, 0, 0, 1))
    if "outline" in own.curves:
        name, at = own.curves["outline"]
        edge, closed = _curved_edge(curves[name], at), curves[name].closed
    else:
        widths = _half_widths(own, scope)
        given = {option: evaluate(node, scope) for option, node in own.numbers.items()}
        plain = [given.get(option, 0.0) for option in _PLAIN_ANGLES]
        is_shaped = smooth or own.curves or given.keys() & {"cup", "wave", "detail"}
        if not (is_shaped or any(map(is_list, plain))):
            return organs.Blade(tuple(widths.tolist()), *map(float, plain))
        places = np.linspace(0, 1, (len(widths) - 1) * (24 if smooth else 1) + 1)
        edge, closed = np.column_stack([through(widths, smooth, places), places]), False
    curl, fold, twist, cup = (
        _angles(own, option, scope, curves, smooth) for option in (*_PLAIN_ANGLES, "cup")
    )
    wave, waves = _number(own, "wave", scope, 0, 0, 1), _number(own, "waves", scope, 4, 0, 50)
    return ShapedBlade(edge, closed, curl, fold, twist, cup, wave, waves, _detail(own, scope))


def _curved_edge(curve: Spline, at: Place) -> Floats:
    """The curve's x is along the midrib, and its y across."""
    points = curve.along(curve.samples(24))
    hint = "each point is [along, half-width], as in `[[0, 0], [0.4, 0.25], [1, 0]]`"
    if points.shape[1] != 2 or not np.ptp(points[:, 0]) > 0 < np.abs(points[:, 1]).max():
        raise LsysError("an outline is a curve of points [x, y], with length and width", at, hint)
    if np.abs(points).max() >= _FARTHEST:
        raise LsysError("the coordinates of an outline must be within ±1000", at, hint)
    if not curve.closed:
        if points[:, 1].min() < -0.05 * points[:, 1].max():
            hint = "give one half, with no y under 0, or the whole outline with `closed = 1`"
            raise LsysError("this outline crosses the midrib", at, hint)
        points[:, 1] = points[:, 1].clip(0)
    return points[:, ::-1]


def _half_widths(own: Description, scope: Scope) -> Floats:
    node = own.numbers["outline"]
    widths = _array(evaluate(node, scope), 1)
    if not (2 <= len(widths) <= _MOST_VALUES and widths.min() >= 0 < widths.max() < _FARTHEST):
        message = "an outline lists 2 to 200 half-widths from base to tip, from 0 to 1000"
        raise LsysError(message, node.at, "such as `[0, 0.2, 0.25, 0.15, 0]`")
    return widths


def _angles(own: Description, option: str, scope: Scope, curves: Curves, smooth: bool) -> Floats:
    """At each place of `ALONG`. A single `curl` or `twist` is the angle reached at the tip."""
    if option in own.curves:
        name, at = own.curves[option]
        with located(at):
            return np.asarray(curves[name].at(ALONG))
    node = own.numbers.get(option)
    value = evaluate(node, scope) if node else 0.0
    if not is_list(value):
        value = (0.0 if option in ("curl", "twist") else value, value)
    angles = _array(value, 1)
    if not (2 <= len(angles) <= _MOST_VALUES and np.abs(angles).max() <= 3600):
        message = f"`{option}` is an angle, or 2 to 200 of them from base to tip, within ±3600"
        raise LsysError(message, own.numbers[option].at, f"such as `{option} = [0, 10, 60]`")
    return through(angles, smooth, ALONG)


def _nets(own: Description, scope: Scope) -> list[Floats]:
    node = own.numbers["patch"]
    value = evaluate(node, scope)
    are_several = is_list(value) and len(value) and len(_array(value[0], 3))
    nets = [_array(each, 3) for each in (value if are_several else [value])]
    hint = "such as `[[[-0.1, 0, 0], [0.1, 0, 0]], [[-0.3, 1, 0], [0.3, 1, 0.2]]]`"
    if len(nets) > _MOST_PATCHES:
        raise LsysError(f"an organ has at most {_MOST_PATCHES} patches, not {len(nets)}", node.at)
    for place, net in enumerate(nets, 1):
        name = f"patch {place}" if are_several else "a patch"
        if net.ndim != 3 or net.shape[2] != 3:
            message = f"{name} must be rows of points [x, y, z], with as many in each row"
            raise LsysError(message, node.at, hint)
        rows, columns, _ = net.shape
        if not 2 <= min(rows, columns) <= max(rows, columns) <= _MOST_ROWS:
            wanted = f"2 to {_MOST_ROWS} rows of 2 to {_MOST_ROWS} points"
            raise LsysError(f"{name} must have {wanted}, not {rows} of {columns}", node.at, hint)
        if not np.abs(net).max() < _FARTHEST:
            message = f"the coordinates of {name} must be within ±1000"
            raise LsysError(
                message, node.at, "model it about 1 long, and give its size in the word"
            )
    return nets


def _array(value: Value, depth: int) -> Floats:
    """Lists that are nested evenly to that depth, as an array. It is empty for anything else."""
    try:
        array = np.array(value, float)
    except ValueError:
        return np.empty(0)
    return array if array.ndim == depth else np.empty(0)


def _detail(own: Description, scope: Scope) -> float:
    return _number(own, "detail", scope, 1, 0.1, 8)


def _number(
    own: Description, option: str, scope: Scope, default: float, least: float, most: float
) -> float:
    node = own.numbers.get(option)
    value = float(number(node, scope)) if node else default
    if not least <= value <= most:
        message = f"`{option}` is from {least:g} to {most:g}, not {value:g}"
        raise LsysError(message, own.numbers[option].at)
    return value

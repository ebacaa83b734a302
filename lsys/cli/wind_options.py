"""The options for wind, which `export` and `render` share."""

from typing import Annotated

import typer

WindStrength = Annotated[
    float | None, typer.Option(metavar="K", help="Wind: 1 is a breeze, and 3 a gale.")
]


def strength_of(wind: bool, strength: float | None) -> float | None:
    """None for no wind. To give a strength is to ask for wind."""
    if strength is None:
        return 1.0 if wind else None
    from lsys.meshing.wind.options import check_strength

    check_strength(strength)
    return strength

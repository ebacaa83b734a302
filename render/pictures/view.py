"""What a picture is asked to be."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

from PIL import ImageColor

from lsys.errors import LsysError
from lsys.support import limits

SMALLEST_SIDE = 16


def _are_numbers(values: Sequence[float], count: int) -> bool:
    try:
        return len(values) == count and all(map(math.isfinite, values))
    except TypeError:
        return False


@dataclass(frozen=True)
class View:
    """Angles are in degrees. With none given, a flat plant is seen face on."""

    size: int | Sequence[int] | None = None
    azimuth: float | None = None
    elevation: float | None = None
    zoom: float = 1.0
    background: str = "white"
    ground: bool = True
    look_at: Sequence[float] | None = None
    sun: Sequence[float] | None = None
    quality: str = "quick"

    def __post_init__(self) -> None:
        if not all(math.isfinite(angle or 0) for angle in (self.azimuth, self.elevation)):
            raise LsysError("the camera's angles must be numbers")
        if not 0.01 <= self.zoom <= 100:
            raise LsysError(f"--zoom is from 0.01 to 100, not {self.zoom:g}")
        if self.look_at is not None and not _are_numbers(self.look_at, 3):
            raise LsysError(f"the point to look at is three numbers, not {self.look_at!r}")
        if self.sun is not None and not (_are_numbers(self.sun, 2) and 0 < self.sun[1] <= 90):
            message = f"the sun is an azimuth and an elevation, not {self.sun!r}"
            raise LsysError(message, hint="its elevation is above 0 and at most 90 degrees")
        if self.quality not in ("quick", "best"):
            raise LsysError(f"unknown quality `{self.quality}`", hint="give quick or best")
        self.pixels(100)
        self.backdrop()

    def pixels(self, default: int) -> tuple[int, int]:
        size = default if self.size is None else self.size
        sides = list(size) if isinstance(size, Sequence) else [size, size]
        if len(sides) != 2 or not all(isinstance(side, Real) for side in sides):
            raise LsysError(f"a size is a number of pixels, or (width, height), not {size!r}")
        width, height = sides
        if not SMALLEST_SIDE <= min(width, height) <= max(width, height) <= limits.PICTURE_SIDE:
            message = f"a picture's sides are {SMALLEST_SIDE} to {limits.PICTURE_SIDE:,} pixels"
            raise LsysError(f"{message}, not {width}x{height}")
        return int(width), int(height)

    def backdrop(self) -> tuple[int, ...] | None:
        """None if it is transparent."""
        if str(self.background).lower() in ("transparent", "none"):
            return None
        try:
            return ImageColor.getrgb(str(self.background))[:3]
        except ValueError:
            hint = "give a name such as white, a code such as '#203040', or transparent"
            raise LsysError(f"unknown colour `{self.background}`", hint=hint) from None

"""How large films and contact sheets are, and may be. Quick to import, for a prompt refusal."""

import math

from lsys.errors import LsysError
from lsys.render.pictures.view import SMALLEST_SIDE, View

_FRAMES_A_STEP = 10
_FEWEST_GROWING_FRAMES, _MOST_GROWING_FRAMES = 20, 100
STILL_SIDE, FILM_SIDE, NOTEBOOK_SIDE = 1024, 600, 480
TURNTABLE_FRAMES = 60
# Over all frames. A GIF is held in memory, at a byte a pixel; an MP4 this large takes hours.
MOST_FILM_PIXELS = {".gif": 1_000_000_000, ".mp4": 20_000_000_000}
# Tracing this many takes hours too.
_MOST_TRACED_PIXELS = 250_000_000
# The highest level of H.264 has 139,264 blocks of 16 by 16 pixels in a frame.
_MOST_MP4_BLOCKS = 139_264
# 50 by 50, which at the default size is about the largest picture.
MOST_PLANTS_ON_A_SHEET = 2_500


def check_film(ending: str, view: View, frames: int) -> None:
    """Refuses a film that is too large to make."""
    width, height = view.pixels(FILM_SIDE)
    if ending == ".mp4" and math.ceil(width / 16) * math.ceil(height / 16) > _MOST_MP4_BLOCKS:
        raise LsysError(
            f"an .mp4 frame of {width}x{height} is over H.264's limit, the area of 8192x4352",
            hint="take a smaller size",
        )
    limit = MOST_FILM_PIXELS[ending]
    is_traced = view.quality == "best"
    limit = _MOST_TRACED_PIXELS if is_traced else limit
    if frames * width * height > limit:
        raise LsysError(
            f"{frames:,} frames of {width}x{height} are over the limit of {limit:,} pixels "
            f"in one {'path-traced' if is_traced else ending} film",
            hint=f"take a smaller size, or at most {limit // (width * height):,} frames",
        )


def growth_frames(steps: int | None, frames: int | None, rate: int) -> tuple[int, int]:
    """How many frames show growth, and how many then hold the grown plant.

    While `steps` is not known, the most that there can be.
    """
    if frames:
        return frames, 0
    wanted = _MOST_GROWING_FRAMES if steps is None else steps * _FRAMES_A_STEP
    return min(max(wanted, _FEWEST_GROWING_FRAMES), _MOST_GROWING_FRAMES), rate


def sheet_layout(plants: int, view: View) -> tuple[int, int, tuple[int, int]]:
    """A contact sheet's columns, rows and size in pixels, once it is known that it can be made."""
    if plants > MOST_PLANTS_ON_A_SHEET:
        message = f"a contact sheet of {plants:,} plants is over the limit"
        raise LsysError(f"{message} of {MOST_PLANTS_ON_A_SHEET:,}", hint="take fewer seeds")
    columns = math.ceil(math.sqrt(plants)) if plants > 3 else plants
    rows = math.ceil(plants / columns)
    cell = max(1600 // columns, 160) if columns > 2 else 640
    width, height = (cell * columns, cell * rows) if view.size is None else view.pixels(0)
    if min(width // columns, height // rows) < SMALLEST_SIDE:
        least = f"{SMALLEST_SIDE * columns}x{SMALLEST_SIDE * rows}"
        raise LsysError(
            f"a contact sheet of {width}x{height} gives each of {plants:,} plants less than "
            f"the limit of {SMALLEST_SIDE} pixels a side",
            hint=f"take fewer seeds, or a size of {least} or more",
        )
    return columns, rows, (width, height)

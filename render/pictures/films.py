"""Saves pictures and films."""

from __future__ import annotations

import io
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from typing import TYPE_CHECKING, BinaryIO

from PIL import Image

from lsys import progress
from lsys.errors import LsysError
from lsys.files import PathLike, replacing
from lsys.geometry.meshing import MeshOptions
from lsys.render.pictures.shots import in_one_frame, turntable
from lsys.render.pictures.view import View
from lsys.render.subject import FILM_FORMATS, STILL_FORMATS, Subject, format_of

if TYPE_CHECKING:
    from lsys.timeline import Timeline

_FRAMES_A_STEP = 10
STILL_SIDE, FILM_SIDE, NOTEBOOK_SIDE = 1024, 600, 480
TURNTABLE_FRAMES, FRAME_RATE = 60, 20


def check_output(path: PathLike, view: View) -> str:
    """The format, once it is known that it can be written."""
    ending = format_of(path, (*STILL_FORMATS, *FILM_FORMATS))
    if view.backdrop() is None and ending != ".png":
        raise LsysError(f"a {ending} picture cannot be transparent", hint="write a .png")
    if ending == ".mp4":
        _ffmpeg()
    return ending


def render_to(
    subject: Subject,
    path: PathLike,
    view: View,
    options: MeshOptions,
    frames: int = TURNTABLE_FRAMES,
    rate: int = FRAME_RATE,
) -> None:
    if check_output(path, view) in FILM_FORMATS:
        save_film(turntable(subject, view, options, FILM_SIDE, frames), frames, path, rate)
    else:
        save_still(next(turntable(subject, view, options, STILL_SIDE, 1)), path)


def render_growth(
    timeline: Timeline,
    path: PathLike,
    view: View,
    options: MeshOptions,
    frames: int | None,
    rate: int,
) -> None:
    """By default the film ends on the grown plant for a second."""
    check_output(path, view)
    growing = frames or min(max(timeline.steps * _FRAMES_A_STEP, 20), 100)
    held = 0 if frames else rate
    pictures = in_one_frame(
        timeline.extremes(), timeline.skeletons(growing), view, options, FILM_SIDE
    )

    def with_ending() -> Iterator[Image.Image]:
        for picture in pictures:
            yield picture
        yield from [picture] * held

    save_film(with_ending(), growing + held, path, rate)


def notebook_picture(subject: Subject) -> bytes | None:
    try:
        picture = next(turntable(subject, View(), MeshOptions(), NOTEBOOK_SIDE, 1))
    except LsysError:  # with nothing to draw, a notebook falls back on the text
        return None
    buffer = io.BytesIO()
    picture.save(buffer, "png")
    return buffer.getvalue()


def save_still(picture: Image.Image, path: PathLike) -> None:
    with replacing(path) as file:
        if format_of(path, STILL_FORMATS) == ".png":
            picture.save(file, "png")
        else:
            picture.save(file, "jpeg", quality=92, subsampling=0)


def save_film(pictures: Iterator[Image.Image], count: int, path: PathLike, rate: int) -> None:
    def counted() -> Iterator[Image.Image]:
        for k in range(count):
            with progress.step_of("Filming", k, count):
                picture = next(pictures)
            yield picture

    with replacing(path) as file:
        (_write_gif if format_of(path, FILM_FORMATS) == ".gif" else _write_mp4)(
            file, counted(), rate
        )


def _write_gif(file: BinaryIO, pictures: Iterator[Image.Image], rate: int) -> None:
    first, *rest = (picture.quantize(255, dither=Image.Dither.NONE) for picture in pictures)
    first.save(file, "gif", save_all=True, append_images=rest, duration=1000 / rate, loop=0)


def _ffmpeg() -> str:
    try:
        import imageio_ffmpeg

        return str(imageio_ffmpeg.get_ffmpeg_exe())
    except (ImportError, RuntimeError):
        if found := shutil.which("ffmpeg"):
            return found
    raise LsysError("MP4 needs ffmpeg", hint="run `pip install imageio-ffmpeg`, or write a .gif")


def _write_mp4(file: BinaryIO, pictures: Iterator[Image.Image], rate: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for k, picture in enumerate(pictures):
            picture.save(os.path.join(folder, f"{k}.png"), compress_level=1)
        even = "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white"  # H.264 needs even sides
        command = [_ffmpeg(), "-loglevel", "error", "-framerate", str(rate), "-i", "%d.png"]
        command += ["-vf", even, "-pix_fmt", "yuv420p", "-crf", "18", "-movflags", "+faststart"]
        run = subprocess.run(
            [*command, "film.mp4"],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        if run.returncode:
            raise LsysError(f"ffmpeg failed: {run.stderr.strip()[-300:]}")
        with open(os.path.join(folder, "film.mp4"), "rb") as film:
            file.write(film.read())

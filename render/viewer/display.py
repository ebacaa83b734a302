"""Finds out whether a window can open.

Qt and VTK abort when it cannot, so a child process tries.
"""

from __future__ import annotations

import ctypes
import os
import subprocess
import sys

from lsys.errors import LsysError

_TRY_QT = "from PySide6.QtWidgets import QApplication; QApplication([]).quit()"
_TRY_OPENGL = (
    "import sys, vtkmodules.vtkRenderingOpenGL2\n"
    "from vtkmodules.vtkRenderingCore import vtkRenderWindow\n"
    "window = vtkRenderWindow()\n"
    "on_screen = not any(kind in window.GetClassName() for kind in ('EGL', 'OSOpenGL'))\n"
    "sys.exit(not (on_screen and window.SupportsOpenGL()))"
)
# What Qt loads on Linux, and its package on Debian and Ubuntu.
_QT_LIBRARIES = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
}
_WITHOUT_A_WINDOW = "`lsys render FILE -o plant.png` needs no display"
_ON_X11 = sys.platform not in ("win32", "darwin")


def _start(program: str) -> subprocess.Popen[str]:
    line = [sys.executable, "-P", "-c", program]
    return subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def _failure(trial: subprocess.Popen[str]) -> str | None:
    try:
        errors = trial.communicate(timeout=60)[1]
    except subprocess.TimeoutExpired:
        trial.kill()
        return "it did not answer"
    return (errors.strip() or "it stopped") if trial.returncode else None


def check_display(with_qt: bool) -> str | None:
    """Raises if no window at all can open.

    Returns what keeps Qt from starting, if anything does.
    """
    if _ON_X11 and not os.environ.get("DISPLAY"):
        if os.environ.get("WAYLAND_DISPLAY"):
            hint = f"install the package `xwayland`. {_WITHOUT_A_WINDOW}"
            raise LsysError("on Wayland the 3D view needs XWayland", hint=hint)
        raise LsysError("there is no display to open a window on", hint=_WITHOUT_A_WINDOW)
    if _ON_X11 and os.environ.get("QT_QPA_PLATFORM", "wayland").startswith("wayland"):
        os.environ["QT_QPA_PLATFORM"] = "xcb"  # VTK draws only into an X11 window
    os.environ["QT_API"] = "pyside6"
    opengl, qt = _start(_TRY_OPENGL), _start(_TRY_QT) if with_qt else None
    no_opengl, no_qt = _failure(opengl), qt and _failure(qt)
    if no_opengl:
        packages = (
            "check DISPLAY, and install `libgl1 libgl1-mesa-dri`"
            if _ON_X11
            else "update the graphics driver"
        )
        raise LsysError("the display cannot show OpenGL", hint=f"{packages}. {_WITHOUT_A_WINDOW}")
    return _why_not_qt(no_qt) if no_qt else None


def _why_not_qt(errors: str) -> str:
    if "ModuleNotFoundError" in errors:
        return "Qt is missing: run `pip install PySide6-Essentials`"
    if missing := [
        package for name, package in _QT_LIBRARIES.items() if _ON_X11 and not _loads(name)
    ]:
        return f"Qt needs system packages. On Debian or Ubuntu: `apt install {' '.join(missing)}`"
    return f"Qt cannot start: {errors.splitlines()[0]}"


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True

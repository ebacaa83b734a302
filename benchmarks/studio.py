"""Times the real window, from a slider's move to the new mesh in the scene."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

GRAMMAR = "param a = 25 in 0..90\nsteps: 4\nangle: a\naxiom: F\nF -> F[+F][&F]F[-F]/F[^F]FFF\n"


def time_slider() -> float:
    """In a process of its own, on a virtual screen where there is no other."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "plant.lsys").write_text(GRAMMAR)
        screen = [] if os.environ.get("DISPLAY") else ["xvfb-run", "-a"]
        environment = os.environ | {"XDG_DATA_HOME": folder, "XDG_CONFIG_HOME": folder}
        line = [*screen, sys.executable, os.path.abspath(__file__)]
        return float(subprocess.check_output(line, cwd=folder, env=environment))


def _drive() -> float:
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtWidgets import QApplication

    from lsys.render.viewer.window import Studio

    application, studio, loop = QApplication([]), Studio(), QEventLoop()
    arrivals, delays = [], []
    studio.bench.regrown.connect(lambda: arrivals.append(time.perf_counter()))
    # The pause lets the drawing end before the next move.
    studio.bench.regrown.connect(lambda: QTimer.singleShot(700, loop.quit))
    studio.show()
    studio.open_file("plant.lsys")
    loop.exec()
    assert len(studio.bench.grown.plants[0].skeleton()) == 10_000
    for value in range(30, 42):
        moved = time.perf_counter()
        studio.bench.sliders.rows["a"][0].setValue(value)
        loop.exec()
        delays.append(arrivals[-1] - moved)
    studio.close()
    application.quit()
    return statistics.median(delays[1:])


if __name__ == "__main__":
    print(_drive())

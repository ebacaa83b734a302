"""The baseline T, and figures as ratios to it, so that runs on a noisy machine can be compared."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

CASES = Path(__file__).parent.parent / "tests" / "cases"


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median, after one run to warm up."""
    times = []
    for _ in range(repeats + 1):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def _grow_with_translate() -> str:
    word, rules = "X", str.maketrans({"X": "F[+X][-X]FX", "F": "FF"})
    for _ in range(12):
        word = word.translate(rules)
    return word


def baseline() -> float:
    """T: Python's `str.translate`, applied 12 times to grow the word of `plant`."""
    return seconds(_grow_with_translate)


def run(*arguments: object, **options: object) -> float:
    """Runs Python with these arguments, and gives its peak memory in MB."""
    line = [sys.executable, *map(str, arguments)]
    process = subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, **options)
    errors = process.stderr.read().decode()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{line} failed: {errors}")
    return usage.ru_maxrss / 1024


class Table:
    def __init__(self) -> None:
        self.unit = baseline()
        print(f"T = {self.unit:.3f} s\n\n| Work | Figure | Target | Met |\n|---|---|---|---|")

    def row(self, work: str, figure: float, target: float | None, unit: str) -> None:
        shown = f"{figure:,.0f}" if figure >= 100 else f"{figure:.3g}"
        goal = (
            "| |"
            if target is None
            else f"{target:,g} {unit} | {'yes' if figure <= target else 'no'} |"
        )
        print(f"| {work} | {shown} {unit} | {goal}", flush=True)

    def time(
        self, work: str, call: Callable[[], object], target: float | None, repeats: int = 5
    ) -> None:
        self.row(work, seconds(call, repeats) / self.unit, target, "T")

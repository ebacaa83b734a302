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


def run(*arguments: object, **variables: str) -> str:
    """Runs Python with these arguments and environment variables."""
    # An installed package has its bytecode.
    kept = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    line = [sys.executable, *map(str, arguments)]
    done = subprocess.run(line, env=kept | variables, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{line} failed: {done.stderr}")
    return done.stdout


def peak_memory(*arguments: object) -> float:
    """In MB. Started from a small process, since on Linux a child inherits its parent's peak."""
    starter = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    return int(run("-c", starter, sys.executable, *arguments).split()[-1]) / 1024


def in_t(duration: float) -> float:
    """T is timed afresh, since a shared machine's speed drifts within a run."""
    return duration / seconds(_grow_with_translate, 3)


def heading() -> None:
    print(f"T = {baseline():.3f} s\n\n| Work | Figure | Target |\n|---|---|---|")


def row(work: str, figure: float, target: float | None, unit: str) -> None:
    shown = f"{figure:,.0f}" if figure >= 100 else f"{figure:.{2 + (figure >= 10)}g}"
    aim = "" if target is None else f"{target:,g} {unit}{' (missed)' if figure > target else ''}"
    print(f"| {work} | {shown} {unit} | {aim} |", flush=True)


def timed_row(
    work: str, call: Callable[[], object], target: float | None, repeats: int = 5
) -> None:
    call()
    ratios = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        ratios.append(in_t(time.perf_counter() - start))
    row(work, statistics.median(ratios), target, "T")


def command(*arguments, **variables):
    return run("-m", "lsys", *arguments, **variables)

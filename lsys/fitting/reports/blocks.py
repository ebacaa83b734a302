"""Pieces of the `.lsys` text that a fit writes, and of its report."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from lsys.errors import LsysError, plural
from lsys.fitting.sequences import identifiers


@dataclass(frozen=True)
class Report:
    """`numbers` is what `--json` prints, `text` the same for people, and `block` the grammar."""

    numbers: dict[str, Any]
    text: str
    block: str

    def with_comment(self, text: str) -> Report:
        return Report(self.numbers, self.text, self.block + comment(text))


def with_selection(
    report: Report, conditions: Sequence[str], kept: int, of: int, noun: str
) -> Report:
    """Says first how many of the shoots were fitted, if some were chosen."""
    if not conditions:
        return report
    said = f"Kept {kept:,} of {plural(of, noun)}, with {' and '.join(conditions)}."
    selection = {"conditions": list(conditions), "kept": kept, "of": of}
    numbers = report.numbers | {"selection": selection}
    return Report(numbers, f"{said}\n{report.text}", comment(said) + report.block)


def comment(text: str) -> str:
    return "# " + "".join(c if c.isprintable() else " " for c in text) + "\n"


def provenance(what: str, path: str, sample: str) -> str:
    return comment(f"{what}, fitted to {sample} in {os.path.basename(path)}.")


def sample_axiom(sequence: str) -> str:
    note = comment("A sample, unless the including file has an axiom of its own.")
    return f"{note}axiom: for fate in {sequence} do F(1, fate) end\n"


def block_name(name: str, labels: Sequence[str]) -> str:
    if identifiers([name], labels) != [name]:
        raise LsysError(f"`{name}` cannot name the block", hint="give --name a plain, unused word")
    return name


def enum_of(labels: Sequence[str]) -> str:
    return "" if labels[0].isdigit() else f"enum Fate: {', '.join(labels)}\n"


def number(value: float) -> str:
    return f"{value:.6g}"


def odds(names: Iterable[str], chances: Iterable[float]) -> str:
    pairs = zip(names, chances, strict=True)
    return ", ".join(f"{name} {number(chance)}" for name, chance in pairs if chance > 1e-9)


def shown_estimate(entry: dict[str, Any]) -> str:
    return "{:.3f} ({:.3f} to {:.3f})".format(entry["value"], *entry["interval"])

"""Measured growth units, and their succession along axes."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Unit:
    """`state` is an index into the labels, or None for a unit that has no class.

    `died` says whether its axis ended with it. It is None where that cannot be told.
    """

    state: int | None
    is_chosen: bool
    begins_axis: bool
    died: bool | None


@dataclass(frozen=True)
class Succession:
    """In each of `runs`, every unit succeeds the one before. `notes` say how they were read."""

    file: str
    runs: list[list[Unit]]
    labels: list[str]
    notes: list[str]

    @property
    def units(self) -> list[Unit]:
        return [unit for run in self.runs for unit in run]

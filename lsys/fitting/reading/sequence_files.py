"""Finds the shoots in a V-Plants `.seq` file, a spreadsheet or an MTG."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from lsys.errors import LsysError, Source
from lsys.fitting.reading.coding import coded, parse_names, without_padding
from lsys.fitting.reading.data_files import SHOOTS, Kind, kind_of, read_data
from lsys.fitting.reading.selection import chosen
from lsys.fitting.reading.seq import shoots_of_seq
from lsys.fitting.reading.sheet_shoots import shoots_of_sheet
from lsys.fitting.sequences import Sequences
from lsys.sheets.rows import read_rows
from lsys.support.files import PathLike


@dataclass(frozen=True)
class Reading:
    """How to read a file, as the options of `lsys fit` say. `rows` says what a row is."""

    column: str | None = None
    names: str | None = None
    reverse: bool = False
    padding: str | None = None
    rows: str | None = None
    scale: int | None = None
    where: Sequence[str] = ()
    length: str | None = None
    variables: str | None = None

    @property
    def conditions(self) -> list[str]:
        return [*self.where, *([f"{self.length} nodes"] if self.length else [])]


def read_sequences(path: PathLike, reading: Reading, encoding: str | None = None) -> Sequences:
    return sequences_in(read_data(path, encoding), reading)


def sequences_in(source: Source, reading: Reading) -> Sequences:
    if reading.rows not in (None, "shoots", "nodes", "ranks"):
        raise LsysError(f"--rows is shoots, nodes or ranks, not `{reading.rows}`")
    kind = kind_of(source, SHOOTS)
    variables = variables_of(source, kind, reading)
    if kind is Kind.MTG:
        from lsys.fitting.reading.mtg_sequences import shoots_of_mtg

        shoots, facts = shoots_of_mtg(source, reading.column, reading.scale)
    elif kind is Kind.SEQ:
        shoots, facts = shoots_of_seq(source, reading.column, variables)
    else:
        chosen_by = [text.partition("=")[0].strip() for text in reading.where if "=" in text]
        shoots, facts = shoots_of_sheet(read_rows(source), reading.rows, reading.column, chosen_by)
    trimmed = [without_padding(shoot, reading.padding) for shoot in shoots]
    real = [k for k, shoot in enumerate(trimmed) if shoot]
    kept = (
        chosen(
            lambda name: [own for own, shoot in zip(facts(name), trimmed, strict=True) if shoot],
            [trimmed[k][0].row.at for k in real],
            [str(len(trimmed[k])) for k in real],
            reading.where,
            reading.length,
            "shoot",
        )
        if real
        else []
    )
    names = parse_names(reading.names) if reading.names else None
    try:
        data = coded([trimmed[real[k]] for k in kept], names, None, reading.reverse)
    except LsysError as error:
        raise error if error.place else LsysError(f"{source.name}: {error.message}") from None
    return replace(data, left_out=len(real) - len(kept))


def variables_of(source: Source, kind: Kind, reading: Reading) -> list[str]:
    if reading.variables is None:
        return []
    if kind is not Kind.SEQ:
        raise LsysError(f"{source.name}: --variables is for a .seq file, and this is {kind.value}")
    return [name.strip() for name in reading.variables.split(",")]

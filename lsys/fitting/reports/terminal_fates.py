"""The fates of terminal buds, as tables and as a `markov` block with a law of death."""

from __future__ import annotations

from lsys.errors import plural
from lsys.fitting.estimation.terminal_fates import TerminalFates
from lsys.fitting.reports import blocks
from lsys.fitting.reports.markov import chain_block, chain_numbers, chain_tables
from lsys.fitting.units import Succession
from lsys.support.tables import aligned


def terminal_report(fit: TerminalFates, data: Succession, name: str) -> blocks.Report:
    units = sum(unit.is_chosen and unit.state is not None for unit in data.units)
    followed = sum(int(row.sum()) for history, row in fit.best.counts.items() if history)
    numbers = chain_numbers(fit.best, fit.tried, data.labels)
    numbers |= {"units": units, "transitions": followed, "death": fit.deaths, "notes": data.notes}
    sample = plural(units, "growth unit")
    title = (
        f"Terminal fates of order {fit.best.order}, from {sample}; {followed:,} have a successor"
    )
    text = ["\n".join([title, *data.notes]), *chain_tables(fit.tried, numbers["rows"])]
    block = blocks.provenance("Terminal fates", data.file, sample)
    block += chain_block(fit.best, data.labels, name)
    if fit.deaths:
        rows = [
            [label, str(each["of"]), str(each["count"]), blocks.shown_estimate(each)]
            for label, each in fit.deaths.items()
        ]
        heading = ["unit", "before the last year", "end their axis", "death (95% interval)"]
        text.append(aligned([heading, *rows]))
        block += _death(fit, data.labels, name)
    sample_axiom = blocks.sample_axiom(f"walk({name}, {max(map(len, data.runs))})")
    return blocks.Report(numbers, "\n\n".join(text), block + sample_axiom)


def _death(fit: TerminalFates, labels: list[str], name: str) -> str:
    argument = "x" * (1 + max(map(len, labels))) if "unit" in labels else "unit"
    cases = [
        f"{blocks.number(each['value'])} if {argument} == {label} else "
        for label, each in fit.deaths.items()
    ]
    note = "The chance that a unit ends its axis. The chain is for those that do not."
    if untold := [label for label in labels if label not in fit.deaths]:
        note += f" It is unknown for {', '.join(untold)}."
    function = blocks.block_name(f"{name}_death", labels)
    return f"{blocks.comment(note)}func {function}({argument}) = {''.join(cases)}0\n"

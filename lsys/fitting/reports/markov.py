"""A fitted Markov chain, as tables and as a `markov` block."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from lsys.errors import plural
from lsys.fitting.estimation.intervals import proportion
from lsys.fitting.estimation.markov import History, MarkovFit
from lsys.fitting.reports import blocks
from lsys.fitting.sequences import Sequences
from lsys.support.tables import aligned


def markov_report(
    best: MarkovFit, tried: Sequence[MarkovFit], data: Sequences, name: str
) -> blocks.Report:
    numbers = chain_numbers(best, tried, data.labels)
    numbers |= {"sequences": len(data.shoots), "nodes": data.nodes}
    sample = f"{plural(len(data.shoots), 'sequence')} of {data.nodes:,} nodes"
    title = f"A Markov chain of order {best.order}, from {sample}"
    block = blocks.provenance("A Markov chain", data.starts[0].source.name, sample)
    block += chain_block(best, data.labels, name)
    block += blocks.sample_axiom(f"walk({name}, {round(data.nodes / len(data.shoots))})")
    text = "\n\n".join([title, *chain_tables(tried, numbers["rows"])])
    return blocks.Report(numbers, text, block)


def chain_numbers(
    best: MarkovFit, tried: Sequence[MarkovFit], labels: Sequence[str]
) -> dict[str, Any]:
    rows = {
        _spelt(history, labels): {
            label: {"count": count, **proportion(count, int(row.sum()))}
            for label, count in zip(labels, row.tolist(), strict=True)
        }
        for history, row in best.counts.items()
    }
    return {
        "log_likelihood": best.log_likelihood,
        "order": best.order,
        "parameters": best.parameters,
        "bic": best.bic,
        "bic_by_order": {fit.order: fit.bic for fit in tried},
        "rows": rows,
    }


def chain_tables(tried: Sequence[MarkovFit], rows: dict[str, dict[str, Any]]) -> list[str]:
    orders = [[str(fit.order), f"{fit.log_likelihood:.3f}", f"{fit.bic:.1f}"] for fit in tried]
    transitions = [
        [after, label, str(entry["count"]), blocks.shown_estimate(entry)]
        for after, row in rows.items()
        for label, entry in row.items()
    ]
    return [
        aligned([["order", "log-likelihood", "BIC"], *orders]),
        aligned([["after", "comes", "count", "chance (95% interval)"], *transitions]),
    ]


def chain_block(fit: MarkovFit, labels: Sequence[str], name: str) -> str:
    block = f"{blocks.enum_of(labels)}markov {blocks.block_name(name, labels)}:\n"
    for history, row in fit.rows().items():
        unseen = "" if history in fit.counts else "   # pooled: no shoot has just this history"
        block += f"  {_spelt(history, labels)}: {blocks.odds(labels, row)}{unseen}\n"
    return block


def _spelt(history: History, labels: Sequence[str]) -> str:
    return " ".join(labels[state] for state in history) or "start"

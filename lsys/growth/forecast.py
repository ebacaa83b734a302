"""Refuses a runaway grammar before any of it is grown, where its size is plain arithmetic."""

from collections import Counter
from decimal import Decimal

from lsys.growth.rewriting import too_large
from lsys.language.alphabet import CUT
from lsys.language.grammar import Grammar

# Past the limit, the count goes on to the last step only to say how large it would get.
_LOOKAHEAD = 1_000


def refuse_runaway(grammar: Grammar, steps: int, max_modules: int) -> None:
    deciding = [rules[0] for phase in grammar.phases for rules in phase.by_symbol.values()]
    plain = all(rule.always_applies and rule.flat for rule in (grammar.axiom, *deciding))
    if not plain or grammar.decomposition.rules or grammar.alphabet.named(CUT):
        return
    offspring = [
        {symbol: Counter(e.symbol for e in rules[0].emits) for symbol, rules in p.by_symbol.items()}
        for p in grammar.phases
    ]
    census = Counter(emit.symbol for emit in grammar.axiom.emits)
    first_excess: tuple[int, int] | None = None
    for step in range(1, steps + 1):
        for table in offspring:
            before, census = census, Counter()
            for symbol, count in before.items():
                for child, each in table.get(symbol, {symbol: 1}).items():
                    census[child] += count * each
        if first_excess is None and census.total() > max_modules:
            first_excess = step, census.total()
            if step == steps or steps - step > _LOOKAHEAD:
                raise too_large(census.total(), max_modules, step)
    if first_excess:
        final = census.total()
        shown = f"{final:,}" if final < 10**21 else f"{Decimal(final):.2e}"
        raise too_large(
            first_excess[1], max_modules, first_excess[0], f"; by step {steps} it is {shown}"
        )

"""Takes out of a grammar's blocks the senses that its params have switched off.

A block measures all that it may read before it runs. Without this, `total(absorbed) if lit else 1`
would trace light at every step even where `lit` is 0.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from lsys.errors import LsysError
from lsys.language import expressions as e
from lsys.language.effects import Effect
from lsys.language.grammar import Grammar
from lsys.language.runtime.evaluation import Scope, number
from lsys.language.whole_plant import Block


def with_switches_set(grammar: Grammar, constants: Scope) -> Grammar:
    def resolved(node: e.Expression) -> e.Expression:
        if not grammar.senses_behind(node.readings):
            return node
        if isinstance(node, e.Conditional) and node.operands[0].effects == Effect.NONE:
            condition, then, otherwise = node.operands
            with suppress(LsysError):  # it is raised again if the block ever gets that far
                return resolved(then if number(condition, constants) else otherwise)
        return replace(node, operands=tuple(map(resolved, node.operands)))

    def switched(block: Block) -> Block:
        assignments = (replace(each, value=resolved(each.value)) for each in block.assignments)
        return Block(block.name, tuple(assignments))

    if not any(grammar.senses_behind(block.readings) for block in grammar.blocks):
        return grammar
    before, after = (tuple(map(switched, blocks)) for blocks in (grammar.before, grammar.after))
    return replace(grammar, before=before, after=after)

"""Grows a grammar a little, to find what a picture of it would be refused or warned for."""

from __future__ import annotations

import math
from contextlib import suppress

from lsys.appearance.catalogue import Catalogue
from lsys.appearance.shapes import check_shapes
from lsys.errors import LsysWarning
from lsys.growth.derivation import Derivation
from lsys.growth.expansion import TooLarge
from lsys.growth.layout import Layout
from lsys.growth.randomness import plant_keys
from lsys.growth.state import State
from lsys.growth.word import Word
from lsys.language.alphabet import PATHS, SEGMENTS
from lsys.language.effects import Effect
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.senses.world import OpenGround
from lsys.turtle import advice, drawing

# In one word, and in all the words so far when a further step is begun.
_MOST_MODULES, _MOST_WORK = 20_000, 2_000
_MOST_STEPS = 100


def preview(bound_grammar: BoundGrammar, steps: int) -> list[LsysWarning]:
    """Raises what growing or drawing that far raises."""
    grammar, catalogue = bound_grammar.grammar, Catalogue(bound_grammar)
    for name in grammar.materials:
        catalogue.material(name)
    for name in grammar.organs:
        catalogue.organ(catalogue.organ_names.index(name))
    check_shapes(catalogue)
    drawn = [] if Effect.HOOK in grammar.effects else _last_two_drawn(bound_grammar, steps)
    if not drawn:
        return []
    step, word = drawn[-1]
    skeletons = [drawing.unbent_skeleton_of(each, bound_grammar) for _, each in drawn]
    if skeletons[-1].is_empty:
        may_draw_later = step < steps and any(
            symbol.name in (*SEGMENTS, *PATHS, "{", "@O") or symbol.organ
            for symbol in grammar.alphabet
        )
        error = advice.nothing_to_draw(grammar, word, step)
        return [] if may_draw_later else [LsysWarning(error.message, hint=error.hint)]
    earlier, share = (advice.stoutness(skeletons[k]) for k in (0, -1))
    if step < steps and share < earlier:  # a plant that is getting slimmer is taken to go on so
        share *= (share / earlier) ** (steps - step)
    if advice.SWAMPING < share < math.inf:
        return [advice.too_stout(grammar.files[0], share, bound_grammar.settings.width_scale)]
    return []


def _last_two_drawn(bound_grammar: BoundGrammar, steps: int) -> list[tuple[int, Word]]:
    """The last two steps that are quick to reach, each with its interpreted word."""
    derivation = Derivation(
        bound_grammar, Layout(bound_grammar.grammar), _MOST_MODULES, OpenGround()
    )
    states: list[State] = []
    with suppress(TooLarge):
        states = [derivation.start(plant_keys(bound_grammar.settings.seed))]
        work = len(states[0].word)
        for state in derivation.states(states[0], min(steps, _MOST_STEPS), every_step=True):
            states = [states[-1], state]
            if (work := work + len(state.word)) > _MOST_WORK:
                break
    drawn = []
    with suppress(TooLarge):
        for state in states[-1:] if states and states[-1].step == steps else states:
            drawn.append((state.step, derivation.interpret(state)))
    return drawn

"""The world of a mixed stand: its plots grow in step, and sense one another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lsys.appearance.joined_catalogue import JoinedCatalogue
from lsys.growth.derivation import Derivation
from lsys.growth.forecast import refuse_runaway
from lsys.growth.layout import Layout
from lsys.growth.randomness import hashed
from lsys.growth.readings import fields_at_nodes
from lsys.growth.state import State
from lsys.growth.word import Word
from lsys.language.checks.names import site_named
from lsys.language.effects import Effect
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.language.runtime.plots import plots_of
from lsys.language.whole_plant import VECTOR_SENSES, Sense
from lsys.senses.scene import Scene, living, scene_of
from lsys.senses.survey import Survey
from lsys.senses.world import looks_the_same
from lsys.support import progress
from lsys.support.arrays import Array, Floats
from lsys.turtle import drawing
from lsys.turtle.joining import joined_skeletons, with_nodes

# By plot. One that has not yet started has no state.
States = dict[int, State]


@dataclass(frozen=True, eq=False)
class _Drawn:
    state: State
    living: Word
    survey: Survey


class SharedGround:
    """For one stand. `key` is an array that holds its key."""

    def __init__(self, main: BoundGrammar, key: Array, max_modules: int) -> None:
        self.plots, self._main, self._key = plots_of(main), main, key
        bound_grammars = [plot.bound_grammar for plot in self.plots]
        self.catalogue = JoinedCatalogue(bound_grammars)
        self.derivations = [
            Derivation(each, Layout(each.grammar, traced=True), max_modules, self)
            for each in bound_grammars
        ]
        self._drawn: dict[int, _Drawn] = {}
        self._whole: tuple[object, Survey] | None = None
        self.show(0, {})

    def show(self, step: int, states: States) -> None:
        """From now on, a plot that senses sees the others in these states."""
        self._step, self._states = step, states

    def start(self) -> States:
        return self._sown(0, {})

    def grow(self, states: States, last_step: int) -> States:
        for plot, derivation in zip(self.plots, self.derivations, strict=True):
            steps = max(last_step - plot.start, 0)
            refuse_runaway(plot.bound_grammar.grammar, steps, derivation.max_modules)
        for step in range(states[0].step + 1, last_step + 1):
            with progress.step_of("Growing", step - 1, last_step):
                states = self._sown(step, self._advanced(step, states))
        self.show(last_step, states)
        return states

    def _advanced(self, step: int, states: States) -> States:
        """Each stage sees all the plots as they were when it began, so their order is nothing."""
        grammars = [plot.bound_grammar.grammar for plot in self.plots]
        if not any(Effect.SENSE in grammar.effects for grammar in grammars):
            return {k: self.derivations[k].grow(own, own.step + 1) for k, own in states.items()}
        for stage in zip(*(each.stages(grammars) for each in self.derivations), strict=True):
            self.show(step, states)
            states = {k: stage[k](own) for k, own in states.items()}
        return states

    def _sown(self, step: int, states: States) -> States:
        self.show(step, states)
        new = {
            k: self.derivations[k].start(
                hashed(self._key, site_named("plant"), k) if k else self._key
            )
            for k, plot in enumerate(self.plots)
            if plot.start == step
        }
        return dict(sorted((states | new).items()))

    def locate(self, word: Word, bound_grammar: BoundGrammar) -> tuple[Floats, Floats]:
        return drawing.locate(word, bound_grammar)

    def sense(self, derivation: Derivation, state: State, sense: Sense) -> Floats:
        own = [plot.bound_grammar for plot in self.plots].index(derivation.bound_grammar)
        survey = self._survey_of(own, state)
        alive = replace(state, word=self._drawn[own].living)
        fields = fields_at_nodes(derivation.measurer, alive, sense.fields)
        inputs = [fields[name] for name in sense.fields]
        if self._is_shared(sense):
            states = dict(sorted((self._states | {own: state}).items()))
            sizes = {k: len(self._survey_of(k, each).scene) for k, each in states.items()}
            if inputs:
                inputs = self._of_all_plots(sense, states, own, inputs)
            first = sum(size for k, size in sizes.items() if k < own)
            found = self._whole_survey(list(states)).of(sense, inputs)[first : first + sizes[own]]
        else:
            found = survey.of(sense, inputs)
        return found.reshape(len(survey.scene), 3 if sense.name in VECTOR_SENSES else 1)

    def _is_shared(self, sense: Sense) -> bool:
        """The main file's shapes and markers stand in for a placed grammar's own."""
        if sense.shape:
            return sense.shape in self._main.shapes
        if sense.name in ("room", "toward_room"):
            return self._main.markers is not None
        return sense.name not in ("position", "heading", "surface")

    def _of_all_plots(
        self, crowd: Sense, states: States, own: int, inputs: Sequence[Floats]
    ) -> list[Floats]:
        """What `crowd` sums and its radius, at the nodes of every plot."""
        grammar = self.plots[own].bound_grammar.as_written
        field, values, radii = grammar.fields[crowd.fields[0]], [], []
        is_constant = not (field.declared or field.sense or field.readings)
        is_constant &= len(inputs[0]) > 0 and all(not each.effects for each in field.expressions)
        for k, state in states.items():
            size, other = len(self._drawn[k].survey.scene), self.plots[k].bound_grammar.as_written
            radii.append(inputs[1] if k == own else np.zeros(size))
            if k == own:
                values.append(inputs[0])
            elif other is grammar or field.name in other.declared_fields:
                alive = replace(state, word=self._drawn[k].living)
                values += fields_at_nodes(
                    self.derivations[k].measurer, alive, [field.name]
                ).values()
            else:
                values.append(np.full(size, inputs[0][0] if is_constant else 0.0))
        return [np.concatenate(values), np.concatenate(radii)]

    def _survey_of(self, plot: int, state: State) -> Survey:
        drawn, derivation = self._drawn.get(plot), self.derivations[plot]
        if drawn is None or not looks_the_same(derivation.bound_grammar, drawn.state, state):
            word = living(state.word)
            scene = scene_of(derivation, replace(state, word=word))
            drawn = self._drawn[plot] = _Drawn(state, word, Survey(scene))
        return drawn.survey

    def _whole_survey(self, plots: list[int]) -> Survey:
        made_of = self._step, [self._drawn[k] for k in plots]
        if self._whole is None or self._whole[0] != made_of:
            self._whole = (
                made_of,
                Survey(self._joined({k: self._drawn[k].survey.scene for k in plots})),
            )
        return self._whole[1]

    def _joined(self, scenes: dict[int, Scene]) -> Scene:
        skeletons, owners, tags, nodes = {}, [], 0, 0
        for k, scene in scenes.items():
            skeletons[k] = with_nodes(scene.skeleton, tags + np.arange(len(scene.owners)))
            owners.append(np.where(scene.owners < 0, -1, scene.owners + nodes))
            tags, nodes = tags + len(scene.owners), nodes + len(scene)
        skeleton = joined_skeletons(skeletons, self.catalogue)
        return Scene(
            bound_grammar=self._main,
            step=self._step,
            key=self._key[0],
            skeleton=skeleton,
            owners=np.concatenate(owners),
            starts=skeleton.marks[np.concatenate([own[1:] >= 0 for own in owners])],
            populations=tuple(each for scene in scenes.values() for each in scene.populations),
        )

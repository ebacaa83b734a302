"""Meshes that keep a plant's outline on a budget, alone or as a set of levels of detail."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from lsys.errors import LsysError, LsysWarning
from lsys.geometry.mesh import Assembly, Mesh, joined
from lsys.meshing.assembling import MeshOptions, built, plan_of
from lsys.meshing.budget import MeshPlan, coarsened, with_stems_fitted, within_budget
from lsys.meshing.cards.atlas import Cards, with_atlas
from lsys.meshing.cards.billboard import billboard_of
from lsys.meshing.cards.crown import Crown
from lsys.meshing.cards.flattening import cards_of
from lsys.meshing.cards.larger_leaves import larger_leaves, twig_strips
from lsys.meshing.cards.main_wood import main_wood
from lsys.meshing.cards.outline import Outline
from lsys.meshing.cards.pieces import Foliage, foliage_of, twigs_of
from lsys.support import progress
from lsys.support.arrays import Mask
from lsys.turtle.skeleton import Skeleton

# A larger plant is first brought down to this many triangles, and cards are painted from that.
_MOST_PAINTED = 1_500_000
# Past this many cards, the atlas would give each too few texels.
_MOST_CARDS = 20_000
# The least and the greatest share of a budget that goes to tubes, by how much of the wood is thick.
_WOOD = 0.08, 0.3
_LEAST_OVERLAP = 0.7
# The texels that the atlas should have for each card, and its least and greatest side.
_TEXELS_EACH, _LEAST_SIDE, _GREATEST_SIDE = 1200, 512, 2048


def within_outline(skeleton: Skeleton, options: MeshOptions) -> Assembly:
    """`options` has a budget, and says whether the format has textures."""
    assert options.max_triangles is not None
    plant = _Plant(skeleton, options)
    if options.has_textures:
        return plant.with_cards([options.max_triangles])[0]
    return plant.with_larger_leaves(options.max_triangles)


def levels_of_detail(
    skeleton: Skeleton, options: MeshOptions, budgets: Sequence[int]
) -> list[Assembly]:
    """One for each budget, and then a billboard. They share one atlas."""
    return _Plant(skeleton, options).with_cards(budgets, billboard=True)


class _Plant:
    def __init__(self, skeleton: Skeleton, options: MeshOptions) -> None:
        self._skeleton, self._options = skeleton, options
        self._full = plan_of(skeleton, options)

    @cached_property
    def _painted(self) -> MeshPlan:
        return within_budget(self._full, self._skeleton, _MOST_PAINTED)

    @cached_property
    def _whole(self) -> Mesh:
        return built(self._painted, self._skeleton).flattened

    @cached_property
    def _foliage(self) -> Foliage:
        return foliage_of(self._painted, self._skeleton.size)

    def _as_it_is(self, budget: int) -> Assembly | None:
        """With every part, if coarser shapes are enough."""
        if len(self._full.sides) + sum(map(len, self._full.copies)) > budget:
            return None
        plan = coarsened(self._full, self._skeleton, budget)
        return (
            built(plan, self._skeleton, plan is not self._full)
            if plan.triangles <= budget
            else None
        )

    def _wood(self, budget: int) -> tuple[Mesh, Mask, int]:
        """Its mesh, the segments left out, and the cards or leaves that the rest can buy."""
        if budget < 2:
            message = f"a budget of {budget:,} triangles is too small for any of this plant"
            raise LsysError(message, hint="a tree needs some hundreds")
        plan = with_stems_fitted(self._full, self._skeleton, budget - 2)
        rest = budget - plan.stem_triangles
        pieces = len(self._foliage.pieces) + len(self._skeleton)
        least, most = (
            budget - max(min((1 - share) * rest, 2 * pieces, 2 * _MOST_CARDS), 2) for share in _WOOD
        )
        plan, left_out = main_wood(plan, self._skeleton, budget, least, most)
        return built(plan, self._skeleton).mesh, left_out, (budget - plan.triangles) // 2

    def with_cards(self, budgets: Sequence[int], billboard: bool = False) -> list[Assembly]:
        levels = [self._as_it_is(budget) for budget in budgets]
        woods: list[list[Mesh]] = []
        sets: list[Cards] = []
        for k, budget in enumerate(budgets):
            if levels[k] is None:
                with progress.step_of("Baking", k, len(budgets)):
                    wood, left_out, most = self._wood(budget)
                    twigs = twigs_of(self._skeleton, left_out, self._options.thinnest)
                    if len(self._foliage.pieces) or len(twigs.pieces):
                        sets.append(cards_of(self._foliage, twigs, min(most, _MOST_CARDS)))
                        woods.append([wood])
                    else:
                        levels[k] = Assembly(wood, reduced=True)
        counts = [len(cards.sizes) for cards in sets]
        shares = [count**0.5 for count in counts]
        if billboard:
            sets.append(self._billboard())
            woods.append([])
            shares.append(sum(shares) / 8 or 1)
            levels.append(None)
        if not sets:
            return [level for level in levels if level]
        wanted = max(_TEXELS_EACH * sum(counts), _LEAST_SIDE**2 * (1 + 3 * billboard))
        side = min(2 ** round(np.log2(wanted) / 2), _GREATEST_SIDE)
        side *= 2 if sum(counts) > _MOST_CARDS / 2 else 1
        baked = zip(woods, with_atlas(sets, shares, side), strict=True)
        meshes = (joined([*wood, cards]) for wood, cards in baked)
        found = [level or Assembly(next(meshes), reduced=True) for level in levels]
        self._check([pair for pair in zip(budgets, found, strict=False) if pair[1].reduced])
        return found

    def _billboard(self) -> Cards:
        skeleton, whole = self._skeleton, self._whole
        pieces = self._foliage.pieces + twigs_of(skeleton, skeleton.width > 0, 0).pieces
        roots = skeleton.start[skeleton.parent < 0]
        foot = roots[0] if len(np.unique(roots, axis=0)) == 1 else whole.bounds.mean(axis=0)
        return billboard_of(whole, foot, Crown(pieces))

    def with_larger_leaves(self, budget: int) -> Assembly:
        if level := self._as_it_is(budget):
            return level
        if budget > 2 * _MOST_CARDS:
            level = built(within_budget(self._full, self._skeleton, budget), self._skeleton, True)
        else:
            level = Assembly(joined(self._untextured(budget)), reduced=True)
        self._check([(budget, level)])
        return level

    def _untextured(self, budget: int) -> list[Mesh]:
        """Leaves and twigs share what the wood leaves over, by how much each covers."""
        leaves = self._foliage.pieces
        wood, left_out, most = self._wood(budget)
        twigs = twigs_of(self._skeleton, left_out, self._options.thinnest)
        of_leaves, of_twigs = leaves.areas.sum(), twigs.pieces.areas.sum()
        # Among many leaves, twigs would hardly show.
        strips = int(most * of_twigs / (of_leaves + of_twigs)) if of_twigs > of_leaves / 3 else 0
        strips = max(strips, most - len(leaves)) if len(twigs.pieces) else 0
        parts = [wood, twig_strips(twigs, strips)] if strips else [wood]
        if len(leaves) and most > strips:
            parts.append(larger_leaves(self._foliage, most - strips))
        return parts

    def _check(self, levels: Sequence[tuple[int, Assembly]]) -> None:
        outline = Outline(self._whole, self._options.has_textures) if levels else None
        for budget, level in levels:
            if outline and (overlap := outline.overlap(level.flattened)) < _LEAST_OVERLAP:
                name = self._skeleton.catalogue.grammar.files[0]
                message = f"{budget:,} triangles cannot keep the outline of {name}"
                hint = "allow more"
                if not self._options.has_textures:
                    hint += ", or write GLB or OBJ, which take textured cards"
                warning = LsysWarning(f"{message}: they overlap it by {overlap:.0%}", hint=hint)
                warnings.warn(warning, stacklevel=1)

"""A plant's sway, for any mesh that is made from its `numbered` skeleton."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from lsys.geometry.mesh import Mesh
from lsys.geometry.vectors import unit
from lsys.meshing.wind.joints import INFLUENCES, Joints, curvatures
from lsys.meshing.wind.motion import pushes, scattered
from lsys.meshing.wind.parts import Parts
from lsys.support.arrays import Array, Floats, Ints
from lsys.support.tree_sums import nearest, path_sums


class ShaderData(NamedTuple):
    """For each vertex. All but the level are from 0 to 1."""

    # How far it gives to the wind, from none at the foot.
    flexibility: Floats
    # That of its limb, which all that the limb bears shares.
    phase: Floats
    level: Floats
    # The same as `flexibility`, but from none at the base of its limb.
    limb_flexibility: Floats


@dataclass(frozen=True, eq=False)
class Sway:
    """Its meshes and its results are in the plant's frame, turned and scaled as given."""

    parts: Parts
    joints: Joints
    strength: float
    rotation: Floats = field(default_factory=lambda: np.eye(3))
    scale: float = 1.0

    def transformed(self, rotation: Floats, scale: float) -> Sway:
        return replace(self, rotation=rotation @ self.rotation, scale=scale * self.scale)

    @property
    def pivots(self) -> Floats:
        return np.asarray(self.joints.pivots @ self.rotation.T * self.scale)

    def motion(self, moments: Floats) -> Floats:
        """(moments, joints, 3): each joint's rotation vector, or its shift if joints slide."""
        joints = self.joints
        push = pushes(self.parts, joints, moments % 1) * (self.strength * joints.bends[:, None])
        if joints.slide:  # an evenly bent stem's tip moves by half its length times the angle
            moves = push * [1, 0, 1] * joints.ramps[:, np.newaxis] * (self.scale / 2)
        else:
            moves = np.cross(joints.directions, push)
        return np.asarray(moves @ self.rotation.T)

    def weights(self, mesh: Mesh) -> tuple[Array, Array]:
        """Each vertex's four joints, and their weights as bytes."""
        own, along = self._places(mesh)
        return self.joints.weights(own, self.parts.distances[own] + along)

    def shader_data(self, mesh: Mesh) -> ShaderData:
        parts, (own, along) = self.parts, self._places(mesh)
        limbs = nearest(parts.parents, parts.starts_axis & (parts.levels <= 1))
        share = along / np.maximum(parts.lengths[own], 1e-300)
        whole, of_limb = (start[own] + share * gain[own] for start, gain in self._flexibilities)
        return ShaderData(whole, scattered(limbs[own]), parts.levels[own].astype(float), of_limb)

    def posed(self, mesh: Mesh, moments: Floats) -> Iterator[Mesh]:
        """The mesh at each share of the loop, skinned as an engine does it."""
        joints, weights = self.weights(mesh)
        shares = (weights / np.float32(255))[..., np.newaxis, np.newaxis]
        for moves in self.motion(moments):
            matrices = self._matrices(moves).astype(np.float32)
            blend = matrices.take(joints[:, 0], axis=0) * shares[:, 0]
            for k in range(1, INFLUENCES):
                blend += matrices.take(joints[:, k], axis=0) * shares[:, k]
            vertices = np.einsum("nij,nj->ni", blend[..., :3], mesh.vertices) + blend[..., 3]
            normals = unit(np.einsum("nij,nj->ni", blend[..., :3], mesh.normals))
            yield replace(mesh, vertices=vertices, normals=normals)

    def _matrices(self, moves: Floats) -> Floats:
        """(joints, 3, 4): what each joint, with its ancestors, does to a point."""
        matrices = np.tile(np.eye(4), (len(moves), 1, 1))
        if self.joints.slide:
            matrices[:, :3, 3] = moves
        else:
            turns = Rotation.from_rotvec(moves)
            matrices[:, :3, :3] = turns.as_matrix()
            matrices[:, :3, 3] = self.pivots - turns.apply(self.pivots)
        for joint in range(1, len(moves)):
            matrices[joint] = matrices[self.joints.parents[joint]] @ matrices[joint]
        return matrices[:, :3]

    def _places(self, mesh: Mesh) -> tuple[Ints, Floats]:
        """Each vertex's part, and how far along that it is."""
        own = self.parts.of_node[mesh.nodes]
        return own, self.parts.along(own, mesh.vertices @ self.rotation / self.scale)

    @cached_property
    def _flexibilities(self) -> list[tuple[Floats, Floats]]:
        """Of the whole and of limbs: the value at each part's start, and its gain along the part.

        It is how far the part would move if every curvature bent the same way.
        """
        parts, found = self.parts, []
        turns = curvatures(parts) * parts.lengths
        for own_turns in (turns, turns * (parts.levels > 0)):
            gains = (path_sums(parts.parents, own_turns) - own_turns / 2) * parts.lengths
            at_ends = path_sums(parts.parents, gains)
            most = at_ends.max() or 1.0
            found.append(((at_ends - gains) / most, gains / most))
        return found

"""Chains edges into unbroken lines."""

from __future__ import annotations

import numpy as np

from lsys.support.arrays import Ints


def fewest_trails(edges: Ints) -> list[list[int]]:
    """Each edge (n, 2) lies on one trail. A trail takes the earliest edge that it can.

    This is Hierholzer's method. A trail is a list of places in `edges.ravel()`: where it starts,
    and the end of each step.
    """
    real_ends = edges.size
    # A trail must stop at each vertex of odd degree. Joining all those to one extra vertex makes
    # a graph that has circuits, and these fall apart into the trails where they pass that vertex.
    degrees = np.bincount(edges.ravel())
    odd, extra = np.flatnonzero(degrees % 2), len(degrees)
    firsts = np.unique(edges.ravel(), return_index=True)[1]
    odd = odd[np.argsort(firsts[np.cumsum(degrees > 0)[odd] - 1])]
    ends = np.concatenate([edges.ravel(), np.column_stack([np.full_like(odd, extra), odd]).ravel()])
    by_vertex = np.argsort(ends, kind="stable")
    limits = np.searchsorted(ends[by_vertex], np.arange(extra + 2)).tolist()
    vertex_at, exits, untried = ends.tolist(), by_vertex.tolist(), limits[:-1]
    is_used = [False] * (len(ends) // 2)

    def circuit(start: int) -> list[int]:
        """The end at which each step arrives. An edge's two ends differ in their last bit."""
        path: list[int] = []
        finished: list[int] = []
        while True:
            vertex = vertex_at[path[-1]] if path else start
            if untried[vertex] < limits[vertex + 1]:
                end = exits[untried[vertex]]
                untried[vertex] += 1
                if not is_used[end // 2]:
                    is_used[end // 2] = True
                    path.append(end ^ 1)
            elif path:
                finished.append(path.pop())
            else:
                return finished[::-1]

    trails: list[list[int]] = []
    for edge in (*range(real_ends // 2, len(is_used)), *range(real_ends // 2)):
        is_broken = True
        for end in () if is_used[edge] else circuit(vertex_at[2 * edge]):
            if end < real_ends:
                if is_broken:
                    trails.append([end ^ 1])
                trails[-1].append(end)
            is_broken = end >= real_ends
    return sorted(trails, key=min)


def border_loops(faces: Ints) -> list[list[int]]:
    """The vertices round each border of a surface whose triangles all turn the same way."""
    starts, ends = faces.ravel().astype(np.int64), np.roll(faces, -1, axis=1).ravel()
    on_border = ~np.isin(starts << 32 | ends, ends.astype(np.int64) << 32 | starts)
    onward: dict[int, list[int]] = {}
    for start, end in zip(starts[on_border].tolist(), ends[on_border].tolist(), strict=True):
        onward.setdefault(start, []).append(end)
    loops = []
    for first in onward:
        loop, vertex = [], first
        while onward.get(vertex):
            loop.append(vertex)
            vertex = onward[vertex].pop()
        if loop:
            loops.append(loop)
    return loops

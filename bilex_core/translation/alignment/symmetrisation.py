"""Joining the links of the two directions (Och and Ney, 2003; Koehn et al., 2003)."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from bilex_core.arrays import Array
from bilex_core.jit import kernel
from bilex_core.translation.sequences import offsets

Link = tuple[int, int]

# Each is (neighbours to grow into, free words that a last link needs; 3 allows none).
HEURISTICS = {
    "intersection": (0, 3),
    "grow": (4, 3),
    "grow-diag": (8, 3),
    "grow-diag-final-and": (8, 2),
    "grow-diag-final": (8, 1),
    "union": (0, 0),
}
_NEIGHBOURS = np.array([(-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1)])


class Links(NamedTuple):
    """Pair n links source[k] with target[k], for k in starts[n]:starts[n + 1]."""

    starts: Array
    source: Array
    target: Array

    @classmethod
    def of(cls, pairs: Iterable[Sequence[Link]]) -> "Links":
        ordered = [sorted(set(links)) for links in pairs]
        flat = np.array([link for links in ordered for link in links], dtype=np.int32)
        source, target = flat.reshape(-1, 2).T.copy()
        return cls(offsets(list(map(len, ordered))), source, target)

    def of_pair(self, number: int) -> list[Link]:
        own = slice(self.starts[number], self.starts[number + 1])
        return list(zip(self.source[own].tolist(), self.target[own].tolist(), strict=True))


@kernel
def _join(forward: Array, backward: Array, neighbours: int, free: int) -> Array:
    """The grid of one pair. `forward` has a source position for each target word, or -1."""
    rows, columns = len(backward), len(forward)
    grid = np.zeros((rows, columns), dtype=np.bool_)
    row_free, column_free = np.ones(rows, dtype=np.int64), np.ones(columns, dtype=np.int64)
    for j in range(columns):
        if forward[j] >= 0 and backward[forward[j]] == j:
            grid[forward[j], j], row_free[forward[j]], column_free[j] = True, 0, 0
    growing = neighbours > 0
    while growing:
        growing = False
        for cell in range(rows * columns):
            for near in range(neighbours if grid[cell // columns, cell % columns] else 0):
                i, j = cell // columns + _NEIGHBOURS[near, 0], cell % columns + _NEIGHBOURS[near, 1]
                offered = (
                    0 <= i < rows and 0 <= j < columns and (forward[j] == i or backward[i] == j)
                )
                if offered and row_free[i] + column_free[j]:
                    grid[i, j], row_free[i], column_free[j], growing = True, 0, 0, True
    for k in range(columns + rows):
        i, j = (forward[k], k) if k < columns else (k - columns, backward[k - columns])
        if min(i, j) >= 0 and row_free[i] + column_free[j] >= free:
            grid[i, j], row_free[i], column_free[j] = True, 0, 0
    return grid


@kernel
def _join_all(
    forward: Array, backward: Array, source: Array, target: Array, neighbours: int, free: int
) -> tuple[Array, Array]:
    starts = np.zeros(len(source), dtype=np.int64)
    links, at = np.empty((2, len(forward) + len(backward)), dtype=np.int32), 0
    for n in range(len(source) - 1):
        one, other = forward[target[n] : target[n + 1]], backward[source[n] : source[n + 1]]
        grid = _join(one, other, neighbours, free)
        for i in range(len(other)):
            for j in range(len(one)):
                if grid[i, j]:
                    links[0, at], links[1, at] = i, j
                    at += 1
        starts[n + 1] = at
    return starts, links


def symmetrise(
    forward: Array, backward: Array, source: Array, target: Array, heuristic: str
) -> Links:
    """`source` and `target` are where the sentences start."""
    starts, links = _join_all(forward, backward, source, target, *HEURISTICS[heuristic])
    return Links(starts, links[0, : starts[-1]].copy(), links[1, : starts[-1]].copy())

"""The word pairs worth scoring. No step holds a score for every pair at once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bilex_core.arrays import Array
from bilex_core.jit import kernel

_BLOCK_CELLS = 8_000_000
_NEIGHBOURS = 3  # of a word, in the correction for hubs


@kernel
def _insert(values: Array, owners: Array, value: float, owner: int) -> None:
    """Put a value into a descending list, dropping the last."""
    at = len(values) - 1
    while at > 0 and values[at - 1] < value:
        values[at], owners[at] = values[at - 1], owners[at - 1]
        at -= 1
    values[at], owners[at] = value, owner


@kernel
def _keep_best(
    block: Array, first: int, rows: tuple[Array, Array], columns: tuple[Array, Array]
) -> None:
    floors = columns[0][:, -1].copy()
    for row in range(first, first + len(block)):
        floor = rows[0][row, -1]
        for column in range(block.shape[1]):
            value = block[row - first, column]
            if value > floor:
                _insert(rows[0][row], rows[1][row], value, column)
                floor = rows[0][row, -1]
            if value > floors[column]:
                _insert(columns[0][column], columns[1][column], value, row)
                floors[column] = columns[0][column, -1]


@kernel
def _best_by_word(word: Array, values: Array, words: int, count: int) -> tuple[Array, Array]:
    best = np.full((words, count), -np.inf, dtype=np.float32)
    edge = np.full((words, count), -1, dtype=np.int32)
    for e in range(len(word)):
        if values[e] > best[word[e], -1]:
            _insert(best[word[e]], edge[word[e]], values[e], e)
    return best, edge


@dataclass(frozen=True, eq=False)
class Edges:
    """Edge e joins source word source[e] to target word target[e]. Sorted by both in turn."""

    source: Array
    target: Array
    shape: tuple[int, int]

    def __len__(self) -> int:
        return len(self.source)

    @cached_property
    def offsets(self) -> Array:
        """Source word i owns edges offsets[i]:offsets[i + 1]."""
        return np.searchsorted(self.source, np.arange(self.shape[0] + 1))

    def best(self, values: Array, count: int, side: int = 0) -> tuple[Array, Array]:
        """Each word's highest values and their edges, padded with -inf and -1."""
        word = self.target if side else self.source
        return _best_by_word(word, values.astype(np.float32), self.shape[side], count)

    def without_hubs(self, values: Array) -> Array:
        """CSLS: lower the pairs of words that are close to everything (Conneau et al. 2018)."""
        corrected = 2 * values
        for side, word in enumerate((self.source, self.target)):
            best, edge = self.best(values, _NEIGHBOURS, side)
            found = np.maximum((edge >= 0).sum(axis=1), 1)
            corrected -= (np.where(edge >= 0, best, 0).sum(axis=1) / found)[word]
        return corrected

    def log_total(self, values: Array, side: int = 0) -> Array:
        """log Σ exp(value) over each word's edges; -inf for a word with none."""
        word = self.target if side else self.source
        top = self.best(values, 1, side)[0][:, 0]
        return top + np.log(np.maximum(np.bincount(word, np.exp(values - top[word]), len(top)), 1))

    def _keys(self, source: Array, target: Array) -> Array:
        return source.astype(np.int64) * self.shape[1] + target

    def among(self, pairs: Array) -> Array:
        """Which edges are in a list of (source, target) rows."""
        return np.isin(self._keys(self.source, self.target), self._keys(*pairs.T))

    def look_up(self, values: Array, pairs: Array) -> Array:
        """The value of each (source, target) row, or 0 where it is no edge."""
        keys, wanted = self._keys(self.source, self.target), self._keys(*pairs.T)
        at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        return np.where(keys[at] == wanted, values[at], 0)

    @cached_property
    def reversed(self) -> tuple["Edges", Array]:
        """The same edges from the target side, and where each came from."""
        order = np.argsort(self.target, kind="stable")
        return Edges(self.target[order], self.source[order], self.shape[::-1]), order


def shortlist(scores: Callable[[slice], Array], shape: tuple[int, int], count: int) -> Edges:
    """Every word's `count` best partners, on both sides. `scores` gives a block of source rows."""
    rows, columns = (
        (np.full((size, count), -np.inf, np.float32), np.full((size, count), -1, np.int64))
        for size in shape
    )
    step = max(_BLOCK_CELLS // shape[1], 1)
    for first in range(0, shape[0], step):
        block = scores(slice(first, min(first + step, shape[0])))
        _keep_best(block.astype(np.float32, copy=False), first, rows, columns)
    forward = np.arange(shape[0])[:, None] * shape[1] + rows[1]
    backward = columns[1] * shape[1] + np.arange(shape[1])[:, None]
    keys = np.union1d(forward[rows[1] >= 0], backward[columns[1] >= 0])
    source, target = np.divmod(keys, shape[1])
    return Edges(source.astype(np.int32), target.astype(np.int32), shape)

"""Scores for word pairs, computed either for a block of all pairs or for chosen edges."""

from functools import cached_property
from typing import Protocol

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Indel
from scipy import sparse

from bilex_core.arrays import Array
from bilex_core.jit import kernel
from bilex_core.lexicon.edges import Edges
from bilex_core.text.spelling import consonants

_Csr = tuple[Array, Array, Array]


class Similarity(Protocol):
    def block(self, rows: slice) -> Array:
        """These source words against every target word."""

    def on(self, edges: Edges) -> Array:
        """The same scores, for the edges alone."""


class DenseDot:
    """Dot products of dense rows."""

    def __init__(self, source: Array, target: Array) -> None:
        self._source = np.ascontiguousarray(source, dtype=np.float32)
        self._target = np.ascontiguousarray(target, dtype=np.float32)
        self.shape = len(source), len(target)

    def of(self, pairs: Array) -> Array:
        return np.einsum("ij,ij->i", self._source[pairs[:, 0]], self._target[pairs[:, 1]])

    def reversed(self) -> "DenseDot":
        return DenseDot(self._target, self._source)

    def block(self, rows: slice) -> Array:
        return self._source[rows] @ self._target.T

    def on(self, edges: Edges) -> Array:
        # Not `@`: on rows as short as the word classes', BLAS can warn of invalid values at random.
        rows = zip(self._source, np.split(edges.target, edges.offsets[1:-1]), strict=True)
        return np.concatenate([np.einsum("ij,j->i", self._target[t], s) for s, t in rows])


@kernel
def _sparse_block(source: _Csr, by_feature: _Csr, first: int, out: Array) -> None:
    for row in range(len(out)):
        line = out[row]
        for i in range(source[0][first + row], source[0][first + row + 1]):
            feature, value = source[1][i], source[2][i]
            for j in range(by_feature[0][feature], by_feature[0][feature + 1]):
                line[by_feature[1][j]] += value * by_feature[2][j]


@kernel
def _sparse_edges(source: _Csr, target: _Csr, width: int, offsets: Array, words: Array) -> Array:
    out = np.empty(len(words), dtype=np.float32)
    spread = np.zeros(width, dtype=np.float32)
    for row in range(len(offsets) - 1):
        for i in range(source[0][row], source[0][row + 1]):
            spread[source[1][i]] = source[2][i]
        for edge in range(offsets[row], offsets[row + 1]):
            total = np.float32(0)
            for j in range(target[0][words[edge]], target[0][words[edge] + 1]):
                total += spread[target[1][j]] * target[2][j]
            out[edge] = total
        for i in range(source[0][row], source[0][row + 1]):
            spread[source[1][i]] = 0
    return out


def _parts(matrix: sparse.sparray) -> _Csr:
    rows = matrix.tocsr()
    return rows.indptr.astype(np.uint64), rows.indices.astype(np.uint32), rows.data.astype("f4")


class SparseDot:
    """Dot products of sparse rows; with `root`, their square roots, which favours thin evidence."""

    def __init__(self, source: sparse.sparray, target: sparse.sparray, root: bool = False) -> None:
        self._source, self._target, self._root = _parts(source), target, root

    @cached_property
    def _by_feature(self) -> _Csr:
        return _parts(self._target.T)

    def block(self, rows: slice) -> Array:
        out = np.zeros((rows.stop - rows.start, self._target.shape[0]), dtype=np.float32)
        _sparse_block(self._source, self._by_feature, rows.start, out)
        return np.sqrt(out, out=out) if self._root else out

    def on(self, edges: Edges) -> Array:
        target, width = _parts(self._target), self._target.shape[1]
        out = _sparse_edges(self._source, target, width, edges.offsets, edges.target)
        return np.sqrt(out) if self._root else out


class Spelling:
    """1 for equal keys, down to 0 for keys as alike as chance makes them, or empty."""

    def __init__(self, source: list[str], target: list[str]) -> None:
        self._keys = [
            (np.array(keys, dtype=object), np.array(list(map(consonants, keys)), dtype=object))
            for keys in (source, target)
        ]
        # Short keys agree by chance, so they count for less.
        self._trust = [
            np.minimum(np.array(list(map(len, keys)), dtype=np.float32) / 4, 1)
            for keys in (source, target)
        ]

    def block(self, rows: slice) -> Array:
        alike = sum(
            process.cdist(s[rows], t, scorer=Indel.normalized_similarity, workers=-1)
            for s, t in zip(*self._keys, strict=True)
        )
        return self._scale(alike, np.minimum(self._trust[0][rows, None], self._trust[1]))

    def on(self, edges: Edges) -> Array:
        alike = sum(
            process.cpdist(s[edges.source], t[edges.target], scorer=Indel.normalized_similarity)
            for s, t in zip(*self._keys, strict=True)
        )
        trust = np.minimum(self._trust[0][edges.source], self._trust[1][edges.target])
        return self._scale(alike, trust)

    @staticmethod
    def _scale(alike: Array | int, trust: Array) -> Array:
        return np.maximum(alike - np.float32(1.1), 0) / np.float32(0.9) * trust

"""Each sentence pair as a grid of source by target positions, all in one flat array."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from bilex_core.arrays import Array
from bilex_core.jit import kernel
from bilex_core.translation.sequences import Sentences, offsets


class Way(NamedTuple):
    """The grids as one direction reads them: `given` words generate `emitted` ones.

    Pair n's cell for given position i and emitted position j is
    start[n] + i * given_step[n] + j * emitted_step[n].
    """

    given: Array  # where each sentence starts among its side's tokens
    emitted: Array
    start: Array
    given_step: Array
    emitted_step: Array


@kernel
def _fill(source: Array, target: Array, way: Way, first: Array, partner: Array) -> Array:
    cells = np.empty(way.start[-1], dtype=np.int32)
    at = 0
    for n in range(len(way.start) - 1):
        for i in range(way.given[n], way.given[n + 1]):
            for j in range(way.emitted[n], way.emitted[n + 1]):
                low, high = first[source[i]], first[source[i] + 1]
                while high - low > 1:
                    middle = (low + high) >> 1
                    if partner[middle] <= target[j]:
                        low = middle
                    else:
                        high = middle
                cells[at] = low
                at += 1
    return cells


@dataclass(frozen=True, eq=False)
class Grids:
    """`pairs` is every source and target word that share a sentence pair, as two arrays.

    `cells` has each cell's place in them. `ways` are source to target, and back.
    """

    pairs: tuple[Array, Array]
    cells: Array
    ways: tuple[Way, Way]

    @classmethod
    def of(cls, source: Sentences, target: Sentences) -> "Grids":
        left, right = (
            sparse.csr_array(
                (np.ones(len(side.tokens), dtype=np.float32), side.tokens, side.starts),
                shape=(len(side), len(side.words)),
            )
            for side in (source, target)
        )
        met = (left.T @ right).tocsr()
        met.sort_indices()
        first, partner = met.indptr.astype(np.int64), met.indices.astype(np.int32)
        start, ones = offsets(source.lengths * target.lengths), np.ones_like(target.lengths)
        forward = Way(source.starts, target.starts, start, target.lengths, ones)
        backward = Way(target.starts, source.starts, start, ones, target.lengths)
        cells = _fill(source.tokens, target.tokens, forward, first, partner)
        words = np.repeat(np.arange(len(source.words), dtype=np.int32), np.diff(first))
        return cls((words, partner), cells, (forward, backward))


@kernel
def add_up(places: Array, weights: Array, size: int) -> Array:
    """np.bincount, without its copies of both arrays."""
    totals = np.zeros(size)
    for at in range(len(places)):
        totals[places[at]] += weights[at]
    return totals


@kernel
def likeliest(way: Way, chances: Array, null: Array) -> Array:
    """For each emitted token the given position with the best chance, or -1 if `null` is better."""
    best = np.empty(len(null), dtype=np.int32)
    for n in range(len(way.start) - 1):
        for j in range(way.emitted[n + 1] - way.emitted[n]):
            token, row = way.emitted[n] + j, way.start[n] + j * way.emitted_step[n]
            best[token], most = -1, null[token]
            for i in range(way.given[n + 1] - way.given[n]):
                if chances[row + i * way.given_step[n]] > most:
                    best[token], most = i, chances[row + i * way.given_step[n]]
    return best

"""The HMM (Vogel et al., 1996): a word's position depends on the jump from the word before."""

import numpy as np

from bilex_core.arrays import Array
from bilex_core.jit import kernel
from bilex_core.translation.alignment.grids import Way

NULL = 0.2  # the chance that a word has no source. It keeps the position of the word before
_REACH = 12  # longer jumps share one weight
_EVEN = 0.1  # share of each jump's chance that is spread over all positions


@kernel
def jump_kind(start: int, end: int, size: int) -> int:
    """Positions count from 1. Jumps from 0 and to size + 1, the two ends, have their own kinds."""
    table = 1 if start == 0 else 2 if end > size else 0
    return table * (2 * _REACH + 1) + _REACH + max(-_REACH, min(_REACH, end - start))


@kernel
def transitions(jumps: Array, size: int) -> Array:
    """P(end | start) in a sentence of `size` words; the last column weighs stopping at `start`."""
    moves = np.zeros((size + 1, size + 2))
    for start in range(size + 1):
        total = 0.0
        for end in range(1, size + 2):
            moves[start, end] = jumps[jump_kind(start, end, size)]
            if abs(end - start) >= _REACH:
                moves[start, end] /= max(1, size - _REACH)
            total += moves[start, end] * (end <= size)
        for end in range(1, size + 1):
            moves[start, end] = (1 - _EVEN) * moves[start, end] / total + _EVEN / size
    return moves


@kernel
def _expect(way: Way, order: Array, chances: Array, null: Array, jumps: Array) -> Array:
    """Forward-backward. `order` groups pairs of one given length. Returns the jumps' counts."""
    counts = np.zeros(len(jumps))
    moves = transitions(jumps, 1)
    for n in order:
        size, length = way.given[n + 1] - way.given[n], way.emitted[n + 1] - way.emitted[n]
        if size == 0 or length == 0:
            continue
        if len(moves) != size + 1:
            moves = transitions(jumps, size)
        step, first = way.given_step[n], way.emitted[n]
        at = np.zeros((length + 1, size + 1))  # P(position after j words), scaled to sum to 1
        scale, used = np.empty(length), np.zeros((size + 1, size + 2))
        at[0, 0] = 1
        for j in range(length):
            row, here = way.start[n] + j * way.emitted_step[n] - step, at[j + 1]
            for k in range(size + 1):
                for i in range(size + 1):
                    here[i] += at[j, k] * moves[k, i]
            total = here[0] = at[j, 0] * NULL * null[first + j]
            for i in range(1, size + 1):
                here[i] *= (1 - NULL) * chances[row + i * step]
                here[i] += at[j, i] * NULL * null[first + j]
                total += here[i]
            scale[j] = 1 / total
            for i in range(size + 1):
                here[i] *= scale[j]
        rest, emit, total = np.empty(size + 1), np.zeros(size + 1), 0.0
        for k in range(size + 1):
            total += at[length, k] * moves[k, size + 1]
        for k in range(size + 1):
            rest[k] = moves[k, size + 1] / total
            used[k, size + 1] = at[length, k] * rest[k]
        for j in range(length - 1, -1, -1):
            row, stay = way.start[n] + j * way.emitted_step[n] - step, NULL * null[first + j]
            total = at[j, 0] * stay * scale[j] * rest[0]
            for i in range(1, size + 1):
                emit[i] = (1 - NULL) * chances[row + i * step] * scale[j] * rest[i]
                stayed = at[j, i] * stay * scale[j] * rest[i]
                chances[row + i * step] = max(at[j + 1, i] * rest[i] - stayed, 0.0)
                total += stayed
            null[first + j] = total
            for k in range(size + 1):
                total = stay * scale[j] * rest[k]
                for i in range(size + 1):
                    total += moves[k, i] * emit[i]
                    used[k, i] += at[j, k] * moves[k, i] * emit[i]
                rest[k] = total
        for k in range(size + 1):
            for i in range(1, size + 2):
                counts[jump_kind(k, i, size)] += used[k, i]
    return counts


class Hmm:
    def __init__(self, way: Way) -> None:
        self.way, self.order = way, np.argsort(np.diff(way.given), kind="stable")
        self.jumps = np.ones(3 * (2 * _REACH + 1))

    def expect(self, chances: Array, null: Array) -> None:
        self.jumps = 1 + _expect(self.way, self.order, chances, null, self.jumps)

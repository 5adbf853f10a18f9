"""The HMM with fertility (Zhao and Gildea, 2010): how many words each word tends to generate.

No dynamic programme fits it, so the E-step averages over Gibbs sweeps.
"""

import numpy as np

from bilex_core.arrays import Array
from bilex_core.jit import kernel
from bilex_core.translation.alignment.grids import Way
from bilex_core.translation.alignment.hmm import NULL, Hmm, transitions

_MOST = 7  # greater fertilities count as this one
_SWEEPS = 6
_PRIOR = 5.0  # occurrences' worth of the fertilities of all words


@kernel
def _sample(
    way: Way,
    order: Array,
    chances: Array,
    null: Array,
    jumps: Array,
    gain: Array,
    words: Array,
    links: Array,
    seed: int,
) -> None:
    """Resample `links`. gain[w, k] is n(k + 1 | w) / n(k | w)."""
    moves, state = transitions(jumps, 1), seed
    for n in order:
        size, length = way.given[n + 1] - way.given[n], way.emitted[n + 1] - way.emitted[n]
        if size == 0 or length == 0:
            continue
        if len(moves) != size + 1:
            moves = transitions(jumps, size)
        step, first, given = way.given_step[n], way.emitted[n], way.given[n] - 1
        fertility, weight = np.zeros(size + 1, dtype=np.int64), np.empty(size + 1)
        mean = np.zeros((length, size + 1))
        for j in range(length):
            fertility[links[first + j] + 1] += 1
        for _ in range(_SWEEPS):
            before = 0
            for j in range(length):
                fertility[links[first + j] + 1] -= 1
                later = j + 1
                while later < length and links[first + later] < 0:
                    later += 1
                after = links[first + later] + 1 if later < length else size + 1
                row = way.start[n] + j * way.emitted_step[n] - step
                total = weight[0] = NULL * null[first + j] * moves[before, after]
                for i in range(1, size + 1):
                    weight[i] = (1 - NULL) * chances[row + i * step] * moves[before, i]
                    weight[i] *= moves[i, after] * gain[words[given + i], min(fertility[i], _MOST)]
                    total += weight[i]
                state = (state * 48271) % 2147483647
                draw, chosen, scale = total * state / 2147483647, 0, 1 / (total * _SWEEPS)
                for i in range(size + 1):
                    mean[j, i] += weight[i] * scale
                    chosen = i if draw > 0 else chosen
                    draw -= weight[i]
                links[first + j] = chosen - 1
                fertility[chosen] += 1
                before = chosen or before
        for j in range(length):
            null[first + j] = mean[j, 0]
            for i in range(size):
                chances[way.start[n] + j * way.emitted_step[n] + i * step] = mean[j, i + 1]


class FertileHmm:
    """Goes on from an HMM and its `links`. `words` are the given side's tokens."""

    def __init__(self, hmm: Hmm, words: Array, links: Array, seed: int) -> None:
        self._hmm, self._words, self._links = hmm, words, links.copy()
        self._random = np.random.default_rng(seed)

    def _gain(self) -> Array:
        way, linked = self._hmm.way, self._links >= 0
        tokens = (np.repeat(way.given[:-1], np.diff(way.emitted)) + self._links)[linked]
        fertility = np.bincount(tokens, minlength=len(self._words)).clip(max=_MOST + 1)
        counts = np.zeros((self._words.max() + 1, _MOST + 2))
        np.add.at(counts, (self._words, fertility), 1)
        usual = counts.sum(axis=0) + 0.5 ** np.arange(_MOST + 2)
        counts += _PRIOR * usual / usual.sum()
        return counts[:, 1:] / counts[:, :-1]

    def expect(self, chances: Array, null: Array) -> None:
        hmm, seed = self._hmm, int(self._random.integers(1, 2**31 - 1))
        arrays = hmm.jumps, self._gain(), self._words, self._links
        _sample(hmm.way, hmm.order, chances, null, *arrays, seed)

"""Which of two source words is translated first (after Tromble and Eisner, 2009).

A logistic regression on hashed features of both words, their neighbours and what lies between.
Unlike lexicalised reordering it sees the whole sentence, which long Japanese-English moves need.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bilex_core.arrays import Array
from bilex_core.jit import kernel
from bilex_core.translation.alignment.lexical import linked_tokens
from bilex_core.translation.alignment.symmetrisation import Links
from bilex_core.translation.sequences import Sentences

# Stored weights depend on these constants and on `_features`: a change is a change of format.
_COMMON = 100  # words that stand for themselves in combinations; the rest share one class
_BETWEEN = 8  # common words between the two that count
_FIXED = 20
_BITS = 20

_RATE, _PASSES = 0.08, 1
_PAIRS = 120  # of a sentence are learnt from, on average, at most


@kernel
def _slot(kind: int, a: int, b: int, c: int) -> int:
    mixed = (((kind * 1000003 + a) * 998244353 + b) * 1000000007 + c) * 6364136223846793005
    return (mixed >> 40) & ((1 << _BITS) - 1)


@kernel
def _features(words: Array, i: int, j: int, out: Array) -> int:
    """`words` are ranks by frequency, with two marks at either end. Returns how many there are."""
    a, b, gap = words[i], words[j], j - i
    a0, a1, a2 = min(words[i - 1], _COMMON), min(a, _COMMON), min(words[i + 1], _COMMON)
    b0, b1, b2 = min(words[j - 1], _COMMON), min(b, _COMMON), min(words[j + 1], _COMMON)
    a3, b3 = min(words[i + 2], _COMMON), min(words[j + 2], _COMMON)
    far = gap if gap < 5 else 5 + (gap > 7) + (gap > 14)
    start, end = min(i, 6), min(len(words) - j, 10)
    fixed = (
        (far, start, end), (a, far, 0), (b, far, 0), (a, b, 0), (a, b1, b2), (a1, a2, b),
        (a, a2, 0), (b, b2, 0), (a0, a, 0), (b0, b, 0), (a1, b1, far), (a2, b2, far),
        (a1, a2, a3), (b1, b2, b3), (a0 * 128 + a1, a2, far), (b0 * 128 + b1, b2, far),
        (a1 * 128 + a2, b1, b2), (a1 * 128 + a2, b0, b1), (a1, a2, start), (b1, b2, end),
    )  # fmt: skip
    for kind in range(_FIXED):
        out[kind] = _slot(kind, fixed[kind][0], fixed[kind][1], fixed[kind][2])
    count = _FIXED
    for k in range(i + 1, j):
        if words[k] < _COMMON and count < _FIXED + 2 * _BETWEEN:
            out[count] = _slot(_FIXED, words[k], a1, b1)
            out[count + 1] = _slot(_FIXED + 1, words[k], min(words[k + 1], _COMMON), min(k - i, 3))
            count += 2
    return count


@kernel
def _learn(words: Array, starts: Array, places: Array, order: Array, state: Array) -> None:
    """One pass of AdaGrad. `state` has each slot's weight and its sum of squared gradients."""
    slots, seen = np.empty(_FIXED + 2 * _BETWEEN, dtype=np.int64), 0
    for n in order:
        sentence, place = words[starts[n] : starts[n + 1]], places[starts[n] : starts[n + 1]]
        every = 1 + (len(sentence) - 4) ** 2 // (2 * _PAIRS)
        for i in range(2, len(sentence) - 2):
            for j in range(i + 1, len(sentence) - 2):
                seen += 1
                if seen % every:
                    continue
                count, logit = _features(sentence, i, j, slots), 0.0
                for k in range(count):
                    logit += state[slots[k], 0]
                error = (place[i] <= place[j]) - 1 / (1 + np.exp(-logit))
                for k in range(count):
                    state[slots[k], 1] += error * error
                    state[slots[k], 0] += _RATE * error / np.sqrt(state[slots[k], 1] + 0.3)


@kernel
def _logits(words: Array, weights: Array) -> Array:
    size, slots = len(words) - 4, np.empty(_FIXED + 2 * _BETWEEN, dtype=np.int64)
    logits = np.zeros((size, size))
    for i in range(size):
        for j in range(i + 1, size):
            for k in range(_features(words, i + 2, j + 2, slots)):
                logits[i, j] += weights[slots[k]]
            logits[j, i] = -logits[i, j]
    return logits


@dataclass(frozen=True, eq=False)
class WordOrder:
    """`words` come commonest first."""

    words: list[str]
    weights: Array

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {word: rank for rank, word in enumerate(self.words, 1)}

    def regret(self, words: Sequence[str]) -> Array:
        """[i, j] is 0 if i is likelier to be translated before j, else the log odds of that."""
        ranks = [0, 0, *(self._ranks.get(word, 1 << 24) for word in words), 0, 0]
        return np.minimum(_logits(np.array(ranks), self.weights), 0)


def learn_order(source: Sentences, target: Sentences, links: Links, seed: int) -> WordOrder:
    """A word's place is the mean of its links. One with none goes with the word before it."""
    left, right = linked_tokens(source, target, links)
    size, sentence = len(source.tokens), np.repeat(np.arange(len(source)), source.lengths)
    linked = np.bincount(left, minlength=size)
    places = np.bincount(left, right, size) / np.maximum(linked, 1)
    tokens = np.arange(size)
    before = np.maximum.accumulate(np.where(linked > 0, tokens, -1))
    after = np.minimum.accumulate(np.where(linked > 0, tokens, size - 1)[::-1])[::-1]
    places = places[np.where(before >= source.starts[sentence], before, after)]
    by_count = np.argsort(-np.bincount(source.tokens), kind="stable")
    starts, at = source.starts + 4 * np.arange(len(source) + 1), tokens + 4 * sentence + 2
    padded, padded_places = np.zeros(starts[-1], dtype=np.int64), np.zeros(starts[-1])
    padded[at], padded_places[at] = np.argsort(by_count)[source.tokens] + 1, places
    state, random = np.zeros((1 << _BITS, 2), dtype=np.float32), np.random.default_rng(seed)
    for _ in range(_PASSES):
        _learn(padded, starts, padded_places, random.permutation(len(source)), state)
    return WordOrder([source.words[word] for word in by_count], state[:, 0].copy())

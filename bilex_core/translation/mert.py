"""Minimum error rate training (Och, 2003): the weights whose best translations score most BLEU."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from bilex_core.arrays import Array
from bilex_core.errors import BilexError, check_range
from bilex_core.jit import kernel
from bilex_core.progress import Progress, Step, silent
from bilex_core.translation.sequences import ngram_counts, offsets

Words = Sequence[str]
Candidates = Iterable[tuple[Words, Array]]  # outputs and their feature values, best first

ROUNDS, MAX_ROUNDS = 6, 50
_STARTS = 8  # climbs in a round. Their mean holds up better on new text than the highest does
_SWEEPS = 4


class Tuned(NamedTuple):
    """`curve` has the BLEU on the tuning sentences before the first round, and after each."""

    weights: dict[str, float]
    curve: tuple[float, ...]


class References:
    """BLEU's counts for any output of one sentence, without counting its references again."""

    def __init__(self, references: Sequence[Words]) -> None:
        self._lengths = sorted(map(len, references))
        self._most: Counter[tuple[str, ...]] = Counter()
        for reference in references:
            self._most |= ngram_counts(reference, 4)

    def counts(self, words: Words) -> list[int]:
        """Matches of each order, n-grams of each order, and the nearest reference's length."""
        matches = [0] * 4
        for gram, count in ngram_counts(words, 4).items():
            if gram in self._most:
                matches[len(gram) - 1] += min(count, self._most[gram])
        nearest = min(self._lengths, key=lambda length: abs(length - len(words)))
        return [*matches, *(max(len(words) - n, 0) for n in range(4)), nearest]


@kernel
def bleu(counts: Array) -> float:
    """A trace of smoothing keeps a slope where some order has no match."""
    total = min(0.0, 1 - counts[8] / max(counts[4], 1e-9))
    for n in range(4):
        total += np.log((counts[n] + 1e-3) / (counts[4 + n] + 1e-3)) / 4
    return float(100 * np.exp(total))


@kernel
def _envelopes(height: Array, slope: Array, starts: Array) -> tuple[Array, Array, Array]:
    """Where each sentence's best candidate changes, from which (or -1), and to which."""
    places, count = np.empty(len(height)), 0
    before, after = np.empty(len(height), np.int64), np.empty(len(height), np.int64)
    for n in range(len(starts) - 1):
        top = starts[n]
        for k in range(starts[n], starts[n + 1]):
            if slope[k] < slope[top] or (slope[k] == slope[top] and height[k] > height[top]):
                top = k
        place, last = -np.inf, -1
        while top >= 0:
            places[count], before[count], after[count] = place, last, top
            count, last, top, place = count + 1, top, -1, np.inf
            for k in range(starts[n], starts[n + 1]):
                if slope[k] > slope[last] + 1e-9:
                    crossing = (height[last] - height[k]) / (slope[k] - slope[last])
                    if crossing < place:
                        top, place = k, max(crossing, places[count - 1])
    return places[:count], before[:count], after[:count]


@kernel
def _best_step(places: Array, before: Array, after: Array, counts: Array) -> tuple[float, float]:
    total, best, step = np.zeros(counts.shape[1]), -1.0, 0.0
    for k in range(len(places)):
        for c in range(len(total)):
            total[c] += counts[after[k], c] - (counts[before[k], c] if before[k] >= 0 else 0)
        low, high = places[k], places[k + 1] if k + 1 < len(places) else np.inf
        if high > low + 1e-7:
            score = bleu(total)
            middle = high - 0.01 if low == -np.inf else min(low + high, 2 * low + 1) / 2
            middle = 0.0 if low < 0 < high else middle
            if score > best or (score == best and abs(middle) < abs(step)):
                best, step = score, middle
    return step, best


def line_search(height: Array, slope: Array, starts: Array, counts: Array) -> tuple[float, float]:
    """The x at which the candidates with the greatest height + x * slope score best; their BLEU."""
    places, before, after = _envelopes(height, slope, starts)
    order = np.argsort(places, kind="stable")
    step, best = _best_step(places[order], before[order], after[order], counts)
    return float(step), float(best)


def _climb(pool: tuple[Array, Array, Array], weights: Array, free: Array, seed: list[int]) -> Array:
    """Along each axis and as many random directions, until none gains. The length is kept."""
    (values, starts, counts), random = pool, np.random.default_rng(seed)
    length, axes = np.abs(weights[free]).sum(), np.eye(len(weights))[free]
    weights = weights + free * random.normal(0, 0.3, len(free)) * length / free.sum()
    height, best = np.einsum("ij,j", values, weights), -1.0
    for _ in range(_SWEEPS):
        earlier = best
        for direction in random.permutation([*axes, *(random.normal(size=axes.shape) * free)]):
            slope = np.einsum("ij,j", values, direction)
            step, score = line_search(height, slope, starts, counts)
            if score > best + 1e-6:
                weights, height, best = weights + step * direction, height + step * slope, score
        if best < earlier + 0.02:
            break
    return np.where(free, weights * length / np.abs(weights[free]).sum(), weights)


def tune(
    translate: Callable[[int, Array], Candidates],
    references: Sequence[Sequence[Words]],
    weights: Mapping[str, float],
    fixed: str,
    rounds: int = ROUNDS,
    seed: int = 0,
    progress: Progress = silent,
    threaded: bool = True,
) -> Tuned:
    """`translate` gives the candidates of a sentence, by its number, for weights in the order of
    `weights`. The `fixed` one does not move.

    `threaded` pays only if `translate` runs mostly in compiled code.
    """
    check_range("rounds", rounds, 1, MAX_ROUNDS)
    if not references:
        raise BilexError("Every tuning sentence is too long. Give one sentence a line.")
    counters = list(map(References, references))
    pools: list[dict[bytes, tuple[Array, list[int]]]] = [{} for _ in references]
    tried, curve, size = [np.array([*weights.values()])], [], len(references)
    free = np.array([name != fixed for name in weights])
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        for round in range(rounds + 1):
            spread: Any = threads.map if threaded else map
            total, found = np.zeros(9), spread(translate, range(size), [tried[-1]] * size)
            for n, candidates in enumerate(found):
                progress(Step("Tuning", round * size + n, (rounds + 1) * size))
                for rank, (words, values) in enumerate(candidates):
                    if (key := values.round(6).tobytes()) not in pools[n]:
                        pools[n][key] = values, counters[n].counts(words)
                    total += pools[n][key][1] if rank == 0 else 0
            curve.append(float(bleu(total)))
            if round < rounds:
                values, counts = map(
                    np.array, zip(*(c for p in pools for c in p.values()), strict=True)
                )
                pool = values, offsets(list(map(len, pools))), counts
                varies = free & (np.ptp(values, axis=0) > 0)
                if not varies.any():
                    break
                climbs = [
                    threads.submit(_climb, pool, tried[-1], varies, [seed, round, n])
                    for n in range(_STARTS)
                ]
                tried.append(np.mean([climb.result() for climb in climbs], axis=0))
    best = tried[int(np.argmax(curve))].tolist()
    return Tuned(dict(zip(weights, best, strict=True)), tuple(curve))

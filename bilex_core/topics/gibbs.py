"""The collapsed Gibbs sampler's state, and one sweep over it.

With W workers, documents and words are each cut into W groups. A sweep has W phases, in each of
which every worker takes its own documents and a different group of words (Yan et al. 2009), so
no two touch one row of counts. Only the topic totals go stale, for one phase. Random numbers
depend on the seed, sweep, worker and phase alone: a run repeats exactly, and so does one that
is stopped and continued.
"""

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from bilex_core.arrays import Array
from bilex_core.jit import kernel
from bilex_core.topics.draw import draw_topic, padded


@kernel
def _random(state: np.uint64) -> tuple[np.uint64, np.float32]:
    """The next state of Knuth's 64-bit congruential generator, and its top 24 bits in [0, 1)."""
    state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return state, np.float32(np.int64(state >> np.uint64(40))) * np.float32(2.0**-24)


@kernel
def _resample(
    document: Array,
    topic: Array,
    runs: Array,
    word_topic: Array,
    document_topic: Array,
    totals: Array,
    alpha: Array,
    beta: Array,
    mass: Array,
    state: np.uint64,
) -> None:
    """Resample each run (first, last, word, side) of tokens. `mass` is V * beta by side.

    A token is drawn while the one before it is still held out of the counts, so the processor
    can work on both at once. Putting the held token back raises one topic's weight, by `gain`;
    taking that topic with probability gain / (weights + gain) makes the draw exact again.
    """
    topics, width = totals.shape[1], len(alpha)
    mixtures = document_topic.reshape(-1)
    scale = np.zeros(width, dtype=np.float32)
    sums = np.zeros(width, dtype=np.float32)
    one, ahead, final = np.float32(1), np.uint64(2), np.uint64(len(document) - 1)
    alpha = alpha.copy()  # numba's own arrays are aligned for vector loads
    for run in range(len(runs)):
        first, last, word, side = runs[run]
        counts, total = word_topic[word], totals[side]
        smoothing, extra = beta[side], mass[side]
        for k in range(topics):
            scale[k] = (counts[k] + smoothing) / (np.float32(total[k]) + extra)
        # Nothing is held at first. Even a step of 0 writes, so it must be to this worker's row.
        held, step = np.uint64(0), np.int32(0)
        held_row = np.uint64(document[first]) * np.uint64(width)
        for i in range(np.uint64(first), np.uint64(last)):
            row = np.uint64(document[i]) * np.uint64(width)
            later = np.uint64(document[min(i + ahead, final)]) * np.uint64(width)
            old = np.uint64(topic[i])
            mixtures[row + old] -= one
            counts[old] -= one
            total[old] -= 1
            scale[old] = (counts[old] + smoothing) / (np.float32(total[old]) + extra)
            state, uniform = _random(state)
            drawn, weights = draw_topic(mixtures, row, later, scale, alpha, uniform, sums)
            drawn = drawn if drawn < np.uint64(topics) else old

            before = scale[held] * (mixtures[row + held] + alpha[held])
            mixtures[held_row + held] += np.float32(step)
            counts[held] += np.float32(step)
            total[held] += step
            scale[held] = (counts[held] + smoothing) / (np.float32(total[held]) + extra)
            gain = scale[held] * (mixtures[row + held] + alpha[held]) - before
            state, uniform = _random(state)
            held = held if uniform * (weights + gain) < gain else drawn
            topic[i], held_row, step = held, row, np.int32(1)
        mixtures[held_row + held] += one
        counts[held] += one
        total[held] += 1


@kernel
def _tally(rows: Array, topic: Array, table: Array) -> None:
    for i in range(len(rows)):
        table[rows[i], topic[i]] += 1


@kernel
def _order_by(key: Array, starts: Array) -> Array:
    """A counting sort, given where each key's items start."""
    order = np.empty(len(key), dtype=np.int64)
    for i in range(len(key)):
        order[starts[key[i]]] = i
        starts[key[i]] += 1
    return order


def _ranges(sizes: Array, count: int) -> Array:
    """Cut items into even runs. Rows that are written for every token must not be interleaved
    between workers: processors fetch past the end of a row, and would fight over the next."""
    return (np.cumsum(sizes) - sizes) * count // sizes.sum()


def _groups(sizes: Array, count: int) -> Array:
    """Deal items to groups, largest first and back and forth, so that totals come out even."""
    turn = np.argsort(np.argsort(-sizes, kind="stable")) % (2 * count)
    return np.minimum(turn, 2 * count - 1 - turn)


def _table(rows: int, width: int) -> Array:
    """Zeros whose rows start on cache lines, so that no two workers share a line."""
    raw = np.zeros(rows * width + 16, dtype=np.float32)
    skip = -raw.ctypes.data % 64 // 4
    return raw[skip : skip + rows * width].reshape(rows, width)


@dataclass(frozen=True, eq=False)
class TokenStream:
    """Both languages' tokens. Target words are numbered after the source words."""

    word: Array
    document: Array
    sizes: tuple[int, int]
    documents: int


class Chain:
    """Counts that follow a topic assignment. They are float32, exact up to 16 million a cell."""

    def __init__(self, stream: TokenStream, assignment: Array, topics: int, workers: int) -> None:
        self.sizes, self.topics, self.workers = stream.sizes, topics, workers
        word, document = stream.word, stream.document
        block = _ranges(np.bincount(document), workers)[document] * workers
        block += _groups(np.bincount(word), workers)[word]
        side = word >= self.sizes[0]
        # Tokens are visited word by word: the word's row stays hot, and the rows that change from
        # token to token are the documents', whose table is the smaller and stays in cache.
        key = block * sum(self.sizes) + word
        lengths = np.bincount(key)
        self._order = _order_by(key, np.cumsum(lengths) - lengths)
        self._document = document[self._order].astype(np.uint32)
        self._topic = assignment[self._order].astype(np.uint16)
        keys = np.flatnonzero(lengths)
        lasts = np.cumsum(lengths[keys])
        run_block, run_word = np.divmod(keys, sum(self.sizes))
        runs = np.column_stack([lasts - lengths[keys], lasts, run_word, run_word >= self.sizes[0]])
        self._runs = [runs[run_block == number] for number in range(workers * workers)]

        self._word_topic = _table(sum(self.sizes), padded(topics))
        self._document_topic = _table(stream.documents, padded(topics))
        _tally(word, assignment, self._word_topic)
        _tally(document, assignment, self._document_topic)
        self._totals: Array = np.stack(
            [np.bincount(assignment[side == s], minlength=topics) for s in (0, 1)]
        ).astype(np.int32)

    @property
    def assignment(self) -> Array:
        """Each token's topic, in the order of the stream."""
        assignment = np.empty_like(self._topic)
        assignment[self._order] = self._topic
        return assignment

    @property
    def document_topic(self) -> Array:
        return self._document_topic[:, : self.topics]

    def word_topic(self, side: int) -> Array:
        return np.split(self._word_topic, [self.sizes[0]])[side][:, : self.topics]

    def sweep(self, alpha: Array, beta: Array, key: tuple[int, int], pool: Executor) -> None:
        """Resample every token once. `key` is the seed and the number of this sweep."""
        alpha = np.pad(alpha, (0, padded(self.topics) - self.topics))
        priors = [prior.astype(np.float32) for prior in (alpha, beta, beta * self.sizes)]
        states = np.random.SeedSequence(key).generate_state(self.workers**2, np.uint64)

        def work(block: int) -> Array:
            totals = self._totals.copy()
            tables = self._word_topic, self._document_topic, totals
            _resample(
                self._document, self._topic, self._runs[block], *tables, *priors, states[block]
            )
            return totals - self._totals

        for phase in range(self.workers):
            blocks = [w * self.workers + (w + phase) % self.workers for w in range(self.workers)]
            others = pool.map(work, blocks[1:])
            self._totals += work(blocks[0]) + sum(others)

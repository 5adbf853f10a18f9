"""Many word sequences in flat arrays: as they come, and as a trie."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bilex_core.arrays import Array
from bilex_core.jit import kernel


def offsets(lengths: Sequence[int] | Array) -> Array:
    """Where each of some consecutive stretches starts, and where the last ends."""
    return np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)]).astype(np.int64)


def ngram_counts(words: Sequence[str], order: int) -> Counter[tuple[str, ...]]:
    """Of every order up to this one."""
    shifted = [words[n:] for n in range(order)]
    return Counter(gram for n in range(order) for gram in zip(*shifted[: n + 1], strict=False))


@dataclass(frozen=True, eq=False)
class Sentences:
    """Sentence n is tokens[starts[n]:starts[n + 1]], and a token is a place in `words`."""

    words: list[str]
    tokens: Array
    starts: Array

    @classmethod
    def of(cls, sentences: Iterable[Sequence[str]]) -> "Sentences":
        index: dict[str, int] = {}
        tokens, lengths = [], []
        for sentence in sentences:
            tokens += [index.setdefault(word, len(index)) for word in sentence]
            lengths.append(len(sentence))
        return cls(list(index), np.array(tokens, dtype=np.int32), offsets(lengths))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, number: int) -> list[str]:
        tokens = self.tokens[self.starts[number] : self.starts[number + 1]]
        return [self.words[token] for token in tokens.tolist()]

    @cached_property
    def lengths(self) -> Array:
        return np.diff(self.starts)

    @cached_property
    def index(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words)}

    def first(self, count: int) -> "Sentences":
        """The first so many, with only their own words."""
        tokens = self.tokens[: self.starts[count]]
        return Sentences(self.words[: tokens.max(initial=-1) + 1], tokens, self.starts[: count + 1])

    def sharing(self, words: Iterable[str], each: int = 60) -> list[int]:
        """For each of these words, the first few sentences that have it."""
        found = (np.flatnonzero(self.tokens == self.index.get(w, -1))[:each] for w in set(words))
        return [n for at in found for n in (np.searchsorted(self.starts, at, "right") - 1).tolist()]


class Trie(NamedTuple):
    """Node 0 is the empty sequence, and node n is node parent[n] followed by word[n].

    Nodes are sorted by length, parent and word, so n's children are first[n]:first[n + 1].
    """

    parent: Array
    word: Array
    first: Array

    def spell(self, node: int) -> list[int]:
        words = []
        while node:
            words.append(int(self.word[node]))
            node = self.parent[node]
        return words[::-1]

    def levels(self) -> list[slice]:
        """The nodes of length 1, of length 2, and so on."""
        found, start = [], 1
        while start < len(self.parent):
            found.append(slice(start, int(self.first[start])))
            start = found[-1].stop
        return found


def build_trie(tokens: Array, starts: Array, lengths: Array) -> tuple[Trie, Array]:
    """A trie of the stretches tokens[start:start + length], and the node of each."""
    size = int(tokens.max(initial=0)) + 1
    nodes, going = np.zeros(len(starts), dtype=np.int64), np.arange(len(starts))
    keys, count = [np.zeros(1, dtype=np.int64)], 1
    for depth in range(int(lengths.max(initial=0))):
        going = going[lengths[going] > depth]
        level, place = np.unique(
            nodes[going] * size + tokens[starts[going] + depth], return_inverse=True
        )
        nodes[going] = count + place
        keys.append(level)
        count += len(level)
    parent, word = np.divmod(np.concatenate(keys), size)
    first = 1 + offsets(np.bincount(parent[1:], minlength=count))
    return Trie(*(a.astype(np.int32) for a in (parent, word, first))), nodes.astype(np.int32)


@kernel
def child(words: Array, first: Array, node: int, word: int) -> int:
    """The node that continues `node` with `word`, or 0."""
    low, high = first[node], first[node + 1]
    while low < high:
        middle = (low + high) >> 1
        if words[middle] == word:
            return int(middle)
        if words[middle] < word:
            low = middle + 1
        else:
            high = middle
    return 0

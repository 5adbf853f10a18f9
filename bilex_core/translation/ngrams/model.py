"""A back-off n-gram model, and scoring with it. Scores are log10, as in an ARPA file."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bilex_core.arrays import Array
from bilex_core.jit import kernel
from bilex_core.translation.sequences import Trie, child

UNKNOWN, START, END = range(3)  # the model's own symbols; word n of `words` is n + RESERVED
RESERVED = 3
LN_10 = float(np.log(10))


class Automaton(NamedTuple):
    """A state is the trie's node for the longest context that can still matter."""

    word: Array
    first: Array
    score: Array
    backoff: Array
    suffix: Array
    state: Array  # after each n-gram


@kernel
def suffixes(parent: Array, word: Array, first: Array) -> Array:
    """For each n-gram, the longest shorter one that it ends in."""
    suffix = np.zeros(len(parent), dtype=np.int32)
    for node in range(first[1], len(parent)):
        context = parent[node]
        while context and not suffix[node]:
            context = suffix[context]
            suffix[node] = child(word, first, context, word[node])
    return suffix


@kernel
def advance(model: Automaton, state: int, word: int) -> tuple[float, int]:
    """The score of a word, and the next state. State 0 knows no context."""
    score = 0.0
    while state:
        node = child(model.word, model.first, state, word)
        if node:
            return score + model.score[node], int(model.state[node])
        score += model.backoff[state]
        state = int(model.suffix[state])
    return score + model.score[word + 1], int(model.state[word + 1])


@kernel
def score_all(model: Automaton, state: int, words: Array, starts: Array) -> Array:
    """The score of each stretch of `words`, from the same state."""
    scores = np.zeros(len(starts) - 1)
    for n in range(len(scores)):
        now = state
        for at in range(starts[n], starts[n + 1]):
            score, now = advance(model, now, words[at])
            scores[n] += score
    return scores


@dataclass(frozen=True, eq=False)
class LanguageModel:
    """`trie` has the n-grams, with every symbol as a unigram; the arrays go by its nodes."""

    words: list[str]
    trie: Trie
    score: Array
    backoff: Array

    @property
    def order(self) -> int:
        return len(self.trie.levels())

    @cached_property
    def index(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words, RESERVED)}

    @cached_property
    def automaton(self) -> Automaton:
        suffix, state = suffixes(*self.trie), np.arange(len(self.score), dtype=np.int32)
        spent = (np.diff(self.trie.first) == 0) & (self.backoff == 0)
        for level in self.trie.levels():
            state[level] = np.where(spent[level], state[suffix[level]], state[level])
        return Automaton(self.trie.word, self.trie.first, self.score, self.backoff, suffix, state)

    @property
    def start(self) -> int:
        return int(self.automaton.state[START + 1])

    def symbols(self, words: Iterable[str]) -> list[int]:
        return [self.index.get(word, UNKNOWN) for word in words]

    def scores(self, sentences: Iterable[Sequence[str]], whole: bool = True) -> Array:
        """A `whole` sentence is scored from its start, and with its end."""
        symbols, starts = [], [0]
        for words in sentences:
            symbols += self.symbols(words) + [END] * whole
            starts.append(len(symbols))
        state = self.start if whole else 0
        return score_all(self.automaton, state, np.array(symbols, np.int32), np.array(starts))

    def perplexity(self, sentences: Sequence[Sequence[str]]) -> float:
        """Unknown words and sentence ends count."""
        count = sum(map(len, sentences)) + len(sentences)
        return float(10 ** (-self.scores(sentences).sum() / count))

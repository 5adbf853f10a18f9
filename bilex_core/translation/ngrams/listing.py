"""A language model as a list of n-grams, and back."""

from collections.abc import Iterator, Sequence

import numpy as np

from bilex_core.text.records import Ngram
from bilex_core.translation.ngrams.model import RESERVED, LanguageModel, suffixes
from bilex_core.translation.sequences import build_trie, offsets

_MISSING = -100.0  # KenLM's score for an unknown word in a model that has no <unk>


def counts(model: LanguageModel) -> list[int]:
    return [level.stop - level.start for level in model.trie.levels()]


def ngrams(model: LanguageModel) -> Iterator[Ngram]:
    """By order."""
    names: list[str | int] = [*range(RESERVED), *model.words]
    spelled: list[tuple[str | int, ...]] = [()]
    columns = model.trie.parent, model.trie.word, model.score, model.backoff
    for parent, word, score, backoff in zip(*(c[1:].tolist() for c in columns), strict=True):
        spelled.append((*spelled[parent], names[word]))
        yield Ngram(spelled[-1], score, backoff)


def model_of(listed: Sequence[Ngram]) -> LanguageModel:
    """A context that pruning removed is put back with its backed-off score."""
    index: dict[str | int, int] = {symbol: symbol for symbol in range(RESERVED)}
    tokens = [index.setdefault(word, len(index)) for ngram in listed for word in ngram.words]
    lengths = np.array([len(ngram.words) for ngram in listed] + [1] * len(index))
    trie, nodes = build_trie(np.array([*tokens, *index.values()]), offsets(lengths)[:-1], lengths)
    score, backoff = (
        np.full(len(trie.word), np.nan, np.float32),
        np.zeros(len(trie.word), np.float32),
    )
    score[nodes[: len(listed)]] = [ngram.score for ngram in listed]
    backoff[nodes[: len(listed)]] = [ngram.backoff for ngram in listed]
    score[0], suffix = 0, suffixes(*trie)
    for node in np.flatnonzero(np.isnan(score)).tolist():
        context, score[node] = trie.parent[node], score[suffix[node]] if suffix[node] else _MISSING
        while context and context != trie.parent[suffix[node]]:
            score[node] += backoff[context]
            context = suffix[context]
    return LanguageModel([word for word in index if isinstance(word, str)], trie, score, backoff)

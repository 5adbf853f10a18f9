"""The evidence for one word pair, in forms that a reader can check."""

from dataclasses import dataclass

import numpy as np

from bilex_core.arrays import Array
from bilex_core.lexicon.evidence import CONTEXT_WINDOW
from bilex_core.lexicon.result import Lexicon
from bilex_core.lexicon.vectors import context_vector
from bilex_core.topics.model import TopicModel


@dataclass(frozen=True)
class SharedContext:
    """A matched pair, and the PPMI of each of its words with the word on the same side."""

    source: str
    target: str
    source_strength: float
    target_strength: float


def shared_contexts(
    lexicon: Lexicon, pair: tuple[int, int], count: int = 12
) -> list[SharedContext]:
    """The matched pairs that add most to this pair's `contexts` signal."""
    matching = lexicon.outcome.matching
    a, b = (
        context_vector(vocabulary, CONTEXT_WINDOW, pair[side])[matching[:, side]]
        for side, vocabulary in enumerate(lexicon.model.vocabularies)
    )
    source, target = (vocabulary.words for vocabulary in lexicon.model.vocabularies)
    return [
        SharedContext(source[matching[n, 0]], target[matching[n, 1]], float(a[n]), float(b[n]))
        for n in np.argsort(-a * b, kind="stable")[:count]
        if a[n] * b[n] > 0
    ]


def shared_documents(model: TopicModel, pair: tuple[int, int]) -> Array:
    """The documents that have both words, those richest in both first."""
    counts = [
        v.by_document[[w]].toarray()[0] for v, w in zip(model.vocabularies, pair, strict=True)
    ]
    both = np.minimum(*counts)
    return np.argsort(-both, kind="stable")[: np.count_nonzero(both)]

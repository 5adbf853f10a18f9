"""A word in its contexts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from bilex_core.text.vocabulary import Vocabulary


@dataclass(frozen=True)
class Line:
    document: int
    before: str
    word: str
    after: str


def concordance(
    vocabulary: Vocabulary,
    word: int,
    text_of: Callable[[int], str],
    preferred: Sequence[int] = (),
    count: int = 8,
) -> list[Line]:
    """The word's first occurrence in each of `count` documents, `preferred` ones first."""
    tokens = vocabulary.tokens
    found = np.flatnonzero(vocabulary.word == word)
    documents, firsts = np.unique(vocabulary.document[found], return_index=True)
    first = dict(zip(documents.tolist(), found[firsts].tolist(), strict=True))
    width = 70 if tokens.separator else 30
    lines = []
    for document in list(dict.fromkeys([*(d for d in preferred if d in first), *first]))[:count]:
        position, length = vocabulary.position[first[document]], vocabulary.length[first[document]]
        start, end = int(tokens.start[position]), int(tokens.end[position + length - 1])
        text = text_of(document)
        before = "…" * (start > width) + text[max(start - width, 0) : start]
        after = text[end : end + width] + "…" * (end + width < len(text))
        lines.append(Line(document, before, text[start:end], after))
    return lines

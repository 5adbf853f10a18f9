"""One language of a corpus as flat token arrays, before any word is filtered out."""

import threading
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bilex_core.arrays import Array
from bilex_core.parallel import spread
from bilex_core.progress import Progress, Step, silent
from bilex_core.text.records import Corpus
from bilex_core.text.tokenizers import Tokenizer, tokenizer_for

_SENTENCE_ENDS = frozenset(".!?。．！？।؟")
_BATCH = 100_000  # characters
_LEAST = 5  # batches of Japanese that repay starting a process; spaced text is much faster
_COLUMNS = {
    "type": "i4",
    "written": "i4",
    "capital": "?",
    "part_of_speech": "u1",
    "start": "i4",
    "end": "i4",
    "joined": "?",
    "sentence": "i4",
}


@dataclass(frozen=True, eq=False)
class Tokens:
    """Token i is `types[type[i]]`, at characters start[i]:end[i] of its document.

    `types[written[i]]` is the same token as it was written, in lower case; `capital[i]` says
    whether it began with a capital.
    Document d owns tokens offsets[d]:offsets[d + 1]. Sentences are numbered through the corpus.
    """

    language: str
    tokenized: bool
    separator: str
    types: list[str]
    type: Array
    written: Array
    capital: Array
    part_of_speech: Array
    start: Array
    end: Array
    joined: Array
    sentence: Array
    offsets: Array

    @property
    def documents(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def document(self) -> Array:
        """The document of each token."""
        return np.repeat(np.arange(self.documents, dtype=np.int32), np.diff(self.offsets))


class _Batch(NamedTuple):
    """Its own `types`, a column of `rows` for each token, and each text's number of tokens."""

    types: list[str]
    rows: Array
    lengths: list[int]


@lru_cache(maxsize=8)
def _tokenizer(language: str, tokenized: bool, thread: int) -> Tokenizer:
    """Kept from batch to batch, for the words that it has already analysed."""
    return tokenizer_for(language, tokenized)


def _tokenize_batch(kind: tuple[str, bool], texts: Sequence[str]) -> _Batch:
    tokenizer = _tokenizer(*kind, threading.get_ident())
    types: dict[str, int] = {}
    rows, lengths, sentence = array("i"), [], -1
    for text in texts:
        ended, previous, before = True, 0, len(rows)
        for word, part_of_speech, start, end, joined in tokenizer.tokens(text):
            if ended or (start > previous and "\n" in text[previous:start]):
                sentence += 1
            number = types.setdefault(word, len(types))
            written = types.setdefault(text[start:end].lower(), len(types))
            capital = text[start].isupper()
            rows.extend((number, written, capital, part_of_speech, start, end, joined, sentence))
            ended, previous = word in _SENTENCE_ENDS and not text[end : end + 1].isdigit(), end
        lengths.append((len(rows) - before) // len(_COLUMNS))
    return _Batch(list(types), np.array(rows, np.int32).reshape(-1, len(_COLUMNS)).T, lengths)


def _batches(texts: Sequence[str]) -> list[Sequence[str]]:
    marks = np.cumsum([0, *map(len, texts)])[:-1] // _BATCH
    cuts = [0, *(np.flatnonzero(np.diff(marks)) + 1).tolist(), len(texts)]
    return [texts[start:end] for start, end in pairwise(cuts)]


def tokenize(
    texts: Sequence[str], language: str, tokenized: bool = False, progress: Progress = silent
) -> Tokens:
    """Tokenise every text. A sentence ends at a line end, a full stop or the like."""
    types: dict[str, int] = {}
    columns: dict[str, list[Array]] = {name: [] for name in _COLUMNS}
    lengths, sentences, separator = [0], 0, tokenizer_for(language, tokenized).separator
    least = _LEAST * (8 if separator else 1)
    progress(Step(stage := f"Tokenising {language}", 0, len(texts)))
    for batch in spread(_tokenize_batch, (language, tokenized), _batches(texts), least):
        numbers = np.array([types.setdefault(word, len(types)) for word in batch.types], np.int32)
        own = dict(zip(_COLUMNS, batch.rows, strict=True))
        own |= {name: numbers[own[name]] for name in ("type", "written")}
        own["sentence"] = own["sentence"] + sentences
        sentences = int(own["sentence"].max(initial=sentences - 1)) + 1
        for name, kind in _COLUMNS.items():
            columns[name].append(own[name].astype(kind))
        lengths += batch.lengths
        progress(Step(stage, len(lengths) - 1, len(texts)))
    joined = {name: np.concatenate(columns.pop(name)) for name in _COLUMNS}
    offsets = np.cumsum(lengths, dtype=np.int64)
    return Tokens(language, tokenized, separator, list(types), **joined, offsets=offsets)


def tokenize_corpus(corpus: Corpus, tokenized: bool, progress: Progress = silent) -> list[Tokens]:
    """The source side and the target side."""
    return [
        tokenize(corpus.texts(side), language, tokenized, progress)
        for side, language in enumerate(corpus.languages)
    ]

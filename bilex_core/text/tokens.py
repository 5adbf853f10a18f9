"""One language of a corpus as flat token arrays, before any word is filtered out."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bilex_core.arrays import Array
from bilex_core.progress import Progress, Step, silent
from bilex_core.text.records import Corpus
from bilex_core.text.tokenizers import tokenizer_for

_SENTENCE_ENDS = frozenset(".!?。．！？।؟")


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


def tokenize(
    texts: Sequence[str], language: str, tokenized: bool = False, progress: Progress = silent
) -> Tokens:
    """Tokenise every text. A sentence ends at a line end, a full stop or the like."""
    tokenizer = tokenizer_for(language, tokenized)
    types: dict[str, int] = {}
    rows = array("i")
    offsets = [0]
    sentence = -1
    for done, text in enumerate(texts, 1):
        ended, previous = True, 0
        for word, part_of_speech, start, end, joined in tokenizer.tokens(text):
            if ended or (start > previous and "\n" in text[previous:start]):
                sentence += 1
            number = types.setdefault(word, len(types))
            written = types.setdefault(text[start:end].lower(), len(types))
            capital = text[start].isupper()
            rows.extend((number, part_of_speech, start, end, joined, sentence, written, capital))
            ended, previous = word in _SENTENCE_ENDS and not text[end : end + 1].isdigit(), end
        offsets.append(len(rows) // 8)
        progress(Step(f"Tokenising {language}", done, len(texts)))
    columns = np.frombuffer(rows, dtype=np.int32).reshape(-1, 8).T
    return Tokens(
        language=language,
        tokenized=tokenized,
        separator=tokenizer.separator,
        types=list(types),
        type=columns[0].copy(),
        written=columns[6].copy(),
        capital=columns[7].astype(bool),
        part_of_speech=columns[1].astype(np.uint8),
        start=columns[2].copy(),
        end=columns[3].copy(),
        joined=columns[4].astype(bool),
        sentence=columns[5].copy(),
        offsets=np.array(offsets, dtype=np.int64),
    )


def tokenize_corpus(corpus: Corpus, tokenized: bool, progress: Progress = silent) -> list[Tokens]:
    """The source side and the target side."""
    return [
        tokenize(corpus.texts(side), language, tokenized, progress)
        for side, language in enumerate(corpus.languages)
    ]

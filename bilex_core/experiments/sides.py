"""One side of a comparable corpus as the sentences that mining compares."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from bilex_core.arrays import Array
from bilex_core.progress import Progress, silent
from bilex_core.text.sentences import MAX_WORDS, fold, split_sentences
from bilex_core.text.stopwords import default_stop_words
from bilex_core.text.tokenizers import FUNCTION, PUNCTUATION, tokenizer_for
from bilex_core.text.tokens import tokenize
from bilex_core.translation.sequences import Sentences, offsets

_MOSTLY = 0.8  # of the lines are single sentences, in a text that has a sentence a line
_IN_A_LINE = 3  # sentences at most, for such a line to stay whole


def _sentences(documents: Sequence[str], tokenized: bool) -> list[list[str]]:
    """In a text with a sentence a line, the odd line of two translates one, and stays whole."""
    lines = [list(filter(None, map(str.strip, text.split("\n")))) for text in documents]
    parts = {line: [line] if tokenized else split_sentences(line) for own in lines for line in own}
    if sum(len(own) == 1 for own in parts.values()) >= _MOSTLY * len(parts):
        parts = {line: own if len(own) > _IN_A_LINE else [line] for line, own in parts.items()}
    return [list(dict.fromkeys(part for line in own for part in parts[line])) for own in lines]


@dataclass(frozen=True, eq=False)
class Side:
    """Document d has the sentences starts[d]:starts[d + 1], each once.

    `content` has their content words and numbers; none, for a sentence that is too long.
    """

    language: str
    tokenized: bool
    texts: list[str]
    starts: Array
    content: Sentences

    @classmethod
    def of(
        cls, documents: Sequence[str], language: str, tokenized: bool, progress: Progress = silent
    ) -> "Side":
        grouped = _sentences(documents, tokenized)
        texts = [text for own in grouped for text in own]
        tokens = tokenize(texts, language, tokenized, progress)
        stop_words, tokenizer = default_stop_words(language), tokenizer_for(language, tokenized)
        stopped = {*stop_words, *(t.word for t in tokenizer.tokens(" ".join(stop_words)))}
        kept = np.array([word not in stopped for word in tokens.types], dtype=bool)[tokens.type]
        kept &= ~np.isin(tokens.part_of_speech, (FUNCTION, PUNCTUATION))
        kept &= (np.diff(tokens.offsets) <= MAX_WORDS)[tokens.document]
        index: dict[str, int] = {}
        used, word = np.unique(tokens.type[kept], return_inverse=True)
        folded = [index.setdefault(fold(tokens.types[n]), len(index)) for n in used.tolist()]
        ends = offsets(np.bincount(tokens.document[kept], minlength=len(texts)))
        content = Sentences(list(index), np.array(folded, dtype=np.int32)[word], ends)
        return cls(language, tokenized, texts, offsets(list(map(len, grouped))), content)

    @cached_property
    def present(self) -> sparse.csr_array:
        """Sentences by words, 1 where the word occurs."""
        content = self.content
        cells = np.repeat(np.arange(len(content)), content.lengths), content.tokens
        shape = len(content), len(content.words)
        return sparse.csr_array((np.ones(len(content.tokens)), cells), shape).sign()

    @cached_property
    def rates(self) -> Array:
        """The share of sentences that have each word."""
        return self.present.sum(axis=0) / max(len(self.texts), 1)

    @cached_property
    def characters(self) -> Array:
        return np.array(list(map(len, self.texts)), dtype=float)

    def entries(self, typed: Sequence[str]) -> sparse.csr_array:
        """A dictionary's words by this side's. A term's words share its weight of 1."""
        tokenizer, index = tokenizer_for(self.language, self.tokenized), self.content.index
        found: dict[str, list[int]] = {}
        for text in dict.fromkeys(typed):
            known = fold(text) in index
            words = [text] if known else (token.word for token in tokenizer.tokens(text))
            found[text] = [index[word] for word in map(fold, words) if word in index]
        sizes = np.array([len(found[text]) for text in typed], dtype=np.int64)
        columns = np.array([word for text in typed for word in found[text]], dtype=np.int64)
        cells = np.repeat(1 / sizes.clip(1), sizes), columns, offsets(sizes)
        return sparse.csr_array(cells, (len(typed), len(index)))

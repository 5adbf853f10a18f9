"""A bilingual dictionary, and finding its headwords in a sentence."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from bilex_core.text.records import Pair
from bilex_core.text.stopwords import default_stop_words
from bilex_core.text.tokenizers import CONTENT, Token, tokenizer_for

_LONGEST = 4  # tokens of a headword that is looked for in a sentence


class Word(NamedTuple):
    """A stretch of a sentence, as written, with its normal form and its translations."""

    text: str
    start: int
    normal: str
    translations: tuple[str, ...]

    @property
    def end(self) -> int:
        return self.start + len(self.text)


def _plain(word: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", word).lower().split())


class Dictionary:
    """Pairs as typed. `language` is that of the headwords."""

    def __init__(self, pairs: Iterable[Pair], language: str) -> None:
        self.pairs, self.language = tuple(dict.fromkeys(pairs)), language
        self._exact: dict[str, list[str]] = defaultdict(list)
        for word, translation in self.pairs:
            self._exact[_plain(word)].append(translation)

    @cached_property
    def ambiguity(self) -> Counter[str]:
        """How many headwords each translation serves."""
        return Counter(translation for _, translation in self.pairs)

    def _normal_forms(self, words: Iterable[str]) -> list[str]:
        tokenizer = tokenizer_for(self.language)
        return [tokenizer.separator.join(t.word for t in tokenizer.tokens(w)) for w in words]

    @cached_property
    def _normal(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = defaultdict(list)
        for form, entry in zip(self._normal_forms(self._exact), self._exact.values(), strict=True):
            found[form] += entry
        return dict(found)

    @cached_property
    def _stop_words(self) -> set[str]:
        listed = default_stop_words(self.language)
        return {*listed, *self._normal_forms(listed)}

    def _entries(self, written: str, normal: str) -> tuple[str, ...]:
        both = [*self._exact.get(_plain(written), ()), *self._exact.get(normal, ())]
        return tuple(dict.fromkeys(both or self._normal.get(normal, [])))

    def candidates(self, word: str) -> tuple[str, ...]:
        """The entry of the word as it stands; failing that, those of its normal form."""
        exact = tuple(dict.fromkeys(self._exact.get(_plain(word), ())))
        return exact or self._entries(word, self._normal_forms([word])[0])

    def _word(self, sentence: str, tokens: Sequence[Token], separator: str) -> Word:
        text = sentence[tokens[0].start : tokens[-1].end]
        normal = separator.join(token.word for token in tokens)
        return Word(text, tokens[0].start, normal, self._entries(text, normal))

    def words(self, sentence: str) -> list[Word]:
        """The content words, in order. The longest headword wins: 大学院, and not 大学."""
        tokenizer = tokenizer_for(self.language)
        tokens, words, at = list(tokenizer.tokens(sentence)), [], 0
        content = [t.part_of_speech in CONTENT and t.word not in self._stop_words for t in tokens]
        while at < len(tokens):
            length = 1
            if content[at]:
                for length in range(min(_LONGEST, len(tokens) - at), 0, -1):
                    word = self._word(sentence, tokens[at : at + length], tokenizer.separator)
                    if word.translations:
                        break
                words.append(word)
            at += length
        return words

    def locate(self, word: str, sentence: str) -> Word | None:
        """The first place where the sentence has the word as typed, or else any form of it."""
        tokenizer = tokenizer_for(self.language)
        tokens, (normal,) = list(tokenizer.tokens(sentence)), self._normal_forms([word])
        longest = max(_LONGEST, len(list(tokenizer.tokens(word))))
        spans = [
            self._word(sentence, tokens[at : at + length], tokenizer.separator)
            for at in range(len(tokens))
            for length in range(1, longest + 1)
        ]
        exact = (span for span in spans if _plain(span.text) == _plain(word))
        return next(exact, None) or next((span for span in spans if span.normal == normal), None)


def compose(first: Iterable[Pair], second: Iterable[Pair]) -> list[Pair]:
    """From a source-pivot and a pivot-target dictionary, every pair that a pivot word links.

    Each further sense of a pivot word brings in wrong pairs.
    """
    onward = defaultdict(list)
    for pivot, target in second:
        onward[_plain(pivot)].append(target)
    pairs = ((source, target) for source, pivot in first for target in onward[_plain(pivot)])
    return list(dict.fromkeys(pairs))

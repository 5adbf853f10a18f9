"""Text to tokens: Sudachi for Japanese, spaces and simplemma for other languages."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple, Protocol

from bilex_core.text.records import base_language

# Stored by position, so only append. Languages with no tagger use "word" for every word.
PARTS_OF_SPEECH = (
    "word",
    "noun",
    "proper noun",
    "verb",
    "adjective",
    "adverb",
    "affix",
    "number",
    "function word",
    "punctuation",
)
(WORD, NOUN, PROPER, VERB, ADJECTIVE, ADVERB, AFFIX, NUMBER, FUNCTION, PUNCTUATION) = range(10)
CONTENT = WORD, NOUN, PROPER, VERB, ADJECTIVE, ADVERB


class Token(NamedTuple):
    """`word` is the normal form of text[start:end]. `joined` continues a dictionary compound."""

    word: str
    part_of_speech: int
    start: int
    end: int
    joined: bool = False


class Tokenizer(Protocol):
    separator: str  # what stands between the words of a multiword term

    def tokens(self, text: str) -> Iterator[Token]: ...


class SpaceTokenizer:
    """For text that is already tokenised: split on spaces and change nothing."""

    separator = " "

    def tokens(self, text: str) -> Iterator[Token]:
        for match in re.finditer(r"[^ \t\r\n]+", text):
            yield Token(match[0], WORD, match.start(), match.end())


_NOUN_BEFORE = re.compile(r"\b(?:the|an?|its|their|his|her|of|in|for) $", re.IGNORECASE)
_NOUN_AFTER = re.compile(r"[.,;:)]|$| (?:and|or|in|is|was|at)\b")


def _is_gerund(text: str, match: Any) -> bool:
    """Whether an -ing form is used as a noun: `a painting.` is not the verb `paint`."""
    start, end = match.span()
    if text.startswith((" of ", " is ", " was "), end):
        return True
    before = _NOUN_BEFORE.search(text, max(start - 6, 0), start)
    return bool(before and _NOUN_AFTER.match(text, end))


class LemmaTokenizer:
    """Lower-cased lemmas for a space-separated language; plain words if simplemma lacks it."""

    separator = " "

    def __init__(self, language: str) -> None:
        import regex
        from simplemma.strategies.dictionaries.dictionary_factory import SUPPORTED_LANGUAGES

        # `re` has no class for combining marks, and would cut Hindi words at each vowel.
        self._pattern = regex.compile(r"\w+(?:['’]\w+)*|[^\w\s\x00]")
        self._language = language if language in SUPPORTED_LANGUAGES else None
        self._known: dict[str, tuple[str, int]] = {}

    def tokens(self, text: str) -> Iterator[Token]:
        for match in self._pattern.finditer(text):
            surface = match[0]
            if surface not in self._known:
                self._known[surface] = self._analyse(surface)
            word, part_of_speech = self._known[surface]
            if self._language == "en" and surface.endswith("ing") and _is_gerund(text, match):
                word = surface.lower()
            yield Token(word, part_of_speech, *match.span())

    def _analyse(self, surface: str) -> tuple[str, int]:
        import simplemma

        word = unicodedata.normalize("NFKC", surface).lower().replace("’", "'")
        if not any(character.isalpha() for character in word):
            return word, NUMBER if word[0].isdigit() else PUNCTUATION
        if self._language == "en":
            word = word.removesuffix("'s")
        if self._language and word.isalpha():
            word = simplemma.lemmatize(word, lang=self._language).lower()
        return word, WORD


_SUDACHI_CLASSES = {
    "名詞": NOUN,
    "動詞": VERB,
    "形容詞": ADJECTIVE,
    "形状詞": ADJECTIVE,
    "副詞": ADVERB,
    "接頭辞": AFFIX,
    "接尾辞": AFFIX,
    "記号": PUNCTUATION,
    "補助記号": PUNCTUATION,
}
_SUDACHI_SUBCLASSES = {"固有名詞": PROPER, "数詞": NUMBER, "助動詞語幹": FUNCTION}

# Sudachi refuses more than 49,149 bytes, or 65,535 once normalised (㍿ becomes 12 bytes).
# Longer lines are cut after a sentence or clause where there is one.
_SUDACHI_PIECE = re.compile(r"[^\n\x00]{1,1500}(?:[。．、， ]|(?=[\n\x00])|\Z)|[^\n\x00]{1,1500}")


@cache
def _sudachi_dictionary() -> Any:
    from sudachipy import Dictionary

    return Dictionary(dict="core")


class JapaneseTokenizer:
    """Sudachi's short units in normalised form, with its long units marked as compounds."""

    separator = ""

    def __init__(self) -> None:
        self._sudachi = _sudachi_dictionary().create(mode="C")
        self._known: dict[tuple[int, int, str], list[Token]] = {}

    def tokens(self, text: str) -> Iterator[Token]:
        for piece in _SUDACHI_PIECE.finditer(text):
            for unit in self._sudachi.tokenize(piece[0]):
                key = unit.word_id(), unit.part_of_speech_id(), unit.surface()
                if key not in self._known:
                    self._known[key] = self._split(unit)
                at = piece.start() + unit.begin()
                for word, part_of_speech, start, end, joined in self._known[key]:
                    yield Token(word, part_of_speech, at + start, at + end, joined)

    @staticmethod
    def _split(unit: Any) -> list[Token]:
        """The short units of a long one, with offsets from its start."""
        tokens: list[Token] = []
        for part in unit.split("A", add_single=True):
            word = part.normalized_form().strip()
            if word and part.surface():
                major, minor = part.part_of_speech()[:2]
                tag = _SUDACHI_SUBCLASSES.get(minor, _SUDACHI_CLASSES.get(major, FUNCTION))
                if tag == NOUN and not any(character.isalpha() for character in word):
                    tag = PUNCTUATION
                start, end = part.begin() - unit.begin(), part.end() - unit.begin()
                tokens.append(Token(word, tag, start, end, bool(tokens)))
        return tokens


def japanese_surfaces(text: str) -> list[str]:
    """Sudachi's short units as they are written, without the spaces."""
    sudachi = _sudachi_dictionary().create(mode="A", fields={"surface"})
    units = (unit for piece in _SUDACHI_PIECE.findall(text) for unit in sudachi.tokenize(piece))
    return [word for unit in units for word in unit.surface().split()]


def tokenizer_for(language: str, tokenized: bool = False) -> Tokenizer:
    """A new tokeniser. One instance must not be shared between threads."""
    if tokenized:
        return SpaceTokenizer()
    code = base_language(language)
    return JapaneseTokenizer() if code == "ja" else LemmaTokenizer(code)

"""Japanese sentences to dependency trees, with GiNZA."""

import threading
from collections.abc import Sequence
from functools import cache
from importlib import metadata
from typing import Any

from bilex_core.errors import BilexError
from bilex_core.text.records import base_language
from bilex_core.text.trees import Parse, Word

MAX_CHARACTERS = 1000  # of one sentence

_LOCK = threading.Lock()  # Sudachi serves one thread at a time


def can_parse(language: str) -> bool:
    return base_language(language) == "ja"


def version() -> str:
    """What a cached parse depends on."""
    return " ".join(map(metadata.version, ("ginza", "ja_ginza", "sudachidict-core")))


@cache
def _pipeline() -> Any:
    """Named entities take most of the time, and change few trees."""
    import spacy

    return spacy.load("ja_ginza", exclude=["ner"])


def _parse(text: str, document: Any) -> Parse:
    labels = document.user_data["bunsetu_bi_labels"]
    words = (
        Word(
            token.text,
            token.norm_,
            token.pos_,
            token.head.i if token.head.i != token.i else -1,
            token.dep_.lower(),
            label == "B",
        )
        for token, label in zip(document, labels, strict=True)
    )
    return Parse(text, tuple(words))


def parse(sentences: Sequence[str]) -> list[Parse]:
    """Spaces are ignored. No sentence may be blank."""
    texts = ["".join(sentence.replace("\0", " ").split()) or "_" for sentence in sentences]
    if (longest := max(map(len, texts), default=0)) > MAX_CHARACTERS:
        raise BilexError(
            f"A sentence has {longest:,} characters, but the limit is {MAX_CHARACTERS:,}. Split it."
        )
    with _LOCK:
        return list(map(_parse, sentences, _pipeline().pipe(texts, batch_size=128)))

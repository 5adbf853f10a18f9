"""Japanese sentences to dependency trees, with GiNZA."""

import threading
from collections.abc import Sequence
from functools import cache
from importlib import metadata
from itertools import accumulate
from typing import Any

from bilex_core.errors import BilexError
from bilex_core.text.records import base_language
from bilex_core.text.trees import Parse, Word

MAX_CHARACTERS = 1000  # of one sentence

_HONORIFIC = "御"  # the お of お金, which is no word to translate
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
    """Compounds are cut into Sudachi's short units, so that a new one has known parts."""
    data, words = document.user_data, []
    units = [
        [(unit.surface, unit.norm) for unit in short[0]]
        if short and short[0][0].norm != _HONORIFIC and all(unit.surface for unit in short[0])
        else [(token.text, token.norm_)]
        for token, short in zip(document, data["sub_tokens"], strict=True)
    ]
    lasts = [end - 1 for end in accumulate(map(len, units))]
    for token, parts, label in zip(document, units, data["bunsetu_bi_labels"], strict=True):
        for n, (form, lemma) in enumerate(parts):
            head, relation = lasts[token.i], "compound"
            if n == len(parts) - 1:
                head, relation = lasts[token.head.i] if token.head != token else -1, token.dep_
            opens = label == "B" and not n
            words.append(Word(form, lemma or form, token.pos_, head, relation.lower(), opens))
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

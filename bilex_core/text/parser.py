"""Japanese sentences to dependency trees, with GiNZA."""

import threading
from collections.abc import Iterator, Sequence
from functools import cache
from importlib import metadata
from itertools import accumulate
from typing import Any

from bilex_core.errors import BilexError
from bilex_core.parallel import batches, spread
from bilex_core.text.records import base_language
from bilex_core.text.trees import Parse, Word

MAX_CHARACTERS = 1000  # of one sentence

_BATCH, _LEAST = 256, 5  # sentences; and batches that repay loading GiNZA in another process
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


def checked(sentence: str) -> str:
    """What the parser sees of it: spaces are ignored."""
    text = "".join(sentence.replace("\0", " ").split()) or "_"
    if len(text) > MAX_CHARACTERS:
        raise BilexError(
            f"A sentence has {len(text):,} characters, but the limit is {MAX_CHARACTERS:,}. "
            "Split it."
        )
    return text


def _parse_batch(_: None, sentences: Sequence[str]) -> list[Parse]:
    texts = list(map(checked, sentences))
    with _LOCK:
        return list(map(_parse, sentences, _pipeline().pipe(texts, batch_size=128)))


def parse_batches(sentences: Sequence[str], workers: int | None = None) -> Iterator[list[Parse]]:
    """The batches are the same wherever they are parsed, and so are the trees."""
    return spread(_parse_batch, None, batches(sentences, _BATCH), _LEAST, workers)


def parse(sentences: Sequence[str], workers: int | None = None) -> list[Parse]:
    """No sentence may be blank."""
    return [tree for batch in parse_batches(sentences, workers) for tree in batch]

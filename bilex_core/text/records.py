"""What readers produce: documents and word pairs, as the user wrote them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from bilex_core.errors import BilexError

Languages = tuple[str, str]
Pair = tuple[str, str]

_CODE = re.compile(r"[A-Za-z]{2,8}([-_][A-Za-z0-9]{1,8})*")


def check_languages(source: str, target: str) -> Languages:
    """Return the two codes, or refuse them."""
    for code in (source, target):
        if not _CODE.fullmatch(code):
            raise BilexError(f"{code!r} is not a language code. Use one such as ja, en or es.")
    if source.lower() == target.lower():
        raise BilexError(f"Source and target are both {source!r}. Give two different languages.")
    return source, target


def base_language(code: str) -> str:
    """`en` for `en`, `EN` and `en-GB`."""
    return re.split("[-_]", code.lower())[0]


@dataclass(frozen=True)
class Document:
    """Two texts on one subject. One of them is empty where a document has no partner."""

    id: str
    source: str
    target: str
    metadata: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Corpus:
    """A comparable corpus. `notes` says what the reader skipped, guessed or left unpaired."""

    source: str
    target: str
    documents: tuple[Document, ...]
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_languages(self.source, self.target)

    @property
    def languages(self) -> Languages:
        return self.source, self.target

    def texts(self, side: int) -> list[str]:
        """Every document's source text (side 0) or target text (side 1)."""
        return [document.target if side else document.source for document in self.documents]


@dataclass(frozen=True)
class WordList:
    """Word pairs in file order, without repeats, and the reader's notes."""

    pairs: tuple[Pair, ...]
    notes: tuple[str, ...] = ()

"""Parallel sentences, from whatever a corpus can be read from; and writing them."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from bilex_core.errors import BilexError, listed
from bilex_core.formats import corpora
from bilex_core.formats.files import File
from bilex_core.formats.tables import write_table
from bilex_core.formats.tmx import write_tmx
from bilex_core.text.records import Document, Languages, Pair
from bilex_core.text.sentences import is_foreign, split_sentences

_LOOKED_AT = 200  # pairs, to tell whether the sides are swapped


class Parallel(NamedTuple):
    """`rows` keeps the input's numbering: a pair that was dropped is there with a blank side."""

    rows: list[Pair]
    notes: tuple[str, ...]

    @property
    def pairs(self) -> list[Pair]:
        return list(filter(all, self.rows))


def line_pairs(document: Document) -> list[Pair] | None:
    """Line n of one text with line n of the other; None if they differ in their lines."""
    source, target = document.source.split("\n"), document.target.split("\n")
    if len(source) != len(target):
        source, target = (list(filter(str.strip, lines)) for lines in (source, target))
    if len(source) != len(target):
        return None
    return list(zip(map(str.strip, source), map(str.strip, target), strict=True))


def are_paragraphs(pairs: Sequence[Pair]) -> bool:
    """Comparable texts often agree in their number of paragraphs, which are no translations."""
    first = pairs[:_LOOKED_AT]
    return 2 * sum(len(split_sentences(source[:2000])) > 2 for source, _ in first) > len(first)


def _parallel(read: corpora.Read, languages: Languages) -> Parallel:
    """A document whose sides differ in their lines stays one pair."""
    corpora.check_sides(read.name, read.documents, languages)
    rows, uneven = [], []
    for document in read.documents:
        whole = document.source, document.target
        rows += (lines := line_pairs(document)) or [whole]
        uneven += [document.id] * (not lines and all(whole))
    notes = read.notes + corpora.dropped(sum(not all(row) for row in rows))
    if uneven:
        notes.append(
            f"Kept as one pair each, as their sides differ in lines ({len(uneven):,}): "
            f"{listed(uneven)}. If they are comparable documents, mine sentence pairs from them."
        )
    if not (first := Parallel(rows, ()).pairs[:_LOOKED_AT]):
        raise BilexError(f"{read.name} has no row with text in both languages.")
    if 2 * sum(all(map(is_foreign, pair, languages)) for pair in first) > len(first):
        notes.append(
            f"{read.name} seems to hold {languages[1]} where {languages[0]} should be. Give the "
            "source file first, or swap the language codes."
        )
    if are_paragraphs(first):
        notes.append(
            f"{read.name} holds paragraphs, not sentences. If they are not translations of each "
            "other, mine sentence pairs from them first."
        )
    return Parallel(rows, tuple(notes))


def read_files(
    files: Sequence[File], languages: Languages, encoding: str | None = None
) -> Parallel:
    return _parallel(corpora.records_in(files, languages, encoding), languages)


def read_paths(
    paths: Sequence[Path], languages: Languages, encoding: str | None = None
) -> Parallel:
    return _parallel(corpora.records_at(paths, languages, encoding), languages)


def write_sentences(
    pairs: Sequence[Pair], languages: Languages, suffix: str, scores: Sequence[float] | None = None
) -> bytes:
    """TMX or CSV if the suffix says so, else TSV. Only the tables hold scores."""
    if suffix == ".tmx":
        return write_tmx(pairs, languages)
    if scores is None:
        return write_table(languages, pairs, suffix, exact=True)
    rows = ((*pair, score) for pair, score in zip(pairs, scores, strict=True))
    return write_table([*languages, "score"], rows, suffix, exact=True)

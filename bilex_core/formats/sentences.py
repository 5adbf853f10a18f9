"""Parallel sentences, from whatever a corpus can be read from."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from bilex_core.formats import corpora
from bilex_core.formats.encodings import decode
from bilex_core.formats.files import File, load
from bilex_core.formats.tables import write_table
from bilex_core.formats.tmx import write_tmx
from bilex_core.text.records import Corpus, Languages, Pair
from bilex_core.text.sentences import is_foreign

_LOOKED_AT = 200  # pairs, to tell whether the sides are swapped


class Parallel(NamedTuple):
    """`rows` keeps the input's numbering: a pair that was dropped is there with a blank side."""

    rows: list[Pair]
    notes: tuple[str, ...]

    @property
    def pairs(self) -> list[Pair]:
        return list(filter(all, self.rows))


def _parallel(name: str, corpus: Corpus, lines: int | None = None) -> Parallel:
    """`lines` is the length of two line-aligned files, whose documents are named by line."""
    rows = [(document.source, document.target) for document in corpus.documents]
    if lines is not None:
        by_line = dict(zip((int(document.id) for document in corpus.documents), rows, strict=True))
        rows = [by_line.get(number, ("", "")) for number in range(1, lines + 1)]
    found = Parallel(rows, corpora.only_pairs(corpus).notes)
    first = found.pairs[:_LOOKED_AT]
    swapped = sum(all(map(is_foreign, pair, corpus.languages)) for pair in first)
    if 2 * swapped > len(first):
        warning = (
            f"{name} seems to hold {corpus.target} where {corpus.source} should be. Give the "
            "source file first, or swap the language codes."
        )
        return found._replace(notes=(*found.notes, warning))
    return found


def read_files(
    files: Sequence[File], languages: Languages, encoding: str | None = None
) -> Parallel:
    """Two files that are named for their languages may come in either order."""
    if [file.suffix for file in reversed(files)] == [f".{code.lower()}" for code in languages]:
        files = files[::-1]
    corpus = corpora.read_files(files, languages, encoding)
    lines = len(decode(files[0], languages[:1], encoding).lines) if len(files) == 2 else None
    return _parallel(files[0].name, corpus, lines)


def read_paths(
    paths: Sequence[Path], languages: Languages, encoding: str | None = None
) -> Parallel:
    if len(paths) == 1 and paths[0].is_dir():
        return _parallel(str(paths[0]), corpora.read_paths(paths, languages, encoding))
    return read_files(list(map(load, paths)), languages, encoding)


def write_sentences(
    pairs: Sequence[Pair], languages: Languages, suffix: str, scores: Sequence[float] | None = None
) -> bytes:
    """TMX or CSV if the suffix says so, else TSV. Only the tables hold scores."""
    if suffix == ".tmx":
        return write_tmx(pairs, languages)
    if scores is None:
        return write_table(languages, pairs, suffix)
    rows = ((*pair, score) for pair, score in zip(pairs, scores, strict=True))
    return write_table([*languages, "score"], rows, suffix)

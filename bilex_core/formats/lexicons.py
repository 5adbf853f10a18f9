"""Word pairs and word lists."""

from collections.abc import Iterable, Sequence

from bilex_core.errors import BilexError
from bilex_core.formats.encodings import decode
from bilex_core.formats.files import File
from bilex_core.formats.tables import read_table, unguard, write_table
from bilex_core.text.records import Languages, Pair, WordList


def tidy(word: str) -> str:
    """Without stray spaces, line ends and NULs."""
    return " ".join(word.replace("\0", " ").split())


def read_pairs(file: File, languages: Languages, encoding: str | None = None) -> WordList:
    """Every sense of a headword is kept. An empty file is an empty list."""
    text = decode(file, languages, encoding)
    if not text.text.strip():
        return WordList((), (f"{file.name} is empty.",))
    if text.text.lstrip().startswith(('{"', "<?xml")):
        raise BilexError(f"{file.name} is JSON or XML. Give word pairs as a two-column table.")
    table = read_table(text, languages, spaces=True)
    pairs, notes = [], list(table.notes)
    for number, cells in table.rows:
        source, target = (unguard(tidy(cell)) for cell in table.pair(cells))
        if source and target:
            pairs.append((source, target))
        else:
            notes.append(f"{file.name}, line {number}: skipped, as it has no pair of words.")
    if table.rows and not pairs:
        raise BilexError(
            f"{file.name} has no row with a word in both languages. Fill both columns."
        )
    distinct = tuple(dict.fromkeys(pairs))
    if len(distinct) < len(pairs):
        notes.append(f"{file.name}: {len(pairs) - len(distinct):,} repeated pairs were read once.")
    return WordList(distinct, tuple(notes))


def read_words(file: File, languages: Sequence[str]) -> list[str]:
    """One word a line, as typed, without repeats."""
    lines = decode(file, languages).lines
    for number, line in enumerate(lines, 1):
        if "\t" in line.strip():
            raise BilexError(
                f"{file.name}, line {number} has several columns. Give one word a line."
            )
    words = list(dict.fromkeys(line.strip("\t") for line in lines if line.strip()))
    if not words:
        raise BilexError(f"{file.name} lists no words. Give one a line.")
    return words


def write_pairs(pairs: Iterable[Pair], languages: Sequence[str], suffix: str) -> bytes:
    """A table that `read_pairs` reads back unchanged."""
    return write_table(languages, pairs, suffix, quoted=True)

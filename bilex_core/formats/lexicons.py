"""Word pairs and word lists."""

from collections import Counter
from collections.abc import Iterable, Sequence

from bilex_core.errors import BilexError
from bilex_core.formats.edict import is_edict, read_edict
from bilex_core.formats.eijiro import is_eijiro, read_eijiro
from bilex_core.formats.encodings import decode
from bilex_core.formats.files import File
from bilex_core.formats.markup import is_xml
from bilex_core.formats.spreadsheets import is_workbook, read_workbook
from bilex_core.formats.tables import Table, cell_at, read_table, unguard, write_table
from bilex_core.formats.tbx import read_tbx
from bilex_core.text.records import Languages, Pair, Status, WordList, base_language

_STATUSES = frozenset(map(str, Status))


def tidy(word: str) -> str:
    """Without stray spaces, line ends and NULs."""
    return " ".join(word.replace("\0", " ").split())


def word_table(file: File, languages: Languages, encoding: str | None = None) -> Table:
    """Delimited text, a workbook, TBX, EDICT or Eijiro. An empty file has no rows."""
    if is_workbook(file):
        return read_workbook(file, languages)
    text = decode(file, languages, encoding)
    if not text.text.strip():
        return Table([], [], (0, 1), [f"{file.name} is empty."])
    if text.text.lstrip().startswith('{"'):
        raise BilexError(f"{file.name} is JSON. Give word pairs as a two-column table.")
    if read := read_edict if is_edict(text) else is_eijiro(text) and read_eijiro:
        codes, (rows, notes) = list(map(base_language, languages)), read(text)
        if "ja" not in codes:
            raise BilexError(f"{file.name} is a Japanese dictionary. Check the language codes.")
        return Table([], rows, (0, 1) if codes[0] == "ja" else (1, 0), text.notes + notes)
    return read_tbx(text, languages) if is_xml(text) else read_table(text, languages, spaces=True)


def status_column(table: Table) -> int | None:
    """The column named status, or else one that says accepted or rejected in most rows."""
    if (named := table.column("status")) is not None:
        return named
    votes = Counter(
        n
        for _, cells in table.rows
        for n, cell in enumerate(cells)
        if n not in table.columns and cell.lower() in (Status.ACCEPTED, Status.REJECTED)
    )
    return next((n for n, count in votes.most_common(1) if 2 * count >= len(table.rows)), None)


def read_pairs(file: File, languages: Languages, encoding: str | None = None) -> WordList:
    """Every sense of a headword is kept. Of a reviewed lexicon, only accepted pairs are."""
    table = word_table(file, languages, encoding)
    pairs, notes, status, unaccepted = [], list(table.notes), status_column(table), 0
    for number, cells in table.rows:
        source, target = (unguard(tidy(cell)) for cell in table.pair(cells))
        if cell_at(cells, status).lower() in _STATUSES - {Status.ACCEPTED}:
            unaccepted += 1
        elif source and target:
            pairs.append((source, target))
        else:
            notes.append(
                f"{file.name}, {table.unit} {number}: skipped, as it has no pair of words."
            )
    if unaccepted:
        notes.append(f"{file.name}: rows skipped, as their status is not accepted: {unaccepted:,}.")
    elif table.rows and not pairs:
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

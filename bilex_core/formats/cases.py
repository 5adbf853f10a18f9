"""Words in their sentences, to be translated."""

from typing import NamedTuple

from bilex_core.errors import BilexError
from bilex_core.formats.encodings import decode
from bilex_core.formats.files import File
from bilex_core.formats.spreadsheets import is_workbook, read_workbook
from bilex_core.formats.tables import read_table, unguard
from bilex_core.text.records import Languages

COLUMNS = "word", "context"


class Case(NamedTuple):
    line: int
    word: str
    context: str


def read_cases(
    file: File, languages: Languages, encoding: str | None = None
) -> tuple[list[Case], tuple[str, ...]]:
    """Every row, even one that lacks a cell, and notes. `languages` hint at the encoding."""
    if is_workbook(file):
        table = read_workbook(file, COLUMNS)
    else:
        table = read_table(decode(file, languages, encoding), COLUMNS)
    if not table.header:
        raise BilexError(f"{file.name} needs a first row that names the columns word and context.")
    cases = [Case(number, *map(unguard, table.pair(cells))) for number, cells in table.rows]
    return cases, tuple(table.notes)

"""Words in their sentences, to be translated."""

from typing import NamedTuple

from bilex_core.errors import BilexError
from bilex_core.formats.encodings import decode
from bilex_core.formats.files import File
from bilex_core.formats.spreadsheets import is_workbook, read_workbook
from bilex_core.formats.tables import read_table, unguard

COLUMNS = "word", "context"


class Case(NamedTuple):
    line: int
    word: str
    context: str


def read_cases(file: File, language: str) -> tuple[list[Case], tuple[str, ...]]:
    """Every row, even one that lacks a cell, and the reader's notes."""
    if is_workbook(file):
        table = read_workbook(file, COLUMNS)
    else:
        table = read_table(decode(file, [language]), COLUMNS)
    if not table.header:
        raise BilexError(f"{file.name} needs a first row that names the columns word and context.")
    cases = [Case(number, *map(unguard, table.pair(cells))) for number, cells in table.rows]
    return cases, tuple(table.notes)

"""Excel workbooks, as rows of text."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from bilex_core.errors import BilexError
from bilex_core.formats.files import File, check_size
from bilex_core.formats.tables import Row, Table, guard, lay_out
from bilex_core.text.records import Languages

_MOST_ROWS = 1_048_576  # Excel's limit


def is_workbook(file: File) -> bool:
    return file.data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in file.data


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else guard(str(value).replace("_x000D_", "").strip())


def _sheets(file: File) -> dict[str, list[Row]]:
    """A formula gives its last result or, if it has none, its own text."""
    import openpyxl  # it parses through defusedxml, which refuses entities

    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        check_size(f"{file.name}, when expanded,", sum(m.file_size for m in archive.infolist()))
    books = [
        openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=results)
        for results in (True, False)
    ]
    sheets = {}
    for results, formulas in zip(*(book.worksheets for book in books), strict=True):
        results.reset_dimensions()  # some programs declare a wrong size
        formulas.reset_dimensions()
        lines = (
            [_text(formula if result is None else result) for result, formula in zip_longest(*both)]
            for both in zip(results.values, formulas.values, strict=True)
        )
        sheets[results.title] = [row for row in enumerate(lines, 1) if any(row[1])]
    return sheets


def read_workbook(file: File, languages: Languages) -> Table:
    """The first sheet that has two columns."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            filled = {title: rows for title, rows in _sheets(file).items() if rows}
    except (BilexError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise BilexError(
            f"{file.name} is a damaged workbook ({error}). Save it again, or as CSV."
        ) from error
    wide = (title for title, rows in filled.items() if any(sum(map(bool, c)) > 1 for _, c in rows))
    chosen = next(wide, "")
    notes = [f"{file.name}: the sheet {title} was not read." for title in filled if title != chosen]
    return lay_out(file.name, filled.get(chosen, []), languages, notes)


def write_workbook(header: Sequence[str], rows: Iterable[Sequence[str]]) -> bytes:
    """Every cell is text, and stays text when it is edited: `=A1` and `007` are words."""
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    lines = [header, *rows]
    if len(lines) > _MOST_ROWS:
        raise BilexError(f"A sheet holds {_MOST_ROWS:,} rows, not {len(lines):,}. Export TSV.")
    book = openpyxl.Workbook(write_only=True)
    buffer = io.BytesIO()
    try:
        sheet = book.create_sheet("Lexicon")
        sheet.freeze_panes = "A2"
        for letter in "ABCDEFGH"[: len(header)]:
            sheet.column_dimensions[letter].width = 24
        for line in lines:
            cells = [WriteOnlyCell(sheet, text or None) for text in line]
            for cell in cells:
                cell.data_type, cell.number_format = "s", "@"
            sheet.append(cells)
        book.save(buffer)
    except OSError as error:  # openpyxl works through temporary files
        raise BilexError(f"Cannot build the workbook: {error.strerror}.") from error
    return buffer.getvalue()

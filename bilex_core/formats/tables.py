"""Delimited text: finding the delimiter, the header and each language's column; and writing it."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bilex_core.errors import BilexError
from bilex_core.formats.encodings import Text
from bilex_core.formats.files import MAX_BYTES
from bilex_core.text.records import Languages, base_language
from bilex_core.text.scripts import has_own_script, in_own_script, named_language, names_language

Row = tuple[int, list[str]]  # line number, cells

_DELIMITERS = ("\t", "|||", ",", ";", "|")
_HEAD = 50  # rows looked at to find the layout
_ROLES = (("source", "src", "word", "term", "headword"), ("target", "tgt", "trg", "translation"))
_FORMULA = re.compile(r"'*[=+\-@]")
_QUOTED = re.compile(r'"(?:[^"]|"")*+"')
_TATOEBA = re.compile(
    r"\d+\t[^\t\n]+\t\d+\t[^\t\n]+$|[^\t\n]+\t[^\t\n]+\t(?P<credit>CC-BY 2)[^\t\n]+$"
)

csv.field_size_limit(MAX_BYTES)


@dataclass(frozen=True)
class Table:
    """The rows below the header, and which columns hold the source and the target."""

    header: list[str]
    rows: list[Row]
    columns: tuple[int, int]
    notes: list[str]
    unit: str = "line"  # what the rows' numbers count

    def pair(self, cells: list[str]) -> tuple[str, str]:
        return cell_at(cells, self.columns[0]), cell_at(cells, self.columns[1])

    def column(self, *names: str) -> int | None:
        """The first column, beside the two languages, whose heading is one of these."""
        named = (n for n, heading in enumerate(self.header) if heading.lower() in names)
        return next((n for n in named if n not in self.columns), None)


def cell_at(cells: list[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def _unquote(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if _QUOTED.fullmatch(cell) else cell


def _split(lines: list[str], delimiter: str) -> list[Row]:
    """A quoted field may span lines, but a stray quotation mark never swallows the next row."""
    rows, clean = [], True
    for number, line in enumerate(lines, 1):
        cells = line.split(delimiter)
        if '"' in line and len(delimiter) == 1:
            try:
                cells = next(
                    csv.reader([line], delimiter=delimiter, strict=True, skipinitialspace=True)
                )
            except csv.Error:
                clean, cells = False, [_unquote(cell) for cell in cells]
        rows.append((number, cells))
    even = len({len(cells) for _, cells in rows if any(cells)}) == 1
    if not clean and not (even and delimiter == "\t"):
        reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, strict=True)
        try:
            ends = [(reader.line_num, cells) for cells in reader]
            rows = [(end - "".join(cells).count("\n"), cells) for end, cells in ends]
        except csv.Error:
            pass
    trimmed = ((number, [cell.strip() for cell in cells]) for number, cells in rows)
    return [row for row in trimmed if any(row[1])]


def _header_columns(cells: list[str], languages: Languages) -> tuple[int, int] | None:
    by_code = ([n for n, c in enumerate(cells) if names_language(c, code)] for code in languages)
    by_role = ([n for n, c in enumerate(cells) if c.lower() in names] for names in _ROLES)
    for source, target in (by_code, by_role):
        if source and target and source[0] != target[0]:
            return source[0], target[0]
    return None


def _is_header(rows: list[Row], at: int, languages: Languages) -> bool:
    """A header has only titles above it. Lower down, 日本語 and Japanese are an entry."""
    cells = rows[at][1]
    filled = sum(map(bool, cells))
    titles = all(sum(map(bool, above)) < filled for _, above in rows[:at])
    columns = _header_columns(cells, languages)
    if columns is None:
        return False
    source, target = (cells[column] for column in columns)
    if (source.lower(), target.lower()) == (languages[0].lower(), languages[1].lower()):
        return True
    return titles


def _guess_columns(name: str, rows: list[Row], languages: Languages) -> tuple[int, int]:
    """With no header: by script where that tells, else the first two columns of words."""
    width = max(len(cells) for _, cells in rows)
    columns = [[cell_at(cells, n) for _, cells in rows[:1000]] for n in range(width)]
    wordy = [n for n in range(width) if any(re.search(r"[^\W\d]", cell) for cell in columns[n])]
    credits = [n for n in wordy if any(cell.startswith("CC-BY 2") for cell in columns[n])]
    if len(wordy := [n for n in wordy if n not in credits]) < 2 and credits:
        raise BilexError(f"{name} has credits, but text in one language only. Export it again.")
    wordy = wordy if len(wordy) > 1 else list(range(width))
    for side, language in enumerate(languages):
        scripted = {n: sum(map(in_own_script, columns[n])) for n in wordy}
        if has_own_script(language) and max(scripted.values()):
            own = max(wordy, key=scripted.__getitem__)
            others = [n for n in wordy if n != own and scripted[n] * 2 < scripted[own]]
            others = others or [n for n in wordy if n != own]
            # Identifiers such as d17 have digits throughout; of the rest, take the nearest.
            other = min(
                others,
                key=lambda n: (
                    all(re.search(r"^\S*\d\S*$", c) for c in columns[n]),
                    abs(n - own),
                    -n,
                ),
            )
            return (other, own) if side else (own, other)
    if len(wordy) > 2:
        raise BilexError(
            f"{name} has {width} columns and no header that names the languages. Add a first "
            f"row with {languages[0]} and {languages[1]} above their columns."
        )
    return wordy[0], wordy[1]


def _split_at_spaces(text: Text) -> list[Row]:
    """Two words a line, or more where the script shows which of them belong together."""
    rows = []
    for number, line in enumerate(text.lines, 1):
        words = line.split()
        if len(words) > 2:
            scripts = list(map(in_own_script, words))
            cuts = [n for n in range(1, len(words)) if scripts[n] != scripts[n - 1]]
            if len(cuts) != 1:
                raise BilexError(
                    f"{text.name}, line {number}: cannot tell where one column ends and the next "
                    "begins. Separate the columns with tabs or commas."
                )
            words = [" ".join(words[: cuts[0]]), " ".join(words[cuts[0] :])]
        if words:
            rows.append((number, words))
    return rows


def _tatoeba_rows(lines: list[str], languages: Languages, credited: bool) -> list[Row]:
    """Its quotation marks are text. Where each row ends in its credit, English comes first."""
    numbered = ((n, line) for n, line in enumerate(lines, 1) if line.strip())
    rows = [(n, [cell.strip() for cell in line.split("\t")]) for n, line in numbered]
    codes = sorted(languages, key=lambda code: base_language(code) != "en")
    is_swapped = credited and in_own_script(rows[-1][1][0])
    return [(0, [*(codes[::-1] if is_swapped else codes), "credit"])] * credited + rows


def _rows(text: Text, languages: Languages, spaces: bool) -> list[Row]:
    lines = text.lines
    if lines and (hint := re.fullmatch(r"sep=(.)", lines[0])):
        return _split(["", *lines[1:]], hint[1])
    filled = [line for line in lines if line.strip()][:_HEAD]
    heads = {delimiter: _split(filled, delimiter) for delimiter in _DELIMITERS}
    for delimiter, head in heads.items():
        if any(_is_header(head, at, languages) for at in range(len(head))):
            return _split(lines, delimiter)
    exported = list(map(_TATOEBA.match, filled[1:] or filled))  # the first may be a title
    if exported and exported[0] and all(exported):
        return _tatoeba_rows(lines, languages, bool(exported[0]["credit"]))
    for delimiter, head in heads.items():
        if head and 2 * sum(len(cells) > 1 for _, cells in head) >= len(head):
            return _split(lines, delimiter)
    spaced = spaces and 2 * sum(len(line.split()) > 1 for line in filled) >= len(filled)
    return _split_at_spaces(text) if spaced else []


def read_table(text: Text, languages: Languages, spaces: bool = False) -> Table:
    """Every cell stays text. With `spaces`, a space may be the delimiter too."""
    return lay_out(text.name, _rows(text, languages, spaces), languages, text.notes)


def lay_out(name: str, rows: list[Row], languages: Languages, notes: list[str]) -> Table:
    """Find the header and the two languages among rows of cells."""
    if not any(len(cells) > 1 for _, cells in rows):
        raise BilexError(
            f"{name} has no two columns. Give a table with the columns {languages[0]} and "
            f"{languages[1]}, separated by tabs or commas."
        )
    at = next((at for at in range(min(len(rows), _HEAD)) if _is_header(rows, at, languages)), None)
    if at is not None and (columns := _header_columns(rows[at][1], languages)):
        header, body = rows[at][1], rows[at + 1 :]
        above = [f"{name}, line {n}: skipped, as it is above the header." for n, _ in rows[:at]]
        body = [row for row in body if row[1] != header]
    else:
        _check_no_header(name, rows[0], languages)
        header, body, columns, above = [], rows, _guess_columns(name, rows, languages), []
    _check_width(name, header, body)
    return Table(header, body, columns, notes + above)


def _check_no_header(name: str, first: Row, languages: Languages) -> None:
    """Refuse a first row that is plainly a header, but not of these two languages."""
    number, cells = first
    codes = {cell for cell in cells if len(cell) == 2 and named_language(cell)}
    # One code alone may be a word: Spanish has `en`.
    lacks_script = any(map(has_own_script, languages)) and not in_own_script("".join(cells))
    if len(codes) > 1 or (codes & set(languages) and (lacks_script or "id" in cells)):
        raise BilexError(
            f"{name}, line {number}: the columns are {', '.join(cells)}, but {languages[0]} and "
            f"{languages[1]} are needed. Check the file and the language codes."
        )


def _check_width(name: str, header: list[str], rows: list[Row]) -> None:
    """A row that is wider than the header has had a cell cut in two, and would be misread."""
    for number, cells in rows:
        if header and any(cells[len(header) :]):
            raise BilexError(
                f"{name}, line {number}: {len(cells)} cells, but the header has {len(header)}. Put "
                "quotation marks around text that contains the delimiter."
            )


def guard(cell: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def write_table(
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    suffix: str,
    quoted: bool = False,
    exact: bool = False,
) -> bytes:
    """CSV for spreadsheets, marked as UTF-8, if `suffix` is .csv; else TSV for programs.

    CSV, and `quoted` TSV, put quotation marks where a cell needs them, and disarm formulas.
    An `exact` TSV marks only the rare cell that would otherwise be read back changed.
    """
    for_excel = suffix == ".csv"
    quoted |= for_excel

    def cell(value: object) -> str:
        if isinstance(value, float):
            return f"{value:.6g}"
        text = "" if value is None else str(value)
        if not quoted and not (exact and (_QUOTED.fullmatch(text) or unguard(text) != text)):
            return re.sub("[\t\r\n]", " ", text)
        text = guard(text)
        if for_excel or not re.search('^"|[\t\r\n]', text):
            return text
        return '"' + text.replace('"', '""') + '"'

    lines = [list(header), *([cell(value) for value in row] for row in rows)]
    if not for_excel:
        return "".join("\t".join(line) + "\n" for line in lines).encode()
    buffer = io.StringIO()
    csv.writer(buffer).writerows(lines)
    return buffer.getvalue().encode("utf-8-sig")

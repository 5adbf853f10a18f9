"""Reviewed lexicons: word pairs with a status and a note."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bilex_core.errors import BilexError
from bilex_core.formats.files import File
from bilex_core.formats.lexicons import status_column, tidy, word_table
from bilex_core.formats.markup import NOT_XML, check_storable
from bilex_core.formats.spreadsheets import write_workbook
from bilex_core.formats.tables import Table, cell_at, unguard, write_table
from bilex_core.formats.tbx import write_tbx
from bilex_core.text.records import Decision, Languages, Pair, Status

MAX_NOTE = 10_000  # characters; a cell of a workbook holds 32,767


class Format(NamedTuple):
    label: str
    suffixes: tuple[str, ...]
    whole: bool  # holds every status and note, and not just the accepted pairs


FORMATS = {
    "tsv": Format("TSV", (".tsv",), True),
    "csv": Format("CSV for Excel", (".csv",), True),
    "xlsx": Format("Excel workbook", (".xlsx",), True),
    "tbx": Format("TBX", (".tbx",), True),
    "omegat": Format("OmegaT glossary", (".txt", ".utf8", ".tab"), False),
    "muse": Format("MUSE dictionary", (".muse",), False),
}


@dataclass(frozen=True)
class Glossary:
    """Decisions in file order, a pair once, and what the reader skipped or assumed."""

    decisions: tuple[Decision, ...]
    notes: tuple[str, ...] = ()


def tidy_note(note: str) -> str:
    """A note keeps its line ends and tabs, and loses other control characters."""
    if len(note) > MAX_NOTE:
        raise BilexError(f"A note may have {MAX_NOTE:,} characters, not {len(note):,}. Shorten it.")
    return NOT_XML.sub(" ", re.sub(r"\r\n?", "\n", note)).strip()


def _columns(name: str, table: Table) -> tuple[int | None, int | None, list[int]]:
    """The status column, the note column, and any others that hold something."""
    filled = {n for _, cells in table.rows for n, cell in enumerate(cells) if cell}
    status = status_column(table)
    spare = sorted(filled - {*table.columns, status})
    note = table.column("note", "notes", "comment", "comments", "備考", "メモ")
    if not table.header and len(spare) == 1:
        note = spare[0]
    spare = [n for n in spare if n != note]
    if spare and status is None:
        raise BilexError(
            f"{name} has more columns than words and notes, but none named status. Put the heading "
            "status above the column that says accepted or rejected."
        )
    return status, note, spare


def _decision(pair: Pair, written: str, note: str) -> Decision | None:
    """None for a row that says nothing."""
    try:
        status = Status(tidy(unicodedata.normalize("NFKC", written)).lower() or Status.OPEN)
    except ValueError:
        raise BilexError(f"{written!r} is not a status. Use {', '.join(Status)}.") from None
    if status is Status.NONE and all(pair):
        raise BilexError("none means that a word has no translation. Empty one side, or reject it.")
    complete = all(pair) if status in (Status.ACCEPTED, Status.REJECTED) else any(pair)
    if not complete or (status is Status.OPEN and not note):
        return None
    return Decision(*pair, status, tidy_note(note))


def read_decisions(file: File, languages: Languages, encoding: str | None = None) -> Glossary:
    """A file with no status column lists accepted pairs. One bad row refuses the whole file."""
    table = word_table(file, languages, encoding)
    status, note, spare = _columns(file.name, table)
    notes = table.notes + [
        f"{file.name}: column {cell_at(table.header, n) or n + 1} was not read." for n in spare
    ]
    if status is None and table.rows:
        notes.append(f"{file.name} has no status column, so its pairs count as accepted.")
    found: dict[Pair, tuple[int, Decision]] = {}
    for number, cells in table.rows:
        where = f"{file.name}, {table.unit} {number}"
        source, target = (unguard(tidy(cell)) for cell in table.pair(cells))
        written = Status.ACCEPTED if status is None else cell_at(cells, status)
        try:
            new = _decision((source, target), written, unguard(cell_at(cells, note)))
        except BilexError as error:
            raise BilexError(f"{where}: {error}") from None
        if new is None:
            notes.append(f"{where}: skipped, as it lacks a word or a decision.")
            continue
        first, old = found.get((source, target), (number, new))
        if old.status != new.status:
            raise BilexError(
                f"{where}: {source} → {target} is {new.status}, but {old.status} at {table.unit} "
                f"{first}. Keep one of them."
            )
        both = "\n".join(filter(None, dict.fromkeys((old.note, new.note))))
        found[source, target] = first, new._replace(note=both)
    if table.rows and not found:
        raise BilexError(f"{file.name} has no row with a word pair and a status. Fill both in.")
    return Glossary(tuple(decision for _, decision in found.values()), tuple(notes))


def write_decisions(decisions: Sequence[Decision], languages: Languages, format: str) -> bytes:
    """`format` is a key of `FORMATS`."""
    if not FORMATS[format].whole:
        accepted = [d for d in decisions if d.status is Status.ACCEPTED]
        if format == "muse":  # it splits lines at any space
            lines = [" ".join("_".join(word.split()) for word in d[:2]) for d in accepted]
        else:
            lines = ["\t".join(map(tidy, (*d[:2], d.note))).rstrip("\t") for d in accepted]
        return "".join(f"{line}\n" for line in lines).encode()
    header = [*languages, "status", "note"]
    if format in ("tsv", "csv"):
        return write_table(header, decisions, f".{format}", quoted=True)
    check_storable(text for decision in decisions for text in decision)
    if format == "tbx":
        return write_tbx(decisions, languages)
    return write_workbook(header, ([*map(str, decision)] for decision in decisions))

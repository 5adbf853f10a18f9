"""TermBase eXchange. TBX-Basic of 2008 is written; that and TBX 3 are read."""

from collections.abc import Iterable
from itertools import product
from xml.etree.ElementTree import Element, SubElement

from bilex_core.errors import BilexError
from bilex_core.formats.encodings import Text
from bilex_core.formats.markup import LANG, content, document, is_in, named, parse
from bilex_core.formats.tables import Table, guard
from bilex_core.text.records import Decision, Languages, Status

_ADMINISTRATIVE = {
    Status.ACCEPTED: "admittedTerm-admn-sts",
    Status.REJECTED: "deprecatedTerm-admn-sts",
}
_BARRED = ("deprecated", "superseded", "notrecommended", "obsolete", "forbidden")
_OTHER_STATUS = "Bilex status: "  # begins a note, for the statuses that TBX has no value for


def _terms(entry: Element, language: str, other: str) -> list[tuple[str, bool]]:
    """Each term in this language, and whether it is marked as not to be used."""
    terms = []
    for section in named(entry, "langSet", "langSec"):
        if is_in(section, language, other):
            for group in named(section, "tig", "ntig", "termSec"):
                marks = [content(note).lower() for note in named(group, "termNote")]
                barred = any(mark.startswith(_BARRED) for mark in marks)
                terms += [(content(term), barred) for term in named(group, "term")]
    return terms


def read_tbx(text: Text, languages: Languages) -> Table:
    """A row for each pair of an entry's terms. Rows are numbered by entry."""
    if (root := parse(text)).tag not in ("martif", "tbx"):
        raise BilexError(f"{text.name} is XML, but not TBX. Give word pairs as TBX or as a table.")
    rows = []
    for number, entry in enumerate(named(root, "termEntry", "conceptEntry"), 1):
        notes, given = [], ""
        for note in named(entry, "note"):
            if note.get("id", "").startswith("status-") and _OTHER_STATUS in content(note):
                given = content(note).removeprefix(_OTHER_STATUS)
            else:
                notes.append(content(note))
        sides = (_terms(entry, *order) or [("", False)] for order in (languages, languages[::-1]))
        for (source, barred), (target, also_barred) in product(*sides):
            status = given or (Status.REJECTED if barred or also_barred else Status.ACCEPTED)
            rows.append((number, [*map(guard, (source, target, status, "\n".join(notes)))]))
    if rows and not any(all(cells[:2]) or cells[2] not in _ADMINISTRATIVE for _, cells in rows):
        raise BilexError(
            f"{text.name} has no entry with terms in both {languages[0]} and {languages[1]}. "
            "Check the language codes."
        )
    return Table([*languages, "status", "note"], rows, (0, 1), text.notes, unit="entry")


def write_tbx(decisions: Iterable[Decision], languages: Languages) -> bytes:
    """An entry for each pair. A rejected translation is a deprecated term."""
    root = Element("martif", {"type": "TBX-Basic", LANG: "en"})
    header = SubElement(root, "martifHeader")
    described = SubElement(SubElement(header, "fileDesc"), "sourceDesc")
    SubElement(described, "p").text = "Reviewed in Bilex"
    SubElement(SubElement(header, "encodingDesc"), "p", type="XCSURI").text = "TBXBasicXCSV02.xcs"
    body = SubElement(SubElement(root, "text"), "body")
    for number, (*words, status, note) in enumerate(decisions, 1):
        entry = SubElement(body, "termEntry", id=f"pair-{number}")
        if status not in _ADMINISTRATIVE:
            SubElement(entry, "note", id=f"status-{number}").text = _OTHER_STATUS + status
        if note:
            SubElement(entry, "note").text = note
        for side, word in enumerate(words):
            if word:
                group = SubElement(SubElement(entry, "langSet", {LANG: languages[side]}), "tig")
                SubElement(group, "term").text = word
                if side and status in _ADMINISTRATIVE:
                    mark = SubElement(group, "termNote", type="administrativeStatus")
                    mark.text = _ADMINISTRATIVE[status]
    return document(root)

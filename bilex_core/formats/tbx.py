"""TermBase eXchange. TBX-Basic of 2008 is written; that and TBX 3 are read."""

import re
from collections.abc import Iterable, Iterator
from itertools import product
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import defusedxml.ElementTree

from bilex_core.errors import BilexError
from bilex_core.formats.encodings import Text
from bilex_core.formats.tables import Table, guard
from bilex_core.text.records import Decision, Languages, Status, base_language

_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_ADMINISTRATIVE = {
    Status.ACCEPTED: "admittedTerm-admn-sts",
    Status.REJECTED: "deprecatedTerm-admn-sts",
}
_BARRED = ("deprecated", "superseded", "notrecommended", "obsolete", "forbidden")
_OTHER_STATUS = "Bilex status: "  # begins a note, for the statuses that TBX has no value for


def is_xml(text: Text) -> bool:
    return bool(re.match(r"\s*<(\?xml|!DOCTYPE|(martif|tbx)\s)", text.text))


def _parse(text: Text) -> Element:
    try:
        root: Element = defusedxml.ElementTree.fromstring(text.text.lstrip())
    except defusedxml.DefusedXmlException:
        raise BilexError(
            f"{text.name} declares XML entities, which can expand without limit. Save it "
            "without them."
        ) from None
    except ElementTree.ParseError as error:
        raise BilexError(f"{text.name} is damaged XML: {error}. Export it again.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag not in ("martif", "tbx"):
        raise BilexError(f"{text.name} is XML, but not TBX. Give word pairs as TBX or as a table.")
    return root


def _named(parent: Element, *tags: str) -> Iterator[Element]:
    return (element for element in parent.iter() if element.tag in tags)


def _content(element: Element) -> str:
    return "".join(element.itertext()).strip()


def _terms(entry: Element, language: str, other: str) -> list[tuple[str, bool]]:
    """Each term in this language, and whether it is marked as not to be used."""
    normal = str.lower if base_language(language) == base_language(other) else base_language
    terms = []
    for section in _named(entry, "langSet", "langSec"):
        if normal(section.get(_LANG, "")) == normal(language):
            for group in _named(section, "tig", "ntig", "termSec"):
                marks = [_content(note).lower() for note in _named(group, "termNote")]
                barred = any(mark.startswith(_BARRED) for mark in marks)
                terms += [(_content(term), barred) for term in _named(group, "term")]
    return terms


def read_tbx(text: Text, languages: Languages) -> Table:
    """A row for each pair of an entry's terms. Rows are numbered by entry."""
    rows = []
    for number, entry in enumerate(_named(_parse(text), "termEntry", "conceptEntry"), 1):
        notes, given = [], ""
        for note in _named(entry, "note"):
            if note.get("id", "").startswith("status-") and _OTHER_STATUS in _content(note):
                given = _content(note).removeprefix(_OTHER_STATUS)
            else:
                notes.append(_content(note))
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
    root = Element("martif", {"type": "TBX-Basic", _LANG: "en"})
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
                group = SubElement(SubElement(entry, "langSet", {_LANG: languages[side]}), "tig")
                SubElement(group, "term").text = word
                if side and status in _ADMINISTRATIVE:
                    mark = SubElement(group, "termNote", type="administrativeStatus")
                    mark.text = _ADMINISTRATIVE[status]
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "UTF-8", xml_declaration=True)) + b"\n"

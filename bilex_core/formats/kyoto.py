"""NICT's Kyoto articles: `<j>` holds a Japanese sentence, and each `<e>` a draft in English."""

from pathlib import PurePosixPath
from xml.etree.ElementTree import Element

from bilex_core.errors import BilexError
from bilex_core.formats.markup import content
from bilex_core.text.records import Document, Languages, base_language

ROOT = "art"


def _line(element: Element) -> str:
    return " ".join(filter(None, map(str.strip, content(element).split("\n"))))


def read_article(name: str, root: Element, languages: Languages) -> Document:
    """A line for each title and sentence, with its last translation: the checked one."""
    own, asked = (
        (root.get("orl", "ja"), root.get("trl", "en")),
        tuple(map(base_language, languages)),
    )
    if set(own) != set(asked):
        raise BilexError(f"{name} holds {' and '.join(own)}. Check the language codes.")
    rows = [
        (_line(source), next(filter(None, map(_line, reversed(unit.findall("e")))), ""))
        for unit in root.iter()
        if (source := unit.find("j")) is not None
    ]
    texts = ["\n".join(row[side] for row in rows) for side in (0, 1)]
    source_text, target_text = texts if own == asked else texts[::-1]
    credit = {note.tag: content(note) for note in root.iter("copyright")}
    return Document(PurePosixPath(name.replace("\\", "/")).stem, source_text, target_text, credit)

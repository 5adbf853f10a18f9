"""Translation Memory eXchange. Version 1.4 is written; every version is read, as plain text."""

from collections.abc import Iterable
from itertools import product
from xml.etree.ElementTree import Element, SubElement

from bilex_core.formats import markup
from bilex_core.text.records import Languages, Pair
from bilex_core.version import __version__

_CODES = "bpt", "ept", "it", "ph", "ut"  # they hold the original file's formatting


def _segments(unit: Element, language: str, other: str) -> list[str]:
    variants = (tuv for tuv in markup.named(unit, "tuv") if markup.is_in(tuv, language, other))
    return [" ".join(markup.content(seg).split("\n")) for v in variants for seg in v.iter("seg")]


def read_tmx(root: Element, languages: Languages) -> list[tuple[str, str, str]]:
    """Each unit's id and two texts. A language that it lacks is blank."""
    for code in list(markup.named(root, *_CODES)):
        code.text, code[:] = None, []
    rows = []
    for number, unit in enumerate(markup.named(root, "tu"), 1):
        sides = (_segments(unit, *order) or [""] for order in (languages, languages[::-1]))
        rows += [(unit.get("tuid") or str(number), a, b) for a, b in product(*sides)]
    return rows


def write_tmx(pairs: Iterable[Pair], languages: Languages) -> bytes:
    root = Element("tmx", version="1.4")
    tool = {"creationtool": "Bilex", "creationtoolversion": __version__, "o-tmf": "Bilex"}
    kind = {"segtype": "sentence", "datatype": "plaintext"}
    SubElement(root, "header", tool | kind, adminlang="en", srclang=languages[0])
    body = SubElement(root, "body")
    for pair in pairs:
        markup.check_storable(pair)
        unit = SubElement(body, "tu")
        for language, text in zip(languages, pair, strict=True):
            SubElement(SubElement(unit, "tuv", {markup.LANG: language}), "seg").text = text
    return markup.document(root)

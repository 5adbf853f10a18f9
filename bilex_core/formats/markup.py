"""What the XML formats share: safe parsing, and what XML cannot hold."""

import re
from collections.abc import Iterable, Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import defusedxml.ElementTree

from bilex_core.errors import BilexError
from bilex_core.formats.encodings import Text
from bilex_core.text.records import base_language

MAX_CHARACTERS = 300_000_000  # a tree takes about ten times its text in memory
LANG = "{http://www.w3.org/XML/1998/namespace}lang"
NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def is_xml(text: Text) -> bool:
    return bool(re.match(r"\s*<(\?xml|!DOCTYPE|(martif|tbx|tmx|art)\s)", text.text))


def parse(text: Text) -> Element:
    """Tags lose their namespaces. Nothing that the file points to is fetched."""
    if len(text.text) > MAX_CHARACTERS:
        raise BilexError(
            f"{text.name} has more than the limit of {MAX_CHARACTERS:,} characters. Split it."
        )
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
    return root


def named(parent: Element, *tags: str) -> Iterator[Element]:
    return (element for element in parent.iter() if element.tag in tags)


def content(element: Element) -> str:
    return "".join(element.itertext()).strip()


def is_in(element: Element, language: str, other: str) -> bool:
    """`en-US` is `en`, unless the `other` language is a kind of English too."""
    normal = str.lower if base_language(language) == base_language(other) else base_language
    return normal(element.get(LANG) or element.get("lang") or "") == normal(language)


def check_storable(texts: Iterable[str]) -> None:
    for text in filter(NOT_XML.search, texts):
        raise BilexError(
            f"{text!r:.80} has a control character, which XML cannot hold. Export TSV or CSV."
        )


def document(root: Element) -> bytes:
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "UTF-8", xml_declaration=True)) + b"\n"

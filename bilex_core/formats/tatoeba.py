"""Tatoeba's exports: a file of sentences for each language, and one of the links between them."""

import re
from collections.abc import Sequence

from bilex_core.errors import BilexError
from bilex_core.formats.encodings import Text
from bilex_core.text.records import Document, Languages, three_letter_code

FILE_NAME = re.compile(r"(sentences(_detailed)?|links)\.[tc]sv")

_LINK = re.compile(r"\d+\t\d+(\n|$)")
_SENTENCE = re.compile(r"\d+\t[a-z]{3,4}\t")


def is_sentence_list(text: Text) -> bool:
    return bool(_SENTENCE.match(text.text))


def is_export(texts: Sequence[Text]) -> bool:
    links = sum(bool(_LINK.match(text.text)) for text in texts)
    return links == 1 and sum(map(is_sentence_list, texts)) == len(texts) - 1 > 0


def sentences(texts: Sequence[Text], language: str) -> dict[str, tuple[str, str]]:
    """By number, the text and the credit. The detailed export names each sentence's owner."""
    found, code = {}, three_letter_code(language)
    for line in (line for text in filter(is_sentence_list, texts) for line in text.lines):
        number, own, text, owner, *_ = *line.split("\t"), "", "", ""
        if own == code:
            found[number] = text.strip(), f"#{number}" + f" ({owner})" * (owner not in ("", r"\N"))
    if not found:
        raise BilexError(f"{texts[0].name} has no {code} sentences. Check the language codes.")
    return found


def read_export(texts: Sequence[Text], languages: Languages) -> list[Document]:
    """The links may run either way."""
    source, target = (sentences(texts, language) for language in languages)
    (links,) = (text for text in texts if not is_sentence_list(text))
    rows = (line.partition("\t")[::2] for line in links.lines)
    pairs = dict.fromkeys((a, b) if a in source else (b, a) for a, b in rows)
    credit = "CC BY 2.0 FR, tatoeba.org {} and {}"
    return [
        Document(
            f"{a}-{b}",
            source[a][0],
            target[b][0],
            {"credit": credit.format(source[a][1], target[b][1])},
        )
        for a, b in pairs
        if a in source and b in target
    ]

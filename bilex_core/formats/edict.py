"""EDICT and EDICT2: `headword;headword [reading] /(tags) gloss/gloss/`."""

import re
from itertools import product

from bilex_core.formats.encodings import Text
from bilex_core.formats.tables import Row

_ENTRY = re.compile(r"\s*([^\t\[/]+?) (?:\[([^\]]*)\] )?/((?:.*/)?)\s*")
_ASIDE = re.compile(r"\([^()]*\)|\{[^{}]*\}")
_TAGS = re.compile(r"(?:\([^()]*\) |\{[^{}]*\} )*")
_VERB = re.compile(r"[(,]v(?:[1245]|[krz]\b|s-|n\b|-unspec)")
_CLASS = re.compile(r"[(,](?:n|adj|adv|exp|int|v[1245sitkrzn]|pn|suf|pref|conj|prt|aux|num|ctr)\b")
_SEQUENCE = re.compile(r"EntL\d+X?")
_TITLE = "？？？"
_LOOKED_AT = 50


def is_edict(text: Text) -> bool:
    lines = [line for line in text.text[:50_000].split("\n") if line.strip()][:_LOOKED_AT]
    return 2 * sum(bool(_ENTRY.fullmatch(line)) for line in lines) > len(lines)


def _bare(text: str) -> str:
    while (shorter := _ASIDE.sub("", text)) != text:
        text = shorter
    return " ".join(text.split())


def _glosses(senses: str) -> tuple[list[str], list[str]]:
    """All the glosses, and those of senses that are usually written in kana. A verb loses `to`."""
    every, of_kana, verb, kana = [], [], False, False
    for field in senses.split("/"):
        tags = _TAGS.match(field)[0]  # type: ignore[index]
        if _CLASS.search(tags):
            verb, kana = bool(_VERB.search(tags)), False
        kana = "(uk)" in tags or (kana and not re.search(r"\(\d+\)", tags))
        if (gloss := _bare(field)) and not _SEQUENCE.fullmatch(gloss):
            every.append(gloss.removeprefix("to " * verb))
            of_kana += every[-1:] * kana
    return every, of_kana


def read_edict(text: Text) -> tuple[list[Row], list[str]]:
    """Rows of Japanese and a gloss, and notes. A line that is no entry has a row of one cell."""
    rows: list[Row] = []
    notes = [f"{text.name} was read as EDICT: tags and remarks in brackets were left out."]
    for number, line in enumerate(text.lines, 1):
        entry = _ENTRY.fullmatch(line)
        if entry and entry[1] == _TITLE:
            notes.append(f"{text.name}: {', '.join(filter(None, entry[3].split('/')))}.")
        elif entry and (glosses := _glosses(entry[3]))[0]:
            words, readings = (filter(None, _bare(entry[n] or "").split(";")) for n in (1, 2))
            pairs = *product(words, glosses[0]), *product(readings, glosses[1])
            rows += [(number, list(pair)) for pair in pairs]
        elif line.strip():
            rows.append((number, [line]))
    return rows, notes

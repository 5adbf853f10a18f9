"""Eijiro text: `■headword`, then its translations after ` : ` or on the lines below."""

import re

from bilex_core.formats.encodings import Text
from bilex_core.formats.tables import Row
from bilex_core.text.scripts import in_own_script

_REMARK = re.compile(
    r"《[^》]*》|〔[^〕]*〕|（[^（）]*）|〈[^〉]*〉|［[^］]*］|[{｛][^}｝]*[}｝]|【[^】]*】|\([^()]*\)"
)
_FACTS = re.compile(r"【(レベル|発音[！!]?|＠|変化|分節|大学入試|URL)】.*|＝?<→[^>]*>")
_AFTERWORD = re.compile("◆|■")  # a comment or an example follows
_SEPARATOR = re.compile(r"[、●；;]| / |(?<![ァ-ヿ])・|・(?![ァ-ヿ])")
_PLACEHOLDER = re.compile(r"^[～〜~][をにがのとへで]?|[～〜~]$")


def is_eijiro(text: Text) -> bool:
    """A table's title may begin with ■ too, but then rows with delimiters follow."""
    first = [line.strip() for line in text.text[:5000].split("\n") if line.strip()][:10]
    rows = sum(bool(re.search(r"\t|,\S|\|\|\|", line)) and line[0] != "■" for line in first)
    return any(line[0] == "■" for line in first[:3]) and 2 * rows < len(first)


def _clean(text: str) -> str:
    while (shorter := _REMARK.sub("", text)) != text:
        text = shorter
    return text


def _trim(text: str) -> str:
    return _PLACEHOLDER.sub("", " ".join(text.split())).strip()


def read_eijiro(text: Text) -> tuple[list[Row], list[str]]:
    """Rows of Japanese and a translation, whichever was the headword; and notes."""
    rows: list[Row] = []
    headword = ""
    for number, line in enumerate(map(str.strip, text.lines), 1):
        if line.startswith("■") and not line.startswith("■・"):
            head, _, line = line[1:].partition(" : ")
            headword = _trim(_clean(head))
        body = _clean(_FACTS.sub("", _AFTERWORD.split(line)[0]))
        for word in filter(None, map(_trim, _SEPARATOR.split(body))):
            rows.append((number, [headword, word] if in_own_script(headword) else [word, headword]))
    note = f"{text.name} was read as Eijiro: remarks, labels and examples were left out."
    return rows, [note]

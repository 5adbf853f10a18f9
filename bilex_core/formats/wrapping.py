"""Undoing the line ends that a PDF or an e-mail put in the middle of sentences."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import pairwise

_ENDS = re.compile(r"[。．.！？!?…：:][」』）)\]”’\"']*$")
_STOPS = re.compile(r"[。．！？]|[.!?](?!\S)")
_PARAGRAPH = re.compile(r"[ \t　]|[・•●■※*#]|- |\(?\d+[.)） ]\s")
_WIDE = re.compile(r"[、-ヿ㐀-鿿＀-￯]")
_NARROWEST, _WIDEST = 16, 200  # columns
_FULL = 0.75  # of the usual width
_PROOF = 8  # broken lines in which one sentence ends and the next begins
_LONGEST_SENTENCE = 600  # columns, on average


def _width(line: str) -> int:
    """In columns, of which a Japanese character takes two."""
    if len(line) > _WIDEST:
        return len(line)
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in line)


def _joint(left: str, right: str, words: set[str]) -> str:
    """`left`, ready for `right`. A hyphen goes if the word is found whole elsewhere."""
    if _WIDE.match(left[-1]) or _WIDE.match(right):
        return left
    if (head := re.search(r"(\w{1,40})-$", left[-50:])) and (tail := re.match(r"\w+", right)):
        return left[:-1] if (head[1] + tail[0]).lower() in words else left
    return f"{left} "


def unwrap(text: str) -> str:
    """The text with each paragraph on one line, if it was hard-wrapped; else as it is.

    It was, if many lines stop at one right margin, in mid-sentence, and run on into prose.
    Lists, headings, and a sentence a line do not look like that.
    """
    lines = [line.rstrip() for line in text.split("\n")]
    if len(lines) > 4 and 4 * sum(map(all, pairwise(lines))) < sum(map(bool, lines)):
        lines = list(filter(None, lines))  # some programs put a blank line after each
    if len(lines) < 2 or 10 * sum(len(line) > _WIDEST for line in lines) >= len(lines):
        return text
    widths = list(map(_width, lines))
    filled = sorted(filter(None, widths)) or [0]
    if not _NARROWEST <= (margin := filled[len(filled) * 9 // 10]) <= _WIDEST:
        return text
    followed = [n for n in range(len(lines) - 1) if lines[n] and lines[n + 1]]
    full = [n for n in followed if widths[n] >= _FULL * margin]
    broken = {n for n in full if not _ENDS.search(lines[n])}
    closing = [n + 1 for n in broken if n + 1 not in broken]
    is_prose = (  # a paragraph ends with a sentence, and a run of like items in a list does not
        3 * len(broken) > len(followed)
        and len(_STOPS.findall(text)) * _LONGEST_SENTENCE >= sum(widths)
        and 2 * sum(bool(_ENDS.search(lines[n])) for n in closing) >= len(closing)
    )
    # A paper has many short lines too, of formulas and tables, but its prose gives it away.
    stopping = sum(bool(_STOPS.search(lines[n])) for n in broken)
    if not is_prose and not (stopping >= _PROOF and 4 * stopping > len(full)):
        return text
    words, parts = set(re.findall(r"\w+", text.lower())), []
    for n, line in enumerate(lines):
        runs_on = n in broken and not _PARAGRAPH.match(lines[n + 1])
        parts.append(_joint(line, lines[n + 1], words) if runs_on else f"{line}\n")
    return "".join(parts).removesuffix("\n")


def unwrap_all(texts: Iterable[str]) -> tuple[list[str], list[str]]:
    """The texts, and a note if any was changed."""
    both = [(text, unwrap(text)) for text in texts]
    count = sum(before.count("\n") != after.count("\n") for before, after in both)
    note = f"Hard-wrapped texts, whose broken lines were joined: {count:,}."
    return [after for _, after in both], [note] * bool(count)

"""Dependency trees in CoNLL-U. Bunsetsu are marked in the last column, as GiNZA marks them."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from bilex_core.errors import BilexError
from bilex_core.formats.encodings import decode
from bilex_core.formats.files import File
from bilex_core.text.sentences import MAX_WORDS, Writing
from bilex_core.text.trees import Parse, Word, chunked

_LABEL = "BunsetuBILabel="
_TEXT = re.compile(r"#\s*text\s*=(.*)")


def _word(cells: list[str], position: int, size: int, where: str) -> Word:
    if len(cells) != 10 or not cells[1]:
        raise BilexError(f"{where}: a word needs ten columns with tabs between, not {len(cells)}.")
    number, form, lemma, tag, _, _, head, relation, _, more = cells
    if number != str(position + 1):
        raise BilexError(f"{where}: expected word {position + 1}, but found {number:.20}.")
    if head not in map(str, range(size + 1)):
        raise BilexError(f"{where}: the head must be 0 to {size}, but is {head:.20}.")
    lemma = form if lemma in ("_", "") else lemma
    return Word(form, lemma, tag, int(head) - 1, relation.lower(), f"{_LABEL}B" in more)


def _parse(name: str, lines: Sequence[tuple[int, str]], separator: str) -> Parse | None:
    """Ranges (1-2) and empty nodes (1.1) are no part of the basic tree."""
    rows = [
        (number, [cell.strip() for cell in line.split("\t")] if "\t" in line else line.split())
        for number, line in lines
        if not re.match(r"\s*(#|[0-9]+[-.][0-9])", line)
    ]
    if len(rows) > 4 * MAX_WORDS:
        raise BilexError(
            f"{name}, line {rows[0][0]}: a tree has {len(rows):,} words. "
            "End each with a blank line."
        )
    words = [_word(c, at, len(rows), f"{name}, line {n}") for at, (n, c) in enumerate(rows)]
    for (number, _), word in zip(rows, words, strict=True):
        for _ in words:
            word = words[word.head] if word.head >= 0 else word
        if word.head >= 0:
            raise BilexError(
                f"{name}, line {number}: its heads run in a circle. Give one the head 0."
            )
    if not words:
        return None
    texts = (found[1].strip() for _, line in lines if (found := _TEXT.match(line)))
    text = next(texts, "") or separator.join(word.form for word in words)
    return Parse(text, tuple(words) if any(word.opens for word in words) else chunked(words))


def read_trees(file: File, language: str, encoding: str | None = None) -> list[Parse]:
    lines = enumerate(decode(file, [language], encoding).lines, 1)
    blocks = (
        list(own) for filled, own in groupby(lines, lambda row: bool(row[1].strip())) if filled
    )
    separator = Writing(language).separator
    if not (trees := [tree for block in blocks if (tree := _parse(file.name, block, separator))]):
        raise BilexError(f"{file.name} has no trees. Give CoNLL-U: ten columns for each word.")
    return trees


def write_trees(trees: Iterable[Parse]) -> str:
    lines = []
    for tree in trees:
        lines.append(f"# text = {' '.join(tree.text.split())}")
        for number, (form, lemma, tag, head, relation, opens) in enumerate(tree.words, 1):
            label = _LABEL + "IB"[opens]
            cells = number, form, lemma, tag, "_", "_", head + 1, relation, "_", label
            lines.append("\t".join(map(str, cells)))
        lines.append("")
    return "".join(f"{line}\n" for line in lines)

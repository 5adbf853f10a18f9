"""Sentence pairs, grouped by the documents that they come from."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from bilex_core.errors import BilexError
from bilex_core.formats.sentences import are_paragraphs, line_pairs
from bilex_core.text.records import Corpus, Document, Languages, Pair


class Articles(NamedTuple):
    """`pairs` has the sentence pairs of each document."""

    ids: list[str]
    pairs: list[list[Pair]]
    notes: Sequence[str] = ()


def articles_of(corpus: Corpus) -> Articles:
    """Line n of a text translates line n of its partner. Rows that name the same `document` in
    their metadata are one document.
    """
    grouped: dict[object, tuple[str, list[Pair]]] = {}
    uneven = []
    for number, document in enumerate(corpus.documents):
        if (lines := line_pairs(document)) is None:
            uneven.append(document.id)
            continue
        named = str(document.metadata.get("document") or "")
        _, pairs = grouped.setdefault(named or number, (named or document.id, []))
        pairs += filter(all, lines)
    kept = [(name, pairs) for name, pairs in grouped.values() if pairs]
    if len(uneven) > len(kept) or not kept:
        raise BilexError(
            f"{len(uneven):,} of {len(corpus.documents):,} documents differ in their number of "
            "lines, so this is no line-aligned corpus. Mine sentence pairs from it first."
        )
    if are_paragraphs([pairs[0] for _, pairs in kept]):
        raise BilexError(
            "These documents have a paragraph a line, but a line-aligned corpus has a sentence. "
            "Mine sentence pairs from them first."
        )
    left_out = f"Documents left out, as their sides differ in lines: {len(uneven):,}"
    notes = [f"{left_out}, such as {name}." for name in uneven[:1]]
    return Articles([name for name, _ in kept], [pairs for _, pairs in kept], notes)


def thinned(articles: Articles, languages: Languages, seed: int) -> tuple[Corpus, list[set[Pair]]]:
    """A test for mining: each side loses its own random third, and the rest is shuffled.

    Also returns the pairs that survive in each document.
    """
    random, documents, survivors = Random(seed), [], []
    for name, pairs in zip(articles.ids, articles.pairs, strict=True):
        count = len(pairs) - round(len(pairs) / 3)
        source, target = ([pair[side] for pair in random.sample(pairs, count)] for side in (0, 1))
        documents.append(Document(name, "\n".join(source), "\n".join(target)))
        survivors.append({(a, b) for a, b in pairs if a in source and b in target})
    return Corpus(*languages, tuple(documents)), survivors

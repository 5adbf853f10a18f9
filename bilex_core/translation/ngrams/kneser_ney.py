"""Interpolated modified Kneser-Ney (Chen and Goodman, 1998), with KenLM's conventions."""

import numpy as np

from bilex_core.arrays import Array
from bilex_core.errors import BilexError, check_range
from bilex_core.translation.ngrams.model import (
    END,
    RESERVED,
    START,
    UNKNOWN,
    LanguageModel,
    suffixes,
)
from bilex_core.translation.sequences import Sentences, Trie, build_trie

MAX_ORDER = 5
_NEVER = -99.0
_FALLBACK = np.array([0, 0.5, 1, 1.5])  # for text too small to estimate discounts from


def _ngrams(text: Sentences, order: int) -> tuple[Trie, Array]:
    """Every n-gram, and how often each occurs. Every symbol is a unigram, seen or not."""
    ends = text.starts[1:] + 2 * np.arange(1, len(text) + 1)
    tokens = np.insert(
        text.tokens + RESERVED,
        np.stack([text.starts[:-1], text.starts[1:]], axis=1).ravel(),
        np.tile([START, END], len(text)),
    )
    left = np.repeat(ends, text.lengths + 2) - np.arange(len(tokens))
    symbols = np.arange(UNKNOWN, len(text.words) + RESERVED)
    lengths = np.concatenate([left.clip(max=order), np.ones_like(symbols)])
    trie, nodes = build_trie(np.concatenate([tokens, symbols]), np.arange(len(lengths)), lengths)
    counts = np.bincount(nodes[: len(tokens)], minlength=len(trie.parent))
    for level in reversed(trie.levels()[1:]):
        np.add.at(counts, trie.parent[level], counts[level])
    return trie, counts


def _discounts(counts: Array) -> Array:
    """For counts of 0, 1, 2, and 3 or more."""
    n = np.bincount(counts.clip(max=5), minlength=6)[1:5]
    if not n[:3].all():
        return _FALLBACK
    k = np.arange(1, 4)
    found = k - (k + 1) * n[0] / (n[0] + 2 * n[1]) * n[1:] / n[:3]
    return np.concatenate([[0], found]) if (found > 0).all() else _FALLBACK


def estimate(text: Sentences, order: int = MAX_ORDER) -> LanguageModel:
    """An unknown word gets a word's share of what the unigrams' discounts free."""
    check_range("order", order, 1, MAX_ORDER)
    text = Sentences(text.words, text.tokens, np.unique(text.starts))  # without empty sentences
    if not len(text):
        raise BilexError("A language model needs at least one sentence.")
    trie, counts = _ngrams(text, order)
    size, suffix = len(counts), suffixes(*trie)
    # An n-gram counts the words seen before it, unless it is of the top order or opens a sentence.
    before = np.bincount(suffix, minlength=size)
    counts = np.where(before > 0, before, counts)
    counts[START + 1] = 0
    chance, freed = np.zeros(size), np.zeros(size)
    chance[0] = 1 / (len(text.words) + RESERVED - 1)
    for level in trie.levels():
        context, count = trie.parent[level], counts[level]
        discount = _discounts(count)[count.clip(max=3)]
        total = np.bincount(context, count)[context]
        freed[context] = np.bincount(context, discount)[context] / total
        chance[level] = (count - discount) / total + freed[context] * chance[suffix[level]]
    score, backoff = np.log10(chance), np.log10(np.where(freed > 0, freed, 1))
    score[START + 1] = _NEVER
    return LanguageModel(text.words, trie, score.astype(np.float32), backoff.astype(np.float32))

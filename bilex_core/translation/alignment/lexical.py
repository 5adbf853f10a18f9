"""Lexical weights (Koehn et al., 2003): how well each word is explained by what it links to."""

import numpy as np

from bilex_core.arrays import Array
from bilex_core.translation.alignment.symmetrisation import Links
from bilex_core.translation.sequences import Sentences


def linked_tokens(source: Sentences, target: Sentences, links: Links) -> tuple[Array, Array]:
    """Each link's two tokens, counted from the start of their sides."""
    counts = np.diff(links.starts)
    return (
        np.repeat(source.starts[:-1], counts) + links.source,
        np.repeat(target.starts[:-1], counts) + links.target,
    )


def _explained(
    given: Sentences, emitted: Sentences, left: Array, right: Array, weights: Array
) -> Array:
    lone_given, lone = (
        np.flatnonzero(np.bincount(ends, minlength=len(side.tokens)) == 0)
        for side, ends in ((given, left), (emitted, right))
    )
    null = len(given.words)
    words = np.concatenate([given.tokens[left], np.full(len(lone), null)]).astype(np.int64)
    tokens = np.concatenate([right, lone])
    keys = words * len(emitted.words) + emitted.tokens[tokens]
    pair, weight = (
        np.unique(keys, return_inverse=True)[1],
        np.repeat(weights, emitted.lengths)[tokens],
    )
    together, unlinked = np.bincount(pair, weight), np.repeat(weights, given.lengths)[lone_given]
    totals = np.bincount(np.r_[words, given.tokens[lone_given]], np.r_[weight, unlinked])
    return np.log(np.bincount(tokens, together[pair] / totals[words]) / np.bincount(tokens))


def lexical_weights(
    source: Sentences, target: Sentences, links: Links, weights: Array | None = None
) -> tuple[Array, Array]:
    """For each source token, and each target token, log w(word | linked words, or null).

    A phrase pair holds all its words' links, so its lexical weight is their sum. Sentence pair n
    counts weights[n] times.
    """
    left, right = linked_tokens(source, target, links)
    weights = np.ones(len(source)) if weights is None else weights
    return _explained(target, source, right, left, weights), _explained(
        source, target, left, right, weights
    )

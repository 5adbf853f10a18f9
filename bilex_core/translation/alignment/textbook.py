"""IBM models 3 to 5, through nltk. They are slow, and meant for a few sentences in class."""

from collections.abc import Callable
from typing import Any

import numpy as np

from bilex_core.arrays import Array
from bilex_core.errors import BilexError
from bilex_core.translation.sequences import Sentences

MAX_PAIRS, MAX_WORDS = 50, 10


def train(
    model: str,
    given: Sentences,
    emitted: Sentences,
    pairs: tuple[Array, Array],
    rounds: int,
    each_round: Callable[[Array], None],
) -> Array:
    """Each emitted token's given position, or -1. `each_round` gets t for `pairs` of words."""
    from nltk import translate

    longest = max(given.lengths.max(), emitted.lengths.max())
    if len(given) > MAX_PAIRS or longest > MAX_WORDS:
        raise BilexError(
            f"IBM 3 to 5 take up to {MAX_PAIRS} pairs of {MAX_WORDS} words, but here are "
            f"{len(given):,} pairs of up to {longest}. Use fewer, or the model with fertility."
        )
    used = [n for n in range(len(given)) if given.lengths[n] and emitted.lengths[n]]
    corpus = [translate.AlignedSent(emitted[n], given[n]) for n in used]
    base: Any = getattr(translate, f"IBMModel{model[-1]}")

    class Watched(base):
        def train(self, sentences: Any) -> None:
            super().train(sentences)
            table, both = self.translation_table, zip(*pairs, strict=True)
            each_round(np.array([table[emitted.words[e]][given.words[g]] for g, e in both]))

    classes = [dict.fromkeys(side.words, 0) for side in (given, emitted)]  # one class a side
    Watched(corpus, rounds, *classes * (model != "ibm3"))
    links = np.full(len(emitted.tokens), -1, dtype=np.int32)
    for n, sentence in zip(used, corpus, strict=True):
        for j, i in sentence.alignment:
            links[emitted.starts[n] + j] = -1 if i is None else i
    return links

"""What the default selector scores a derivation on. Logarithms are natural."""

from collections.abc import Mapping

import numpy as np

from bilex_core.arrays import Array
from bilex_core.translation.example.subtrees import CONTEXTS

_CONTEXT_WEIGHTS = 0.17, 0.17, 0.3, 0.1, 0.17, 0.14, 0.15

# Weights are stored by name. Each has its label, and its value in an untuned model.
FEATURES = {
    "direct": ("Example probability P(t|s)", 0.3),
    "inverse": ("Example probability P(s|t)", 0.15),
    "inverse_lexical": ("Lexical weight lex(s|t)", 0.17),
    "direct_lexical": ("Lexical weight lex(t|s)", 0.06),
    "rarity": ("Rarity, 1 / count", -0.25),
    "consistency": ("Share of occurrences that were consistent", 0.35),
    "words": ("Words", 1.05),
    "subtrees": ("Subtrees", 0.05),
    "rebuilt": ("Bunsetsu rebuilt from a lemma", -0.3),
    "pieces": ("Words translated alone", -0.4),
    "skipped": ("Words of an ending left out", -0.85),
    "untranslated": ("Untranslated words", -10.0),
    "gaps": ("Places of dependents", 0.6),
    "order": ("Order of dependents", 0.4),
    "language": ("Language model", 0.44),
    **{name: (CONTEXTS[name], w) for name, w in zip(CONTEXTS, _CONTEXT_WEIGHTS, strict=True)},
}
DIRECT, INVERSE, INVERSE_LEXICAL, DIRECT_LEXICAL, RARITY, CONSISTENCY, WORDS = range(7)
SUBTREES, REBUILT, PIECES, SKIPPED, UNTRANSLATED, GAPS, ORDER, LANGUAGE = range(7, 15)
CONTEXT = LANGUAGE + 1
COUNT = len(FEATURES)


def named(weights: Mapping[str, float]) -> dict[str, float]:
    """Every feature's weight in order, with the untuned value where none is given."""
    return {name: weights.get(name, usual) for name, (_, usual) in FEATURES.items()}


def vector(weights: Mapping[str, float]) -> Array:
    return np.array([*named(weights).values()])

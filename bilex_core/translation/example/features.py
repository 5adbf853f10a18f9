"""What the default selector scores a derivation on. Logarithms are natural."""

from collections.abc import Mapping

import numpy as np

from bilex_core.arrays import Array
from bilex_core.translation.example.subtrees import CONTEXTS

_CONTEXT_WEIGHTS = 0.2, 0.2, 0.3, 0.2, 0.2, 0.2, 0.2

# Weights are stored by name. Each has its label, and its value in an untuned model.
FEATURES = {
    "direct": ("Example probability P(t|s)", 0.3),
    "inverse": ("Example probability P(s|t)", 0.15),
    "inverse_lexical": ("Lexical weight lex(s|t)", 0.15),
    "direct_lexical": ("Lexical weight lex(t|s)", 0.1),
    "rarity": ("Rarity, 1 / count", -0.4),
    "consistency": ("Share of occurrences that were consistent", 0.2),
    "words": ("Words", 0.9),
    "subtrees": ("Subtrees", -0.2),
    "rebuilt": ("Bunsetsu rebuilt from a lemma", -0.2),
    "pieces": ("Words translated alone", -0.5),
    "skipped": ("Words of an ending left out", -1.0),
    "empty": ("Subtrees that give no word", -0.5),
    "untranslated": ("Untranslated words", -10.0),
    "gaps": ("Places of dependents", 0.4),
    "order": ("Order of dependents", 0.4),
    "language": ("Language model", 0.5),
    **{name: (CONTEXTS[name], w) for name, w in zip(CONTEXTS, _CONTEXT_WEIGHTS, strict=True)},
}
DIRECT, INVERSE, INVERSE_LEXICAL, DIRECT_LEXICAL, RARITY, CONSISTENCY, WORDS = range(7)
SUBTREES, REBUILT, PIECES, SKIPPED, EMPTY, UNTRANSLATED, GAPS, ORDER, LANGUAGE = range(7, 16)
CONTEXT = LANGUAGE + 1
COUNT = len(FEATURES)


def vector(weights: Mapping[str, float]) -> Array:
    return np.array([weights.get(name, usual) for name, (_, usual) in FEATURES.items()])

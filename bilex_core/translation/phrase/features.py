"""What a translation is scored on. Its score is the weighted sum; logarithms are natural."""

from collections.abc import Mapping

import numpy as np

from bilex_core.arrays import Array

# Weights are stored by name. Each has its label, and its value in an untuned model.
FEATURES = {
    "inverse": ("Phrase probability P(s|t)", 0.2),
    "inverse_lexical": ("Lexical weight lex(s|t)", 0.2),
    "direct": ("Phrase probability P(t|s)", 0.2),
    "direct_lexical": ("Lexical weight lex(t|s)", 0.2),
    "rarity": ("Rarity, 1 / count", -0.3),
    "phrases": ("Phrases", 0.2),
    "words": ("Words", 1.0),
    "unknown": ("Unknown words", -100.0),
    "language": ("Language model", 0.5),
    "distortion": ("Distortion", 0.03),
    "previous_monotone": ("Monotone after the previous", 0.3),
    "previous_swap": ("Swapped with the previous", 0.3),
    "previous_discontinuous": ("Apart from the previous", 0.3),
    "next_monotone": ("Monotone before the next", 0.3),
    "next_swap": ("Swapped with the next", 0.3),
    "next_discontinuous": ("Apart from the next", 0.3),
    "order": ("Word order", 0.15),
}
RARITY, PHRASES, WORDS, UNKNOWN, LANGUAGE, DISTORTION, TURNS = range(4, 11)
ORDER = TURNS + 6
LOCAL = LANGUAGE  # so many features depend on the phrase alone
COUNT = len(FEATURES)
LN_10 = float(np.log(10))


def vector(weights: Mapping[str, float]) -> Array:
    return np.array([weights.get(name, usual) for name, (_, usual) in FEATURES.items()])

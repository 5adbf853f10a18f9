"""What a translation is scored on. Its score is the weighted sum; logarithms are natural."""

from collections.abc import Mapping

import numpy as np

from bilex_core.arrays import Array

# Weights are stored by name. Each has its label, and its value in an untuned model.
FEATURES = {
    "inverse": ("Phrase probability P(s|t)", 0.22),
    "inverse_lexical": ("Lexical weight lex(s|t)", 0.08),
    "direct": ("Phrase probability P(t|s)", 0.2),
    "direct_lexical": ("Lexical weight lex(t|s)", 0.08),
    "rarity": ("Rarity, 1 / count", -0.5),
    "phrases": ("Phrases", 0.0),
    "words": ("Words", 0.72),
    "unknown": ("Unknown words", -100.0),
    "language": ("Language model", 0.42),
    "distortion": ("Distortion", 0.0),
    "previous_monotone": ("Monotone after the previous", 0.1),
    "previous_swap": ("Swapped with the previous", 0.1),
    "previous_discontinuous": ("Apart from the previous", 0.45),
    "next_monotone": ("Monotone before the next", 0.1),
    "next_swap": ("Swapped with the next", 0.05),
    "next_discontinuous": ("Apart from the next", 0.7),
    "order": ("Word order", 0.16),
}
RARITY, PHRASES, WORDS, UNKNOWN, LANGUAGE, DISTORTION, TURNS = range(4, 11)
ORDER = TURNS + 6
LOCAL = LANGUAGE  # so many features depend on the phrase alone
COUNT = len(FEATURES)


def named(weights: Mapping[str, float]) -> dict[str, float]:
    """Every feature's weight in order, with the untuned value where none is given."""
    return {name: weights.get(name, usual) for name, (_, usual) in FEATURES.items()}


def vector(weights: Mapping[str, float]) -> Array:
    return np.array([*named(weights).values()])

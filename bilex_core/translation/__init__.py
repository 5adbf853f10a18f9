"""Sentence translation: word alignment, n-gram models, the two engines, and their scores."""

"""What a method computes, in word numbers."""

from dataclasses import dataclass

import numpy as np

from bilex_core.arrays import Array
from bilex_core.lexicon.cca import Canonical

_KEPT_DIMENSIONS = 8


@dataclass(frozen=True, eq=False)
class Ranking:
    """Words by ranks: the candidate (-1 past the last) and its score.

    parts[word, rank, signal] is what a signal adds in log-odds, over the word's average candidate.
    """

    candidate: Array
    score: Array
    parts: Array


@dataclass(frozen=True, eq=False)
class Round:
    """One EM round: the matching, and the CCA fitted on it, with its first few coordinates."""

    matching: Array
    correlations: Array
    points: list[Array]

    @classmethod
    def of(cls, matching: Array, canonical: Canonical) -> "Round":
        sides = canonical.source, canonical.target
        points = [side[:, :_KEPT_DIMENSIONS].astype(np.float32) for side in sides]
        return cls(matching, canonical.correlations, points)


@dataclass(frozen=True, eq=False)
class Outcome:
    """Rankings from the source side and from the target side, and the final matching."""

    rankings: tuple[Ranking, Ranking]
    matching: Array
    matching_score: Array
    rounds: list[Round]
    weights: Array
    calibration: Array | None

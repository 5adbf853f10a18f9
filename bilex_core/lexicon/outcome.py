"""What a method computes, in word numbers."""

from dataclasses import dataclass, replace

import numpy as np

from bilex_core.arrays import Array
from bilex_core.lexicon.cca import Canonical
from bilex_core.lexicon.matching import listed

_KEPT_DIMENSIONS = 8


@dataclass(frozen=True, eq=False)
class Ranking:
    """Words by ranks: the candidate (-1 past the last) and its score.

    parts[word, rank, signal] is what a signal adds in log-odds, over the word's average candidate.
    """

    candidate: Array
    score: Array
    parts: Array

    def without(self, pairs: Array) -> "Ranking":
        """Less these (word, candidate) rows. The candidates below them move up."""
        row, rank = np.nonzero(self.candidate[pairs[:, 0]] == pairs[:, 1:])
        gone = np.zeros(self.candidate.shape, dtype=bool)
        gone[pairs[row, 0], rank] = True
        at = np.arange(len(gone))[:, None], np.argsort(gone, axis=1, kind="stable")
        return Ranking(
            np.where(gone, -1, self.candidate)[at],
            np.where(gone, 0, self.score)[at],
            self.parts[at],
        )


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

    def without(self, pairs: Array) -> "Outcome":
        """Less these (source, target) rows, in both rankings and in the matching."""
        kept = ~listed(self.matching, pairs)
        return replace(
            self,
            rankings=(self.rankings[0].without(pairs), self.rankings[1].without(pairs[:, ::-1])),
            matching=self.matching[kept],
            matching_score=self.matching_score[kept],
        )

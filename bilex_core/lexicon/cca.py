"""MCCA's M-step, regularised CCA, and the edge weights that it gives the E-step.

A translation pair's features are jointly Gaussian, and unrelated words' are independent with the
same marginals. In canonical coordinates a and b, with correlations r, the log-likelihood ratio is

    w(a, b) = Σ_d [ r a b - r² (a² + b²) / 2 ] / (1 - r²) - log(1 - r²) / 2,

so one matrix product gives every edge.
"""

from dataclasses import dataclass

import numpy as np

from bilex_core.arrays import Array
from bilex_core.lexicon.similarity import DenseDot


@dataclass(frozen=True, eq=False)
class Canonical:
    """Every word's canonical coordinates, and the correlations in descending order."""

    source: Array
    target: Array
    correlations: Array

    def edge_weights(self, scale: float = 1.0) -> DenseDot:
        """`scale` times the log-likelihood ratio of each pair."""
        r = self.correlations.astype(self.source.dtype)
        rest = 1 - r**2
        alone = [
            -0.5 * (points**2 @ (r**2 / rest)) - 0.25 * np.log(rest).sum()
            for points in (self.source, self.target)
        ]
        return DenseDot(
            scale * np.column_stack([self.source * (r / rest), alone[0], np.ones_like(alone[0])]),
            np.column_stack([self.target, np.ones_like(alone[1]), alone[1]]),
        )


def _whitener(centred: Array, regularisation: float) -> Array:
    variances, axes = np.linalg.eigh(centred.T @ centred / len(centred))
    return axes / np.sqrt(np.maximum(variances, 0) + regularisation * (variances.mean() or 1))


def fit_cca(source: Array, target: Array, pairs: Array, regularisation: float) -> Canonical:
    """CCA on the features of `pairs`, of which there is at least one.

    Each side's covariance gains `regularisation` times its mean variance on the diagonal. That
    keeps every correlation below 1, even with fewer pairs than features.
    """
    matched = source[pairs[:, 0]].astype(float), target[pairs[:, 1]].astype(float)
    means = [rows.mean(axis=0) for rows in matched]
    x, y = (rows - mean for rows, mean in zip(matched, means, strict=True))
    to_x, to_y = _whitener(x, regularisation), _whitener(y, regularisation)
    left, r, right = np.linalg.svd(to_x.T @ (x.T @ y / len(pairs)) @ to_y, full_matrices=False)
    axes = to_x @ left, to_y @ right.T
    signs = np.sign(axes[0][np.abs(axes[0]).argmax(axis=0), np.arange(len(r))])
    a, b = (
        (features - mean.astype(features.dtype)) @ (axis * signs).astype(features.dtype)
        for features, mean, axis in zip((source, target), means, axes, strict=True)
    )
    return Canonical(a, b, np.minimum(r, 1 - 1e-6))

"""From signals to probabilities: weights fitted on the seeds, and confidence calibrated on them."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit

from bilex_core.arrays import Array
from bilex_core.lexicon.edges import Edges
from bilex_core.lexicon.matching import NO_PAIRS

MIN_HELD_BACK = 30  # seed words, below which confidence is not offered
# Of a weight around its default, as a share of the default. Pairs that were accepted beside the
# corpus's own lines may move it further than a list from elsewhere, with its rare senses.
SEED_SPREAD, REVIEW_SPREAD = 0.15, 0.5

_MIN_FOUND = 5
_FOLDS = 5
_MOST_UNLISTED = 0.25  # of correct candidates; beyond that, misses count against the model
_NOISE = 0.2  # the share of seeds taken to be rare senses or slips


def _no_translation(edges: Edges, scores: Array) -> float:
    """The score of "none of these": just under a common word's median best score."""
    best = edges.best(scores, 1)[0][:4000, 0]
    return float(np.median(best[np.isfinite(best)])) - 1


def probabilities(edges: Edges, scores: Array) -> Array:
    """A softmax over each word's candidates and "none of these"."""
    none = _no_translation(edges, scores)
    return np.exp(scores - np.logaddexp(edges.log_total(scores), none)[edges.source])


def _minimise(loss: Callable[[Array], tuple[float, Array]], start: Array, spread: Array) -> Array:
    """The minimum of `loss` under a Gaussian prior around `start`."""

    def penalised(step: Array) -> tuple[float, Array]:
        value, gradient = loss(start + spread * step)
        return value + float(step @ step) / 2, gradient * spread + step

    return start + spread * minimize(penalised, np.zeros(len(start)), jac=True, method="L-BFGS-B").x


def fit_weights(
    word: Array, table: Array, right: Array, defaults: Array, spread: float = SEED_SPREAD
) -> Array:
    """A conditional logit: raise the probability of each word's `right` rows among its rows."""
    found = np.isin(word, word[right])
    if not found.any():
        return defaults
    _, first, word = np.unique(word[found], return_index=True, return_inverse=True)
    table, right = table[found].astype(float), right[found]
    chance = _NOISE / np.bincount(word)

    def loss(weights: Array) -> tuple[float, Array]:
        scores = table @ weights
        share = np.exp(scores - np.maximum.reduceat(scores, first)[word])
        share /= np.bincount(word, share)[word]
        hit = np.bincount(word, share * right)
        likelihood = (1 - _NOISE) * hit + chance
        slope = (1 - _NOISE) * share * (right - hit[word]) / likelihood[word]
        return -np.log(likelihood).sum(), -slope @ table

    return _minimise(loss, defaults, spread * np.abs(defaults))


def _log_odds(probability: Array) -> Array:
    return logit(np.clip(probability.astype(float), 1e-9, 1 - 1e-9))


def confidence(probability: Array, calibration: Array) -> Array:
    """For words by ranks: Platt scaling of each first candidate, and the others in proportion.

    `calibration` is a slope and an intercept on the log-odds.
    """
    first = probability[:, :1]
    scaled = expit(calibration[0] * _log_odds(first) + calibration[1])
    return scaled * probability / np.maximum(first, 1e-30)


def calibrate(
    edges: Edges,
    table: Array,
    seeds: Array,
    defaults: Array,
    rejected: Array = NO_PAIRS,
    spread: float = SEED_SPREAD,
) -> Array | None:
    """Platt scaling by cross-validation, or None with too few seeds to tell.

    Seeds seldom list every translation, so a correct candidate is taken to be listed with some
    probability, fitted too (Elkan and Noto 2008). `table` must have been computed without `seeds`.
    A word with no seed counts only if its first candidate is `rejected`.
    """
    words, right = np.unique(seeds[:, 0]), edges.among(seeds)
    if len(words) < MIN_HELD_BACK or right.sum() < _MIN_FOUND:
        return None
    judged = np.isin(edges.source, words) | edges.among(rejected)
    words = np.union1d(words, rejected[:, 0])
    firsts, scores = [], []
    for held in (words[fold::_FOLDS] for fold in range(_FOLDS)):
        training = right & ~np.isin(edges.source, held)
        weights = fit_weights(edges.source, table, training, defaults, spread)
        total = table @ weights.astype(table.dtype)
        first = edges.best(total, 1)[1][held, 0]
        firsts.append(first[(first >= 0) & judged[first]])
        scores.append(probabilities(edges, total)[firsts[-1]])
    odds, right = _log_odds(np.concatenate(scores)), right[np.concatenate(firsts)]

    def loss(line: Array) -> tuple[float, Array]:
        correct, spare = expit(line[0] * odds + line[1]), expit(line[2])
        listed = 1 - _MOST_UNLISTED * spare
        hit = np.clip(listed * correct, 1e-12, 1 - 1e-12)
        error = (hit - right) / (1 - hit)  # the derivative by log(hit)
        slope = error * (1 - correct)
        by_spare = -error.sum() * _MOST_UNLISTED * spare * (1 - spare) / listed
        value = -np.log(np.where(right, hit, 1 - hit)).sum()
        return value, np.array([slope @ odds, slope.sum(), by_spare])

    line = _minimise(loss, np.array([1.0, 0.0, 0.0]), np.array([0.5, 2.0, 2.0]))
    return line[:2] if line[0] > 0 else None

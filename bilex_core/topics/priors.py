"""The Dirichlet-multinomial likelihood of count tables, and priors that maximise it."""

import numpy as np
from scipy.special import digamma, gammaln

from bilex_core.arrays import Array
from bilex_core.jit import kernel

_FLOOR = 1e-6  # keeps a topic that has emptied reachable


@kernel
def _cells(table: Array) -> tuple[Array, Array, Array, Array]:
    """The column and value of each non-zero cell, then the row sums and column sums."""
    size = 0
    for row in range(table.shape[0]):
        for column in range(table.shape[1]):
            size += table[row, column] > 0
    columns, values = np.empty(size + 1, dtype=np.int32), np.empty(size + 1, dtype=np.int32)
    by_row = np.zeros(table.shape[0])
    at = 0
    for row in range(table.shape[0]):
        first = at
        for column in range(table.shape[1]):
            columns[at], values[at] = column, table[row, column]
            at += table[row, column] > 0
        by_row[row] = values[first:at].sum()
    by_column = np.zeros(table.shape[1])
    for cell in range(size):
        by_column[columns[cell]] += values[cell]
    return columns[:size], values[:size], by_row, by_column


def mixture_likelihood(document_topic: Array, alpha: Array) -> float:
    """log p(z | alpha)."""
    topic, count, lengths, _ = _cells(document_topic)
    cells = gammaln(count + alpha[topic]) - gammaln(alpha)[topic]
    return float(cells.sum() - (gammaln(lengths + alpha.sum()) - gammaln(alpha.sum())).sum())


def word_likelihood(word_topic: Array, beta: float) -> float:
    """log p(w | z, beta) for one language."""
    _, count, _, totals = _cells(word_topic)
    times, mass = np.bincount(count), beta * len(word_topic)
    cells = times @ (gammaln(np.arange(len(times)) + beta) - gammaln(beta))
    return float(cells - (gammaln(totals + mass) - gammaln(mass)).sum())


def learn_alpha(document_topic: Array, alpha: Array) -> Array:
    """Five steps of Minka's fixed point for an asymmetric prior."""
    topic, count, lengths, _ = _cells(document_topic)
    for _ in range(5):
        gains = digamma(count + alpha[topic]) - digamma(alpha)[topic]
        costs = digamma(lengths + alpha.sum()) - digamma(alpha.sum())
        alpha = np.maximum(alpha * np.bincount(topic, gains, len(alpha)) / costs.sum(), _FLOOR)
    return alpha


def learn_beta(word_topic: Array, beta: float) -> float:
    """Five steps of Minka's fixed point for a symmetric prior."""
    _, count, _, totals = _cells(word_topic)
    times, words = np.bincount(count), len(word_topic)
    for _ in range(5):
        gains = times @ (digamma(np.arange(len(times)) + beta) - digamma(beta))
        costs = words * (digamma(totals + words * beta) - digamma(words * beta)).sum()
        beta = max(beta * gains / costs, _FLOOR)
    return float(beta)

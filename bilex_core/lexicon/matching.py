"""MCCA's E-step: the maximum-weight partial matching, with the seeds held fixed."""

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from bilex_core.arrays import Array
from bilex_core.lexicon.edges import Edges

NO_PAIRS = np.empty((0, 2), dtype=np.int32)

_STEPS = 100_000  # the sparse solver can cycle on floats, so weights are rounded to this many


def one_to_one(seeds: Array) -> Array:
    """The seeds that fit in a matching: of those that share a word, the first listed."""
    chosen: dict[int, int] = {}
    taken: set[int] = set()
    for source, target in seeds.tolist():
        if source not in chosen and target not in taken:
            chosen[source] = target
            taken.add(target)
    return np.array(list(chosen.items()), dtype=np.int32).reshape(-1, 2)


def listed(pairs: Array, among: Array) -> Array:
    """Which (source, target) rows are also rows of `among`."""
    known = set(map(tuple, among.tolist()))
    return np.array([tuple(pair) in known for pair in pairs.tolist()], dtype=bool)


def match_edges(edges: Edges, weights: Array, fixed: Array) -> Array:
    """`fixed`, then the best matching of the other words on edges of positive weight."""
    free = (weights > 0) & ~np.isin(edges.source, fixed[:, 0]) & ~np.isin(edges.target, fixed[:, 1])
    if not free.any():
        return fixed
    sources, row = np.unique(edges.source[free], return_inverse=True)
    targets, column = np.unique(edges.target[free], return_inverse=True)
    costs = _STEPS + 1 - np.ceil(weights[free].astype(float) / weights[free].max() * _STEPS)
    graph = sparse.csr_array((costs, (row, column)), shape=(len(sources), len(targets)))
    # A spare column for each source word, at the cost of weight 0, leaves it unmatched.
    spare = sparse.eye_array(len(sources)) * (_STEPS + 1)
    row, column = min_weight_full_bipartite_matching(sparse.hstack([graph, spare], format="csr"))
    real = column < len(targets)
    return np.vstack([fixed, np.column_stack([sources[row[real]], targets[column[real]]])])


def match_dense(weights: Array, fixed: Array) -> Array:
    """The same over a full matrix, with the new pairs heaviest first."""
    gains = np.maximum(weights, 0)
    gains[fixed[fixed[:, 0] < gains.shape[0], 0], :] = 0
    gains[:, fixed[fixed[:, 1] < gains.shape[1], 1]] = 0
    pairs = np.column_stack(linear_sum_assignment(gains, maximize=True))
    gain = gains[pairs[:, 0], pairs[:, 1]]
    order = np.argsort(-gain, kind="stable")
    return np.vstack([fixed, pairs[order[gain[order] > 0]]]).astype(np.int32)

"""Dividing sentence pairs at random, so that no sentence is in two parts."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from bilex_core.errors import BilexError
from bilex_core.experiments.systems import plain
from bilex_core.text.records import Pair


def divide(pairs: Sequence[Pair], shares: Sequence[float], seed: int) -> list[list[Pair]]:
    """Pairs that share a sentence in either language stay together."""
    index: dict[tuple[int, str], int] = {}
    keys = [index.setdefault((n, plain(pair[n])), len(index)) for pair in pairs for n in (0, 1)]
    graph = sparse.coo_array((np.ones(len(pairs)), (keys[::2], keys[1::2])), (len(index),) * 2)
    groups: dict[int, list[Pair]] = {}
    for group, pair in zip(connected_components(graph)[1][keys[::2]].tolist(), pairs, strict=True):
        groups.setdefault(group, []).append(pair)
    random, linked = np.random.default_rng(seed), list(groups.values())
    shuffled = [linked[n] for n in random.permutation(len(linked))]
    parts: list[list[Pair]] = [[] for _ in shares]
    room = np.array(shares) * len(pairs) / sum(shares)
    for group in sorted(shuffled, key=len, reverse=True):  # single pairs last, to even the sizes
        part = random.choice(len(parts), p=room.clip(1e-9) / room.clip(1e-9).sum())
        parts[part].extend(group)
        room[part] -= len(group)
    if not all(parts):
        raise BilexError(f"{len(pairs):,} pairs are too few to divide. Give more.")
    return parts

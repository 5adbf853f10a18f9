"""The phrase pairs that are consistent with a word alignment."""

from typing import NamedTuple

import numpy as np

from bilex_core.arrays import Array
from bilex_core.jit import kernel
from bilex_core.translation.alignment.symmetrisation import Links

ORIENTATIONS = ("monotone", "swap", "discontinuous")
MONOTONE, SWAP, DISCONTINUOUS = range(3)


class Boxes(NamedTuple):
    """Each occurrence: its sentence pair, its two spans, and how it lies to its neighbours."""

    pair: Array
    source: Array
    source_end: Array
    target: Array
    target_end: Array
    previous: Array
    next: Array


@kernel
def _orientation(straight: bool, crossed: bool) -> int:
    return DISCONTINUOUS if straight == crossed else MONOTONE if straight else SWAP


@kernel
def _extract(links: Links, source: Array, target: Array, longest: int, out: Array) -> int:
    """Fills `out` as far as it goes, and returns the number of boxes."""
    count = 0
    for n in range(len(source)):
        rows, columns = source[n], target[n]
        grid = np.zeros((rows + 2, columns + 2), dtype=np.bool_)  # with a margin
        grid[0, 0] = grid[rows + 1, columns + 1] = True
        in_row = np.zeros(rows + 2, dtype=np.int64)
        in_row[0] = in_row[rows + 1] = 1
        for k in range(links.starts[n], links.starts[n + 1]):
            grid[links.source[k] + 1, links.target[k] + 1] = True
            in_row[links.source[k] + 1] += 1
        for first in range(1, columns + 1):
            low, high, inside = rows + 1, 0, 0
            for last in range(first, min(first + longest, columns + 1)):
                for i in range(1, rows + 1):
                    if grid[i, last]:
                        low, high, inside = min(low, i), max(high, i), inside + 1
                total = 0
                for i in range(low, high + 1):
                    total += in_row[i]
                top = low
                while (
                    0 < inside == total and high - top < longest and (top == low or not in_row[top])
                ):
                    end = high
                    while end - top < longest and (end == high or not in_row[end]):
                        if count < out.shape[1]:
                            box = out[:, count]
                            box[0], box[1], box[2], box[3], box[4] = (
                                n,
                                top - 1,
                                end,
                                first - 1,
                                last,
                            )
                            box[5] = _orientation(
                                grid[top - 1, first - 1], grid[end + 1, first - 1]
                            )
                            box[6] = _orientation(grid[end + 1, last + 1], grid[top - 1, last + 1])
                        count, end = count + 1, end + 1
                    top -= 1
    return count


def extract(links: Links, source_lengths: Array, target_lengths: Array, longest: int) -> Boxes:
    """A box holds a link, and no link leaves it. It may take in unlinked words at its edges."""
    given = links, source_lengths, target_lengths, longest
    out = np.empty((7, _extract(*given, np.empty((7, 0), dtype=np.int32))), dtype=np.int32)
    _extract(*given, out)
    return Boxes(*out)

"""IBM models 1 and 2 (Brown et al., 1993): each word picks its position by itself."""

import numpy as np

from bilex_core.arrays import Array
from bilex_core.jit import kernel
from bilex_core.translation.alignment.grids import Way, add_up
from bilex_core.translation.sequences import offsets


@kernel
def _expect(
    way: Way, chances: Array, null: Array, prior: Array, table: Array, counts: Array
) -> None:
    """Pair n's prior starts at table[n]: a row for each emitted word, with null last."""
    for n in range(len(way.start) - 1):
        size, step = way.given[n + 1] - way.given[n], way.given_step[n]
        for j in range(way.emitted[n + 1] - way.emitted[n]):
            token, row = way.emitted[n] + j, way.start[n] + j * way.emitted_step[n]
            at = table[n] + j * (size + 1)
            total = null[token] * prior[at + size]
            for i in range(size):
                total += chances[row + i * step] * prior[at + i]
            scale = 1 / total
            for i in range(size):
                chances[row + i * step] *= prior[at + i] * scale
                counts[at + i] += chances[row + i * step]
            null[token] *= prior[at + size] * scale
            counts[at + size] += null[token]


class Model1:
    """Every position is as likely as any other."""

    def __init__(self, way: Way) -> None:
        self._way = way
        self._size = int(((np.diff(way.given) + 1) * np.diff(way.emitted)).max())

    def expect(self, chances: Array, null: Array) -> None:
        table = np.zeros(len(self._way.start), dtype=np.int64)
        _expect(self._way, chances, null, np.ones(self._size), table, np.zeros(self._size))


class Model2:
    """Learns a(i | j, l, m) for each pair of sentence lengths."""

    def __init__(self, way: Way) -> None:
        lengths = np.stack([np.diff(way.given) + 1, np.diff(way.emitted)], axis=1)
        shapes, shape = np.unique(lengths, axis=0, return_inverse=True)
        self._way, self._table = way, offsets(shapes.prod(axis=1))[shape]
        widths = np.repeat(shapes[:, 0], shapes[:, 1])
        self._row = np.repeat(np.arange(len(widths), dtype=np.int32), widths)
        self._prior = np.ones(len(self._row))

    def expect(self, chances: Array, null: Array) -> None:
        counts = np.full(len(self._row), 1e-12)
        _expect(self._way, chances, null, self._prior, self._table, counts)
        self._prior = counts / add_up(self._row, counts, len(self._row))[self._row]

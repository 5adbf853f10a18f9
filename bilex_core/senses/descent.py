"""Minimising |TᵗAT − B|² over row-stochastic T, by projected gradient descent.

T lives on the dictionary's pairs alone: a sparse array whose pattern never changes.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from bilex_core.arrays import Array
from bilex_core.jit import kernel

_Csr = tuple[Array, Array, Array]

_SUFFICIENT = 1e-4  # of the fall that the gradient promises (Armijo)
_HALVINGS = 40
_TOLERANCE = 1e-7  # a step that gains less than this share of the loss is the last


@kernel
def _sweep(a: _Csr, b: _Csr, t: _Csr, by_target: _Csr, gradient: Array) -> float:
    """One row of TᵗAT − B at a time, so memory stays linear. `by_target` is Tᵗ, holding the
    number of each pair in place of its value."""
    loss = 0.0
    row, mixed = np.zeros(len(b[0]) - 1), np.zeros(len(a[0]) - 1)
    for target in range(len(row)):
        pairs = range(by_target[0][target], by_target[0][target + 1])
        mixed[:] = 0
        for at in pairs:
            word, share = by_target[1][at], t[2][by_target[2][at]]
            for cell in range(a[0][word], a[0][word + 1]):
                mixed[a[1][cell]] += share * a[2][cell]
        row[:] = 0
        for word in range(len(mixed)):
            if mixed[word]:
                for pair in range(t[0][word], t[0][word + 1]):
                    row[t[1][pair]] += mixed[word] * t[2][pair]
        for cell in range(b[0][target], b[0][target + 1]):
            row[b[1][cell]] -= b[2][cell]
        for value in row:
            loss += value * value
        for word in range(len(mixed)):
            total = 0.0
            for pair in range(t[0][word], t[0][word + 1]):
                total += t[2][pair] * row[t[1][pair]]
            mixed[word] = total
        for at in pairs:
            word, total = by_target[1][at], 0.0
            for cell in range(a[0][word], a[0][word + 1]):
                total += a[2][cell] * mixed[a[1][cell]]
            gradient[by_target[2][at]] = 4 * total
    return loss


def _parts(matrix: sparse.csr_array) -> _Csr:
    return matrix.indptr.astype(np.uint64), matrix.indices.astype(np.uint32), matrix.data


class Objective:
    """The loss and its gradient, 4AT(TᵗAT − B), on the pattern of `t`. A and B are symmetric."""

    def __init__(self, a: sparse.csr_array, t: sparse.csr_array, b: sparse.csr_array) -> None:
        self._a, self._b, self._pattern = _parts(a), _parts(b), _parts(t)[:2]
        numbered = sparse.csr_array(
            (np.arange(t.nnz, dtype=np.uint32), t.indices, t.indptr), t.shape
        )
        self._by_target = _parts(numbered.T.tocsr())

    def __call__(self, shares: Array) -> tuple[float, Array]:
        gradient = np.zeros(len(shares))
        return _sweep(
            self._a, self._b, (*self._pattern, shares), self._by_target, gradient
        ), gradient


@kernel
def project(offsets: Array, values: Array) -> Array:
    """The nearest point where each row is a distribution.

    The paper only corrects the rows' sums, which lets cells go negative.
    """
    out = np.empty_like(values)
    for row in range(len(offsets) - 1):
        cells = values[offsets[row] : offsets[row + 1]]
        cells = cells - cells.max()  # keeps a huge step from swamping the 1 below
        total, shift = 0.0, 0.0
        for count, value in enumerate(np.sort(cells)[::-1]):
            total += value
            if value > (total - 1) / (count + 1):
                shift = (total - 1) / (count + 1)
        out[offsets[row] : offsets[row + 1]] = np.maximum(cells - shift, 0)
    return out


def descend(
    a: sparse.csr_array, t: sparse.csr_array, b: sparse.csr_array
) -> Iterator[tuple[float, Array]]:
    """The loss and T's values at the start and after each step, until no step lowers the loss.

    Each row's step is divided by the size of its row of A, or rare words would never move.
    """
    objective, shares, length = Objective(a, t, b), t.data.astype(float), 0.02
    size = np.repeat((a * a).sum(axis=1), np.diff(t.indptr))
    scale = np.divide(1, size, out=np.zeros(t.nnz), where=size > 0)
    loss, gradient = objective(shares)
    yield loss, shares
    while True:
        for _ in range(_HALVINGS):
            moved = project(t.indptr, shares - length * scale * gradient)
            if (promised := float(gradient @ (shares - moved))) <= _TOLERANCE * loss:
                return
            new_loss, new_gradient = objective(moved)
            if new_loss <= loss - _SUFFICIENT * promised:
                break
            length /= 2
        else:
            return
        shares, loss, gradient, length = moved, new_loss, new_gradient, 1.25 * length
        yield loss, shares

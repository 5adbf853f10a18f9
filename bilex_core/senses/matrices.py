"""The paper's model: the distance between TᵗAT and B, for each translation of one word.

A and B are co-occurrence probabilities in the two languages, and T is row-stochastic.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bilex_core.arrays import Array

DISTANCES = "pat", "squ"


class Trial(NamedTuple):
    """One distance, for each candidate.

    change: what the candidate adds to `base`, the distance with the word left untranslated.
    parts: `change` by context word. A cell that several of them reach is shared by their mass.
    """

    base: float
    change: Array
    parts: Array

    @property
    def distance(self) -> Array:
        return self.base + self.change


def cell_distances(x: Array, y: Array, name: str) -> Array:
    """`pat` counts the cells where just one is positive, and `squ` sums squared differences."""
    return ((x > 0) != (y > 0)).astype(float) if name == "pat" else (x - y) ** 2


@dataclass(frozen=True, eq=False)
class Local:
    """The few words that one sentence touches. Source word 0 is the ambiguous one.

    t: rows for the other source words.
    b: the block of B over `targets`.
    outside: by distance, what the rest of B adds. TᵗAT is zero there, whatever is chosen.
    candidates: word 0's translations, as places in `targets`.
    """

    sources: list[str]
    targets: list[str]
    a: Array
    t: Array
    b: Array
    candidates: Array
    outside: dict[str, float]

    def translation(self, shares: Array) -> Array:
        """T, when word 0 has these probabilities for its candidates."""
        return np.vstack([np.bincount(self.candidates, shares, len(self.targets)), self.t])

    def product(self, shares: Array) -> Array:
        t = self.translation(shares)
        return t.T @ self.a @ t

    def distance(self, shares: Array, name: str) -> float:
        return self.outside[name] + float(cell_distances(self.product(shares), self.b, name).sum())

    @cached_property
    def _without(self) -> Array:
        return self.product(np.zeros(len(self.candidates)))

    def trial(self, name: str) -> Trial:
        """Give each candidate probability 1 in turn. That changes only its row and column."""
        reach = self.a[0, 1:, None] * self.t
        mass, own = reach.sum(axis=0), (np.arange(len(self.candidates)), self.candidates)
        before, b = self._without[self.candidates], self.b[self.candidates]
        after = before + mass
        after[own] += mass[self.candidates] + self.a[0, 0]
        cells = 2 * (cell_distances(after, b, name) - cell_distances(before, b, name))
        cells[own] /= 2  # the row and the column meet here
        shares = np.divide(reach, mass, out=np.zeros_like(reach), where=mass > 0)
        base = self.outside[name] + float(cell_distances(self._without, self.b, name).sum())
        return Trial(base, cells.sum(axis=1), cells @ shares.T)


def winner(values: Array) -> int | None:
    """The place of the highest value, or None if another equals it but for rounding."""
    best = int(np.argmax(values))
    return best if np.isclose(values, values[best], rtol=1e-12, atol=0).sum() == 1 else None

"""The example base: every occurrence of every subtree, filed under its key."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from bilex_core.arrays import Array
from bilex_core.translation.example import subtrees as s
from bilex_core.translation.example.extraction import Layout, Occurrence
from bilex_core.translation.sequences import offsets

KEY, TARGET, LAYOUT, SENTENCE, CONTEXT = range(5)  # columns; the contexts take the rest
_TANGLED = -1  # the target of an occurrence that is not consistent
_PRIOR = 2.0  # occurrences' worth of P(t|s) in the estimate for one context

T = TypeVar("T", bound=Hashable)


class Rivals(NamedTuple):
    """A key's translations, commonest first, as numbers in the index's `targets`.

    `place` has the translation of each of `rows`. `tangled` occurrences gave none.
    """

    targets: Array
    counts: Array
    rows: Array
    place: Array
    tangled: int


class SizeRow(NamedTuple):
    """The mean of max P(t|s) over the subtrees of one size, and over those seen twice or more."""

    size: int
    subtrees: int
    probability: float
    repeated: int
    repeated_probability: float | None


def _numbers(items: list[T]) -> dict[T, int]:
    return {item: number for number, item in enumerate(items)}


@dataclass(frozen=True, eq=False)
class Index:
    """`rows` has a row for each occurrence, sorted by key; `weights` its two lexical weights."""

    keys: list[str]
    targets: list[tuple[str, ...]]
    layouts: list[Layout]
    rows: Array
    weights: Array

    @classmethod
    def empty(cls) -> "Index":
        rows = np.zeros((0, CONTEXT + len(s.CONTEXTS)), dtype=np.int32)
        return cls([], [], [], rows, np.zeros((0, 2), dtype=np.float32))

    def plus(self, occurrences: Iterable[tuple[int, Occurrence]]) -> "Index":
        """With these occurrences, each with the number of its sentence."""
        keys, targets, layouts = dict(self._keys), _numbers(self.targets), _numbers(self.layouts)
        rows, weights = [], []
        for sentence, found in occurrences:
            words = found.words
            target = _TANGLED if words is None else targets.setdefault(words, len(targets))
            key = keys.setdefault(found.key, len(keys))
            layout = layouts.setdefault(found.layout, len(layouts))
            rows.append((key, target, layout, sentence, *found.context))
            weights.append((found.source_weight, found.target_weight))
        both = [
            np.concatenate([old, np.array(new, dtype=old.dtype).reshape(-1, old.shape[1])])
            for old, new in ((self.rows, rows), (self.weights, weights))
        ]
        order = np.argsort(both[0][:, KEY], kind="stable")
        return Index(list(keys), list(targets), list(layouts), both[0][order], both[1][order])

    def without(self, sentences: Collection[int]) -> "Index":
        kept = ~np.isin(self.rows[:, SENTENCE], list(sentences))
        return replace(self, rows=self.rows[kept], weights=self.weights[kept])

    @cached_property
    def _keys(self) -> dict[str, int]:
        return _numbers(self.keys)

    @cached_property
    def _first(self) -> Array:
        return offsets(np.bincount(self.rows[:, KEY], minlength=len(self.keys)))

    @cached_property
    def _levels(self) -> Array:
        return np.array([key[0] for key in self.keys])

    @cached_property
    def target_counts(self) -> dict[str, Array]:
        """For each level, count(t, *)."""
        level, target = self._levels[self.rows[:, KEY]], self.rows[:, TARGET]
        return {
            name: np.bincount(target[(level == name) & (target >= 0)], minlength=len(self.targets))
            for name in (s.EXACT, s.STEM, s.ENDING, s.WORD)
        }

    def rivals(self, key: str) -> Rivals | None:
        """None if no sentence has it."""
        if (number := self._keys.get(key)) is None:
            return None
        every = np.arange(self._first[number], self._first[number + 1])
        rows = every[self.rows[every, TARGET] != _TANGLED]
        targets, place, counts = np.unique(
            self.rows[rows, TARGET], return_inverse=True, return_counts=True
        )
        order = np.argsort(-counts, kind="stable")
        tangled = len(every) - len(rows)
        found = Rivals(targets[order], counts[order], rows, np.argsort(order)[place], tangled)
        return found if len(every) else None

    def context_gains(self, rivals: Rivals, context: tuple[int, ...]) -> Array:
        """For each rival and each context, log P(t | s, that context) - log P(t|s)."""
        same = self.rows[rivals.rows, CONTEXT:] == context
        counts = np.zeros((len(rivals.counts), len(context)))
        np.add.at(counts, rivals.place, same)
        usual = rivals.counts[:, None] / len(rivals.rows)
        return np.log((counts / usual + _PRIOR) / (same.sum(axis=0) + _PRIOR))

    def layouts_of(self, rows: Array) -> list[tuple[Layout, int]]:
        counts = Counter(self.rows[rows, LAYOUT].tolist())
        return [(self.layouts[number], count) for number, count in counts.most_common()]

    def by_size(self) -> list[SizeRow]:
        rows = self.rows[(self._levels[self.rows[:, KEY]] == s.EXACT) & (self.rows[:, TARGET] >= 0)]
        pairs = rows[:, KEY].astype(np.int64) << 32 | rows[:, TARGET]
        pairs, counts = np.unique(pairs, return_counts=True)
        best, total = np.zeros(len(self.keys)), np.bincount(rows[:, KEY], minlength=len(self.keys))
        np.maximum.at(best, pairs >> 32, counts)
        sizes, shares, table = np.array(list(map(s.size, self.keys))), best / total.clip(1), []
        for size in np.unique(sizes[total > 0]).tolist():
            every, repeated = (shares[(sizes == size) & (total >= least)] for least in (1, 2))
            mean = float(repeated.mean()) if len(repeated) else None
            table.append(SizeRow(size, len(every), float(every.mean()), len(repeated), mean))
        return table

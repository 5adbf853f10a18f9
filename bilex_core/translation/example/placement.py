"""Where a dependent's translation goes among its head's words.

An example's own slots decide. Where it has none for a dependent, the corpus's habits do.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from bilex_core.text.trees import Bunsetsu, Tree
from bilex_core.translation.example.extraction import anchors
from bilex_core.translation.example.ownership import AlignedTree
from bilex_core.translation.example.subtrees import Subtree, dependents

Slots = Mapping[tuple[int, str], Mapping[int, float]]  # (node, marker) to each gap's count

_BEFORE, _INSIDE, _AFTER = range(3)
_PRIOR = 2.0  # counts' worth of the wider estimate
_BEAM = 6


class Arrangement(NamedTuple):
    """`items` are (gap, dependent) in output order; gap g is before the example's word g.

    The two scores are log probabilities: of the gaps, and of the order within each gap.
    """

    items: tuple[tuple[int, int], ...]
    gaps: float
    order: float


def _side_keys(tree: Tree, child: int, several: bool) -> list[str]:
    """From the widest class to the narrowest."""
    node = tree.nodes[child]
    head = tree.nodes[node.head]
    asks = head.words[-1] in ("?", "か")
    wide = f"{several} {node.marker}"
    middle = f"{wide} {head.kind} {asks} {bool(tree.children[child])}"
    return [str(several), wide, middle, f"{middle} {node.lemma}", f"{middle} ^{head.lemma}"]


def _order_keys(first: Bunsetsu, second: Bunsetsu, side: int) -> list[str]:
    both = f"{side} {first.marker} {second.marker}"
    return [f"#{side}", f"#{side} {first.marker}", f"#{both}", f"#{side} {' '.join(second.words)}"]


def _side(gap: int, first: int, last: int) -> int:
    return _BEFORE if gap <= first else _AFTER if gap > last else _INSIDE


@dataclass(frozen=True, eq=False)
class Habits:
    """Counts of before, inside and after the head's words; and of order kept or swapped."""

    counts: Mapping[str, Sequence[int]]

    @classmethod
    def of(cls, pairs: Iterable[AlignedTree]) -> "Habits":
        counts: dict[str, list[int]] = defaultdict(lambda: [0, 0, 0])
        for pair in pairs:
            tree, middles = pair.tree, anchors(pair)
            for head, children in enumerate(tree.children):
                own = [j for j, owners in enumerate(pair.owners) if head in owners]
                placed = [(c, at) for c in children if own and (at := middles[c]) is not None]
                for child, at in placed:
                    for key in _side_keys(tree, child, len(own) > 1):
                        counts[key][_side(at, own[0], own[-1])] += 1
                for (a, here), (b, there) in combinations(placed, 2):
                    if not any(min(here, there) < j < max(here, there) for j in own):
                        side = _side(here, own[0], own[-1])
                        for key in _order_keys(tree.nodes[a], tree.nodes[b], side):
                            counts[key][here > there] += 1
        return cls(dict(counts))

    def chances(self, keys: Sequence[str], outcomes: int) -> list[float]:
        chances = [1 / outcomes] * outcomes
        for counts in filter(None, map(self.counts.get, keys)):
            total = sum(counts) + _PRIOR
            chances = [(n + _PRIOR * p) / total for n, p in zip(counts, chances, strict=False)]
        return chances


class Placer:
    """Arranges the dependents of one tree's subtrees."""

    def __init__(self, habits: Habits, tree: Tree) -> None:
        self._habits, self._tree = habits, tree
        self._sides = [
            [habits.chances(_side_keys(tree, child, several), 3) for several in (False, True)]
            for child in range(len(tree))
        ]
        self._orders: dict[tuple[int, int, int], list[float]] = {}

    def _order(self, first: int, second: int, side: int) -> list[float]:
        if (first, second, side) not in self._orders:
            keys = _order_keys(self._tree.nodes[first], self._tree.nodes[second], side)
            self._orders[first, second, side] = [*map(math.log, self._habits.chances(keys, 2))]
        return self._orders[first, second, side]

    def _gaps(
        self, child: int, own: Sequence[int], seen: Mapping[int, float]
    ) -> dict[int, tuple[float, int]]:
        """Each gap's log probability, and its side of the head, whose words are `own`."""
        first, last = (own[0], own[-1]) if own else (0, -1)
        before, inside, after = self._sides[child][last > first]
        usual = dict.fromkeys(range(first + 1, last + 1), inside / max(last - first, 1))
        usual |= {first: before, last + 1: after} if own else {0: 1.0}
        total = sum(seen.values()) + 1
        return {
            gap: (math.log((seen.get(gap, 0) + usual.get(gap, 0)) / total), _side(gap, first, last))
            for gap in sorted({*usual, *seen})
        }

    def arrange(self, subtree: Subtree, owners: Sequence[int], slots: Slots) -> list[Arrangement]:
        """The likeliest few, best first."""
        beam = [Arrangement((), 0.0, 0.0)]
        for child in dependents(self._tree, subtree):
            node, grown = self._tree.nodes[child], []
            head = subtree.index(node.head)
            own = [at for at, owner in enumerate(owners) if owner == head] or range(len(owners))
            gaps = self._gaps(child, own, slots.get((head, node.marker), {}))
            for gap, (chance, side) in gaps.items():
                for items, placed, ordered in beam:
                    at = sum(other < gap for other, _ in items)
                    mates = [self._order(c, child, side) for other, c in items if other == gap]
                    order = ordered + sum(swapped for _, swapped in mates)
                    for n, (kept, swapped) in enumerate([*mates, [0.0, 0.0]], at):
                        longer = (*items[:n], (gap, child), *items[n:])
                        grown.append(Arrangement(longer, placed + chance, order))
                        order += kept - swapped
            beam = sorted(grown, key=lambda one: -one.gaps - one.order)[:_BEAM]
        return beam

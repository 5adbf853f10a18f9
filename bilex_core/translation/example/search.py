"""The k best derivations of a tree, by dynamic programming from its leaves.

A node's derivations are drawn best first from every choice at that node and the lists of the
choice's dependents (Huang and Chiang, 2005). That is exact while scores add up. With a language
model they do not quite, and it becomes cube pruning.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from bilex_core.text.trees import Tree
from bilex_core.translation.example.candidates import Example
from bilex_core.translation.example.placement import Arrangement
from bilex_core.translation.example.subtrees import Subtree

Fluency = Callable[[tuple[str, ...], bool], float]  # of some words, or of a whole sentence

T = TypeVar("T")

_TRIED = 6  # derivations scored for each that is kept, with a language model


class Choice(NamedTuple):
    """`guess` is what the language model is expected to add for the example's own words."""

    subtree: Subtree
    example: Example
    arrangement: Arrangement
    score: float
    guess: float = 0.0


@dataclass(frozen=True, eq=False)
class Derivation:
    """`below` follows the arrangement's items. `score` includes `fluency`."""

    choice: Choice
    below: tuple["Derivation", ...]
    words: tuple[str, ...]
    score: float
    fluency: float

    @cached_property
    def choices(self) -> list[Choice]:
        """In the order of the source sentence."""
        every = [self.choice, *(choice for part in self.below for choice in part.choices)]
        return sorted(every, key=lambda choice: min(choice.subtree))

    @property
    def decomposition(self) -> tuple[Subtree, ...]:
        return tuple(choice.subtree for choice in self.choices)

    @property
    def origins(self) -> list[Subtree]:
        """For each of `words`, the subtree that gave it."""
        own = [self.choice.subtree] * len(self.choice.example.words)
        return _compose(own, self.choice.arrangement, [part.origins for part in self.below])


def _compose(own: Sequence[T], arrangement: Arrangement, below: Sequence[Sequence[T]]) -> list[T]:
    whole, at = list[T](), 0
    for (gap, _), part in zip(arrangement.items, below, strict=True):
        whole += [*own[at:gap], *part]
        at = gap
    return [*whole, *own[at:]]


def _best_first(
    choices: Sequence[Choice], lists: dict[int, list[Derivation]]
) -> Iterator[tuple[Choice, tuple[Derivation, ...]]]:
    parts = [[lists[node] for _, node in choice.arrangement.items] for choice in choices]
    queue = [
        (-choice.score - choice.guess - sum(part[0].score for part in own), n, (0,) * len(own), 0)
        for n, (choice, own) in enumerate(zip(choices, parts, strict=True))
        if all(own)
    ]
    heapq.heapify(queue)
    while queue:
        cost, n, ranks, moved = heapq.heappop(queue)
        yield choices[n], tuple(part[rank] for part, rank in zip(parts[n], ranks, strict=True))
        for at in range(moved, len(ranks)):  # so each set of ranks is reached in one way
            if (rank := ranks[at] + 1) < len(part := parts[n][at]):
                worse = cost + part[rank - 1].score - part[rank].score
                heapq.heappush(queue, (worse, n, (*ranks[:at], rank, *ranks[at + 1 :]), at))


def search(
    tree: Tree, choices: Callable[[int], Sequence[Choice]], k: int, fluency: Fluency | None = None
) -> list[Derivation]:
    """`choices` are those whose subtree has a node at its top. With `fluency`, outputs differ."""
    lists: dict[int, list[Derivation]] = {}
    for node in sorted(range(len(tree)), key=lambda node: len(tree.below[node])):
        found: dict[object, Derivation] = {}
        tried = range(k * _TRIED if fluency else k)
        for number, (choice, below) in zip(tried, _best_first(choices(node), lists), strict=False):
            words = tuple(
                _compose(choice.example.words, choice.arrangement, [d.words for d in below])
            )
            twin = found.get(key := words if fluency else number)
            heard = twin.fluency if twin else fluency(words, node == tree.root) if fluency else 0.0
            score = choice.score + sum(part.score - part.fluency for part in below) + heard
            if not twin or score > twin.score:
                found[key] = Derivation(choice, below, words, score, heard)
        lists[node] = sorted(found.values(), key=lambda derivation: -derivation.score)[:k]
    return lists[tree.root]

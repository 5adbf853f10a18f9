"""Aligning trees with their translations, and giving every target word to a bunsetsu."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bilex_core.progress import Progress
from bilex_core.text.trees import Tree
from bilex_core.translation.alignment.aligner import AlignSettings, align
from bilex_core.translation.alignment.lexical import lexical_weights
from bilex_core.translation.sequences import Sentences

Place = tuple[int, int]  # a bunsetsu, and a word in it

_ROUNDS = 4
_PREFIX = 5  # target words that start alike are one word to the aligner


@dataclass(frozen=True)
class AlignedTree:
    """For each target word: the source words that it is linked to, and the nodes that own it.

    The weights are the logs of each word's lexical weight.
    """

    tree: Tree
    words: Sequence[str]
    links: list[list[Place]]
    owners: list[set[int]]
    source_weights: dict[Place, float]
    target_weights: list[float]

    @property
    def lemmas(self) -> list[str]:
        """The source words that were aligned."""
        return [self.tree.nodes[n].lemmas[k] for n, k in self.source_weights]


class _Stray(NamedTuple):
    """A target word with no link, and the nodes that could own it with the class of each."""

    word: str
    owners: set[int]
    nodes: list[int]
    classes: list[tuple[str, bool]]


def _class(tree: Tree, node: int) -> tuple[str, bool]:
    return tree.nodes[node].marker, node == tree.root


def _strays(pair: AlignedTree) -> list[_Stray]:
    """One may join any node on the way between its linked neighbours, and break no subtree."""
    tree, strays = pair.tree, []
    ends = [min(owners) if owners else None for owners in pair.owners]
    for at, word in enumerate(pair.words):
        if ends[at] is None:
            left, right = (
                tree.path(next((end for end in side if end is not None), tree.root))
                for side in (reversed(ends[:at]), ends[at:])
            )
            meeting = next(node for node in right if node in left)
            nodes = right[: right.index(meeting) + 1] + left[: left.index(meeting)]
            strays.append(_Stray(word, pair.owners[at], nodes, [_class(tree, n) for n in nodes]))
    return strays


def _adopt(pairs: Sequence[AlignedTree]) -> None:
    """Give each stray to the node whose class is likeliest to have that word, as EM finds it."""
    strays = [stray for pair in pairs for stray in _strays(pair)]
    sizes = Counter(_class(pair.tree, node) for pair in pairs for node in range(len(pair.tree)))
    counts: dict[tuple[str, tuple[str, bool]], float] = {}
    for round in range(_ROUNDS + 1):
        expected: dict[tuple[str, tuple[str, bool]], float] = {}
        for word, owners, nodes, classes in strays:
            rates = [counts[word, c] / (sizes[c] + 20) if round else 1.0 for c in classes]
            for kind, rate in zip(classes, rates, strict=True):
                expected[word, kind] = expected.get((word, kind), 0) + rate / sum(rates)
            if round == _ROUNDS:
                owners.add(nodes[rates.index(max(rates))])
        counts = expected


def align_trees(
    trees: Sequence[Tree],
    targets: Sequence[Sequence[str]],
    hints: Sequence[tuple[Sequence[str], Sequence[str]]],
    settings: AlignSettings,
    progress: Progress,
) -> list[AlignedTree]:
    """Lemmas are aligned. `hints` are further pairs to learn from, such as a dictionary's."""
    places = [
        [
            (n, k)
            for n, b in enumerate(tree.nodes)
            for k in range(len(b.words))
            if not b.is_silent(k)
        ]
        for tree in trees
    ]
    lemmas = [[t.nodes[n].lemmas[k] for n, k in own] for t, own in zip(trees, places, strict=True)]
    source = Sentences.of([*lemmas, *(hint for hint, _ in hints)])
    full = [*targets, *(hint for _, hint in hints)]
    cut = Sentences.of([word[:_PREFIX] for word in words] for words in full)
    links = align(source, cut, settings, progress).links(settings.heuristic)
    left, right = lexical_weights(source, Sentences.of(full), links)
    pairs = []
    for n, (tree, words) in enumerate(zip(trees, targets, strict=True)):
        linked: list[list[Place]] = [[] for _ in words]
        for i, j in links.of_pair(n):
            linked[j].append(places[n][i])
        owners = [{node for node, _ in own} for own in linked]
        weights = left[source.starts[n] : source.starts[n + 1]].tolist()
        explained = dict(zip(places[n], weights, strict=True))
        weights = right[cut.starts[n] : cut.starts[n + 1]].tolist()
        pairs.append(AlignedTree(tree, words, linked, owners, explained, weights))
    _adopt(pairs)
    return pairs

"""Aligning trees with their translations, and giving every target word to a bunsetsu."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bilex_core.progress import Progress
from bilex_core.text.tokenizers import tokenizer_for
from bilex_core.text.trees import Tree
from bilex_core.translation.alignment.aligner import AlignSettings, align
from bilex_core.translation.alignment.lexical import lexical_weights
from bilex_core.translation.sequences import Sentences

Place = tuple[int, int]  # a bunsetsu, and a word in it

_ROUNDS = 4
_PRIOR = 10.0  # occurrences' worth of the wider estimate
_WORDLESS = 3.0  # favours a node that has no word yet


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
    """A target word with no link, and the nodes that could own it.

    Each has a wide class, a narrow one, and how much it is favoured.
    """

    word: str
    owners: set[int]
    nodes: list[int]
    classes: list[tuple[str, str, float]]


def _classes(tree: Tree, node: int) -> tuple[str, str]:
    return f"{tree.nodes[node].marker} {node == tree.root}", f"={tree.nodes[node].lemma}"


def _strays(pair: AlignedTree) -> list[_Stray]:
    """One may join any node on the way between its linked neighbours, or a wordless dependent
    of such a node, and break no subtree.
    """
    tree, strays, linked = pair.tree, [], set().union(*pair.owners)
    ends = [min(owners) if owners else None for owners in pair.owners]
    for at, word in enumerate(pair.words):
        if ends[at] is None:
            left, right = (
                tree.path(next((end for end in side if end is not None), tree.root))
                for side in (reversed(ends[:at]), ends[at:])
            )
            meeting = next(node for node in right if node in left)
            nodes = right[: right.index(meeting) + 1] + left[: left.index(meeting)]
            nodes += [c for n in nodes for c in tree.children[n] if not tree.below[c] & linked]
            classes = [(*_classes(tree, n), 1.0 if n in linked else _WORDLESS) for n in nodes]
            strays.append(_Stray(word, pair.owners[at], nodes, classes))
    return strays


def _adopt(pairs: Sequence[AlignedTree]) -> None:
    """Give each stray to the node that is likeliest to have that word, as EM finds it."""
    strays = [stray for pair in pairs for stray in _strays(pair)]
    sizes = Counter(c for p in pairs for n in range(len(p.tree)) for c in _classes(p.tree, n))
    shares = [[1 / len(stray.nodes)] * len(stray.nodes) for stray in strays]
    for _ in range(_ROUNDS):
        counts: dict[tuple[str, str], float] = defaultdict(float)
        for stray, own in zip(strays, shares, strict=True):
            for (wide, narrow, _), share in zip(stray.classes, own, strict=True):
                counts[stray.word, wide] += share
                counts[stray.word, narrow] += share
        for (word, _, _, classes), own in zip(strays, shares, strict=True):
            for n, (wide, narrow, favour) in enumerate(classes):
                usual = counts[word, wide] / (sizes[wide] + _PRIOR)
                elsewhere = max(counts[word, narrow] - own[n], 0)
                own[n] = favour * (elsewhere + _PRIOR * usual) / (sizes[narrow] + _PRIOR)
            total = sum(own)
            own[:] = [rate / total for rate in own]
    for stray, own in zip(strays, shares, strict=True):
        stray.owners.add(stray.nodes[own.index(max(own))])


def align_trees(
    trees: Sequence[Tree],
    targets: Sequence[Sequence[str]],
    hints: Sequence[tuple[Sequence[str], Sequence[str]]],
    language: str,
    settings: AlignSettings,
    progress: Progress,
) -> list[AlignedTree]:
    """Lemmas are aligned. `language` is the target's. `hints` are further pairs to learn from."""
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
    tokenizer, written = tokenizer_for(language), Sentences.of(full)
    stems = {w: "".join(token.word for token in tokenizer.tokens(w)) for w in written.words}
    cut = Sentences.of([stems[word] for word in words] for words in full)
    links = align(source, cut, settings, progress).links(settings.heuristic)
    left, right = lexical_weights(source, written, links)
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

"""The examples in one aligned sentence pair."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bilex_core.translation.example import subtrees as s
from bilex_core.translation.example.ownership import AlignedTree

# A slot is a place in the subtree, the marker of what attached there, and how many of the target
# words came before its translation.
Slot = tuple[int, str, int]
# Each target word's place in the subtree, and the slots. Plain tuples, which the garbage collector
# passes over: there are a hundred thousand.
Layout = tuple[tuple[int, ...], tuple[Slot, ...]]


class Occurrence(NamedTuple):
    """`words` is None where the alignment is not consistent with the subtree."""

    key: str
    words: tuple[str, ...] | None
    layout: Layout
    context: tuple[int, ...]
    source_weight: float
    target_weight: float


def anchors(pair: AlignedTree) -> list[int | None]:
    """For each node, the middle of the target words that it and its descendants own."""
    spans = ([j for j, o in enumerate(pair.owners) if o <= below] for below in pair.tree.below)
    return [span[len(span) // 2] if span else None for span in spans]


def _partner(pair: AlignedTree, node: int) -> int:
    """What a node with no word is translated along with, as かける is with 鍵を in `lock`."""
    children = pair.tree.children[node]
    return children[-1] if children else pair.tree.nodes[node].head


def _consistent(pair: AlignedTree, subtree: s.Subtree) -> list[int] | None:
    """Its target positions. None if one is shared, a word from higher up comes between them, or
    a node with no word lacks its partner.
    """
    nodes, below = set(subtree), pair.tree.below[subtree[0]]
    own = [j for j, owners in enumerate(pair.owners) if owners & nodes]
    wordless = nodes.difference(*pair.owners)
    if not own or any(_partner(pair, node) not in nodes for node in wordless):
        return None
    between = pair.owners[own[0] : own[-1]]
    fits = all(pair.owners[j] <= nodes for j in own) and all(o <= below for o in between)
    return own if fits else None


def _stem(pair: AlignedTree, subtree: s.Subtree, own: list[int]) -> slice | None:
    """Which of `own` translate all but the top node's ending. A noun keeps its article."""
    top, node = subtree[0], pair.tree.nodes[subtree[0]]
    content = [
        at
        for at, j in enumerate(own)
        if pair.owners[j] != {top} or any(k < node.stem for _, k in pair.links[j])
    ]
    if not any(n == top and k < node.stem for j in own for n, k in pair.links[j]):
        return None
    first = content[0]
    if node.kind == "N" and first and not pair.links[own[first - 1]]:
        first -= 1
    return slice(first, content[-1] + 1)


class _Extractor:
    def __init__(self, pair: AlignedTree) -> None:
        self._pair, self._tree, self._anchors = pair, pair.tree, anchors(pair)

    def _occurrence(
        self, level: str, subtree: s.Subtree, own: Sequence[int], hole: int = -1
    ) -> Occurrence:
        """The target position `hole` stands for the whole stem."""
        pair, tree, top = self._pair, self._tree, self._tree.nodes[subtree[0]]
        slots = tuple(
            (subtree.index(tree.nodes[c].head), tree.nodes[c].marker, sum(j < at for j in own))
            for c in s.dependents(tree, subtree)
            if (at := self._anchors[c]) is not None
        )
        owners = tuple(min(map(subtree.index, pair.owners[j])) for j in own)
        left_out = {s.STEM: range(top.stem, len(top.words)), s.ENDING: range(top.stem)}.get(
            level, ()
        )
        explained = (
            weight
            for (n, k), weight in pair.source_weights.items()
            if n in subtree and not (n == subtree[0] and k in left_out)
        )
        return Occurrence(
            s.ending_key(top) if level == s.ENDING else s.key(tree, subtree, level),
            tuple(s.HOLE if j == hole else pair.words[j] for j in own),
            (owners, slots),
            s.context(tree, subtree, level),
            sum(explained),
            sum(pair.target_weights[j] for j in own if j != hole),
        )

    def of_subtree(self, subtree: s.Subtree) -> Iterator[Occurrence]:
        own = _consistent(self._pair, subtree)
        exact = self._occurrence(s.EXACT, subtree, own or ())
        yield exact._replace(words=None) if own is None else exact
        if own and (stem := _stem(self._pair, subtree, own)):
            yield self._occurrence(s.STEM, subtree, own[stem])
            if len(subtree) == 1:
                rest = own[: stem.start + 1] + own[stem.stop :]
                yield self._occurrence(s.ENDING, subtree, rest, own[stem.start])

    def of_words(self, number: int) -> Iterator[Occurrence]:
        pair, node = self._pair, self._tree.nodes[number]
        for k in range(node.stem):
            if own := [j for j, places in enumerate(pair.links) if (number, k) in places]:
                yield Occurrence(
                    s.WORD + node.lemmas[k],
                    tuple(pair.words[j] for j in own),
                    ((0,) * len(own), ()),
                    s.context(self._tree, (number,), s.WORD),
                    pair.source_weights[number, k],
                    sum(pair.target_weights[j] for j in own),
                )


def extract(pair: AlignedTree, largest: int) -> Iterator[Occurrence]:
    """Every subtree of up to `largest` bunsetsu, and the parts that back-off builds from."""
    extractor = _Extractor(pair)
    for top in range(len(pair.tree)):
        for subtree in s.subtrees(pair.tree, top, largest):
            yield from extractor.of_subtree(subtree)
        yield from extractor.of_words(top)

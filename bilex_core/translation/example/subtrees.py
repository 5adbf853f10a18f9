"""Connected subtrees, the keys that examples are filed under, and a subtree's surroundings."""

import zlib
from collections.abc import Iterable, Iterator
from itertools import product

from bilex_core.text.trees import Bunsetsu, Tree

Subtree = tuple[int, ...]  # its top node, then the others in sentence order

# The first character of a key. A stem is a subtree whose top bunsetsu is cut down to its lemma.
EXACT, STEM, ENDING, WORD = "=", "~", "+", "w"
HOLE = ""  # stands for the stem among an ending's target words

CONTEXTS = {
    "role": "Same place in the sentence",
    "markers": "Same kinds of dependent",
    "subject": "Subject stated alike",
    "head": "Same head word",
    "rest": "Same rest of the bunsetsu",
    "last": "Same last word",
    "nearest": "Same nearest dependent",
}


def subtrees(tree: Tree, top: int, largest: int) -> list[Subtree]:
    """All that hang from `top` and have up to `largest` nodes, smallest first."""
    found: list[Subtree] = [(top,)]
    for child in tree.children[top] if largest > 1 else ():
        lower = subtrees(tree, child, largest - 1)
        found += [a + b for a in found if len(a) < largest for b in lower if len(a + b) <= largest]
    return sorted(((top, *sorted(nodes[1:])) for nodes in found), key=len)


def decomposition(tree: Tree, joined: Iterable[int]) -> tuple[Subtree, ...]:
    """The subtrees that result when just these nodes stay with their heads."""
    kept, parts = set(joined) - {tree.root}, dict[int, list[int]]()
    for node in range(len(tree)):
        top = next(above for above in tree.path(node) if above not in kept)
        parts.setdefault(top, [top]).extend([node] * (node != top))
    return tuple(sorted(map(tuple, parts.values()), key=min))


def decompositions(tree: Tree) -> Iterator[tuple[Subtree, ...]]:
    """All 2 ** (n - 1) of them, from single bunsetsu to the whole tree."""
    edges = [node for node in range(len(tree)) if node != tree.root]
    for kept in product((False, True), repeat=len(edges)):
        yield decomposition(tree, (node for node, keep in zip(edges, kept, strict=True) if keep))


def dependents(tree: Tree, subtree: Subtree) -> list[int]:
    """The nodes that attach to it from outside, in sentence order."""
    return sorted(c for node in subtree for c in tree.children[node] if c not in subtree)


def key(tree: Tree, subtree: Subtree, level: str = EXACT) -> str:
    """Each bunsetsu's words, with the place of its head in the subtree."""
    order, parts = sorted(subtree), []
    for number in order:
        node = tree.nodes[number]
        if number != subtree[0]:
            parts.append(f"{' '.join(node.words)}\t{order.index(node.head)}")
        else:
            parts.append(node.lemma if level == STEM else " ".join(node.words))
    return level + "\n".join(parts)


def size(key: str) -> int:
    return key.count("\n") + 1


def ending_key(node: Bunsetsu, skipped: int = 0) -> str:
    return ENDING + " ".join([node.kind, *node.words[node.stem + skipped :]])


def context(tree: Tree, subtree: Subtree, level: str) -> tuple[int, ...]:
    """A hash for each of CONTEXTS."""
    top, outside = tree.nodes[subtree[0]], dependents(tree, subtree)
    own = [tree.nodes[c] for c in tree.children[subtree[0]]]
    last = tree.nodes[tree.root].words[-1]
    values = (
        f"{top.head < 0} {last in ('?', 'か')}",
        " ".join(sorted(tree.nodes[c].marker for c in outside)),
        str(any(child.is_subject for child in own)),
        tree.nodes[top.head].lemma if top.head >= 0 else "",
        {EXACT: "", ENDING: top.lemma}.get(level, top.ending),
        top.marker if level in (STEM, WORD) else last,
        " ".join(tree.nodes[outside[-1]].words) if outside else "",
    )
    return tuple(zlib.crc32(value.encode()) >> 1 for value in values)

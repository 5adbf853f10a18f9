"""Dependency trees: of words, as a parser gives them, and of bunsetsu."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from bilex_core.text.sentences import fold

FINAL_MARKS = frozenset(".!?。")  # as they are once folded

_PAUSES = re.compile(r"[、,。.!]+")
_FUNCTIONAL = frozenset(
    ("aux", "case", "cc", "clf", "compound", "cop", "det", "fixed", "flat", "mark", "punct")
)
_KINDS = {"NOUN": "N", "PROPN": "N", "PRON": "N", "NUM": "N", "SYM": "N", "AUX": "VERB"}
_TOPIC = "は", "が", "も"
_UNTRANSLATED = frozenset(("は", "が", "を"))


class Word(NamedTuple):
    """`head` counts from 0, and is -1 for a root. A word that `opens` begins a bunsetsu."""

    form: str
    lemma: str
    tag: str
    head: int
    relation: str
    opens: bool


class Parse(NamedTuple):
    text: str
    words: tuple[Word, ...]


class Bunsetsu(NamedTuple):
    """`words` are folded, and lack commas and full stops. The first `stem` of them are content.

    `marker` is what tells it from its head's other dependents: its kind and last particle.
    """

    text: str
    words: tuple[str, ...]
    lemmas: tuple[str, ...]
    stem: int
    kind: str
    marker: str
    is_subject: bool
    head: int

    @property
    def lemma(self) -> str:
        return " ".join(self.lemmas[: self.stem])

    @property
    def ending(self) -> str:
        return " ".join(self.words[self.stem :])

    def is_silent(self, position: int) -> bool:
        """A particle that only marks a role. An aligner would tie it to `is` or `the`."""
        return position >= self.stem and self.words[position] in _UNTRANSLATED


def chunked(words: Sequence[Word]) -> tuple[Word, ...]:
    """For a tree with no bunsetsu: function words join their heads."""

    def owner(at: int) -> int:
        while words[at].head >= 0 and words[at].relation.split(":")[0] in _FUNCTIONAL:
            at = words[at].head
        return at

    return tuple(w._replace(opens=not n or owner(n) != owner(n - 1)) for n, w in enumerate(words))


def _depth(words: Sequence[Word], at: int) -> int:
    depth = 0
    while (at := words[at].head) >= 0:
        depth += 1
    return depth


def _bunsetsu(own: Sequence[Word], top: int, head: int, separator: str) -> Bunsetsu:
    kept = [n for n, w in enumerate(own) if n == top or not _PAUSES.fullmatch(fold(w.form))]
    words, stem = [fold(own[n].form) for n in kept], kept.index(top) + 1
    if len(words) > stem and words[-2:] == ["か", "?"]:  # か asks the question already
        kept, words = kept[:-1], words[:-1]
    kind, relation = _KINDS.get(own[top].tag, own[top].tag), own[top].relation
    last = words[-1] if len(words) > stem else relation
    return Bunsetsu(
        separator.join(word.form for word in own),
        tuple(words),
        tuple(fold(own[n].lemma) for n in kept),
        stem,
        kind,
        f"{kind}:{last}",
        last in _TOPIC or relation.startswith("nsubj"),
        head,
    )


@dataclass(frozen=True)
class Tree:
    """`mark` is the sentence's final punctuation, if it has any."""

    nodes: tuple[Bunsetsu, ...]
    mark: str

    @classmethod
    def of(cls, parse: Parse) -> "Tree":
        """A bunsetsu depends on what its highest word does. Further roots hang from the last."""
        words, separator = parse.words, " " * (parse.text.count(" ") * 3 >= len(parse.words))
        starts = [n for n, word in enumerate(words) if word.opens or not n]
        spans = list(map(range, starts, [*starts[1:], len(words)]))
        chunk = [number for number, span in enumerate(spans) for _ in span]
        tops = [min(span, key=lambda n: (_depth(words, n), -n)) for span in spans]
        heads = [chunk[words[top].head] if words[top].head >= 0 else -1 for top in tops]
        root = max(number for number, head in enumerate(heads) if head < 0)
        heads = [root if head < 0 and n != root else head for n, head in enumerate(heads)]
        nodes = (
            _bunsetsu(words[span.start : span.stop], top - span.start, head, separator)
            for span, top, head in zip(spans, tops, heads, strict=True)
        )
        last = fold(words[-1].form)
        return cls(tuple(nodes), last if last in FINAL_MARKS else "")

    def __len__(self) -> int:
        return len(self.nodes)

    @cached_property
    def root(self) -> int:
        return next(number for number, node in enumerate(self.nodes) if node.head < 0)

    @cached_property
    def children(self) -> list[list[int]]:
        return [[n for n, c in enumerate(self.nodes) if c.head == at] for at in range(len(self))]

    @cached_property
    def below(self) -> list[frozenset[int]]:
        """Each node with all its descendants."""
        found: list[set[int]] = [set() for _ in self.nodes]
        for number in range(len(self)):
            for above in self.path(number):
                found[above].add(number)
        return list(map(frozenset, found))

    def path(self, node: int) -> list[int]:
        """From a node up to the root."""
        path = [node]
        while (node := self.nodes[node].head) >= 0:
            path.append(node)
        return path

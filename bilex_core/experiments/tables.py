"""Phrase tables in which some sentence pairs count more than others, and what tables show."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bilex_core.arrays import Array
from bilex_core.translation.alignment.lexical import lexical_weights
from bilex_core.translation.alignment.symmetrisation import Links
from bilex_core.translation.bitext import Bitext
from bilex_core.translation.phrase.extraction import Boxes
from bilex_core.translation.phrase.table import DIRECT, PhraseTable, rescored, span_sums

_ABSENT = 1e-9  # the weight of a pair that does not count, which keeps logarithms finite
_LEAST_SEEN = 3  # in a cluster, for a translation to be called that cluster's
_LONGEST_CHANGE = 3


class LengthRow(NamedTuple):
    """Source phrases of one length, and their mean perplexity; then those seen more than once."""

    length: int
    phrases: int
    perplexity: float
    repeated: int
    repeated_perplexity: float | None


class Change(NamedTuple):
    """The likeliest translation overall and in one cluster, each with its P(t|s) there."""

    source: str
    cluster: int
    general: str
    general_chance: float
    own: str
    own_chance: float
    seen: int


def perplexity_by_length(table: PhraseTable) -> list[LengthRow]:
    """2 to the entropy of P(t|s): among how many translations a phrase has to choose."""
    logs, nodes = table.scores[:, DIRECT].astype(float), table.source.node
    size = len(table.source.trie.parent)
    perplexity = np.exp(np.bincount(nodes, -np.exp(logs) * logs, size))
    seen, rows = np.bincount(nodes, table.counts, size), []
    for length, level in enumerate(table.source.trie.levels(), 1):
        every, repeated = (perplexity[level][seen[level] > least] for least in (0, 1))
        if len(every):
            mean = float(repeated.mean()) if len(repeated) else None
            rows.append(LengthRow(length, len(every), float(every.mean()), len(repeated), mean))
    return rows


@dataclass(frozen=True, eq=False)
class Counted:
    """The general `table`, and the `entry` of each occurrence that it was counted from."""

    text: Bitext
    links: Links
    table: PhraseTable
    boxes: Boxes
    entry: Array

    def occurrences(self, sentences: Iterable[Sequence[str]]) -> Array:
        """Which occurrences have a source phrase that these sentences could use."""
        source = self.table.source
        wanted = np.zeros(len(source.trie.parent), dtype=bool)
        for words in sentences:
            wanted[[n for start in range(len(words)) for n in source.prefixes(words[start:])]] = (
                True
            )
        return wanted[source.node][self.entry]

    def weighted(self, weights: Array, wanted: Array) -> PhraseTable:
        """The table that training would give if pair n came weights[n] times, cut down to the
        `wanted` occurrences. Links and orientations are the general ones.
        """
        table, weight = self.table, weights[self.boxes.pair]
        counts = np.bincount(self.entry, weight, len(table))
        chosen = wanted & (weight > 0)
        chosen[(weight > 0).argmax()] = True  # a table is never empty
        boxes = Boxes(*(column[chosen] for column in self.boxes))
        entries, place = np.unique(self.entry[chosen], return_inverse=True)
        sides = self.text.source, self.text.target
        explained = lexical_weights(*sides, self.links, weights.clip(_ABSENT))
        scores = np.full((4, len(entries)), -np.inf)
        for n, sums in enumerate(span_sums(*sides, boxes, explained)):
            given = (table.target, table.source)[n].node
            totals = np.bincount(given, counts)[given[entries]]
            scores[2 * n] = np.log(counts[entries].clip(_ABSENT) / totals.clip(_ABSENT))
            np.maximum.at(scores[2 * n + 1], place, sums)
        seen = table.counts[entries] if weights.all() else np.bincount(place)
        return rescored(table, entries, scores.T, seen)

    def changes(self, labels: Array, content: Container[str], most: int = 300) -> list[Change]:
        """Short phrases with a `content` word whose best translation in some cluster shares no
        word with the general one. Those with most evidence come first.
        """
        of_box = labels[self.boxes.pair]
        found = [
            one
            for cluster in np.unique(labels).tolist()
            for one in self._changes(cluster, self.entry[of_box == cluster], content)
        ]
        return [change for _, change in sorted(found, reverse=True)[:most]]

    def _changes(
        self, cluster: int, entries: Array, content: Container[str]
    ) -> Iterator[tuple[float, Change]]:
        table, nodes = self.table, self.table.source.node
        counts = np.bincount(entries, minlength=len(table))
        totals = np.bincount(nodes, counts)
        often = np.flatnonzero(counts >= _LEAST_SEEN)
        often = often[np.lexsort((-counts[often], nodes[often]))]
        own = often[np.unique(nodes[often], return_index=True)[1]]
        usual = table.first[nodes[own]]
        for one, other in np.stack([own, usual], axis=1)[counts[own] > counts[usual]].tolist():
            source = table.source.spell(one)
            words, general = table.target.spell(one), table.target.spell(other)
            telling = len(source) <= _LONGEST_CHANGE and any(word in content for word in source)
            if telling and not set(words) & set(general):
                chance, seen = float(counts[one] / totals[nodes[one]]), int(counts[one])
                logs = table.scores[[one, other], DIRECT].tolist()
                before = " ".join(general), float(np.exp(logs[1]))
                change = Change(" ".join(source), cluster, *before, " ".join(words), chance, seen)
                yield float(seen * (np.log(chance) - logs[0])), change

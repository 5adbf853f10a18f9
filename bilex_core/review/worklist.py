"""A run's words beside the decisions on them: what is left to do, and in which order."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from bilex_core.arrays import Array
from bilex_core.lexicon.result import Lexicon
from bilex_core.review.ledger import Ledger
from bilex_core.review.standing import WordStanding
from bilex_core.text.records import Status

ORDERS = {
    "teaching": "Teaches the model most",
    "surest": "Surest first",
    "unsure": "Least sure first",
    "frequency": "Commonest first",
}
QUEUES = {
    "open": "Words that nobody has finished",
    "proposed": "Pairs sent from a dictionary",
    "second": "Second opinions",
    "disputed": "Disagreements",
}
SHOWN = 9  # candidates on a card: one for each number key


class Offer(NamedTuple):
    """`certainty` is the confidence, or the score if the run has none. None for a seed."""

    word: str
    certainty: float | None


@lru_cache(maxsize=8)
def _ordered(lexicon: Lexicon, side: int, order: str) -> list[int]:
    """Words that are seeds already come last."""
    score = lexicon.outcome.rankings[side].score.astype(float)
    share = np.maximum(score, 1e-12)
    total = share.sum(axis=1)
    keys: dict[str, Array] = {
        # The chance that the answer is among the candidates, times their Gini impurity. A word
        # that is plain, or hopeless, tells nothing about how to weigh the signals.
        "teaching": (share**2).sum(axis=1) / total - total,
        "surest": -score[:, 0],
        "unsure": score[:, 0],
        "frequency": -lexicon.model.vocabularies[side].counts,
    }
    seeded = np.isin(np.arange(len(score)), lexicon.seeds[:, side])
    return list(np.lexsort((keys[order], seeded)).tolist())


@dataclass(frozen=True, eq=False)
class Worklist:
    """`side` is the run's side that has the ledger's source words. There may be no run."""

    ledger: Ledger
    lexicon: Lexicon | None = None
    side: int = 0

    def _find(self, words: list[str], side: int) -> list[int | None]:
        if self.lexicon is None:
            return [None] * len(words)
        return self.lexicon.model.vocabularies[side].find(words)

    def number(self, word: str) -> int | None:
        return self._find([word], self.side)[0]

    @cached_property
    def _standings(self) -> dict[int, list[WordStanding]]:
        """By word number. `Doctors`, as a file may have it, is filed with `doctor`."""
        found = defaultdict(list)
        numbers = self._find(list(self.ledger.words), self.side)
        for number, standing in zip(numbers, self.ledger.words.values(), strict=True):
            if number is not None:
                found[number].append(standing)
        return dict(found)

    @cached_property
    def finished(self) -> set[int]:
        return {n for n, found in self._standings.items() if any(s.finished for s in found)}

    @cached_property
    def disputed(self) -> list[str]:
        return [word for word, standing in self.ledger.words.items() if word and standing.disputed]

    @property
    def size(self) -> int:
        return len(self.lexicon.model.vocabularies[self.side]) if self.lexicon else 0

    def unfinished(self) -> list[str]:
        """Commonest first."""
        words = self.lexicon.model.vocabularies[self.side].words if self.lexicon else []
        return [word for number, word in enumerate(words) if number not in self.finished]

    def count(self, word: str) -> int:
        """How often the corpus has a source word."""
        number = self.number(word)
        if self.lexicon is None or number is None:
            return 0
        return int(self.lexicon.model.vocabularies[self.side].counts[number])

    def offers(self, word: str, top: int = SHOWN) -> list[Offer]:
        """The run's candidates, less the rejected ones, which an older run may still have."""
        number = self.number(word)
        if self.lexicon is None or number is None:
            return []
        rejected = [t for s in self._standings.get(number, ()) for t in s.having(Status.REJECTED)]
        barred = set(self._find(rejected, 1 - self.side))
        index = self.lexicon.model.vocabularies[1 - self.side].index
        return [
            Offer(c.word, None if c.seed else c.score if c.confidence is None else c.confidence)
            for c in self.lexicon.ranked(number, self.side, top + len(barred))
            if index[c.word] not in barred
        ][:top]

    def _waiting(self, annotator: str, queue: str, order: str) -> Iterator[str]:
        names = self.lexicon.model.vocabularies[self.side].words if self.lexicon else []
        numbers = _ordered(self.lexicon, self.side, order) if self.lexicon else []
        if queue == "open":
            return (names[number] for number in numbers if number not in self.finished)
        if queue == "proposed":
            words = [w for w, s in self.ledger.words.items() if s.proposals and not s.finished]
        else:
            words = self.disputed if queue == "disputed" else self._unchecked(annotator)
        place: dict[int | None, int] = {number: at for at, number in enumerate(numbers)}
        return iter(sorted(words, key=lambda word: place.get(self.number(word), len(place))))

    def _unchecked(self, annotator: str) -> list[str]:
        return [
            word
            for word, standing in self.ledger.words.items()
            if word and standing.finished
            if annotator not in {*standing.choices(), *standing.choices(independent=True)}
        ]

    def queue(self, annotator: str, queue: str = "open", order: str = "teaching") -> list[str]:
        """The words that wait. Those that this annotator has passed over come last, in turn."""
        passed = {word: s.passed.get(annotator, 0) for word, s in self.ledger.words.items()}
        return sorted(self._waiting(annotator, queue, order), key=lambda word: passed.get(word, 0))

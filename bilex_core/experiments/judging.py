"""People's verdicts on sentences: blind pairwise judging, and checks of mined pairs.

A verdict belongs to the texts that were judged, so it holds in every result that has them.
"""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from bilex_core.text.records import Status

Subject = tuple[str, ...]  # a source sentence, and one translation or two in sorted order
Opinions = Mapping[Subject, Mapping[str, str]]  # by subject, then by annotator

FIRST, SECOND, EQUAL, WITHDRAWN = "first", "second", "equal", ""
OUTCOMES = "better", "worse", "no difference", "same output"


class Verdict(NamedTuple):
    """An entry of the log. `id`, `clock` and `time` are as in a review action."""

    id: str
    clock: int
    time: str
    annotator: str
    subject: Subject
    verdict: str


def opinions(verdicts: Iterable[Verdict]) -> dict[Subject, dict[str, str]]:
    """Each annotator's last word on each subject. The subject judged last comes last."""
    found: dict[Subject, dict[str, str]] = {}
    for one in sorted(verdicts, key=lambda one: (one.clock, one.id)):
        own = found.pop(one.subject, {}) | {one.annotator: one.verdict}
        found[one.subject] = {name: verdict for name, verdict in own.items() if verdict}
    return found


def pair_status(votes: Mapping[str, str]) -> Status:
    """Of a mined pair."""
    given = set(votes.values())
    return Status.DISPUTED if len(given) > 1 else Status(next(iter(given), Status.OPEN))


def _lot(*parts: str) -> bytes:
    return hashlib.sha256(json.dumps(parts).encode()).digest()


class Duel(NamedTuple):
    """Test sentence `number`, and what the two systems made of it."""

    number: int
    source: str
    baseline: str
    rival: str

    @property
    def subject(self) -> Subject:
        return self.source, *sorted((self.baseline, self.rival))

    @property
    def is_same(self) -> bool:
        return self.baseline == self.rival

    def shown(self, annotator: str) -> list[tuple[str, str]]:
        """Each output with the verdict that prefers it, in an order that says nothing of them."""
        both = list(zip(self.subject[1:], (FIRST, SECOND), strict=True))
        return both[::-1] if _lot(annotator, *self.subject)[0] & 1 else both

    def outcome(self, verdict: str) -> str:
        """For the rival."""
        if verdict == EQUAL:
            return "no difference"
        return "better" if self.subject[1 + (verdict == SECOND)] == self.rival else "worse"


def draw(
    sources: Sequence[str], baseline: Sequence[str], rival: Sequence[str], size: int
) -> list[Duel]:
    """A random sample. It is the same for any two systems, and a larger one contains it."""
    duels = (Duel(n, *row) for n, row in enumerate(zip(sources, baseline, rival, strict=True)))
    return sorted(duels, key=lambda duel: _lot(duel.source))[:size]


class Tally(NamedTuple):
    """`counts` go by outcome. `waiting` duels have no verdict yet."""

    counts: Counter[str]
    waiting: int

    @property
    def p_value(self) -> float | None:
        """Of a two-sided sign test of better against worse."""
        from scipy.stats import binomtest

        decided = self.counts["better"] + self.counts["worse"]
        return float(binomtest(self.counts["better"], decided).pvalue) if decided else None


def tallies(duels: Sequence[Duel], said: Opinions) -> dict[str, Tally]:
    """By annotator. Outputs that are the same count without being judged."""
    counts: dict[str, Counter[str]] = {}
    same = sum(duel.is_same for duel in duels)
    for duel in duels:
        for name, verdict in said.get(duel.subject, {}).items():
            counts.setdefault(name, Counter({"same output": same}))[duel.outcome(verdict)] += 1
    return {name: Tally(own, len(duels) - own.total()) for name, own in sorted(counts.items())}

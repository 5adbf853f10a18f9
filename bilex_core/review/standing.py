"""Where a word stands, given the actions on it that have not been undone."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, permutations

from bilex_core.review.actions import Action, Kind
from bilex_core.text.records import Decision, Status

FINISHING = Status.ACCEPTED, Status.NONE

Entry = tuple[Action, Decision]


@dataclass
class PairStanding:
    """opinions: each annotator's own last word, which a ruling leaves as it is.
    votes: the last ruling and the opinions since, by annotator.
    """

    opinions: dict[str, Status] = field(default_factory=dict)
    votes: dict[str, Status] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)
    time: str = ""
    proposed: bool = False

    @property
    def status(self) -> Status:
        cast = set(self.votes.values()) - {Status.OPEN}
        return Status.DISPUTED if len(cast) > 1 else next(iter(cast), Status.OPEN)

    @property
    def note(self) -> str:
        """Everybody's notes, a line each. One that another repeats is left out."""
        notes = list(dict.fromkeys(filter(None, self.notes.values())))
        within = {a for a, b in permutations(notes, 2) if f"\n{a}\n" in f"\n{b}\n"}
        return "\n".join(note for note in notes if note not in within)


@dataclass
class WordStanding:
    """pairs: by translation; the empty one stands for "it has none".
    passed: when each annotator last skipped it or rejected something, which sends it to the back.
    """

    pairs: dict[str, PairStanding] = field(default_factory=dict)
    passed: dict[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, entries: Iterable[Entry]) -> "WordStanding":
        """`entries` are oldest first."""
        word = cls()
        for action, decision in entries:
            name = action.annotator
            if action.kind is Kind.SKIP or decision.status is Status.REJECTED:
                word.passed[name] = action.clock
            if action.kind is Kind.SKIP:
                continue
            pair = word.pairs.setdefault(decision.target, PairStanding())
            if action.kind is Kind.SETTLE:
                pair.votes = {name: decision.status}
            elif action.kind is Kind.DECIDE:
                pair.opinions[name] = pair.votes[name] = decision.status
            if decision.note or action.kind is Kind.NOTE:
                pair.notes[name] = decision.note
            pair.time = action.time
            pair.proposed |= action.kind is Kind.PROPOSE
        return word

    def having(self, status: Status) -> list[str]:
        return [target for target, pair in self.pairs.items() if pair.status is status]

    @property
    def proposals(self) -> list[str]:
        """The translations that were sent to review, and are still open."""
        return [target for target in self.having(Status.OPEN) if self.pairs[target].proposed]

    @cached_property
    def finished(self) -> bool:
        """Whether somebody stands by a translation, or by there being none."""
        return bool(self.choices())

    def choices(self, independent: bool = False) -> dict[str, set[str]]:
        """What each annotator accepts. With `independent`, as if nothing had been settled."""
        chosen: dict[str, set[str]] = {}
        for target, pair in self.pairs.items():
            for name, status in (pair.opinions if independent else pair.votes).items():
                if status in FINISHING:
                    chosen.setdefault(name, set()).add(target)
        return chosen

    @cached_property
    def disputed(self) -> bool:
        """Whether a pair is disputed, or two annotators have no translation in common."""
        apart = (a.isdisjoint(b) for a, b in combinations(self.choices().values(), 2))
        return bool(self.having(Status.DISPUTED)) or any(apart)

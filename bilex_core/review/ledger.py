"""The state of review for one direction, worked out from the log.

It depends on the set of actions alone, not on the order in which they arrived. So merging is a
union, and projects that have merged each other's logs agree.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from bilex_core.review.actions import Action, Kind
from bilex_core.review.standing import Entry, PairStanding, WordStanding
from bilex_core.text.records import Decision, Languages, Pair, Status


@dataclass(frozen=True, eq=False)
class Ledger:
    """Never changed, so threads may share it. Actions of the reverse direction count too.

    position: how far the project's log has been read.
    toggles: by the id of an action, the last undo or redo of it.
    """

    languages: Languages
    position: int = 0
    actions: Mapping[str, Action] = field(default_factory=dict)
    toggles: Mapping[str, Action] = field(default_factory=dict)
    history: Mapping[str, tuple[Entry, ...]] = field(default_factory=dict)
    words: Mapping[str, WordStanding] = field(default_factory=dict)

    def oriented(self, action: Action) -> list[Decision]:
        forward = action.languages == self.languages
        return [decision if forward else decision.reversed() for decision in action.decisions]

    def extended(self, new: Iterable[Action], position: int = 0) -> "Ledger":
        """With more actions. Only the words that they touch are worked out again."""
        actions, toggles = dict(self.actions), dict(self.toggles)
        touched: dict[str, list[Entry]] = defaultdict(list)
        for action in new:
            if action.id in actions or set(action.languages) != set(self.languages):
                continue
            actions[action.id] = action
            for decision in self.oriented(action):
                touched[decision.source].append((action, decision))
            if action.refers and action.order >= toggles.get(action.refers, action).order:
                toggles[action.refers] = action
                for decision in self.oriented(actions.get(action.refers, action)):
                    touched.setdefault(decision.source, [])
        history, words = dict(self.history), dict(self.words)
        ledger = replace(
            self, position=position, actions=actions, toggles=toggles, history=history, words=words
        )
        for word, added in touched.items():
            entries = sorted((*history.get(word, ()), *added), key=lambda entry: entry[0].order)
            history[word] = tuple(entries)
            words[word] = WordStanding.of(e for e in entries if not ledger.is_undone(e[0]))
        return ledger

    def is_undone(self, action: Action) -> bool:
        return action.id in self.toggles and self.toggles[action.id].kind is Kind.UNDO

    def _steps(self, annotator: str) -> list[Action]:
        own = (a for a in self.actions.values() if a.annotator == annotator and a.decisions)
        return sorted(own, key=lambda action: action.order)

    def to_undo(self, annotator: str) -> Action | None:
        return next((a for a in reversed(self._steps(annotator)) if not self.is_undone(a)), None)

    def to_redo(self, annotator: str) -> Action | None:
        """The step that was undone last, unless the annotator has taken a new one since."""
        steps = self._steps(annotator)
        undoings = (self.toggles[action.id] for action in steps if self.is_undone(action))
        last = max(undoings, key=lambda action: action.order, default=None)
        return self.actions[last.refers] if last and last.order > steps[-1].order else None

    def pair(self, source: str, target: str) -> PairStanding:
        word = self.words.get(source)
        return (word and word.pairs.get(target)) or PairStanding()

    def standings(self) -> Iterator[tuple[Pair, PairStanding]]:
        for source, word in self.words.items():
            yield from (((source, target), pair) for target, pair in word.pairs.items())

    @cached_property
    def decisions(self) -> list[Decision]:
        """The reviewed lexicon, sorted: each pair that has a status or a note."""
        every = (Decision(*words, pair.status, pair.note) for words, pair in self.standings())
        return sorted(d for d in every if d.note or d.status is not Status.OPEN)

    @cached_property
    def _by_status(self) -> dict[Status, tuple[Pair, ...]]:
        return {s: tuple(d[:2] for d in self.decisions if d.status is s) for s in Status}

    def pairs(self, status: Status) -> tuple[Pair, ...]:
        return self._by_status[status]

    def news(self, annotator: str, decisions: Iterable[Decision]) -> list[Decision]:
        """Those of `decisions` that this annotator has not made already."""

        def is_new(decision: Decision) -> bool:
            pair = self.pair(decision.source, decision.target)
            same = pair.opinions.get(annotator, Status.OPEN) is decision.status
            return not same or decision.note not in ("", pair.notes.get(annotator))

        return list(filter(is_new, decisions))

"""What a card offers for one word, and the decisions that an answer to it stands for."""

from collections.abc import Sequence
from typing import NamedTuple

from bilex_core.review.standing import WordStanding
from bilex_core.review.worklist import SHOWN, Worklist
from bilex_core.text.records import Decision, Status


class Option(NamedTuple):
    """`remarks` say who thinks what. `note` is the annotator's own."""

    word: str
    certainty: float | None
    remarks: list[str]
    note: str
    ticked: bool


def options(worklist: Worklist, word: str, annotator: str, queue: str) -> list[Option]:
    """The candidates of a card.

    A second opinion is blind: the pairs that others judged are mixed with the run's candidates,
    in alphabetical order, with no scores and no remarks. A disagreement lists the judged pairs,
    and ticks those that everybody accepts.
    """
    standing = worklist.ledger.words.get(word) or WordStanding()
    certainty = dict(worklist.offers(word))
    judged = [t for t, pair in standing.pairs.items() if t and pair.status is not Status.OPEN]
    agreed = set(standing.having(Status.ACCEPTED)).intersection(*standing.choices().values())
    if queue == "disputed":
        words = judged
    elif queue == "second":
        both = list(dict.fromkeys([*judged, *certainty]))[: max(SHOWN, len(judged))]
        words = sorted(t for t in both if _opinion(standing, t, annotator) is not Status.REJECTED)
    else:
        known = *standing.having(Status.ACCEPTED), *standing.proposals
        words = list(dict.fromkeys([*known, *certainty]))[:SHOWN]
    return [
        Option(
            target,
            None if queue in ("second", "disputed") else certainty.get(target),
            [] if queue == "second" else remarks(standing, target, annotator),
            worklist.ledger.pair(word, target).notes.get(annotator, ""),
            queue == "disputed" and target in agreed,
        )
        for target in words
    ]


def _opinion(standing: WordStanding, target: str, annotator: str) -> Status | None:
    return standing.pairs[target].opinions.get(annotator) if target in standing.pairs else None


def remarks(standing: WordStanding | None, target: str, annotator: str) -> list[str]:
    """Everybody's verdicts on a pair, and other people's notes."""
    if standing is None or (pair := standing.pairs.get(target)) is None:
        return []
    said = {Status.NONE: "no translation"}
    return [
        *["from a dictionary"] * pair.proposed,
        *(f"{name}: {said.get(s, s)}" for name, s in pair.votes.items() if s is not Status.OPEN),
        *(f"{name}: “{note}”" for name, note in pair.notes.items() if note and name != annotator),
    ]


def answer(
    word: str, accepted: Sequence[str], rejected: Sequence[str], none: bool = False
) -> list[Decision]:
    """With `none`, the word has no translation."""
    return [
        *[Decision(word, "", Status.NONE)] * none,
        *(Decision(word, target, Status.ACCEPTED) for target in dict.fromkeys(accepted)),
        *(Decision(word, t, Status.REJECTED) for t in rejected if t not in accepted),
    ]

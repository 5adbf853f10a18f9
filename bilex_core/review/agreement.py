"""How far annotators agree, on their own opinions. Settling a dispute does not raise it."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

from bilex_core.review.ledger import Ledger
from bilex_core.text.records import Status


@dataclass(frozen=True)
class TwoAnnotators:
    """pairs: those that both accepted or rejected; `alike` of them the same way.
    words: those that both finished; for `sharing` of them, with a translation in common.
    """

    names: tuple[str, str]
    pairs: int
    alike: int
    kappa: float | None
    words: int
    sharing: int


@dataclass(frozen=True)
class Agreement:
    """`judged` counts each annotator's pairs, and `shared` those that several have judged."""

    judged: dict[str, int]
    shared: int
    alpha: float | None
    couples: list[TwoAnnotators]


def cohen_kappa(labels: Sequence[tuple[Hashable, Hashable]]) -> float | None:
    """None where it is undefined: both gave every item one and the same label."""
    first, second = (Counter(both[side] for both in labels) for side in (0, 1))
    count, chance = len(labels), sum(first[label] * second[label] for label in first)
    alike = sum(a == b for a, b in labels)
    return (count * alike - chance) / (count**2 - chance) if chance < count**2 else None


def krippendorff_alpha(units: Iterable[Sequence[Hashable]]) -> float | None:
    """For nominal labels. A unit lists those that it was given, by any number of annotators."""

    def unlike(counts: Counter[Hashable]) -> int:
        return counts.total() ** 2 - sum(count**2 for count in counts.values())

    observed, totals = 0.0, Counter[Hashable]()
    for unit in units:
        if len(unit) > 1:
            observed += unlike(Counter(unit)) / (len(unit) - 1)
            totals.update(unit)
    return 1 - observed * (totals.total() - 1) / unlike(totals) if len(totals) > 1 else None


def agreement(ledger: Ledger) -> Agreement:
    judging = Status.ACCEPTED, Status.REJECTED
    units = [
        {name: status for name, status in pair.opinions.items() if status in judging}
        for _, pair in ledger.standings()
    ]
    choices = [word.choices(independent=True) for name, word in ledger.words.items() if name]
    judged = Counter(name for unit in units for name in unit)
    shared = [unit for unit in units if len(unit) > 1]
    couples = []
    for a, b in combinations(sorted(judged), 2):
        labels = [(unit[a], unit[b]) for unit in shared if a in unit and b in unit]
        common = [bool(chosen[a] & chosen[b]) for chosen in choices if a in chosen and b in chosen]
        alike = sum(first is second for first, second in labels)
        couples.append(
            TwoAnnotators((a, b), len(labels), alike, cohen_kappa(labels), len(common), sum(common))
        )
    alpha = krippendorff_alpha([*unit.values()] for unit in shared)
    return Agreement(dict(sorted(judged.items())), len(shared), alpha, couples)

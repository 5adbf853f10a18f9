"""Judging a run: against a gold lexicon, or against another run."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from bilex_core.arrays import Array
from bilex_core.errors import BilexError
from bilex_core.lexicon.result import Lexicon
from bilex_core.text.records import Pair


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Shares of the gold words. One with no answer is wrong; one that is a seed is left out.

    `precision` and `recall` follow the first candidates, from the highest score down.
    """

    words: int
    seeds: int
    answered: int
    p_at_1: float
    p_at_10: float
    top_third: float
    precision: Array
    recall: Array


def evaluate(lexicon: Lexicon, gold: Iterable[Pair]) -> Evaluation:
    """Gold words are normalised as the corpus was."""
    gold = list(gold)
    source, target = lexicon.model.vocabularies
    accepted: dict[int | str, set[str]] = defaultdict(set)
    numbers = source.find(pair[0] for pair in gold), target.find(pair[1] for pair in gold)
    for pair, word, translation in zip(gold, *numbers, strict=True):
        translations = accepted[pair[0] if word is None else word]
        if translation is not None:
            translations.add(target.words[translation])
    seeded = set(lexicon.seeds[:, 0].tolist()) & set(accepted)
    words = len(accepted) - len(seeded)
    if not words:
        raise BilexError("The gold lexicon has no word that is not a seed. Give other words.")
    answers = [
        (found[0].score, [candidate.word in right for candidate in found])
        for word, right in accepted.items()
        if isinstance(word, int) and word not in seeded
        if (found := list(lexicon.ranked(word, 0, 10)))
    ]
    first = np.array([hits[0] for _, hits in sorted(answers, key=lambda answer: -answer[0])])
    third = max(words // 3, 1)
    return Evaluation(
        words=words,
        seeds=len(seeded),
        answered=len(answers),
        p_at_1=float(first.sum() / words),
        p_at_10=sum(any(hits) for _, hits in answers) / words,
        top_third=float(first[:third].sum() / third),
        precision=np.cumsum(first) / np.arange(1, len(first) + 1),
        recall=np.cumsum(first) / words,
    )


@dataclass(frozen=True)
class Change:
    """`what` is a seed, a first candidate or a match. An empty side means there was none."""

    what: str
    word: str
    before: str
    after: str


def _by_word(lexicon: Lexicon) -> dict[str, dict[str, str]]:
    source, target = (vocabulary.words for vocabulary in lexicon.model.vocabularies)
    seeds = defaultdict(list)
    for word, translation in lexicon.seeds.tolist():
        seeds[source[word]].append(target[translation])
    return {
        "seed": {word: ", ".join(sorted(translations)) for word, translations in seeds.items()},
        "first candidate": {word: candidate.word for word, candidate in lexicon.rows(top=1)},
        "match": {match.source: match.target for match in lexicon.matching},
    }


def compare(before: Lexicon, after: Lexicon) -> list[Change]:
    """What differs, by kind and then commonest word first. The vocabularies may differ."""
    old, new = _by_word(before), _by_word(after)
    words = dict.fromkeys(after.words() + before.words())
    return [
        Change(what, word, old[what].get(word, ""), new[what].get(word, ""))
        for what in new
        for word in words
        if old[what].get(word) != new[what].get(word)
    ]

"""Two systems side by side."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from bilex_core.experiments.systems import References, System
from bilex_core.progress import Progress, silent
from bilex_core.text.sentences import Writing
from bilex_core.translation.metrics import ERROR_RATES, Scores, evaluate, sentence_scores

BY_SENTENCE = "chrF"  # unlike BLEU, it is rarely 0 for one sentence
COLUMNS = "source", "reference", "A", "B", "gain", "seen", "phrases_A", "phrases_B"


class Comparison(NamedTuple):
    """`gains` has, for each sentence, the second system's chrF less the first's."""

    scores: Scores
    gains: list[float]

    @property
    def wins(self) -> tuple[int, int]:
        return sum(gain < 0 for gain in self.gains), sum(gain > 0 for gain in self.gains)

    def ahead(self, metric: str) -> str | None:
        """The better system, if the paired interval leaves out 0."""
        first, second = self.scores.scores
        _, low, high = self.scores.differences[second][metric]
        if low <= 0 <= high:
            return None
        return second if (low > 0) != (metric in ERROR_RATES) else first


def compare(
    both: Mapping[str, System],
    references: References,
    writing: Writing,
    seed: int = 0,
    progress: Progress = silent,
) -> Comparison:
    texts, wanted = {name: system.texts for name, system in both.items()}, [*references.values()]
    scores = evaluate(texts, wanted, writing, seed=seed, progress=progress)
    first, second = (sentence_scores(BY_SENTENCE, own, wanted, writing) for own in texts.values())
    return Comparison(scores, [round(b - a, 4) for a, b in zip(first, second, strict=True)])


def sentence_rows(
    both: Sequence[System], references: References, found: Comparison
) -> Iterator[list[object]]:
    """Under `COLUMNS`."""
    seen = {number for system in both for number in system.seen or ()}
    for number, (source, wanted) in enumerate(references.items()):
        outputs = [system.translations[number] for system in both]
        phrases = (" | ".join(f"{a} → {b}" for a, b in one.phrases) for one in outputs)
        texts = source, wanted[0], *(one.text for one in outputs)
        yield [*texts, round(found.gains[number], 1), number in seen, *phrases]

"""Weighing a whole dictionary against two unrelated corpora, to weed out its wrong pairs."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy import sparse

from bilex_core.arrays import Array
from bilex_core.errors import BilexError, check_range
from bilex_core.progress import Progress, Step, silent
from bilex_core.senses.cooccurrence import UNSEEN, Cooccurrence
from bilex_core.senses.descent import descend
from bilex_core.text.records import Pair

WEIGHTINGS = {"ppmi": "Association (PPMI)", "probability": "Probability, as published"}
KEEP = 0.1  # a pair is kept if it has this share of its word's highest probability

# Two corpora agree only weakly, and least squares then hedges over all candidates. Scaling B's
# PPMI up makes a shared association count for more than one that B lacks.
_GAIN = 4


@dataclass(frozen=True, kw_only=True)
class PruneSettings:
    """words: so many of the commonest headwords are weighed. Time grows with their square.
    steps: at most so many steps of descent.
    weighting: what A and B hold.
    """

    words: int = 2000
    steps: int = 60
    weighting: str = "ppmi"

    def __post_init__(self) -> None:
        check_range("words", self.words, 2, 50_000)
        check_range("steps", self.steps, 1, 1000)
        if self.weighting not in WEIGHTINGS:
            known = " or ".join(WEIGHTINGS)
            raise BilexError(f"{self.weighting!r} is not a weighting. Choose {known}.")


@dataclass(frozen=True, eq=False)
class Weighed:
    """pairs: those that were weighed, as typed, by headword and commonest headword first.
    history: steps by pairs, each pair's probability. Row 0 is the even start.
    losses: by step. They never rise.
    unweighed: pairs that the corpora say nothing of, or that are beyond the limit on words.
    """

    pairs: list[Pair]
    history: Array
    losses: Array
    unweighed: list[Pair]

    def kept(self, share: float = KEEP) -> Array:
        """Which pairs end with at least this share of their word's highest probability."""
        _, word = np.unique([source for source, _ in self.pairs], return_inverse=True)
        best = np.zeros(word.max() + 1)
        np.maximum.at(best, word, self.history[-1])
        return self.history[-1] >= share * best[word]

    def pruned(self, share: float, unweighed: bool) -> list[tuple[str, str, float | None]]:
        """The kept pairs with their probabilities, each word's likeliest first; then, if they are
        wanted, the unweighed ones."""
        place = {word: at for at, word in enumerate(dict.fromkeys(word for word, _ in self.pairs))}
        ends = self.history[-1].tolist()
        rows = [(*self.pairs[at], ends[at]) for at in np.flatnonzero(self.kept(share))]
        rows.sort(key=lambda row: (place[row[0]], -row[2]))
        return [*rows, *((*pair, None) for pair in self.unweighed if unweighed)]


def _matrix(corpus: Cooccurrence, numbers: Array, weighting: str) -> sparse.csr_array:
    """On the scale of the whole corpus. If the block were scaled to sum to 1, B would be thinned
    by every wrong candidate, and T would have to spread over them to match it."""
    cells = corpus.among(numbers).tocoo()
    values = cells.data / corpus.total
    if weighting == "ppmi":
        shares = corpus.totals[numbers] / corpus.total
        values = np.maximum(np.log(values / shares[cells.row] / shares[cells.col]), 0)
    return sparse.csr_array((values, cells.coords), cells.shape)


def _rows(
    source: Cooccurrence, target: Cooccurrence, pairs: list[Pair]
) -> dict[int, dict[int | str, list[Pair]]]:
    """By the corpora's words, since several spellings may stand for one. An unseen translation
    goes by its spelling. A word with no translation in the corpus is left out."""
    numbers = (
        c.numbers(p[side] for p in pairs).tolist() for side, c in enumerate((source, target))
    )
    rows: dict[int, dict[int | str, list[Pair]]] = defaultdict(lambda: defaultdict(list))
    for pair, word, translation in zip(pairs, *numbers, strict=True):
        if word != UNSEEN:
            rows[word][pair[1] if translation == UNSEEN else translation].append(pair)
    return {w: row for w, row in sorted(rows.items()) if any(isinstance(k, int) for k in row)}


def weigh(
    source: Cooccurrence,
    target: Cooccurrence,
    pairs: Iterable[Pair],
    settings: PruneSettings,
    progress: Progress = silent,
) -> Weighed:
    """A covers the headwords, and B their translations. T starts even over each word's entry."""
    pairs = list(dict.fromkeys(pairs))
    rows = dict(islice(_rows(source, target, pairs).items(), settings.words))
    a = _matrix(source, np.array(list(rows), dtype=int), settings.weighting)
    if not a.nnz:
        raise BilexError(
            "No two words of the dictionary stand near each other in the source corpus and have "
            "translations in the target corpus. Check the languages, or use more text."
        )
    near = np.diff(a.indptr) > 0
    a, entries = (
        a[near][:, near],
        [row for row, has in zip(rows.values(), near, strict=True) if has],
    )
    place = {key: at for at, key in enumerate(dict.fromkeys(k for row in entries for k in row))}
    numbers = np.array([UNSEEN if isinstance(key, str) else key for key in place])
    b = _matrix(target, numbers, settings.weighting) * (
        _GAIN if settings.weighting == "ppmi" else 1
    )
    if not b.nnz:
        raise BilexError("No two translations stand near each other in the target corpus.")
    sizes = np.array(list(map(len, entries)))
    columns = [place[key] for row in entries for key in row]
    t = sparse.csr_array((np.repeat(1 / sizes, sizes), columns, np.r_[0, sizes.cumsum()]))
    cells = [spellings for row in entries for spellings in row.values()]
    cell = np.repeat(np.arange(len(cells)), list(map(len, cells)))
    losses, history = [], []
    for step, (loss, shares) in enumerate(islice(descend(a, t, b), settings.steps + 1)):
        progress(Step("Optimising T", step, settings.steps))
        losses.append(loss)
        history.append(shares[cell].astype(np.float32))
    weighed = dict.fromkeys(pair for spellings in cells for pair in spellings)
    rest = [pair for pair in pairs if pair not in weighed]
    return Weighed(list(weighed), np.array(history), np.array(losses), rest)

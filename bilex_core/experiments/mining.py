"""Finding the sentences that translate each other inside comparable document pairs."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from bilex_core.arrays import Array
from bilex_core.errors import BilexError, check_range
from bilex_core.experiments.judging import Opinions, pair_status
from bilex_core.experiments.results import Result
from bilex_core.experiments.sides import Side
from bilex_core.lexicon.result import Lexicon
from bilex_core.progress import Progress, Step, silent
from bilex_core.text.records import Corpus, Pair, Status
from bilex_core.translation.alignment.aligner import AlignSettings, align
from bilex_core.translation.alignment.lexical import linked_tokens
from bilex_core.translation.sequences import Sentences

LISTED = 0.05  # a pair with a lower score is not kept even as a candidate

_CANDIDATES = 3  # of each word of an induced lexicon
_MOST_CELLS = 25_000_000  # sentences times sentences, in one document pair
_SURE = 0.8  # the score of a pair that word pairs are learnt from
_TRUST = 0.8  # the chance that a word's translation does appear in a translated sentence
_OWN_RATE = 0.5  # the document's part in how often a word appears by chance
_SPREAD = 0.3  # of the logarithm of the length ratio
# The log-odds of a pair. Words are not independent, so their evidence counts by half; and each
# word must bring some, or long sentences on one subject would pass for translations.
_SCALE, _BIAS, _STRICT, _LENIENT = 0.5, -3.0, 0.4, 0.1
_SHARES = 0.1, 0.2  # of sentences that pass strictly: from none to all of the lenience
_PRIOR = 10  # sentences' worth of the corpus's share in a document's

Sides = tuple[Side, Side]


@dataclass(frozen=True, kw_only=True)
class MineSettings:
    """threshold: the least score of an accepted pair.
    rounds: after the first, the surest pairs teach further word pairs.
    """

    threshold: float = 0.5
    rounds: int = 2

    def __post_init__(self) -> None:
        check_range("threshold", self.threshold, LISTED, 1)
        check_range("rounds", self.rounds, 1, 10)


class Mined(NamedTuple):
    """`words` are the word pairs that speak most for it."""

    source: str
    target: str
    score: float
    document: str
    words: str


class _Found(NamedTuple):
    """Pairs of sentence numbers, each the other's best, and their scores; the logarithm of the
    usual ratio of lengths; and the share of sentences that passed the strict test.
    """

    pairs: Array
    scores: Array
    ratio: float
    share: float


def lexicon_weights(lexicon: Lexicon) -> dict[Pair, float]:
    """Each word's best candidates in both directions, by how sure the run is of them."""
    weights: dict[Pair, float] = {}
    for side in (0, 1):
        for word, found in lexicon.rows(side=side, top=_CANDIDATES):
            pair = (found.word, word) if side else (word, found.word)
            guess = 1.0 if found.seed else 0.5 / found.rank**2
            weight = guess if found.confidence is None else found.confidence
            weights[pair] = max(weight, weights.get(pair, 0.0))
    return weights


def _links(sides: Sides, weights: Mapping[Pair, float]) -> sparse.csr_array:
    """Source words by target words. Numbers and names that are written alike need no entry."""
    source, target = (side.entries([pair[n] for pair in weights]) for n, side in enumerate(sides))
    links = source.T @ sparse.diags_array(np.array([*weights.values()], dtype=float)) @ target
    left, right = (side.content.index for side in sides)
    same = np.array([(n, right[word]) for word, n in left.items() if word in right], dtype=int)
    alike = sparse.csr_array((np.ones(len(same)), same.reshape(-1, 2).T), links.shape)
    return sparse.csr_array(links.minimum(1).maximum(alike))


def _learnt(sides: Sides, pairs: Array) -> sparse.csr_array:
    """From the words that align in these sentence pairs. One link proves nothing: it would only
    vouch for its own pair.
    """
    own = [
        Sentences.of(side.content[n] for n in at) for side, at in zip(sides, pairs.T, strict=True)
    ]
    links = align(own[0], own[1], AlignSettings(model="ibm1")).links("intersection")
    words, totals = [], []
    for side, text, ends in zip(sides, own, linked_tokens(own[0], own[1], links), strict=True):
        tokens = np.array([side.content.index[word] for word in text.words])[text.tokens]
        words.append(tokens[ends])
        totals.append(np.bincount(tokens, minlength=len(side.content.words)))
    counts = sparse.coo_array((np.ones(len(words[0])), words), [*map(len, totals)])
    counts.sum_duplicates()
    counts.data = (counts.data - 1) / np.sqrt(totals[0][counts.row] * totals[1][counts.col])
    return counts.tocsr()


def _evidence(
    given: sparse.csr_array, other: sparse.csr_array, links: sparse.csr_array, rates: Array
) -> Array:
    """Sentences by sentences: the log-likelihood ratio of what becomes of `given`'s words.

    A word's translation is there, which chance explains less the rarer it is, or it is missing.
    """
    words = np.unique(given.indices)
    own = links[words]
    found = (other @ own.T).minimum(1).tocoo()
    trust = _TRUST * own.sum(axis=1).clip(max=1)
    here = np.bincount(found.col, found.data, len(words)) / (other.shape[0] + 5)
    chance = (_OWN_RATE * here + (1 - _OWN_RATE) * (own @ rates)).clip(1e-6, 1)
    found.data = np.log1p(_TRUST * found.data / (chance * (1 - trust))[found.col])
    present = given[:, words]
    return (present @ found.T).toarray() + (present @ np.log1p(-trust))[:, None]


def _chances(log_odds: Array) -> Array:
    """Of each pair, against its rivals in its row and column, and against none."""
    odds = np.exp(log_odds.clip(max=200))
    return odds / (1 + odds.sum(axis=1, keepdims=True) + odds.sum(axis=0) - odds)


def _scores(
    sides: Sides, links: tuple[sparse.csr_array, ...], spans: list[slice], found: _Found
) -> tuple[Array, float]:
    """The chance of each pair of a document's sentences, and how many pass the strict test.

    Sentences that state one fact share many words too. So where few pairs pass that test, in the
    document and in the corpus, the texts are hardly translations, and it stays the only one.
    """
    source, target = (side.present[span] for side, span in zip(sides, spans, strict=True))
    evidence = _evidence(source, target, links[0], sides[1].rates)
    evidence += _evidence(target, source, links[1], sides[0].rates).T
    rows, columns = (np.log(s.characters[span]) for s, span in zip(sides, spans, strict=True))
    misfit = np.log1p(((columns - rows[:, None] - found.ratio) / _SPREAD) ** 2 / 4) * 2.5
    words = source.sum(axis=1)[:, None] + target.sum(axis=1)
    log_odds = np.where(evidence > 0, _SCALE * evidence - misfit + _BIAS, -np.inf)
    passed = float(_chances(log_odds - _STRICT * words).sum())
    share = (passed + _PRIOR * found.share) / (min(evidence.shape) + _PRIOR)
    return _chances(log_odds - np.interp(share, _SHARES, (_STRICT, _LENIENT)) * words), passed


def _spans(sides: Sides) -> Iterator[tuple[int, list[slice], int]]:
    for number in range(len(sides[0].starts) - 1):
        spans = [slice(*side.starts[number : number + 2].tolist()) for side in sides]
        yield number, spans, (spans[0].stop - spans[0].start) * (spans[1].stop - spans[1].start)


def _round(
    sides: Sides, links: sparse.csr_array, last: _Found, stage: str, progress: Progress
) -> _Found:
    both, pairs, scores = (links, links.T.tocsr()), [np.zeros((0, 2), dtype=int)], [np.zeros(0)]
    passed, possible = 0.0, 0
    for number, spans, cells in _spans(sides):
        progress(Step(stage, number, len(sides[0].starts) - 1))
        if 0 < cells <= _MOST_CELLS:
            chances, own = _scores(sides, both, spans, last)
            passed, possible = passed + own, possible + min(chances.shape)
            best, rows = chances.argmax(axis=1), np.arange(len(chances))
            rows = rows[(chances.argmax(axis=0)[best] == rows) & (chances[rows, best] >= LISTED)]
            pairs.append(np.stack([rows + spans[0].start, best[rows] + spans[1].start], axis=1))
            scores.append(chances[rows, best[rows]])
    return _Found(
        np.concatenate(pairs), np.concatenate(scores), last.ratio, passed / max(possible, 1)
    )


def find_pairs(
    sides: Sides, weights: Mapping[Pair, float], rounds: int, progress: Progress = silent
) -> tuple[Array, Array, sparse.csr_array]:
    """Pairs of sentence numbers, their scores, and the word links that the last round had."""
    given = links = _links(sides, weights)
    logs = [np.log(side.characters) for side in sides]
    found = _Found(np.zeros(0), np.zeros(0), float(np.median(logs[1]) - np.median(logs[0])), 0.0)
    for number in range(1, rounds + 1):
        found = _round(sides, links, found, f"Comparing sentences, round {number}", progress)
        if number < rounds and len(sure := found.pairs[found.scores >= _SURE]):
            links = given.maximum(_learnt(sides, sure))
            found = found._replace(
                ratio=float(np.median(logs[1][sure[:, 1]] - logs[0][sure[:, 0]]))
            )
    return found.pairs, found.scores, links


def _clues(sides: Sides, links: sparse.csr_array, pairs: Array, most: int = 6) -> Iterator[str]:
    strong = links.multiply(links >= 0.2).tocsr()
    for row, column in pairs.tolist():
        source, target = (
            dict.fromkeys(s.content[n]) for s, n in zip(sides, (row, column), strict=True)
        )
        found = []
        for word in source:
            at = sides[0].content.index[word]
            linked = strong.indices[strong.indptr[at] : strong.indptr[at + 1]].tolist()
            others = (sides[1].content.words[n] for n in linked)
            found += [(sides[0].rates[at], f"{word}–{o}") for o in others if o in target][:1]
        yield ", ".join(clue for _, clue in sorted(found)[:most])


def mine(
    corpus: Corpus,
    weights: Mapping[Pair, float],
    tokenized: bool,
    settings: MineSettings,
    progress: Progress = silent,
) -> Result:
    """`weights` has word pairs, each with the chance that it is right. The order of the
    sentences plays no part. `details` has every candidate as `pairs`, best first.
    """
    source, target = (
        Side.of(corpus.texts(side), language, tokenized, progress)
        for side, language in enumerate(corpus.languages)
    )
    sides, notes = (source, target), []
    cells = [count for _, _, count in _spans(sides)]
    if not any(cells):
        raise BilexError("No document has text in both languages. Mining takes document pairs.")
    if huge := [d.id for d, n in zip(corpus.documents, cells, strict=True) if n > _MOST_CELLS]:
        notes.append(
            f"Documents left out for having over {_MOST_CELLS:,} pairs of sentences: "
            f"{len(huge):,}, such as {huge[0]}. Split them."
        )
    pairs, scores, links = find_pairs(sides, weights, settings.rounds, progress)
    documents = np.searchsorted(source.starts, pairs[:, 0], "right") - 1
    found = [
        Mined(source.texts[a], target.texts[b], round(score, 4), corpus.documents[d].id, words)
        for (a, b), score, d, words in zip(
            pairs.tolist(), scores.tolist(), documents, _clues(sides, links, pairs), strict=True
        )
        if source.texts[a] != target.texts[b]
    ]
    return Result(
        kind="mining",
        languages=corpus.languages,
        tokenized=tokenized,
        settings=asdict(settings),
        notes=notes,
        details={
            "sentences": [len(side.texts) for side in sides],
            "pairs": sorted(found, key=lambda pair: -pair.score),
        },
    )


def candidates(result: Result) -> list[Mined]:
    return [Mined(*row) for row in result.details["pairs"]]


def is_taken(pair: Mined, threshold: float, status: Status) -> bool:
    """A person's check overrides the score. A pair that people dispute stays out."""
    return pair.score >= threshold if status is Status.OPEN else status is Status.ACCEPTED


def accepted(pairs: Iterable[Mined], threshold: float, said: Opinions) -> list[Mined]:
    return [p for p in pairs if is_taken(p, threshold, pair_status(said.get(p[:2], {})))]

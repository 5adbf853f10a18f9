"""The default method: MCCA whose edge weights add other signals to the likelihood ratio.

It runs in two parts. `bootstrap` grows a matching from the corpus alone; it is slow, and a seed
edit leaves it valid. Since it never saw the seeds, they are honest test cases for it: `refine`
fits the weights and the confidence on them, then fixes them in the matching for the last rounds.
"""

from dataclasses import dataclass

import numpy as np

from bilex_core.arrays import Array
from bilex_core.errors import BilexError
from bilex_core.lexicon import reranker
from bilex_core.lexicon.cca import fit_cca
from bilex_core.lexicon.edges import Edges, shortlist
from bilex_core.lexicon.evidence import Evidence, column
from bilex_core.lexicon.matching import NO_PAIRS, match_edges, one_to_one
from bilex_core.lexicon.outcome import Outcome, Ranking, Round
from bilex_core.lexicon.settings import SIGNALS, SUPERVISED, UNSUPERVISED, MatchSettings
from bilex_core.lexicon.similarity import Similarity
from bilex_core.progress import Progress, Step, silent

_GROWTH = (0.3, 0.5, 0.7, 0.85)  # of the final coverage, round by round
_NEW_SHORTLIST = 1  # the round after which the supervised signals add their candidates
_SHORTLIST = 40
_REJECTION = 50  # log-odds taken from a rejected pair, so that every other candidate beats it


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """Candidate edges, each signal's value on them, and the rounds that led there."""

    evidence: Evidence
    edges: Edges
    columns: dict[str, Array]
    rounds: list[Round]


def default_weights(settings: MatchSettings) -> Array:
    return np.array([SIGNALS[name].weight for name in settings.signals])


def needs_seeds(settings: MatchSettings) -> bool:
    """Whether these signals can find nothing without some word pairs to start from."""
    return not set(settings.signals) & set(UNSUPERVISED)


def shortlist_size(settings: MatchSettings) -> int:
    return max(settings.top, _SHORTLIST)


def _shortlist(evidence: Evidence, similarities: dict[str, Similarity], size: int) -> Edges:
    def scores(rows: slice) -> Array:
        total = np.zeros((rows.stop - rows.start, evidence.shape[1]), dtype=np.float32)
        for name, similarity in similarities.items():
            if name != "class":
                # Spelling is halved because the correction for hubs later doubles the others.
                total += SIGNALS[name].weight / (1 + (name == "spelling")) * similarity.block(rows)
        return total

    return shortlist(scores, evidence.shape, size)


def _e_step(edges: Edges, scores: Array, coverage: float, seeds: Array) -> Array:
    """Match on the scores, less prior odds that leave `coverage` of the words a positive edge."""
    best = np.sort(edges.best(scores, 1)[0][:, 0])[::-1]
    threshold = best[max(round(coverage * min(edges.shape)), 1) - 1] - 1e-3
    return match_edges(edges, scores - threshold, one_to_one(seeds))


def _m_step(
    evidence: Evidence, pairs: Array, signals: list[str], settings: MatchSettings
) -> tuple[Round, dict[str, Similarity]]:
    canonical = fit_cca(evidence.features[0], evidence.features[1], pairs, settings.regularisation)
    similarities = {name: evidence.supervised(name, pairs, canonical) for name in signals}
    return Round.of(pairs, canonical), similarities


def _columns(similarities: dict[str, Similarity], edges: Edges) -> dict[str, Array]:
    return {name: column(name, similarity, edges) for name, similarity in similarities.items()}


def bootstrap(
    evidence: Evidence,
    settings: MatchSettings,
    start: Array = NO_PAIRS,
    progress: Progress = silent,
) -> Bootstrap:
    """Grow a matching. `start` is for signals that `needs_seeds`, and for unpaired corpora."""
    signals, weights = settings.signals, default_weights(settings)
    supervised = [name for name in signals if name in SUPERVISED]
    similarities = {n: evidence.unsupervised(n) for n in signals if n in (*UNSUPERVISED, "class")}
    if needs_seeds(settings) and not len(start):
        raise BilexError(
            f"The method {settings.method} needs seeds that are in the corpus. Add some, or "
            f"add a signal that works without them: {', '.join(UNSUPERVISED)}."
        )
    if len(start) and supervised:
        similarities |= _m_step(evidence, start, supervised, settings)[1]
    edges = _shortlist(evidence, similarities, shortlist_size(settings))
    columns = _columns(similarities, edges)
    rounds = []
    for number, growth in enumerate(_GROWTH):
        progress(Step("Matching", number + 1, len(_GROWTH) + 1))
        scores = evidence.table(edges, columns, signals) @ weights
        pairs = _e_step(edges, scores, growth * settings.coverage, start)
        fitted, learned = _m_step(evidence, pairs, supervised, settings)
        rounds.append(fitted)
        similarities |= learned
        if number == _NEW_SHORTLIST and learned:
            edges = _shortlist(evidence, similarities, shortlist_size(settings))
            learned = similarities
        columns |= _columns(learned, edges)
    progress(Step("Matching", len(_GROWTH) + 1, len(_GROWTH) + 1))
    return Bootstrap(evidence, edges, columns, rounds)


def refine(
    start: Bootstrap,
    seeds: Array,
    held_back: Array,
    settings: MatchSettings,
    rejected: Array = NO_PAIRS,
    spread: float = reranker.SEED_SPREAD,
) -> Outcome:
    """Finish with the seeds. `held_back` are those of them that `start` has not seen."""
    evidence, edges, columns = start.evidence, start.edges, dict(start.columns)
    signals, defaults = settings.signals, default_weights(settings)
    table = evidence.table(edges, columns, signals)
    weights = reranker.fit_weights(edges.source, table, edges.among(held_back), defaults, spread)
    calibration = reranker.calibrate(edges, table, held_back, defaults, rejected, spread)
    penalty = _REJECTION * edges.among(rejected)
    # Passages stay as they are: a few seeds hardly move them, and they cost the most.
    supervised = [name for name in signals if name in SUPERVISED and name != "passages"]
    rounds = list(start.rounds)
    for _ in range(settings.rounds):
        matching = _e_step(edges, table @ weights - penalty, settings.coverage, seeds)
        pairs = np.unique(np.vstack([matching, seeds]), axis=0)
        fitted, learned = _m_step(evidence, pairs, supervised, settings)
        rounds.append(Round(matching, fitted.correlations, fitted.points))
        columns |= _columns(learned, edges)
        table = evidence.table(edges, columns, signals)
    backward, order = edges.reversed
    mirrored = {name: values[order] for name, values in columns.items()}
    backward_table = evidence.table(backward, mirrored, signals, 1)
    rankings = (
        _rank(edges, table, weights, penalty, settings.top),
        _rank(backward, backward_table, weights, penalty[order], settings.top),
    )
    scores = table @ weights - penalty
    matching = _e_step(edges, scores, settings.coverage, seeds)
    matching_score = edges.look_up(reranker.probabilities(edges, scores), matching)
    return Outcome(rankings, matching, matching_score, rounds, weights, calibration)


def _rank(edges: Edges, table: Array, weights: Array, penalty: Array, top: int) -> Ranking:
    scores = table @ weights - penalty
    probability = reranker.probabilities(edges, scores)
    _, edge = edges.best(scores, top)
    sizes = np.maximum(np.diff(edges.offsets), 1)
    usual = np.column_stack([np.bincount(edges.source, c, len(sizes)) / sizes for c in table.T])
    return Ranking(
        candidate=np.where(edge >= 0, edges.target[edge], -1),
        score=probability[edge].astype(np.float32),
        parts=((table[edge] - usual[:, None, :]) * weights).astype(np.float16),
    )

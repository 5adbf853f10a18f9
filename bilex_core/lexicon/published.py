"""Published methods that use the topic model alone: the paper's MCCA, TI+Cue and cosine."""

import numpy as np

from bilex_core.arrays import Array
from bilex_core.lexicon.cca import fit_cca
from bilex_core.lexicon.edges import shortlist
from bilex_core.lexicon.matching import NO_PAIRS, match_dense, match_edges, one_to_one
from bilex_core.lexicon.outcome import Outcome, Ranking, Round
from bilex_core.lexicon.settings import MatchSettings
from bilex_core.lexicon.similarity import DenseDot
from bilex_core.lexicon.vectors import unit
from bilex_core.progress import Progress, Step, silent
from bilex_core.topics.model import TopicModel

_MATCHED_WORDS = 4000  # the commonest, a side: the exact E-step is cubic in them
_TI_SHARE = 0.1


def _rank(similarity: DenseDot, top: int) -> Ranking:
    edges = shortlist(similarity.block, similarity.shape, top)
    score, edge = edges.best(similarity.on(edges), top)
    candidate = np.where(edge >= 0, edges.target[edge], -1)
    return Ranking(candidate, np.where(edge >= 0, score, 0), np.zeros((*edge.shape, 0), np.float16))


def _match(similarity: DenseDot, seeds: Array) -> Array:
    edges = shortlist(similarity.block, similarity.shape, 10)
    return match_edges(edges, similarity.on(edges), one_to_one(seeds))


def _cosine(model: TopicModel, side: int) -> DenseDot:
    return DenseDot(unit(model.phi(side)), unit(model.phi(1 - side)))


def _ti_cue(model: TopicModel, side: int) -> DenseDot:
    """0.1 × the cosine of TF-ITF vectors, plus 0.9 × P(candidate | word) through the topics."""
    weighted = []
    for counts in (model.word_topic[side].toarray(), model.word_topic[1 - side].toarray()):
        rarity = np.log(model.topics / (1 + (counts > 0).sum(axis=1, keepdims=True)))
        weighted.append(unit(counts / np.maximum(counts.sum(axis=0), 1) * rarity))
    phi = model.phi(side)
    cue = phi / phi.sum(axis=1, keepdims=True)
    return DenseDot(
        np.hstack([_TI_SHARE * weighted[0], (1 - _TI_SHARE) * cue]),
        np.hstack([weighted[1], model.phi(1 - side)]),
    )


def baseline(model: TopicModel, seeds: Array, settings: MatchSettings) -> Outcome:
    similarity = _cosine if settings.method == "cosine" else _ti_cue
    forward, backward = similarity(model, 0), similarity(model, 1)
    rankings = _rank(forward, settings.top), _rank(backward, settings.top)
    matching = _match(forward, seeds)
    return Outcome(rankings, matching, forward.of(matching), [], np.empty(0), None)


def mcca(
    source: Array,
    target: Array,
    seeds: Array,
    settings: MatchSettings,
    progress: Progress = silent,
) -> Outcome:
    """Hard EM on two feature tables, with the likelihood ratio as the only edge weight.

    Each round keeps more of the matching's heaviest pairs, as Haghighi et al. (2008) do. With no
    seeds, the features must be comparable, and it starts from their best matching by cosine.
    """
    fixed = one_to_one(seeds)
    matching = fixed if len(fixed) else _match(DenseDot(unit(source), unit(target)), NO_PAIRS)
    words = min(len(source), _MATCHED_WORDS)
    most = settings.coverage * min(words, len(target))
    rounds = []
    for number in range(1, settings.rounds + 1):
        progress(Step("Matching", number - 1, settings.rounds))
        pairs = np.unique(np.vstack([matching, seeds]), axis=0)
        canonical = fit_cca(source, target, pairs, settings.regularisation)
        rounds.append(Round.of(matching, canonical))
        weights = canonical.edge_weights()
        found = match_dense(weights.block(slice(0, words))[:, :_MATCHED_WORDS], fixed)
        if len(found):
            matching = found[: len(fixed) + max(round(most * number / settings.rounds), 1)]
    progress(Step("Matching", settings.rounds, settings.rounds))
    rankings = _rank(weights, settings.top), _rank(weights.reversed(), settings.top)
    return Outcome(rankings, matching, weights.of(matching), rounds, np.empty(0), None)

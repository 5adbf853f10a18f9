"""From a topic model and seeds to a lexicon, by the method that the settings name."""

from collections.abc import Iterable
from typing import NamedTuple

from bilex_core.errors import BilexError
from bilex_core.lexicon import mcca, published, reranker
from bilex_core.lexicon.evidence import Evidence
from bilex_core.lexicon.matching import listed
from bilex_core.lexicon.result import Lexicon, number_pairs
from bilex_core.lexicon.settings import MatchSettings
from bilex_core.progress import Progress, Step, silent
from bilex_core.text.records import Pair
from bilex_core.topics.model import TopicModel


class Feedback(NamedTuple):
    """What review has found, as typed."""

    accepted: tuple[Pair, ...] = ()
    rejected: tuple[Pair, ...] = ()


NO_FEEDBACK = Feedback()


def reusable(settings: MatchSettings) -> bool:
    """Whether the method has a slow part that `prepare` can do once for any seeds."""
    return bool(settings.signals) and not mcca.needs_seeds(settings)


def _evidence(model: TopicModel, progress: Progress) -> Evidence:
    progress(Step("Building word vectors", 0, 1))
    return Evidence.gather(model)


def prepare(
    model: TopicModel, settings: MatchSettings, progress: Progress = silent
) -> mcca.Bootstrap:
    return mcca.bootstrap(_evidence(model, progress), settings, progress=progress)


def induce(
    model: TopicModel,
    seeds: Iterable[Pair],
    settings: MatchSettings,
    progress: Progress = silent,
    prepared: mcca.Bootstrap | None = None,
    feedback: Feedback = NO_FEEDBACK,
) -> Lexicon:
    """Match. Seeds outside the vocabulary are left out.

    Accepted pairs join the seeds. A rejected pair is not proposed, even if it is a seed.
    """
    if not model.paired_documents and not (settings.signals and mcca.needs_seeds(settings)):
        raise BilexError(
            "No document has words in both languages, so nothing ties the two sides together. "
            "Add document pairs, or give seeds and use the method contexts+cca."
        )
    typed = tuple(seeds)
    pairs, _ = number_pairs(model.vocabularies, typed + feedback.accepted)
    rejected, _ = number_pairs(model.vocabularies, feedback.rejected)
    pairs = pairs[~listed(pairs, rejected)]
    spread = reranker.REVIEW_SPREAD if feedback.accepted else reranker.SEED_SPREAD
    if reusable(settings):
        start = prepared or prepare(model, settings, progress)
        outcome = mcca.refine(start, pairs, pairs, settings, rejected, spread)
    elif settings.signals:
        # Half of the seeds start the matching, and the other half stay unseen to test it.
        start = mcca.bootstrap(_evidence(model, progress), settings, pairs[::2], progress)
        outcome = mcca.refine(start, pairs, pairs[1::2], settings, rejected, spread)
    elif settings.method == "mcca-paper":
        outcome = published.mcca(model.phi(0), model.phi(1), pairs, settings, progress)
    else:
        outcome = published.baseline(model, pairs, settings)
    return Lexicon(model, settings, typed, pairs, outcome.without(rejected))

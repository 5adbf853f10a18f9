"""The default score: a log-linear model of what the target corpus and the dictionary know.

The published distances compare a sentence's A with a corpus's B, whose cells are far smaller, so
they mostly reward common words. This asks how much more often than chance the words meet.
"""

from collections.abc import Mapping

import numpy as np

from bilex_core.arrays import Array
from bilex_core.senses.cooccurrence import UNSEEN
from bilex_core.senses.scene import Scene

# Fitted by benchmarks/sense_weights.py. The last two have a value for each context word.
WEIGHTS = {
    "frequency": 0.45,
    "ambiguity": -0.6,
    "kinship": 3.6,
    "association": 0.28,
    "likeness": 2.1,
}


def terms(scene: Scene, ambiguity: Mapping[str, int]) -> dict[str, Array]:
    """Each term by candidate, or by candidate and context word. See docs/senses.md."""
    corpus, targets, place = scene.corpus, scene.targets, scene.place
    seen = targets != UNSEEN
    totals, vectors = corpus.totals[targets] * seen, corpus.vectors[targets] * seen[:, None]
    # A candidate is no evidence for itself, or for a rival.
    links = scene.links * ~np.isin(np.arange(len(targets)), place)
    nearness = scene.steps**-0.5
    expected = np.outer(totals[place], links @ totals) / corpus.total
    mix = links * np.sqrt(corpus.frequency(targets))
    mix /= np.maximum(mix.sum(axis=1, keepdims=True), 1)
    rivals = place[:, None] != place
    return {
        "frequency": np.log(corpus.frequency(scene.numbers) + 0.1),
        "ambiguity": np.log([max(ambiguity[candidate], 1) for candidate in scene.candidates]),
        "kinship": (vectors[place] @ vectors[place].T * rivals).sum(axis=1)
        / max(len(place) - 1, 1),
        "association": np.log((scene.counts[place] @ links.T + 1) / (expected + 1)) * nearness,
        "likeness": vectors[place] @ (mix @ vectors).T * nearness,
    }


def log_odds(scene: Scene, ambiguity: Mapping[str, int]) -> tuple[Array, Array]:
    """What speaks for each candidate before the context, and what each context word adds."""
    weighted = [WEIGHTS[name] * values for name, values in terms(scene, ambiguity).items()]
    return np.sum(weighted[:-2], axis=0), np.sum(weighted[-2:], axis=0)

"""Tuning the default selector's weights."""

from collections.abc import Sequence
from dataclasses import replace

from bilex_core.arrays import Array
from bilex_core.progress import Progress
from bilex_core.text.trees import Parse, Tree
from bilex_core.translation import mert
from bilex_core.translation.example import features
from bilex_core.translation.example.model import MAX_BUNSETSU, ExampleModel
from bilex_core.translation.example.selectors import Selection

_CANDIDATES = 40  # of each sentence, in each round


def tune(
    model: ExampleModel,
    references: Sequence[tuple[Parse, Sequence[str]]],
    rounds: int,
    progress: Progress,
) -> ExampleModel:
    every = ((Tree.of(parse), own) for parse, own in references)
    used = [(tree, own) for tree, own in every if len(tree) <= MAX_BUNSETSU]

    def translate(number: int, weights: Array) -> mert.Candidates:
        selection = Selection(model, used[number][0], weights=weights)
        return [(selection.words(d), selection.values(d)) for d in selection.best(_CANDIDATES)]

    wanted = [list(map(model.target.words, own)) for _, own in used]
    start, seed = features.named(model.weights), model.settings.alignment.seed
    tuned = mert.tune(
        translate, wanted, start, "untranslated", rounds, seed, progress, threaded=False
    )
    return replace(model, weights=tuned.weights, tuning=tuned.curve)

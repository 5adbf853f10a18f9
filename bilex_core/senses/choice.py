"""Choosing a translation for a word in a sentence, by each method."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from bilex_core.arrays import Array
from bilex_core.errors import BilexError
from bilex_core.senses import association, dagan_itai
from bilex_core.senses.cooccurrence import UNSEEN, Cooccurrence
from bilex_core.senses.dictionary import Dictionary, Word
from bilex_core.senses.matrices import DISTANCES, winner
from bilex_core.senses.scene import Scene

METHODS = {
    "default": "Default",
    "pat": "pat",
    "squ": "squ",
    "dagan-itai": "Dagan-Itai",
    "commonest": "Commonest",
}


@dataclass(frozen=True, eq=False)
class Choice:
    """values: by candidate, a probability, a distance, a bound or a count, as the method has it.
    merit: the same so that higher is better, and precise enough to compare.
    support: candidates by `context`, what each word does for each. Higher is better.
    prior: for the default score, what speaks for each candidate without them.
    word: None if it is unresolved, and `reason` then says why.
    """

    candidates: tuple[str, ...]
    values: Array
    merit: Array
    context: list[str]
    support: Array
    prior: Array | None
    word: str | None
    reason: str


def check_method(method: str) -> None:
    if method not in METHODS:
        raise BilexError(f"{method!r} is not a distance. Choose one of {', '.join(METHODS)}.")


def set_scene(
    corpus: Cooccurrence, dictionary: Dictionary, word: str, sentence: str, at: Word | None
) -> Scene:
    """`at` is where the word stands. With None, it is taken to stand in the middle."""
    if not (candidates := dictionary.candidates(word)):
        raise BilexError(f"The dictionary has no candidates for {word or 'an empty word'}.")
    start, end = (at.start, at.end) if at else (len(sentence) // 2,) * 2
    words = dictionary.words(sentence)
    before = [other for other in words if other.end <= start or (not at and other.start < start)]
    after = [other for other in words if other.start >= end]
    return Scene.of(corpus, word, candidates, before, after)


def _measure(
    scene: Scene, dictionary: Dictionary, method: str
) -> tuple[Array, Array, Array, Array | None]:
    """Values, merit, support and prior."""
    if method in DISTANCES:
        trial = scene.local.trial(method)
        return trial.distance, -trial.change, trial.parts.mean(axis=0) - trial.parts, None
    if method == "dagan-itai":
        bounds = dagan_itai.bounds(scene)
        best = bounds.max(axis=1) if bounds.size else np.zeros(len(bounds))
        return best, best, bounds, None
    if method == "commonest":
        counts = scene.corpus.frequency(scene.numbers)
        return counts, counts, np.zeros((len(counts), 0)), None
    prior, parts = association.log_odds(scene, dictionary.ambiguity)
    total = prior + parts.sum(axis=1)
    return softmax(total), total, parts - parts.mean(axis=0), prior - prior.mean()


def _reason(scene: Scene, method: str, merit: Array, heard: int) -> str:
    """Why there is no choice, or nothing if there is one."""
    if len(scene.candidates) == 1:
        return ""
    if (scene.numbers == UNSEEN).all():
        return f"The corpus has none of the candidates for {scene.word}."
    if not heard and method != "commonest":
        where = "The context has" if not scene.context else "The window has"
        return f"{where} no known word: none with a translation that is in the corpus."
    if method == "dagan-itai" and merit.max() <= dagan_itai.THRESHOLD:
        return "No word pair is clearly commoner than its rival."
    return "The best candidates tie." if winner(merit) is None else ""


def choose(scene: Scene, dictionary: Dictionary, method: str = "default") -> Choice:
    check_method(method)
    values, merit, support, prior = _measure(scene, dictionary, method)
    heard = {"default": [word.text for word in scene.context], "commonest": []}
    context = heard[method] if method in heard else scene.local.sources[1:]
    reason = _reason(scene, method, merit, len(context))
    word = None if reason else scene.candidates[int(np.argmax(merit))]
    return Choice(scene.candidates, values, merit, context, support, prior, word, reason)

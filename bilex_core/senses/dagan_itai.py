"""Dagan and Itai's method (1994): trust the one word pair whose counts are clearly lopsided.

They take the pairs from a parse. Here every word of the window forms one with the ambiguous word.
"""

import numpy as np

from bilex_core.arrays import Array
from bilex_core.senses.scene import Scene

THRESHOLD = 0.2  # that the bound must pass, or the word stays unresolved
_Z = 1.282  # one-sided, 90%


def bounds(scene: Scene) -> Array:
    """Candidates by words of the window: a lower confidence bound on the log of the ratio between
    the candidate's commonest pair with a translation of that word, and its best rival's.
    """
    rows = scene.counts[scene.place]
    first = np.zeros((len(rows), int(scene.in_window.sum())))
    for at, links in enumerate(scene.links[scene.in_window]):
        first[:, at] = rows[:, links > 0].max(axis=1)
    second = np.array([np.delete(first, at, 0).max(axis=0, initial=0) for at in range(len(first))])
    smoothing = 0.5 * ((first == 0) | (second == 0))
    first, second = first + smoothing, second + smoothing
    return np.log(first / second) - _Z * np.sqrt(1 / first + 1 / second)

"""A sentence's decompositions side by side: each one's best derivation, or why it has none."""

import math
from typing import NamedTuple

from bilex_core.translation.example import subtrees as s
from bilex_core.translation.example.search import Derivation
from bilex_core.translation.example.selectors import Selection

Decomposition = tuple[s.Subtree, ...]

_ALL = 6  # bunsetsu, up to which every decomposition is tried
_SEARCHED = 100  # derivations, in which those of a larger tree are looked for


class Attempt(NamedTuple):
    """`failures` has the reason for each subtree that has no example."""

    decomposition: Decomposition
    derivation: Derivation | None
    failures: dict[s.Subtree, str]


def product(derivation: Derivation) -> float:
    """The paper's P(d)."""
    return math.prod(choice.example.probability for choice in derivation.choices)


def why_not(selection: Selection, subtree: s.Subtree) -> str | None:
    model = selection.model
    if len(subtree) > model.settings.largest:
        return f"Examples have at most {model.settings.largest} bunsetsu."
    if selection.examples(subtree):
        return None
    if rivals := model.index.rivals(s.key(selection.tree, subtree)):
        return (
            f"Seen {rivals.tangled:,} times, but its translation never came apart from the rest."
        ).replace(" 1 times", " once")
    return "No sentence has this subtree: count(*, s) = 0, so P(t|s) is undefined."


def attempt(selection: Selection, decomposition: Decomposition) -> Attempt:
    failures = {part: why for part in decomposition if (why := why_not(selection, part))}
    best = None if failures else selection.best(only=decomposition)[0]
    return Attempt(decomposition, best, failures)


def attempts(selection: Selection) -> list[Attempt]:
    """Best first. For a large tree: those of the best derivations, and the two extremes."""
    tree = selection.tree
    if len(tree) <= _ALL:
        tried = list(s.decompositions(tree))
    else:
        tried = [derivation.decomposition for derivation in selection.best(_SEARCHED)]
        tried += [s.decomposition(tree, ()), s.decomposition(tree, range(len(tree)))]
    found = (attempt(selection, decomposition) for decomposition in dict.fromkeys(tried))
    return sorted(found, key=lambda one: -one.derivation.score if one.derivation else math.inf)

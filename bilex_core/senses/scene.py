"""One word in one sentence, in the numbers of the target corpus."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bilex_core.arrays import Array
from bilex_core.senses.cooccurrence import UNSEEN, Cooccurrence
from bilex_core.senses.dictionary import Word
from bilex_core.senses.matrices import Local

_REACH = 25  # content words on either side that the default score hears, if the window is less


@dataclass(frozen=True, eq=False)
class Scene:
    """candidates: of several spellings of one word, the corpus's own or else the first.
    targets: the corpus's number of each candidate, then of the context's other translations.
    context: the sentence's other words that have a translation in the corpus.
    links: context words by targets, 1 for a translation.
    steps: how many content words away each context word is.
    """

    corpus: Cooccurrence
    word: str
    candidates: tuple[str, ...]
    targets: Array
    context: list[Word]
    links: Array
    steps: Array

    @classmethod
    def of(
        cls,
        corpus: Cooccurrence,
        word: str,
        candidates: tuple[str, ...],
        before: Sequence[Word],
        after: Sequence[Word],
    ) -> "Scene":
        reach = max(corpus.window, _REACH)
        near = [*reversed([*enumerate(before[::-1][:reach], 1)]), *enumerate(after[:reach], 1)]
        typed = [*candidates, *(t for _, other in near for t in other.translations)]
        number = dict(zip(typed, corpus.numbers(typed).tolist(), strict=True))
        # An unseen candidate keeps a place of its own, under its spelling.
        spellings: dict[int | str, str] = {}
        for candidate in candidates:
            key = candidate if number[candidate] == UNSEEN else number[candidate]
            if key not in spellings or corpus.vocabulary.index.get(candidate) == key:
                spellings[key] = candidate
        known = [{number[t] for t in other.translations} - {UNSEEN} for _, other in near]
        others = sorted(set().union(*known))
        places = {key: at for at, key in enumerate(dict.fromkeys([*spellings, *others]))}
        rows = [row for row, found in enumerate(known) if found]
        links = np.zeros((len(rows), len(places)))
        for at, row in enumerate(rows):
            links[at, [places[key] for key in known[row]]] = 1
        return cls(
            corpus,
            word,
            tuple(spellings.values()),
            np.array([UNSEEN if isinstance(key, str) else key for key in places]),
            [near[row][1] for row in rows],
            links,
            np.array([near[row][0] for row in rows], dtype=int),
        )

    @property
    def place(self) -> Array:
        """Where the candidates stand in `targets`."""
        return np.arange(len(self.candidates))

    @property
    def numbers(self) -> Array:
        """The corpus's number of each candidate."""
        return self.targets[self.place]

    @cached_property
    def counts(self) -> Array:
        """Co-occurrences among the targets."""
        return self.corpus.among(self.targets).toarray()

    @cached_property
    def in_window(self) -> Array:
        return self.steps <= self.corpus.window

    @cached_property
    def local(self) -> Local:
        """As in the paper, A links all words of the window alike, and T spreads each evenly."""
        links = self.links[self.in_window]
        a = 1 - np.eye(len(links) + 1)
        b = self.counts / self.corpus.total
        outside = {
            "pat": float(self.corpus.counts.nnz - np.count_nonzero(b)),
            "squ": self.corpus.squares - float(np.square(b).sum()),
        }
        others = self.targets[len(self.candidates) :]
        names = [*self.candidates, *(self.corpus.vocabulary.words[number] for number in others)]
        near = [
            word.text for word, inside in zip(self.context, self.in_window, strict=True) if inside
        ]
        t = links / links.sum(axis=1, keepdims=True)
        return Local([self.word, *near], names, a / max(a.sum(), 1), t, b, self.place, outside)

"""What each signal knows about a corpus, and the score that it gives a word pair."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from bilex_core.arrays import Array
from bilex_core.jit import kernel
from bilex_core.lexicon.cca import Canonical
from bilex_core.lexicon.edges import Edges
from bilex_core.lexicon.passages import passage_vectors
from bilex_core.lexicon.settings import SIGNALS
from bilex_core.lexicon.similarity import DenseDot, Similarity, SparseDot, Spelling
from bilex_core.lexicon.vectors import context_vectors, document_vectors, embed, sparse_unit
from bilex_core.text.spelling import relatives, spelling_keys
from bilex_core.text.word_classes import class_shares
from bilex_core.topics.model import TopicModel

CONTEXT_WINDOW = 2
_CCA_WINDOW = 10
_CCA_DIMENSIONS = 300
_RATIO_UNIT = 30  # nats of likelihood ratio that weigh about as much as a cosine of 1


@kernel
def _best_relative(offsets: Array, words: Array, gains: Array, starts: Array, kin: Array) -> Array:
    """For each edge, the highest gain among the same word's edges to the candidate's relatives."""
    out = np.zeros(len(words), dtype=np.float32)
    spread = np.zeros(len(starts), dtype=np.float32)
    for row in range(len(offsets) - 1):
        for edge in range(offsets[row], offsets[row + 1]):
            spread[words[edge]] = gains[edge]
        for edge in range(offsets[row], offsets[row + 1]):
            for i in range(starts[words[edge]], starts[words[edge] + 1]):
                out[edge] = max(out[edge], spread[kin[i]])
        for edge in range(offsets[row], offsets[row + 1]):
            spread[words[edge]] = 0
    return out


@dataclass(frozen=True, eq=False)
class Evidence:
    """By side: PPMI context vectors, and the dense features that CCA sees."""

    model: TopicModel
    contexts: list[sparse.csr_array]
    features: list[Array]

    @classmethod
    def gather(cls, model: TopicModel) -> "Evidence":
        # On a small corpus, CCA with as many dimensions as pairs would only memorise them.
        size = min(max(min(map(len, model.vocabularies)) // 12, 4), _CCA_DIMENSIONS)
        features = [
            np.hstack(
                [
                    embed(context_vectors(vocabulary, _CCA_WINDOW), size),
                    0.5 * embed(sparse_unit(counts.sqrt()), max(size // 5, 2)),
                ]
            )
            for vocabulary, counts in zip(model.vocabularies, model.word_topic, strict=True)
        ]
        return cls(
            model, [context_vectors(v, CONTEXT_WINDOW) for v in model.vocabularies], features
        )

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.model.vocabularies[0]), len(self.model.vocabularies[1])

    def unsupervised(self, signal: str) -> Similarity:
        vocabularies = self.model.vocabularies
        if signal == "documents":
            source, target = document_vectors(vocabularies)
            return SparseDot(source, target)
        if signal == "topics":
            return SparseDot(*(sparse_unit(counts.sqrt()) for counts in self.model.word_topic))
        if signal == "class":
            return DenseDot(*map(class_shares, vocabularies))
        languages = vocabularies[0].tokens.language, vocabularies[1].tokens.language
        return Spelling(*(spelling_keys(v.words, languages) for v in vocabularies))

    def supervised(self, signal: str, pairs: Array, canonical: Canonical) -> Similarity:
        if signal == "passages":
            source, target = passage_vectors(self.model.vocabularies, pairs)
            return SparseDot(source, target, root=True)
        if signal == "contexts":
            return SparseDot(*(sparse_unit(self.contexts[s][:, pairs[:, s]]) for s in (0, 1)))
        return canonical.edge_weights(1 / _RATIO_UNIT)

    @cached_property
    def _relatives(self) -> list[sparse.csr_array]:
        tables = []
        for vocabulary in self.model.vocabularies:
            a, b = np.array(relatives(vocabulary.words), dtype=np.int32).reshape(-1, 2).T
            tables.append(sparse.csr_array((np.ones(len(a)), (a, b)), (len(vocabulary),) * 2))
        return tables

    def table(
        self, edges: Edges, columns: dict[str, Array], signals: tuple[str, ...], side: int = 0
    ) -> Array:
        """Edges by signals: `columns`, and the signals that depend on the direction of ranking.

        `edges` lead from the words of `side` to their candidates.
        """
        asked, offered = self.model.vocabularies[side], self.model.vocabularies[1 - side]
        likeness = np.zeros(len(edges), dtype=np.float32)
        for name in [name for name in columns if name != "class"]:
            likeness += SIGNALS[name].weight * columns[name]
        best, _ = edges.best(likeness, 20)
        ordinary = np.where(np.isfinite(best), best, np.inf).min(axis=1)
        kin = self._relatives[1 - side]
        gains = likeness - ordinary[edges.source]
        directed = {
            "frequency": np.log(offered.counts / offered.counts.mean())[edges.target],
            "family": _best_relative(edges.offsets, edges.target, gains, kin.indptr, kin.indices),
            "rivals": likeness - edges.log_total(likeness, side=1)[edges.target],
            "term": offered.is_term[edges.target] & ~asked.is_term[edges.source],
        }
        table = np.zeros((len(edges), len(signals)), dtype=np.float32, order="F")
        for number, name in enumerate(signals):
            table[:, number] = columns.get(name, directed.get(name, 0))
        return table


def column(signal: str, similarity: Similarity, edges: Edges) -> Array:
    """A signal's value on each edge."""
    values = similarity.on(edges)
    if signal == "class":
        return np.log(values + 0.05)
    return values if signal == "spelling" else edges.without_hubs(values)

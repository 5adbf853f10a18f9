"""Two ways to cluster documents, each with its way to send a sentence to a cluster."""

import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from bilex_core.arrays import Array
from bilex_core.lexicon.vectors import sparse_unit
from bilex_core.text.tokenizers import tokenizer_for
from bilex_core.text.vocabulary import Vocabulary
from bilex_core.topics.model import TopicSettings
from bilex_core.topics.training import train

METHODS = {"bisection": "Repeated bisection", "plda": "PLDA topics"}
GENERAL = -1  # the route of a sentence that has none of the documents' words

_SLOPE = 0.2  # of the pivoted normalisation (Singhal et al., 1996)
_RESTARTS = 5
_SWEEPS = 100
_FOLD_IN_ROUNDS = 20


class Vote(NamedTuple):
    """`shares` are each cluster's retrieved documents, or its expected number of the words."""

    cluster: int
    shares: Array
    words: list[str]
    retrieved: Sequence[tuple[int, float]] = ()


@dataclass(frozen=True, eq=False)
class Collection:
    """The source documents as `counts`, documents by content words."""

    language: str
    tokenized: bool
    words: list[str]
    counts: sparse.csr_array

    @classmethod
    def of(cls, vocabulary: Vocabulary) -> "Collection":
        tokens, counts = vocabulary.tokens, vocabulary.by_document.T.tocsr()
        return cls(tokens.language, tokens.tokenized, vocabulary.words, counts)

    @cached_property
    def index(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words)}

    def bags(self, sentences: Sequence[str]) -> list[Counter[int]]:
        tokenizer, index = tokenizer_for(self.language, self.tokenized), self.index
        every = ((token.word for token in tokenizer.tokens(text)) for text in sentences)
        return [Counter(index[word] for word in words if word in index) for words in every]

    @cached_property
    def _pivoted(self) -> sparse.csr_array:
        """Words by documents. gensim's own index would rescale them, and so undo the pivot."""
        from gensim.matutils import Sparse2Corpus, corpus2csc
        from gensim.models import TfidfModel

        bags = list(Sparse2Corpus(self.counts, documents_columns=False))
        model = TfidfModel(bags, smartirs="Ltu", slope=_SLOPE)
        weighted = [model[bag] if bag else [] for bag in bags]
        return sparse.csr_array(corpus2csc(weighted, len(self.words)))

    def retrieve(self, bag: Counter[int], count: int) -> list[tuple[int, float]]:
        """The best documents and their scores. One that shares no word is not retrieved."""
        scores = np.array(list(bag.values())) @ self._pivoted[list(bag)]
        best = np.argsort(-scores, kind="stable")[: min(count, np.count_nonzero(scores))]
        return list(zip(best.tolist(), scores[best].tolist(), strict=True))

    @cached_property
    def vectors(self) -> sparse.csr_array:
        """TF-IDF at length 1, so that distance follows the cosine."""
        spread = np.bincount(self.counts.indices, minlength=len(self.words))
        rarity = np.log((self.counts.shape[0] + 1) / spread.clip(1))
        return sparse_unit(self.counts @ sparse.diags_array(rarity))


@dataclass(frozen=True, eq=False)
class Clustering:
    """`labels` has each document's cluster. With `phi`, words by topics, the topics route."""

    size: int
    labels: Array
    phi: Array | None = None

    def words(self, collection: Collection, cluster: int, count: int = 12) -> list[str]:
        """Those that most set the cluster's documents apart from the average one."""
        if not (own := self.labels == cluster).any():
            return []
        inside, overall = collection.vectors[own].mean(axis=0), collection.vectors.mean(axis=0)
        best = np.argsort(0.9 * overall - inside, kind="stable")[:count]
        return [collection.words[word] for word in best if inside[word]]

    def vote(self, collection: Collection, bag: Counter[int], retrieved: int) -> Vote:
        """Among clusters with as many documents, the better scores win. An empty one cannot."""
        words = [collection.words[word] for word in bag]
        if not bag:
            return Vote(GENERAL, np.zeros(self.size), words)
        if self.phi is not None:
            shares = _fold_in(self.phi[list(bag)], np.array(list(bag.values())))
            filled = np.bincount(self.labels, minlength=self.size) > 0
            return Vote(int(np.where(filled, shares, -1).argmax()), shares, words)
        found = collection.retrieve(bag, retrieved)
        clusters = self.labels[[document for document, _ in found]]
        votes, totals = (
            np.bincount(clusters, weights, self.size) for weights in (None, [s for _, s in found])
        )
        return Vote(int(np.lexsort((totals, votes))[-1]), votes, words, found)


def _fold_in(phi: Array, counts: Array) -> Array:
    """How many of a sentence's words each topic explains, by EM with the topics held fixed."""
    shares = np.ones(phi.shape[1])
    for _ in range(_FOLD_IN_ROUNDS):
        joint = phi * (shares + 0.1)
        shares = counts @ (joint / joint.sum(axis=1, keepdims=True))
    return shares


def bisect(collection: Collection, size: int, seed: int) -> Clustering:
    """Split the largest cluster in two, again and again. With too few documents some stay empty."""
    from sklearn.cluster import BisectingKMeans

    vectors: Any = sparse.csr_matrix(collection.vectors, dtype=np.float64)
    vectors.indices, vectors.indptr = (
        a.astype(np.int32) for a in (vectors.indices, vectors.indptr)
    )
    means = BisectingKMeans(
        min(size, vectors.shape[0]),
        n_init=_RESTARTS,
        bisecting_strategy="largest_cluster",
        random_state=seed,
    )
    with warnings.catch_warnings(action="ignore"):  # about documents that are all alike
        labels = means.fit_predict(vectors)
    by_size = np.argsort(-np.bincount(labels, minlength=size), kind="stable")
    return Clustering(size, np.argsort(by_size)[labels])


def by_topics(vocabularies: tuple[Vocabulary, Vocabulary], size: int, seed: int) -> Clustering:
    """A document belongs to its largest topic, as both languages show it."""
    model = train(vocabularies, TopicSettings(topics=size, iterations=_SWEEPS, seed=seed))
    return Clustering(size, model.document_topic.toarray().argmax(axis=1), model.phi(0))

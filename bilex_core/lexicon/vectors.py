"""Word vectors from one side of a corpus: over documents, topics and neighbouring words."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from bilex_core.arrays import Array
from bilex_core.text.vocabulary import Vocabulary


def unit(rows: Array) -> Array:
    """Rows scaled to length 1. Zero rows stay zero."""
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-12)


def sparse_unit(rows: sparse.sparray) -> sparse.csr_array:
    lengths = np.sqrt((rows * rows).sum(axis=1))
    return sparse.csr_array(sparse.diags_array(1 / np.maximum(lengths, 1e-12)) @ rows)


def document_vectors(vocabularies: tuple[Vocabulary, Vocabulary]) -> list[sparse.csr_array]:
    """The square root of a word's rate in each document.

    A pair counts by the length of its shorter text, so a stub beside a long article says little
    and a document with no partner says nothing.
    """
    lengths = [vocabulary.by_document.sum(axis=0) for vocabulary in vocabularies]
    weight = np.sqrt(np.minimum(*lengths))
    return [
        sparse_unit((v.by_document @ sparse.diags_array(weight / np.maximum(length, 1))).sqrt())
        for v, length in zip(vocabularies, lengths, strict=True)
    ]


def neighbours(vocabulary: Vocabulary, window: int) -> Iterator[tuple[Array, Array, float]]:
    """For each distance up to `window`: the words that stand so far apart in a sentence, and
    their weight. A term is no neighbour of the words inside it."""
    word, position = vocabulary.word, vocabulary.position
    sentence, end = vocabulary.tokens.sentence[position], position + vocabulary.length
    for gap in range(1, window + 1):
        near = (sentence[gap:] == sentence[:-gap]) & (end[:-gap] <= position[gap:])
        yield word[:-gap][near], word[gap:][near], 1 / gap


def ppmi(cells: sparse.coo_array, row_totals: Array, totals: Array) -> sparse.csr_array:
    smoothed = totals**0.75  # keeps rare contexts from dominating (Levy et al. 2015)
    pmi = np.log(cells.data * smoothed.sum() / row_totals[cells.row] / smoothed[cells.col])
    keep = pmi > 0
    return sparse.csr_array((pmi[keep], (cells.row[keep], cells.col[keep])), shape=cells.shape)


def context_vectors(vocabulary: Vocabulary, window: int) -> sparse.csr_array:
    """Each word's positive PMI with its neighbours."""
    shape = len(vocabulary), len(vocabulary)
    counts = sparse.csr_array(shape, dtype=np.float32)
    for left, right, weight in neighbours(vocabulary, window):
        counts += sparse.csr_array((np.full(len(left), weight, np.float32), (left, right)), shape)
    cells = (counts + counts.T).tocoo()
    totals = cells.sum(axis=1)
    return ppmi(cells, totals, totals)


def context_vector(vocabulary: Vocabulary, window: int, word: int) -> Array:
    """One row of `context_vectors`, at a fraction of the cost."""
    counts, totals = np.zeros((2, len(vocabulary)))
    for left, right, weight in neighbours(vocabulary, window):
        for here, there in ((left, right), (right, left)):
            totals += weight * np.bincount(here, minlength=len(totals))
            counts += weight * np.bincount(there[here == word], minlength=len(counts))
    return ppmi(sparse.coo_array(counts[None]), totals[[word]], totals).toarray()[0]


def embed(vectors: sparse.csr_array, dimensions: int) -> Array:
    """Centred unit rows of U √Σ from a truncated SVD."""
    from sklearn.utils.extmath import randomized_svd

    left, values, _ = randomized_svd(
        vectors.astype(np.float32), min(dimensions, *vectors.shape), n_iter=3, random_state=0
    )
    rows = unit(left * np.sqrt(values))
    return unit(rows - rows.mean(axis=0))

"""Word vectors over passages: sentences of a document pair that seem to say the same thing."""

import numpy as np
from scipy import sparse

from bilex_core.arrays import Array
from bilex_core.lexicon.vectors import sparse_unit
from bilex_core.text.tokenizers import NUMBER
from bilex_core.text.vocabulary import Vocabulary

_SHORT_SENTENCE = 10  # added to squared lengths, so that one shared word is no perfect match
_MAX_REPEATS = 200  # a clue in more of one document's sentences tells nothing, at quadratic cost


def _sentence_words(vocabulary: Vocabulary) -> sparse.csr_array:
    """Sentences by words, 1 where the word occurs."""
    sentence = vocabulary.tokens.sentence
    return vocabulary.count_by(sentence[vocabulary.position], sentence[-1] + 1).T.tocsr().sign()


def _sentence_numbers(vocabulary: Vocabulary, numbers: dict[str, int]) -> sparse.csr_array:
    """Sentences by the numbers that both languages write alike."""
    tokens = vocabulary.tokens
    column = np.array([numbers.get(word, -1) for word in tokens.types])[tokens.type]
    at = np.flatnonzero((column >= 0) & (tokens.part_of_speech == NUMBER))
    shape = tokens.sentence[-1] + 1, len(numbers)
    return sparse.csr_array((np.ones(len(at)), (tokens.sentence[at], column[at])), shape).sign()


def _clues(vocabulary: Vocabulary, present: sparse.coo_array) -> tuple[Array, Array, Array]:
    """The weight, sentence and (document, clue) key of each clue in each sentence."""
    tokens = vocabulary.tokens
    weight = np.sqrt(np.log1p(present.shape[0] / np.maximum(present.sum(axis=0), 1)))[present.col]
    weight /= np.sqrt(np.bincount(present.row, weight**2) + _SHORT_SENTENCE)[present.row]
    document = tokens.document[np.searchsorted(tokens.sentence, present.row)]
    return weight, present.row, document.astype(np.int64) * present.shape[1] + present.col


def _clue_tables(
    vocabularies: tuple[Vocabulary, Vocabulary], words: list[sparse.csr_array], pairs: Array
) -> tuple[list[sparse.csr_array], Array]:
    """Each side's sentences by (document, clue), and the clue of each column.

    The clues are the word pairs, then the shared numbers. With a column for each document, one
    product compares all sentences, and only within documents.
    """
    shared = set(vocabularies[0].tokens.types) & set(vocabularies[1].tokens.types)
    numbers = {word: n for n, word in enumerate(sorted(filter(str.isdigit, shared)))}
    clues = [
        _clues(v, sparse.hstack([w[:, known], _sentence_numbers(v, numbers)], format="coo"))
        for v, w, known in zip(vocabularies, words, pairs.T, strict=True)
    ]
    keys, repeats = np.unique(np.concatenate([key for *_, key in clues]), return_counts=True)
    tables = []
    for (weight, row, key), present in zip(clues, words, strict=True):
        column = np.searchsorted(keys, key)
        rare = repeats[column] <= _MAX_REPEATS
        cells = weight[rare], (row[rare], column[rare])
        tables.append(sparse.csr_array(cells, (present.shape[0], len(keys))))
    return tables, keys % (len(pairs) + len(numbers))


def _mutual_best(alike: sparse.coo_array) -> list[Array]:
    """The rows and columns of the cells that are highest in both."""
    mutual = np.ones(alike.nnz, dtype=bool)
    for sentence, size in zip(alike.coords, alike.shape, strict=True):
        best = np.zeros(size)
        np.maximum.at(best, sentence, alike.data)
        mutual &= alike.data >= best[sentence]
    return [sentence[mutual] for sentence in alike.coords]


def passage_vectors(
    vocabularies: tuple[Vocabulary, Vocabulary], pairs: Array
) -> list[sparse.csr_array]:
    """Pair the sentences that are each other's best, through word `pairs` and shared numbers.

    Word order and sentence order play no part, so the texts need not be translations. A word's
    value in a passage is the two sentences' likeness, less its own part in it: otherwise a
    wrong pair would vouch for itself in the next round.
    """
    words = [_sentence_words(vocabulary) for vocabulary in vocabularies]
    (source, target), clue = _clue_tables(vocabularies, words, pairs)
    passages = _mutual_best((source @ target.T).tocoo())
    parts = (source[passages[0]] * target[passages[1]]).tocoo()
    likeness = sparse.diags_array(np.bincount(parts.row, parts.data, parts.shape[0]), dtype=float)
    is_pair = clue[parts.col] < len(pairs)
    vectors = []
    for table, sentences, known in zip(words, passages, pairs.T, strict=True):
        present = table[sentences]
        own = parts.data[is_pair], (parts.row[is_pair], known[clue[parts.col[is_pair]]])
        values = (likeness @ present - sparse.csr_array(own, present.shape)).maximum(0)
        damping = sparse.diags_array((1 + present.sum(axis=1)) ** -0.25)
        vectors.append(sparse_unit((damping @ values).T))
    return vectors

"""Where the default sense score's weights come from: a fit on development cases, never the test's.

Every eighth article of kyoto-ja-en is held out of B. A case is a word of one of its English lines,
of whose two to eight candidates the Japanese line has exactly one.
"""

import random
import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp

from benchmarks.data import Dataset, parser, print_row
from bilex_core import Document, read_lexicon
from bilex_core.arrays import Array
from bilex_core.senses import association
from bilex_core.senses.choice import METHODS, choose, set_scene
from bilex_core.senses.cooccurrence import Cooccurrence
from bilex_core.senses.dictionary import Dictionary
from bilex_core.text.stopwords import default_stop_words
from bilex_core.text.tokenizers import tokenizer_for
from bilex_core.text.tokens import tokenize

_MOST_A_WORD = 20


def _cases(held: Sequence[Document], dictionary: Dictionary) -> Iterator[tuple[str, str, str]]:
    chance, used, tokenizer = random.Random(0), Counter[str](), tokenizer_for("ja")
    lines = [p for d in held for p in zip(d.source.split("\n"), d.target.split("\n"), strict=True)]
    headwords = {word for word, _ in dictionary.pairs} - set(default_stop_words("en"))
    for japanese, english in chance.sample(lines, len(lines)):
        present = {token.word for token in tokenizer.tokens(japanese)}
        words, usable = re.findall("[a-z]+", english.lower()), []
        for word in words if 8 <= len(words) <= 60 else ():
            if word in headwords and words.count(word) == 1 and used[word] < _MOST_A_WORD:
                candidates = dictionary.candidates(word)
                if 2 <= len(candidates) <= 8 and len(found := present & {*candidates}) == 1:
                    usable.append((word, english, found.pop()))
        if usable:
            yield (case := chance.choice(usable))
            used[case[0]] += 1


def main() -> None:
    data = parser(__doc__).parse_args().data
    pairs = read_lexicon(data / "senses" / "dictionary.tsv", source="en", target="ja").pairs
    dictionary, documents = Dictionary(pairs, "en"), Dataset(data, "kyoto-ja-en").corpus().documents
    corpus = Cooccurrence.count(
        tokenize([d.source for n, d in enumerate(documents) if n % 8], "ja")
    )
    cases, right, tables = list(_cases(documents[::8], dictionary)), Counter[str](), []
    for word, sentence, answer in cases:
        scene = set_scene(corpus, dictionary, word, sentence, dictionary.locate(word, sentence))
        right.update(m for m in METHODS if choose(scene, dictionary, m).word == answer)
        if answer in scene.candidates:
            terms = association.terms(scene, dictionary.ambiguity).values()
            table = np.column_stack([t.sum(axis=1) if t.ndim > 1 else t for t in terms])
            tables.append(table - table[scene.candidates.index(answer)])

    def loss(weights: Array) -> float:
        return float(sum(logsumexp(table @ weights) for table in tables))

    fitted = minimize(loss, list(association.WEIGHTS.values()), tol=0.1).x.tolist()
    print_row("Term", "Fitted", "Default", header=True)
    for (name, default), weight in zip(association.WEIGHTS.items(), fitted, strict=True):
        print_row(name, weight, default)
    print()
    print_row("Cases", *METHODS.values(), header=True)
    print_row(len(cases), *(right[method] / len(cases) for method in METHODS))


if __name__ == "__main__":
    main()

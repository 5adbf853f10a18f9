"""Every method, each signal alone, and the default without each signal.

Cells are P@1 / precision on the most confident third, with gold words taken as they are written.
"""

from collections import defaultdict

import bilex_core as bilex
from benchmarks.data import Dataset, parser, print_row
from bilex_core.lexicon.settings import METHODS, SIGNALS, SUPERVISED, UNSUPERVISED


def precisions(lexicon: bilex.Lexicon, gold: list[tuple[str, str]]) -> str:
    accepted, words = set(gold), dict(gold)
    first = dict(lexicon.rows(words, top=1))
    ranked = sorted(first, key=lambda word: -first[word].score)
    hits, third = [(word, first[word].word) in accepted for word in ranked], len(words) // 3
    return f"{sum(hits) / len(words):.3f} / {sum(hits[:third]) / third:.3f}"


def main() -> None:
    options = parser(__doc__, corpora=True).parse_args()
    methods = {f"`{name}`": name for name in METHODS}
    methods |= {f"`{name}` alone": name for name in (*UNSUPERVISED, *SUPERVISED)}
    methods |= {f"Without `{n}`": "+".join(s for s in SIGNALS if s != n) for n in SIGNALS}
    cells = defaultdict(list)
    for name in options.corpus:
        dataset = Dataset(options.data, name)
        model = bilex.train_topics(dataset.corpus())
        seeds, gold = dataset.pairs("seeds"), dataset.pairs("gold")
        for label, method in methods.items():
            lexicon = bilex.find_translations(model, seeds, bilex.MatchSettings(method=method))
            cells[label].append(precisions(lexicon, gold))
        cells["Without seeds"].append(precisions(bilex.find_translations(model), gold))
    print_row("Method", *options.corpus, header=True)
    for label, row in cells.items():
        print_row(label, *row)


if __name__ == "__main__":
    main()

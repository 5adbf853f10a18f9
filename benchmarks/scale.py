"""The main job on wiki-ja-en, on ten times as much, and with its documents unpaired."""

import json
import random
import tempfile
from pathlib import Path

from benchmarks.data import Dataset, parser, print_row, reference_score
from benchmarks.processes import run
from bilex_core.text.sentences import split_sentences

TIMES = 10


def _shuffled(text: str, chance: random.Random) -> str:
    """So that no copy is the same as another."""
    sentences = [one for line in text.split("\n") for one in split_sentences(line)]
    return "\n".join(chance.sample(sentences, len(sentences)))


def main() -> None:
    options = parser(__doc__).parse_args()
    dataset, chance = Dataset(options.data), random.Random(0)
    documents, gold = dataset.corpus().documents, dataset.pairs_file("gold")
    print_row("Corpus", "Seconds", "Times", "GB", "P@1", header=True)
    with tempfile.TemporaryDirectory() as scratch:
        large, words, out = (Path(scratch, name) for name in ("large", "words", "out.tsv"))
        words.write_text("\n".join(dict(dataset.pairs("gold"))), "utf-8")
        with large.open("w") as stream:
            for d in documents * TIMES:
                texts = {"ja": _shuffled(d.source, chance), "en": _shuffled(d.target, chance)}
                print(json.dumps(texts), file=stream)
        corpora: dict[str, list[object]] = {
            "As it is": [dataset.corpus_file],
            f"{TIMES} copies": [large],
            "Unpaired": [dataset.corpus_file, "--unpaired"],
        }
        first = 0.0
        for name, corpus in corpora.items():
            given = "--seeds", dataset.pairs_file("seeds"), "--words", words, "--out", out
            seconds, gigabytes = run("lexicon", *corpus, "--source", "ja", "--target", "en", *given)
            first, scores = first or seconds, reference_score(options, "lexicon", out, gold)
            cost = f"{seconds:.0f}", f"{seconds / first:.1f}", f"{gigabytes:.1f}"
            print_row(name, *cost, scores["p_at_1"])


if __name__ == "__main__":
    main()

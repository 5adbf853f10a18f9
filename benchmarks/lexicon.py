"""The main job from raw text, with default settings, judged by the reference scorer.

A second table gives the precision (and number) of first candidates in each band of confidence.
"""

import csv
import tempfile
from pathlib import Path

from benchmarks.data import Dataset, parser, print_row, reference_score
from benchmarks.processes import run_lexicon


def _calibration(ranking: Path, gold: list[tuple[str, str]]) -> list[str]:
    bands: list[list[bool]] = [[] for _ in range(5)]
    with ranking.open(encoding="utf-8") as lines:
        for row in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
            if row["rank"] == "1" and row["confidence"]:
                band = min(int(5 * float(row["confidence"])), 4)
                bands[band].append((row["source"], row["target"]) in gold)
    return [f"{sum(hits) / len(hits):.2f} ({len(hits)})" if hits else "" for hits in bands]


def main() -> None:
    arguments = parser(__doc__, corpora=True)
    arguments.add_argument("--max-words", type=int, help="the vocabulary's size, for scale")
    options = arguments.parse_args()
    larger = ["--max-words", options.max_words, "--min-count", 1] if options.max_words else []
    print_row("Corpus", "P@1", "P@10", "Most confident third", "Seconds", "Peak GB", header=True)
    calibration = {}
    for name in options.corpus:
        dataset = Dataset(options.data, name)
        with tempfile.TemporaryDirectory() as folder:
            words, out = Path(folder, "words.txt"), Path(folder, "ranking.tsv")
            words.write_text("\n".join(dict(dataset.pairs("gold"))), encoding="utf-8")
            seconds, memory = run_lexicon(
                dataset, "--words", words, "--out", out, "--details", *larger
            )
            score = reference_score(options, "lexicon", out, dataset.pairs_file("gold"))
            calibration[name] = _calibration(out, dataset.pairs("gold"))
        precisions = score["p_at_1"], score["p_at_10"], score["top_third"]
        print_row(name, *precisions, round(seconds), f"{memory:.2f}")
    print()
    print_row("Confidence", *(f"{n / 5:.1f}-{(n + 1) / 5:.1f}" for n in range(5)), header=True)
    for name, row in calibration.items():
        print_row(name, *row)


if __name__ == "__main__":
    main()

"""Topic adaptation on the Kyoto articles, through `bilex adapt`."""

import tempfile
from pathlib import Path

from benchmarks.data import Dataset, parser, print_row
from benchmarks.experiments import run_experiment


def main() -> None:
    data = parser(__doc__).parse_args().data
    with tempfile.TemporaryDirectory() as scratch:
        result = run_experiment(
            Path(scratch, "result.json"),
            *("adapt", Dataset(data, "kyoto-ja-en").corpus_file),
            *("--tune", data / "kyoto/dev.tsv", "--test", data / "kyoto/test.tsv"),
            *("--method", "bisection", "--method", "plda"),
        )
    print()
    header = "Words", "Source phrases", "Perplexity", "Seen more than once", "Their perplexity"
    print_row(*header, header=True)
    for length, phrases, perplexity, repeated, own in result.details["perplexity"]:
        print_row(length, f"{phrases:,}", f"{perplexity:.2f}", f"{repeated:,}", f"{own:.2f}")
    for clustering in result.details["clusterings"]:
        print(f"\n{clustering['name']}:")
        for number, words in enumerate(clustering["words"]):
            sizes = clustering["documents"][number], clustering["routes"].count(number)
            print("{} documents, {} test sentences:".format(*sizes), *words[:8])
        print(*(f"{c[0]}: {c[2]} → {c[4]} in {c[1]}" for c in clustering["changes"][:8]), sep="; ")


if __name__ == "__main__":
    main()

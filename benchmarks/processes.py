"""Running the `bilex` command under measurement."""

import os
import subprocess
import sys
import time

from benchmarks.data import Dataset

BILEX = (sys.executable, "-m", "bilex_core.cli.main")


def run_lexicon(dataset: Dataset, *options: object) -> tuple[float, float]:
    """Run `bilex lexicon` with the dataset's seeds."""
    arguments = [dataset.corpus_file, "--source", dataset.source, "--target", "en"]
    arguments += ["--seeds", dataset.pairs_file("seeds"), *options]
    return run("lexicon", *arguments)


def run(*arguments: object) -> tuple[float, float]:
    """Run `bilex`. Returns seconds and peak memory in GB."""
    start = time.perf_counter()
    process = subprocess.Popen([*BILEX, *map(str, arguments)])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"bilex {arguments[0]} failed")
    unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - start, usage.ru_maxrss * unit / 1e9

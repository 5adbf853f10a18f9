"""Running the `bilex` command under measurement."""

import os
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

from benchmarks.data import Dataset

BILEX = (sys.executable, "-m", "bilex_core.cli.main")


class Cost(NamedTuple):
    """Of a whole process, start-up included; and its output."""

    seconds: float
    cpu: float
    gigabytes: float
    lines: list[str]


def run_lexicon(dataset: Dataset, *options: object) -> tuple[float, float]:
    """Run `bilex lexicon` with the dataset's seeds."""
    arguments = [dataset.corpus_file, "--source", dataset.source, "--target", "en"]
    arguments += ["--seeds", dataset.pairs_file("seeds"), *options]
    return run("lexicon", *arguments)


def run(*arguments: object) -> tuple[float, float]:
    """Run `bilex`. Returns seconds and peak memory in GB."""
    cost = measure(*BILEX, *arguments)
    return cost.seconds, cost.gigabytes


def measure(*command: object, text: str = "", **environment: str) -> Cost:
    """Run any command, with `text` as its input."""
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as out:
        given.write(text.encode())
        given.seek(0)
        start = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)), stdin=given, stdout=out, env=os.environ | environment
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            sys.exit(f"Failed: {' '.join(map(str, command))}")
        out.seek(0)
        memory = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
        lines = out.read().decode().split("\n")[:-1]
        return Cost(seconds, usage.ru_utime + usage.ru_stime, memory, lines)

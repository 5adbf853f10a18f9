"""Alignment error and time of each model, through `bilex align`, beside eflomal in the same run."""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.data import parser, print_row, reference_score
from benchmarks.processes import BILEX, measure
from bilex_core.formats import files, moses
from bilex_core.translation.alignment.aligner import MODELS, AlignSettings
from bilex_core.translation.alignment.symmetrisation import symmetrise
from bilex_core.translation.sequences import Sentences

_RUNS = {
    "Default: HMM with fertility": (),
    "The same, without agreement": ("--no-agree",),
    **{MODELS[name]: ("--model", name) for name in ("hmm", "ibm2", "ibm1")},
}


def _join(texts: list[Path], ways: list[Path], out: Path) -> None:
    """eflomal's two directions, by the heuristic that Bilex uses. This is not timed."""
    source, target = (Sentences.of(map(str.split, t.read_text().splitlines())) for t in texts)
    chosen = []
    for side, (path, emitted) in enumerate(zip(ways, (target, source), strict=True)):
        chosen.append(np.full(len(emitted.tokens), -1, dtype=np.int32))
        for start, links in zip(emitted.starts, moses.read_links(files.load(path)), strict=False):
            for link in links:
                chosen[-1][start + link[1 - side]] = link[side]
    joined = symmetrise(chosen[0], chosen[1], source.starts, target.starts, AlignSettings.heuristic)
    files.save_lines(out, moses.link_lines(map(joined.of_pair, range(len(source)))))


def main() -> None:
    options = parser(__doc__).parse_args()
    gold = options.data / "alignment"
    with tempfile.TemporaryDirectory() as scratch:
        texts, out = (
            [Path(scratch, f"text.{code}") for code in ("ja", "en")],
            Path(scratch, "links"),
        )
        for text in texts:
            parts = options.data / "tanaka" / f"train{text.suffix}", gold / f"gold{text.suffix}"
            text.write_bytes(b"".join(part.read_bytes() for part in parts))
        align = (
            *BILEX,
            "align",
            *texts,
            "--source",
            "ja",
            "--target",
            "en",
            "--tokenized",
            "--out",
            out,
        )
        print_row("Aligner", "Error", "Seconds", "CPU seconds", header=True)
        runs = [(name, (*align, *more), "") for name, more in _RUNS.items()]
        runs.insert(1, ("The default's first run, which compiles it", align, f"{scratch}/compiled"))
        measure(*align)
        ways = [Path(scratch, name) for name in ("forward", "backward")]
        peer = Path(sys.executable).with_name("eflomal-align"), "-s", texts[0], "-t", texts[1]
        for name, command, cache in [*runs, ("eflomal", (*peer, "-f", ways[0], "-r", ways[1]), "")]:
            cost = measure(*command, **({"NUMBA_CACHE_DIR": cache} if cache else {}))
            if name == "eflomal":
                _join(texts, ways, out)
            error = reference_score(options, "alignment", out, gold / "gold.links")["aer"]
            print_row(name, *(f"{value:.1f}" for value in (error, cost.seconds, cost.cpu)))


if __name__ == "__main__":
    main()

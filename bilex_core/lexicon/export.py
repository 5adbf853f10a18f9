"""A run as table files."""

from collections.abc import Iterable

from bilex_core.formats.tables import write_table
from bilex_core.lexicon.result import Lexicon


def ranking_file(
    lexicon: Lexicon,
    suffix: str,
    words: Iterable[str] | None = None,
    side: int = 0,
    details: bool = False,
) -> bytes:
    """Columns source, target, rank and score; with `details`, confidence, seed and each signal."""
    signals = lexicon.settings.signals
    header = ["source", "target", "rank", "score", *["confidence", "seed", *signals] * details]
    rows = (
        [word, c.word, c.rank, c.score, c.confidence, int(c.seed), *map(c.signals.get, signals)]
        for word, c in lexicon.rows(words, side)
    )
    return write_table(header, (row[: len(header)] for row in rows), suffix)


def matching_file(lexicon: Lexicon, suffix: str) -> bytes:
    rows = (
        (match.source, match.target, match.score, int(match.seed)) for match in lexicon.matching
    )
    return write_table(["source", "target", "score", "seed"], rows, suffix)

"""`bilex read`: show what the reading layer makes of a file."""

import json
from enum import StrEnum
from typing import Annotated

from typer import Option

from bilex_core import api
from bilex_core.cli import options as o
from bilex_core.cli.terminal import tell
from bilex_core.errors import BilexError
from bilex_core.formats.cases import read_cases
from bilex_core.formats.corpora import only_pairs
from bilex_core.formats.files import load
from bilex_core.formats.glossaries import read_decisions
from bilex_core.formats.texts import read_text_paths
from bilex_core.text.records import check_languages


class Kind(StrEnum):
    LEXICON = "lexicon"
    DECISIONS = "decisions"
    DOCUMENTS = "documents"
    TEXTS = "texts"
    CASES = "cases"
    SENTENCES = "sentences"


def read(
    paths: o.CorpusPaths,
    kind: Annotated[Kind, Option(help="What the file holds.")],
    source: o.Source,
    target: o.Target,
    encoding: o.Encoding = None,
) -> None:
    """Print what was understood, one JSON object a line, keyed by language code."""
    if kind in (Kind.LEXICON, Kind.DECISIONS, Kind.CASES) and len(paths) > 1:
        raise BilexError(f"A lexicon or a table of cases is one file, but {len(paths)} were given.")
    if kind is Kind.DECISIONS:
        glossary = read_decisions(load(paths[0]), check_languages(source, target), encoding)
        keys, notes = (source, target, "status", "note"), glossary.notes
        records = [dict(zip(keys, decision, strict=True)) for decision in glossary.decisions]
    elif kind is Kind.CASES:
        cases, notes = read_cases(load(paths[0]), check_languages(source, target), encoding)
        records = [{"word": case.word, "context": case.context} for case in cases]
    elif kind is Kind.TEXTS:
        texts = read_text_paths(paths, check_languages(source, target), 1, encoding)
        records, notes = [{target: text} for text in texts.documents], texts.notes
    elif kind is Kind.LEXICON:
        words = api.read_lexicon(paths[0], source=source, target=target, encoding=encoding)
        records, notes = [{source: a, target: b} for a, b in words.pairs], words.notes
    else:
        corpus = api.read_corpus(*paths, source=source, target=target, encoding=encoding)
        if kind is Kind.SENTENCES:
            corpus = only_pairs(corpus)
        named = kind is Kind.DOCUMENTS
        records = [
            ({"id": d.id} if named else {}) | {source: d.source, target: d.target}
            for d in corpus.documents
        ]
        notes = corpus.notes
    tell(notes)
    for record in records:
        # Some programs would end a line at these three.
        line = json.dumps(record, ensure_ascii=False)
        print(line.translate({code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}))

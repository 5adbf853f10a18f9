"""Tatoeba's sentence pairs, and EDICT."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bilex_core.downloads.client import Client
from bilex_core.downloads.resuming import Unusable, fetch, holding
from bilex_core.errors import BilexError
from bilex_core.formats import corpora
from bilex_core.formats.lexicons import read_pairs
from bilex_core.progress import Progress, Step
from bilex_core.text.records import Corpus, Languages, WordList, three_letter_code

TATOEBA_CREDIT = "tatoeba.org contributors, CC BY 2.0 FR"
EDICT_CREDIT = "EDRDG, CC BY-SA"

_TATOEBA = "https://downloads.tatoeba.org/exports/per_language"
_EDICT = "https://www.edrdg.org/pub/Nihongo/edict2.gz"


@contextmanager
def _reading(progress: Progress) -> Iterator[None]:
    progress(Step("Reading", 0, 1))
    try:
        yield
    except BilexError as error:
        raise Unusable(f"The download cannot be read, and was discarded. {error}") from error


@contextmanager
def tatoeba(languages: Languages, home: Path, progress: Progress) -> Iterator[Corpus]:
    """Each pair has its `credit`. The files are kept until the caller has stored the result."""
    base = os.environ.get("BILEX_TATOEBA", _TATOEBA).rstrip("/")
    source, target = map(three_letter_code, languages)
    urls = [f"{base}/{source}/{source}-{target}_links.tsv.bz2"]
    urls += [f"{base}/{code}/{code}_sentences_detailed.tsv.bz2" for code in (source, target)]
    with holding(home, urls) as folder, Client(progress) as client:
        files = [fetch(client, folder, url, progress) for url in urls]
        with _reading(progress):
            corpus = corpora.read_files(files, languages, "utf-8")
        yield corpus


@contextmanager
def edict(home: Path, progress: Progress) -> Iterator[WordList]:
    """From Japanese to English."""
    url = os.environ.get("BILEX_EDICT", _EDICT)
    with holding(home, url) as folder, Client(progress) as client:
        file = fetch(client, folder, url, progress)
        with _reading(progress):
            words = read_pairs(file, ("ja", "en"))
        yield words

"""Bilex: find and understand translations in comparable corpora.

These names are the public interface, as docs/python.md describes it. Submodules are internal.
"""

from bilex_core.api import (
    continue_topics,
    find_translations,
    read_corpus,
    read_lexicon,
    train_topics,
)
from bilex_core.errors import BilexError
from bilex_core.lexicon.result import Candidate, Lexicon, Match
from bilex_core.lexicon.settings import MatchSettings
from bilex_core.progress import Step
from bilex_core.text.records import Corpus, Document, WordList
from bilex_core.text.vocabulary import VocabularySettings
from bilex_core.topics.model import TopicModel, TopicSettings
from bilex_core.version import __version__

__all__ = [
    "BilexError",
    "Candidate",
    "Corpus",
    "Document",
    "Lexicon",
    "Match",
    "MatchSettings",
    "Step",
    "TopicModel",
    "TopicSettings",
    "VocabularySettings",
    "WordList",
    "__version__",
    "continue_topics",
    "find_translations",
    "read_corpus",
    "read_lexicon",
    "train_topics",
]

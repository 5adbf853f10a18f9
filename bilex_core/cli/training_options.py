"""The options of every command that trains a topic model, and the settings that they make."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import wraps
from pathlib import Path
from typing import Any

from bilex_core.api import read_corpus
from bilex_core.cli import options as o
from bilex_core.formats import files
from bilex_core.formats.lexicons import read_words
from bilex_core.text.records import Corpus, Languages
from bilex_core.text.stopwords import default_stop_words
from bilex_core.text.vocabulary import VocabularySettings
from bilex_core.topics.model import TopicSettings

_PARTS_OF_SPEECH = ",".join(VocabularySettings.parts_of_speech)


@dataclass(frozen=True)
class Training:
    """Each field is an option."""

    project: o.ProjectFolder = None
    tokenized: o.Tokenized = False
    unpaired: o.Unpaired = False
    encoding: o.Encoding = None
    min_count: o.MinCount = None
    max_words: o.MaxWords = None
    max_share: o.MaxShare = VocabularySettings.max_share
    pos: o.PartsOfSpeech = _PARTS_OF_SPEECH
    stop_words: o.StopWords = None
    terms: o.Terms = True
    topics: o.Topics = None
    iterations: o.Iterations = TopicSettings.iterations
    workers: o.Workers = TopicSettings.workers
    seed: o.Seed = TopicSettings.seed
    alpha: o.Alpha = None
    beta: o.Beta = TopicSettings.beta
    learn_priors: o.LearnPriors = False

    def corpus(self, paths: Sequence[Path], source: str, target: str) -> Corpus:
        given = {"source": source, "target": target}
        return read_corpus(*paths, **given, encoding=self.encoding, paired=not self.unpaired)

    def topic_settings(self) -> TopicSettings:
        return TopicSettings(
            topics=self.topics,
            iterations=self.iterations,
            workers=self.workers,
            seed=self.seed,
            alpha=self.alpha,
            beta=self.beta,
            learn_priors=self.learn_priors,
        )

    def vocabulary_settings(
        self, base: VocabularySettings, languages: Languages
    ) -> VocabularySettings:
        """`base`, with the options that were given."""
        given: dict[str, Any] = {
            "min_count": self.min_count,
            "max_words": self.max_words,
            "max_share": self.max_share,
            "terms": self.terms,
            "parts_of_speech": tuple(name.strip() for name in self.pos.split(",")),
        }
        if self.stop_words:
            extra = read_words(files.load(self.stop_words), languages)
            given["source_stop_words"] = (*default_stop_words(languages[0]), *extra)
            given["target_stop_words"] = (*default_stop_words(languages[1]), *extra)
        return replace(base, **{name: value for name, value in given.items() if value is not None})


def with_training_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of `Training` in place of the command's parameter `training`."""
    shared = inspect.signature(Training).parameters
    own = [p for name, p in inspect.signature(command).parameters.items() if name != "training"]

    @wraps(command)
    def run(**values: Any) -> None:
        training = Training(**{name: values.pop(name) for name in shared})
        command(**values, training=training)

    run.__signature__ = inspect.Signature([*own, *shared.values()])  # type: ignore[attr-defined]
    return run

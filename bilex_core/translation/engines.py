"""Translating lines of text with either engine."""

import gc
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from bilex_core.errors import BilexError
from bilex_core.text import parser
from bilex_core.text.records import Pair
from bilex_core.text.sentences import Writing, fold
from bilex_core.text.trees import Parse, Tree
from bilex_core.translation.example.model import ExampleModel, check_tree
from bilex_core.translation.example.search import Derivation
from bilex_core.translation.example.selectors import Selection
from bilex_core.translation.phrase.decoder import Derivation as PhraseDerivation
from bilex_core.translation.phrase.decoder import SearchSettings, check_length
from bilex_core.translation.phrase.model import PhraseModel

Model = PhraseModel | ExampleModel
ENGINES = {"phrase": "Phrase-based", "example": "Example-based"}

MAX_BEST = 1000

_MARKS = "⟦⟧"


class Output(NamedTuple):
    """Folded words, the places of those that were passed through, and their forms in the source.

    `phrases` has the source and target words of each phrase or example that was used.
    """

    words: Sequence[str]
    unknown: dict[int, str]
    score: float
    phrases: tuple[Pair, ...] = ()

    def spelled(self, writing: Writing, marked: bool = False) -> list[str]:
        words = writing.spell(self.words)
        for at, word in self.unknown.items():
            words[at] = word.join(_MARKS) if marked else word
        return words

    def text(self, writing: Writing, marked: bool = False) -> str:
        return writing.join(self.spelled(writing, marked))


@dataclass(frozen=True)
class Request:
    """`search` is for the phrase-based engine, and `selector` for the example-based one."""

    best: int = 1
    search: SearchSettings | None = None
    selector: str = "default"


def engine_of(model: Model) -> str:
    return "phrase" if isinstance(model, PhraseModel) else "example"


def phrase_output(written: Sequence[str], derivation: PhraseDerivation) -> Output:
    unknown, at = {}, 0
    for phrase in derivation.phrases:
        if phrase.unknown:
            unknown[at] = written[phrase.start]
        at += len(phrase.words)
    used = ((" ".join(written[p.start : p.end]), " ".join(p.words)) for p in derivation.phrases)
    return Output(derivation.words, unknown, derivation.score, tuple(used))


def example_output(selection: Selection, derivation: Derivation, parse: Parse) -> Output:
    left = {word for choice in derivation.choices for word in choice.example.untranslated}
    written = {fold(word.form): word.form for word in parse.words}
    unknown = {at: written[word] for at, word in enumerate(derivation.words) if word in left}
    nodes = selection.tree.nodes
    used = tuple(
        ("".join(nodes[n].text for n in sorted(choice.subtree)), " ".join(choice.example.words))
        for choice in derivation.choices
    )
    return Output(selection.words(derivation), unknown, derivation.score, used)


def parse_sentences(model: ExampleModel, sentences: Sequence[str]) -> list[Parse]:
    if not parser.can_parse(model.source.language):
        raise BilexError(
            f"Bilex has no parser for {model.source.language}. Give the input as CoNLL-U trees."
        )
    return parser.parse(sentences)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """The example search makes many objects and no cycles. They would set off a full
    collection, which takes longer than the search itself.
    """
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _task(model: Model, sentence: str | Parse, request: Request) -> Callable[[], list[Output]]:
    """Refuses a sentence that is too long at once, and leaves the search for later."""
    if isinstance(model, PhraseModel):
        text = sentence if isinstance(sentence, str) else sentence.text
        written = model.source.cut(text)
        check_length(written)
        best, search = request.best, request.search
        return lambda: [phrase_output(written, d) for d in model.derive(written, best, search)]
    parse = parse_sentences(model, [sentence])[0] if isinstance(sentence, str) else sentence
    tree = check_tree(Tree.of(parse))

    @_collector_paused()
    def run() -> list[Output]:
        selection = Selection(model, tree, request.selector)
        return [example_output(selection, d, parse) for d in selection.best(request.best)]

    return run


def _joined(sentences: list[list[Output]], best: int) -> list[Output]:
    """The best outputs for a line, from those of its sentences."""
    line = [Output((), {}, 0.0)]
    for outputs in sentences:
        longer = (
            Output(
                (*a.words, *b.words),
                a.unknown | {len(a.words) + at: word for at, word in b.unknown.items()},
                a.score + b.score,
                a.phrases + b.phrases,
            )
            for rank, a in enumerate(line, 1)
            for b in outputs[: best // rank]
        )
        line = sorted(longer, key=lambda output: -output.score)[:best]
    return line


def translate(
    model: Model, lines: Sequence[str | Parse], request: Request, workers: int | None = None
) -> Iterator[list[Output]]:
    """The best outputs for each line. All lines are checked before any is translated."""
    tasks = []
    for number, line in enumerate(lines, 1):
        sentences = model.source.sentences(line) if isinstance(line, str) else [line]
        try:
            tasks.append([_task(model, sentence, request) for sentence in sentences])
        except BilexError as error:
            raise BilexError(f"Line {number}: {error}") from None
    # The example-based search is Python, which threads would only slow down.
    threads = ThreadPoolExecutor(
        (workers or os.cpu_count()) if isinstance(model, PhraseModel) else 1
    )
    try:
        yield from threads.map(lambda own: _joined([run() for run in own], request.best), tasks)
    finally:
        threads.shutdown(cancel_futures=True)

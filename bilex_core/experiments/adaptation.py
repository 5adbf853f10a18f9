"""Topic adaptation: a phrase table for each cluster of documents, and a route for each input."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from itertools import chain, product
from typing import Any

import numpy as np

from bilex_core.arrays import Array
from bilex_core.errors import BilexError, check_choice, check_range
from bilex_core.experiments import routing
from bilex_core.experiments.documents import Articles
from bilex_core.experiments.results import BASELINE, Result, score_systems
from bilex_core.experiments.routing import GENERAL, Clustering, Collection
from bilex_core.experiments.systems import (
    System,
    best_outputs,
    engine_record,
    run_system,
    translation_of,
    usable_references,
)
from bilex_core.experiments.tables import Counted, perplexity_by_length
from bilex_core.progress import Progress, Step, silent
from bilex_core.text.records import Languages, Pair
from bilex_core.text.sentences import Writing
from bilex_core.text.tokens import tokenize
from bilex_core.text.vocabulary import Vocabulary, VocabularySettings, select_both
from bilex_core.translation import mert
from bilex_core.translation.alignment.aligner import align
from bilex_core.translation.bitext import Bitext
from bilex_core.translation.metrics import references_of
from bilex_core.translation.phrase import model as phrase
from bilex_core.translation.phrase.model import Parts, PhraseModel, PhraseSettings
from bilex_core.translation.phrase.table import count_occurrences

MAX_CLUSTERS = 100

_CONTENT = VocabularySettings(min_count=1, max_words=50_000, terms=False)


@dataclass(frozen=True, kw_only=True)
class AdaptSettings:
    """Every method is tried with every number of clusters, alone and at every ratio.

    ratios: r stands for general : cluster = 1 : r.
    retrieved: documents that vote on a sentence's cluster.
    """

    methods: Sequence[str] = ("bisection",)
    clusters: Sequence[int] = (5, 10)
    ratios: Sequence[float] = (1, 2, 3, 5)
    retrieved: int = 50
    seed: int = 0

    def __post_init__(self) -> None:
        if not (self.methods and self.clusters):
            raise BilexError("Choose at least one method and one number of clusters.")
        for method in self.methods:
            check_choice("clustering method", method, routing.METHODS)
        for size in self.clusters:
            check_range("clusters", size, 2, MAX_CLUSTERS)
        for ratio in self.ratios:
            check_range("ratio", ratio, 0.01, 1000)
        check_range("retrieved", self.retrieved, 1, 10_000)
        check_range("seed", self.seed, 0, 2**32 - 1)


def ratio_label(ratio: float | None) -> str:
    return "alone" if ratio is None else f"1:{ratio:g}"


def parse_ratio(text: str) -> float:
    """`2` or `1:2`."""
    try:
        *general, own = map(float, text.split(":", 1))
        return own / (general[0] if general else 1)
    except (ValueError, ZeroDivisionError):
        raise BilexError(f"{text!r} is no ratio. Write general:cluster, such as 1:2.") from None


@dataclass(frozen=True, eq=False)
class _Bench:
    """What all the systems share. `document` has the document of each pair."""

    model: PhraseModel
    counted: Counted
    document: Array
    sources: list[str]
    baseline: System

    def systems(
        self, labels: Array, routes: Array, ratios: Sequence[float | None], step: Progress
    ) -> Iterator[System]:
        """One for each ratio. A sentence keeps its general translation if it has no route, or its
        cluster has no phrase.
        """
        found, model = [list(self.baseline.translations) for _ in ratios], self.model
        for cluster in sorted(set(routes.tolist()) - {GENERAL}):
            inside, places = labels[self.document] == cluster, np.flatnonzero(routes == cluster)
            if not inside[self.counted.boxes.pair].any():
                continue
            lines = [self.sources[place] for place in places]
            sentences = chain.from_iterable(map(model.source.sentences, lines))
            wanted = self.counted.occurrences(map(model.source.words, sentences))
            for translations, ratio in zip(found, ratios, strict=True):
                step(Step("", int((routes < cluster).sum()), len(routes)))
                weights = 1.0 * inside if ratio is None else 1.0 + ratio * inside
                table = self.counted.weighted(weights, wanted)
                adapted = replace(model, decoder=replace(model.decoder, table=table))
                for place, output in zip(places, best_outputs(adapted, lines, ""), strict=True):
                    translations[place] = translation_of(output, model)
        return (replace(self.baseline, translations=translations) for translations in found)


def _general(
    pairs: Sequence[Pair], languages: Languages, tokenized: bool, seed: int, progress: Progress
) -> tuple[PhraseModel, Counted]:
    settings, text = PhraseSettings.seeded(seed), Bitext.of(pairs, languages, tokenized, progress)
    links = align(text.source, text.target, settings.alignment, progress)
    joined = links.links(settings.alignment.heuristic)
    progress(Step("Building the tables", 0, 3))
    table, boxes, entry = count_occurrences(text.source, text.target, joined, settings.longest)
    model = phrase.assemble(text, joined, len(pairs), settings, Parts(table=table), progress)
    return model, Counted(text, joined, table, boxes, entry)


def _vocabularies(
    articles: Articles, languages: Languages, tokenized: bool, progress: Progress
) -> tuple[Vocabulary, Vocabulary]:
    sides = (["\n".join(pair[side] for pair in own) for own in articles.pairs] for side in (0, 1))
    both = zip(sides, languages, strict=True)
    return select_both([tokenize(*side, tokenized, progress) for side in both], _CONTENT)


@dataclass
class _Study:
    bench: _Bench
    collection: Collection
    settings: AdaptSettings
    progress: Progress
    systems: dict[str, System] = field(default_factory=dict)

    def run(self, name: str, clustering: Clustering) -> dict[str, Any]:
        """Adds the clustering's systems, and returns what the views need of it."""
        bench, collection, size = self.bench, self.collection, clustering.size
        bags, retrieved = collection.bags(bench.sources), self.settings.retrieved
        routes = np.array([clustering.vote(collection, bag, retrieved).cluster for bag in bags])
        ratios = [*sorted(set(self.settings.ratios)), None]
        names = [f"{name}, {ratio_label(ratio)}" for ratio in ratios]

        def step(done: Step) -> None:
            self.progress(replace(done, stage=f"Translating: {name}"))

        found = bench.systems(clustering.labels, routes, ratios, step)
        self.systems.update(zip(names, found, strict=True))
        of_pair = clustering.labels[bench.document]
        return {
            "name": name,
            "clustering": vars(clustering),
            "words": [clustering.words(collection, cluster) for cluster in range(size)],
            "documents": np.bincount(clustering.labels, minlength=size).tolist(),
            "pairs": np.bincount(of_pair, minlength=size).tolist(),
            "routes": routes.tolist(),
            "ratios": list(zip(ratios, names, strict=True)),
            "changes": bench.counted.changes(of_pair, collection.index),
        }


def _notes(clustering: dict[str, Any]) -> Iterator[str]:
    name = clustering["name"]
    if empty := clustering["documents"].count(0):
        yield f"{name}: clusters with no document, to which nothing is routed: {empty}."
    if lost := clustering["routes"].count(GENERAL):
        yield f"{name}: test sentences with no known content word, and so no route: {lost:,}."


def adapt(
    articles: Articles,
    test: Sequence[Pair],
    languages: Languages,
    tokenized: bool,
    settings: AdaptSettings,
    tuning: Sequence[Pair] = (),
    progress: Progress = silent,
) -> Result:
    """The baseline is tuned, if at all, and lends its weights to every system."""
    references = usable_references(test, Writing(languages[0], tokenized))
    pairs, sources = list(chain.from_iterable(articles.pairs)), list(references)
    vocabularies = _vocabularies(articles, languages, tokenized, progress)
    model, counted = _general(pairs, languages, tokenized, settings.seed, progress)
    if tuning:
        model = phrase.tune(model, references_of(tuning), mert.ROUNDS, progress)
    baseline = run_system(model, sources, pairs, f"Translating: {BASELINE}", progress)
    document = np.repeat(np.arange(len(articles.pairs)), list(map(len, articles.pairs)))
    bench, collection = (
        _Bench(model, counted, document, sources, baseline),
        Collection.of(vocabularies[0]),
    )
    study, clusterings = _Study(bench, collection, settings, progress, {BASELINE: baseline}), []
    for method, size in dict.fromkeys(product(settings.methods, settings.clusters)):
        progress(Step("Clustering", 0, 1))
        if method == "plda":
            name, clustering = (
                f"{size} topics",
                routing.by_topics(vocabularies, size, settings.seed),
            )
        else:
            name, clustering = f"{size} clusters", routing.bisect(collection, size, settings.seed)
        clusterings.append(study.run(name, clustering))
    return Result(
        kind="adaptation",
        languages=languages,
        tokenized=tokenized,
        settings=asdict(settings) | engine_record(model),
        seed=settings.seed,
        notes=[*articles.notes, *model.notes, *chain.from_iterable(map(_notes, clusterings))],
        references=references,
        systems=study.systems,
        scores=score_systems(study.systems, references, model.target, settings.seed, progress),
        details={
            "documents": articles.ids,
            "collection": {"words": collection.words, "counts": collection.counts},
            "clusterings": clusterings,
            "perplexity": perplexity_by_length(counted.table),
        },
    )

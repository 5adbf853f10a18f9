"""A comparable corpus from Wikipedia: articles, and their partners by interlanguage link."""

import os
import re
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from bilex_core.downloads.client import Client
from bilex_core.downloads.resuming import Unusable, answer, holding
from bilex_core.errors import BilexError, check_range, listed
from bilex_core.progress import Progress, Step
from bilex_core.text.records import Corpus, Document, Languages, base_language, check_languages

MAX_PAIRS = 50_000

_API = "https://{language}.wikipedia.org/w/api.php"
_ALWAYS = {"action": "query", "format": "json", "formatversion": 2, "maxlag": 5}
_TITLES, _OPENINGS = 50, 20  # the API's limits for one request; whole texts come one at a time
_QUERY_BYTES = 6000
_ARTICLE, _CATEGORY = 0, 14  # namespaces

Page = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Wanted:
    """A `category` or `titles`, of the source language's Wikipedia.

    depth: levels of subcategories. limit: article pairs.
    openings: only the text before the first heading, which takes a twentieth of the requests.
    """

    languages: Languages
    contact: str
    category: str = ""
    titles: Sequence[str] = ()
    depth: int = 1
    limit: int = 1000
    openings: bool = False

    def __post_init__(self) -> None:
        check_languages(*map(base_language, check_languages(*self.languages)))
        if bool(self.category.strip()) == bool(self.titles):
            raise BilexError("Give either a category or a list of titles.")
        if not re.search(r"\S@\S|https?://\S|User:\S", self.contact):
            raise BilexError(
                "Wikipedia asks programs to say whom it can contact. Give your e-mail address or "
                "the address of your web page; it goes to Wikipedia alone."
            )
        check_range("depth", self.depth, 0, 10)
        check_range("limit", self.limit, 1, MAX_PAIRS)

    @property
    def name(self) -> str:
        return f"Wikipedia: {_title(self.category or self.titles[0])}" + ", …" * (
            len(self.titles) > 1
        )


def _title(typed: str) -> str:
    """A page's address stands for its title."""
    match = re.match(r"https?://[^/]+/wiki/([^?#]+)", typed := typed.strip())
    return (unquote(match[1]) if match else typed).replace("_", " ")


def _batches(titles: Iterable[str], most: int) -> Iterator[list[str]]:
    batch: list[str] = []
    for title in titles:
        if batch and (len(batch) == most or len(quote("|".join([*batch, title]))) > _QUERY_BYTES):
            yield batch
            batch = []
        batch.append(title)
    yield from [batch] * bool(batch)


def plain_text(extract: str) -> str:
    """Without formulas, which come as indented lines; the marks of headings; and empty sections."""
    lines = [line.strip() for line in extract.split("\n") if line.strip() and line[:2] != "  "]
    headings = [re.fullmatch(r"=+ *(.*?) *=+", line) for line in lines]
    kept = zip(lines, headings, [*headings[1:], True], strict=False)
    return "\n".join(own[1] if own else line for line, own, next in kept if not (own and next))


class _Wiki:
    def __init__(self, language: str, client: Client, folder: Path) -> None:
        self.code, self._client, self._folder = base_language(language), client, folder
        self._url = os.environ.get("BILEX_WIKIPEDIA", _API).replace("{language}", self.code)

    def query(self, **parameters: Any) -> Iterator[dict[str, Any]]:
        """Each part of the answer. A continuation is sent back whole, and replaces the last."""
        going: dict[str, Any] | None = {}
        while going is not None:
            found = answer(self._client, self._folder, self._url, _ALWAYS | parameters | going)
            yield found.get("query", {})
            if (last := going) and last == found.get("continue"):
                raise Unusable(f"{self._url} keeps giving the same answer. Try again later.")
            going = found.get("continue")

    def licence(self) -> str:
        rights = next(self.query(meta="siteinfo", siprop="rightsinfo")).get("rightsinfo", {})
        return " ".join(filter(None, (rights.get("text"), rights.get("url"))))

    def pages(self, titles: Sequence[str], **parameters: Any) -> dict[str, Page]:
        """By the title that was asked for. A redirect into a section leads to no page."""
        pages: dict[str, Page] = defaultdict(dict)
        moves = {}
        for part in self.query(titles="|".join(titles), redirects=1, **parameters):
            for move in (*part.get("normalized", ()), *part.get("redirects", ())):
                origin = unquote(move["from"]) if move.get("fromencoded") else move["from"]
                moves[origin] = "" if move.get("tofragment") else move["to"]
            for page in part.get("pages", ()):
                pages[page["title"]] |= page
        found = {}
        for title in titles:
            final, left = title, dict(moves)
            while final in left:
                final = left.pop(final)
            found[title] = pages.get(final, {"missing": True})
        return found

    def members(self, category: str, depth: int) -> Iterator[str]:
        """Articles, nearest first. Categories form cycles, so each is visited once."""
        (page,) = self.pages([name := _title(category)]).values()
        top = page["title"] if page.get("ns") == _CATEGORY else f"Category:{name}"
        waiting, seen = deque([(top, 0)]), {top}
        while waiting:
            title, level = waiting.popleft()
            asked = {"cmtitle": title, "cmnamespace": "0|14", "cmlimit": "max"}
            for part in self.query(list="categorymembers", **asked):
                for member in part.get("categorymembers", ()):
                    if member["title"] not in seen:
                        seen.add(member["title"])
                        if member["ns"] == _ARTICLE:
                            yield member["title"]
                        elif level < depth:
                            waiting.append((member["title"], level + 1))

    def texts(self, titles: Sequence[str], openings: bool) -> dict[str, Page]:
        asked = {
            "prop": "extracts|info",
            "inprop": "url",
            "explaintext": 1,
            "exsectionformat": "wiki",
        }
        return self.pages(titles, **asked | ({"exintro": 1, "exlimit": "max"} if openings else {}))


class _Builder:
    def __init__(self, wanted: Wanted, client: Client, folder: Path) -> None:
        self._wanted = wanted
        self._source, self._target = (_Wiki(code, client, folder) for code in wanted.languages)
        self.skipped: dict[str, list[str]] = defaultdict(list)

    def _titles(self) -> Iterator[str]:
        if not self._wanted.titles:
            yield from self._source.members(self._wanted.category, self._wanted.depth)
        for title in dict.fromkeys(filter(None, map(_title, self._wanted.titles))):
            if re.search(r"[|<>\[\]{}\x00-\x1f]", title) or len(title.encode()) > 255:
                self.skipped["Not found"].append(title)
            else:
                yield title

    def _linked(self) -> Iterator[tuple[str, str]]:
        """Titles in both languages, each once."""
        seen, code = set(), self._target.code
        asked = {"prop": "langlinks|pageprops", "lllang": code, "lllimit": "max"}
        for batch in _batches(self._titles(), _TITLES):
            for title, page in self._source.pages(batch, **asked, ppprop="disambiguation").items():
                partner = next((link["title"] for link in page.get("langlinks", ())), "")
                if page.get("missing") or page.get("invalid"):
                    self.skipped["Not found"].append(title)
                elif "disambiguation" in page.get("pageprops", ()):
                    self.skipped["Disambiguation pages"].append(title)
                elif not partner or "#" in partner:
                    self.skipped[f"With no article in {code}"].append(title)
                elif page["title"] not in seen:
                    seen.add(page["title"])
                    yield page["title"], partner

    def documents(self) -> Iterator[Document]:
        wikis, openings = (self._source, self._target), self._wanted.openings
        licences, partners = [wiki.licence() for wiki in wikis], {}

        def titles() -> Iterator[str]:
            for title, partner in self._linked():
                partners[title] = partner
                yield title

        for batch in _batches(titles(), _OPENINGS if openings else 1):
            own, others = self._source.texts(batch, openings), dict[str, Page]()
            for part in _batches(map(partners.__getitem__, batch), _OPENINGS):
                others |= self._target.texts(part, openings)
            for title in batch:
                pages = own[title], others[partners[title]]
                source, target = (plain_text(page.get("extract", "")) for page in pages)
                metadata = {
                    f"{name}_{code}": value
                    for code, page, licence in zip(
                        self._wanted.languages, pages, licences, strict=True
                    )
                    for name, value in (
                        ("title", page.get("title")),
                        ("url", page.get("fullurl")),
                        ("licence", licence),
                    )
                }
                if source and target:
                    yield Document(title, source, target, metadata)
                else:
                    self.skipped["With no text on one side"].append(title)


@contextmanager
def build(wanted: Wanted, home: Path, progress: Progress) -> Iterator[Corpus]:
    """The answers are kept until the caller has stored the corpus."""
    key = replace(wanted, contact="a@b", limit=1, titles=tuple(wanted.titles))
    total, documents = min(wanted.limit, len(wanted.titles) or wanted.limit), []
    with holding(home, key) as folder, Client(progress, wanted.contact) as client:
        builder = _Builder(wanted, client, folder)
        progress(Step("Fetching article pairs", 0, total))
        for document in builder.documents():
            documents.append(document)
            progress(Step("Fetching article pairs", len(documents), total))
            if len(documents) == wanted.limit:
                break
        notes = [f"{why} ({len(own):,}): {listed(own)}." for why, own in builder.skipped.items()]
        if not documents:
            raise Unusable(
                f"No article pairs were found. Names must be those of the {wanted.languages[0]} "
                f"Wikipedia; check them, or go deeper into the category. {' '.join(notes)}".strip()
            )
        notes += [f"Stopped at the limit of {total:,} pairs."] * (len(documents) == wanted.limit)
        credit = "Text by Wikipedia's contributors. Each document keeps its URLs and licences."
        yield Corpus(*wanted.languages, tuple(documents), (credit, *notes))

"""Pairing the files of a folder or a zip by their names."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePosixPath

from bilex_core.errors import BilexError, listed
from bilex_core.formats import kyoto, markup
from bilex_core.formats.encodings import Text, decode
from bilex_core.formats.files import File, check_size
from bilex_core.text.records import Document, Languages
from bilex_core.text.scripts import names_language

Place = tuple[int, str] | None  # a file's side, and its path without language and extension

_ASIDE = re.compile(r"(^|/)(_|readme|licen[cs]e)[^/]*$", re.IGNORECASE)
_MARKS = (
    re.compile(r"(?P<rest>.+)[._ -](?P<mark>[^._ -]+)"),
    re.compile(r"(?P<mark>[^._ -]+)[._ -](?P<rest>.+)"),
)


def _parts(name: str) -> tuple[list[str], str, str]:
    """The folders, the file's name, and that without its extension."""
    *folders, last = name.removesuffix(".gz").split("/")
    path = PurePosixPath(last)
    return folders, last, path.stem if path.suffix[1:].isalpha() else last


def _by_folder(name: str, languages: Languages) -> Place:
    folders, _, stem = _parts(name)
    for at, folder in enumerate(folders):
        for side, language in enumerate(languages):
            if names_language(folder, language):
                bare = re.sub(rf"(?i)(?<=.)[._-]{re.escape(language)}$", "", stem)
                return side, "/".join([*folders[:at], *folders[at + 1 :], bare])
    return None


def _by_mark(name: str, languages: Languages) -> Place:
    folders, last, stem = _parts(name)
    for match in filter(None, (_MARKS[0].fullmatch(last), *(m.fullmatch(stem) for m in _MARKS))):
        for side, language in enumerate(languages):
            if names_language(match["mark"], language):
                return side, "/".join([*folders, match["rest"]])
    return None


def places(members: Sequence[File], languages: Languages) -> list[Place]:
    """The language is a folder, as in ja/rice.txt. With no such folders it is a mark, as in
    rice.ja.txt or ja_rice.txt, if there are marks of both languages.
    """
    if any(found := [_by_folder(member.name, languages) for member in members]):
        return found
    marked = [_by_mark(member.name, languages) for member in members]
    return marked if len({place[0] for place in marked if place}) == 2 else found


def payload(members: Sequence[File]) -> list[File]:
    """Without the notes that come with a published corpus."""
    return [member for member in members if not _ASIDE.search(member.name)]


def decode_all(
    name: str, files: Sequence[tuple[File, str]], encoding: str | None
) -> tuple[list[Text], list[str]]:
    """Each file in its language, and notes on the encodings."""
    texts, size = [], 0
    for file, language in files:
        texts.append(decode(file, [language], encoding))
        check_size(f"{name}, when expanded,", size := size + len(texts[-1].text))
    guesses = Counter(text.guess for text in texts if text.guess)
    return texts, [f"Files read as {guess}: {count:,}." for guess, count in guesses.items()]


def _articles(
    members: Sequence[File], languages: Languages, encoding: str | None
) -> tuple[list[Document], list[str], list[str]]:
    """The Kyoto articles among files of no language; the other files' names; and notes."""
    documents, others, notes = [], [], []
    for member in members:
        try:
            root = (
                markup.parse(decode(member, languages, encoding))
                if member.suffix == ".xml"
                else None
            )
        except BilexError as error:  # the published corpus has a few such files
            notes.append(f"Skipped: {error}")
            continue
        if root is not None and root.tag == kyoto.ROOT:
            documents.append(kyoto.read_article(member.name, root, languages))
        else:
            others.append(member.name)
    return documents, others, notes


def read_members(
    name: str, members: Sequence[File], languages: Languages, encoding: str | None
) -> tuple[list[Document], list[str]]:
    members = sorted(members, key=lambda member: member.name)
    every = list(zip(members, places(members, languages), strict=True))
    articles, outside, notes = _articles([m for m, at in every if not at], languages, encoding)
    binary = [member.name for member, at in every if at and member.binary_kind]
    placed = [(member, at) for member, at in every if at and not member.binary_kind]
    decoded, guesses = decode_all(name, [(m, languages[at[0]]) for m, at in placed], encoding)
    texts: list[dict[str, str]] = [{}, {}]
    for (member, (side, key)), text in zip(placed, decoded, strict=True):
        if key in texts[side]:
            raise BilexError(
                f"{name} has two {languages[side]} files for {key}. Rename {member.name}."
            )
        texts[side][key] = text.text.strip()
    for found, language in zip(texts, languages, strict=True):
        if not found and not articles:
            present = listed(sorted({member.name.split("/")[0] for member in members}))
            unread = f" Not plain text: {listed(binary)}." * bool(binary)
            raise BilexError(
                f"{name} has no text files in a folder named {language}. It needs one folder for "
                f"each language with matching file names, or names such as rice.{language}.txt. "
                f"It holds: {present or 'nothing'}.{unread} {' '.join(notes[:1])}".strip()
            )
    keys = sorted(texts[0].keys() | texts[1].keys())
    # A zip made of one folder has that folder in every path; it is no part of the ids.
    wrapper = members[0].name.split("/")[0] + "/"
    wrapped = all(path.startswith(wrapper) for path in (*keys, *(m.name for m in members)))
    documents = [
        Document(key.removeprefix(wrapper * wrapped), texts[0].get(key, ""), texts[1].get(key, ""))
        for key in keys
    ]
    if outside:
        notes.append(f"Skipped, as they are in neither language's folder: {listed(outside)}.")
    if binary:
        notes.append(f"Skipped, as they are not plain text: {listed(binary)}.")
    return articles + documents, guesses + notes

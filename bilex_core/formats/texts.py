"""Text in one language: a monolingual corpus, or one side of a bilingual one."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from bilex_core.errors import BilexError
from bilex_core.formats import corpora
from bilex_core.formats.archives import folder_members, zip_members
from bilex_core.formats.encodings import Text, decode
from bilex_core.formats.files import File, is_zip, load, unpacked
from bilex_core.formats.tables import read_table
from bilex_core.text.records import Languages
from bilex_core.text.scripts import has_own_script, in_own_script, names_language

Read = tuple[list[str], list[str]]  # documents and notes


@dataclass(frozen=True)
class Texts:
    documents: tuple[str, ...]
    notes: tuple[str, ...] = ()


def read_text_paths(
    paths: Sequence[Path], languages: Languages, side: int, encoding: str | None = None
) -> Texts:
    """`side` says which of the two languages is wanted. The other need not be there."""
    if len(paths) == 1 and paths[0].is_dir():
        members = folder_members(paths[0], languages)
        return _texts(str(paths[0]), languages[side], _members(members, languages, side, encoding))
    return read_text_files([load(path) for path in paths], languages, side, encoding)


def read_text_files(
    files: Sequence[File], languages: Languages, side: int, encoding: str | None = None
) -> Texts:
    if len(files) != 1:
        corpus = corpora.read_files(files, languages, encoding)
        return _texts(files[side].name, languages[side], (corpus.texts(side), [*corpus.notes]))
    file, language = unpacked(files[0]), languages[side]
    if is_zip(file):
        members = zip_members(file, languages)
        return _texts(file.name, language, _members(members, languages, side, encoding))
    text = decode(file, languages, encoding)
    corpora.refuse_xml(text)
    if corpora.is_json(file, text):
        return _texts(file.name, language, (_json(text, language), text.notes))
    if _is_table(file, text, language):
        table = read_table(text, languages)
        column = [table.pair(cells)[side] for _, cells in table.rows]
        return _texts(file.name, language, (column, table.notes))
    return _texts(file.name, language, (text.lines, text.notes))


def _texts(name: str, language: str, read: Read) -> Texts:
    documents = tuple(filter(None, map(str.strip, read[0])))
    if not documents or (has_own_script(language) and not any(map(in_own_script, documents))):
        raise BilexError(f"{name} has no text in {language}. Check the file and the language code.")
    return Texts(documents, tuple(read[1]))


def _is_table(file: File, text: Text, language: str) -> bool:
    """Prose has commas too, so it takes a header, a table's name, or tabs in most lines."""
    lines = [line.strip() for line in text.lines[:50] if line.strip()]
    heads = (re.split(r'"?\s*[\t,;|]+\s*"?', line.strip('"')) for line in lines[:5])
    headed = any(
        len(cells) > 1 and any(names_language(c, language) for c in cells) for cells in heads
    )
    marks = r"[\t,;]" if file.suffix == ".csv" else r"\t|\|\|\|"
    return headed or 2 * sum(bool(re.search(marks, line)) for line in lines) > len(lines)


def _json(text: Text, language: str) -> list[str]:
    """The field named after the language, or else `text`."""
    documents = []
    for line, record in corpora.json_records(text):
        fields = record if isinstance(record, dict) else {}
        key = next((key for key in fields if names_language(key, language)), "text")
        if not isinstance(value := fields.get(key) or "", str):
            raise BilexError(f"{text.name}, line {line}: the field {key} must be text.")
        documents.append(value.encode(errors="replace").decode())
    return documents


def _members(members: list[File], languages: Languages, side: int, encoding: str | None) -> Read:
    """The files in the language's folder; with no such folder, all but the other language's."""

    def inside(member: File, language: str) -> bool:
        return any(names_language(folder, language) for folder in member.name.split("/")[:-1])

    chosen = [member for member in members if inside(member, languages[side])]
    chosen = chosen or [member for member in members if not inside(member, languages[1 - side])]
    chosen.sort(key=lambda member: member.name)
    texts = [decode(m, [languages[side]], encoding) for m in chosen if not m.binary_kind]
    guesses = Counter(text.guess for text in texts if text.guess)
    notes = [f"Files read as {guess}: {count:,}." for guess, count in guesses.items()]
    notes += [f"{m.name} was skipped, as it is not plain text." for m in chosen if m.binary_kind]
    return [text.text for text in texts], notes

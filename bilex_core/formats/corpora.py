"""Document pairs from JSONL, a table, language folders, or two line-aligned files."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from typing import Any

from bilex_core.errors import BilexError
from bilex_core.formats import markup
from bilex_core.formats.archives import folder_members, zip_members
from bilex_core.formats.encodings import Text, decode
from bilex_core.formats.files import File, is_zip, load, unpacked
from bilex_core.formats.tables import read_table
from bilex_core.formats.tmx import read_tmx
from bilex_core.text.records import Corpus, Document, Languages
from bilex_core.text.scripts import names_language

Read = tuple[list[Document], list[str]]  # documents and notes

_MONOLINGUAL = "kept as monolingual text"


def read_paths(paths: Sequence[Path], languages: Languages, encoding: str | None = None) -> Corpus:
    if len(paths) == 1 and paths[0].is_dir():
        name = str(paths[0])
        return _corpus(
            name,
            languages,
            _folders(name, folder_members(paths[0], languages), languages, encoding),
        )
    return read_files([load(path) for path in paths], languages, encoding)


def read_files(files: Sequence[File], languages: Languages, encoding: str | None = None) -> Corpus:
    """The content decides the format, whatever the file is called."""
    if len(files) == 2:
        return _corpus(files[0].name, languages, _aligned(files, languages, encoding))
    if len(files) != 1:
        raise BilexError(
            f"A corpus is one file, one folder or two line-aligned files, not {len(files)} files."
        )
    file = unpacked(files[0])
    if is_zip(file):
        read = _folders(file.name, zip_members(file, languages), languages, encoding)
        return _corpus(file.name, languages, read)
    text = decode(file, languages, encoding)
    if not text.text.strip():
        raise BilexError(f"{file.name} is empty.")
    if markup.is_xml(text) and (root := markup.parse(text)).tag == "tmx":
        units = [Document(*unit) for unit in read_tmx(root, languages)]
        return _corpus(file.name, languages, (units, text.notes))
    refuse_xml(text)
    return _corpus(
        file.name, languages, (_json if is_json(file, text) else _table)(text, languages)
    )


def is_json(file: File, text: Text) -> bool:
    named = file.suffix in (".jsonl", ".json", ".ndjson")
    return named or bool(re.match(r'\s*(\[\s*)?\{\s*"', text.text))


def refuse_xml(text: Text) -> None:
    if re.match(r"\s*<(\?xml|!DOCTYPE)", text.text):
        raise BilexError(
            f"{text.name} is XML, which Bilex does not read as a corpus. Give JSONL, CSV or a zip."
        )


def only_pairs(corpus: Corpus) -> Corpus:
    """The corpus as parallel text, in which a line with no partner is of no use."""
    pairs = tuple(d for d in corpus.documents if d.source and d.target)
    notes = [note for note in corpus.notes if _MONOLINGUAL not in note]
    notes += _dropped(len(corpus.documents) - len(pairs))
    return Corpus(*corpus.languages, pairs, tuple(notes))


def _dropped(count: int) -> list[str]:
    return [f"Pairs dropped for a blank line on one side or both: {count:,}."] if count else []


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:20]) + (f" and {len(names) - 20:,} more" if len(names) > 20 else "")


def _corpus(name: str, languages: Languages, read: Read) -> Corpus:
    documents, notes = read
    if empty := [d.id for d in documents if not (d.source or d.target)]:
        notes.append(f"Empty in both languages, and left out ({len(empty):,}): {_listed(empty)}.")
    documents = [d for d in documents if d.source or d.target]
    corpus = Corpus(*languages, tuple(documents))
    for side, language in enumerate(languages):
        alone = [d.id for d, text in zip(documents, corpus.texts(side), strict=True) if not text]
        if len(alone) == len(documents):
            raise BilexError(
                f"{name} has no text in {language}. Check the file and the language code."
            )
        if alone:
            notes.append(
                f"No {language} partner, so {_MONOLINGUAL} ({len(alone):,}): {_listed(alone)}."
            )
    if repeated := [id for id, count in Counter(d.id for d in documents).items() if count > 1]:
        notes.append(f"Ids that several documents share; all were kept: {_listed(repeated)}.")
    return Corpus(*languages, corpus.documents, tuple(notes))


def json_records(text: Text) -> list[tuple[int, Any]]:
    """JSON values with their line numbers; or the items of one array, with their positions."""
    decoder, space = json.JSONDecoder(strict=False), re.compile(r"\s*")
    records, at, line = [], 0, 1
    while (start := space.match(text.text, at).end()) < len(text.text):  # type: ignore[union-attr]
        line += text.text.count("\n", at, start)
        try:
            value, at = decoder.raw_decode(text.text, start)
        except (ValueError, RecursionError) as error:
            raise BilexError(
                f"{text.name}, line {line}: not valid JSON ({getattr(error, 'msg', error)}). "
                "Each line must be one complete JSON object."
            ) from None
        records.append((line, value))
        line += text.text.count("\n", start, at)
    if len(records) == 1 and isinstance(records[0][1], list):
        return list(enumerate(records[0][1], 1))
    return records


def _json(text: Text, languages: Languages) -> Read:
    documents, found = [], set()
    fields: set[str] = set()
    for line, record in json_records(text):
        where = f"{text.name}, line {line}"
        if not isinstance(record, dict):
            raise BilexError(
                f"{where}: expected an object with the fields {' and '.join(languages)}."
            )
        try:
            json.dumps(record, ensure_ascii=False).encode()
        except UnicodeEncodeError:
            raise BilexError(f"{where}: a \\u escape is half a character. Remove it.") from None
        fields.update(record)
        texts = []
        for language in languages:
            key = next(
                (k for k in (language, *record) if k in record and names_language(k, language)),
                None,
            )
            value = record.pop(key, None)
            if not isinstance(value, str | None):
                raise BilexError(f"{where}: the field {key} must be text, but is {value!r:.40}.")
            found.update([language] * (key is not None))
            texts.append(re.sub(r"\r\n?", "\n", value or "").strip())
        documents.append(Document(str(record.pop("id", line)), texts[0], texts[1], record))
    for language in languages:
        if language not in found:
            raise BilexError(
                f"{text.name} has no field {language}. Its fields are: {_listed(sorted(fields))}. "
                "Check the language codes."
            )
    return documents, text.notes


def _table(text: Text, languages: Languages) -> Read:
    table = read_table(text, languages)
    documents = []
    for count, (_, cells) in enumerate(table.rows, 1):
        named = enumerate(zip(table.header, cells, strict=False))
        others = {name: cell for n, (name, cell) in named if name and n not in table.columns}
        key = next((name for name in others if name.lower() == "id"), "id")
        documents.append(Document(others.pop(key, "") or str(count), *table.pair(cells), others))
    if not table.header and max(len(cells) for _, cells in table.rows) > 2:
        source, target = (column + 1 for column in table.columns)
        table.notes.append(
            f"{text.name} has no header; only columns {source} and {target} were read."
        )
    return documents, table.notes


def _aligned(files: Sequence[File], languages: Languages, encoding: str | None) -> Read:
    source, target = (decode(f, [code], encoding) for f, code in zip(files, languages, strict=True))
    left, right = source.lines, target.lines
    if len(left) != len(right):
        raise BilexError(
            f"{source.name} has {len(left):,} lines, but {target.name} has {len(right):,}. "
            "Line-aligned files must have the same number."
        )
    lines = enumerate(zip(map(str.strip, left), map(str.strip, right), strict=True), 1)
    documents = [Document(str(number), a, b) for number, (a, b) in lines if a and b]
    return documents, source.notes + target.notes + _dropped(len(left) - len(documents))


def _folders(name: str, members: list[File], languages: Languages, encoding: str | None) -> Read:
    """Files pair by their path without the language folder and the extension."""
    texts: list[dict[str, str]] = [{}, {}]
    outside: list[str] = []
    binary: list[str] = []
    guesses: Counter[str] = Counter()
    for member in sorted(members, key=lambda member: member.name):
        *folders, last = member.name.split("/")
        places = (
            (at, side)
            for at, folder in enumerate(folders)
            for side in (0, 1)
            if names_language(folder, languages[side])
        )
        at, side = next(places, (-1, -1))
        if side < 0 or member.binary_kind:
            (outside if side < 0 else binary).append(member.name)
            continue
        stem = PurePosixPath(last.removesuffix(".gz"))
        stem = stem.with_suffix("") if stem.suffix[1:].isalpha() else stem
        bare = re.sub(rf"(?i)(?<=.)[._-]{re.escape(languages[side])}$", "", stem.name)
        key = "/".join([*folders[:at], *folders[at + 1 :], bare])
        if key in texts[side]:
            raise BilexError(
                f"{name} has two {languages[side]} files for {key}. Rename {member.name}."
            )
        text = decode(member, [languages[side]], encoding)
        texts[side][key] = text.text.strip()
        guesses.update([text.guess] if text.guess else [])
    for found, language in zip(texts, languages, strict=True):
        if not found:
            present = _listed(sorted({member.name.split("/")[0] for member in members}))
            raise BilexError(
                f"{name} has no text files in a folder named {language}. It needs one folder for "
                f"each language, with matching file names. It holds: {present or 'nothing'}."
            )
    keys = sorted(texts[0].keys() | texts[1].keys())
    # A zip made of one folder has that folder in every path; it is no part of the ids.
    wrapper = keys[0].split("/")[0] + "/"
    wrapped = all(m.name.startswith(wrapper) for m in members) and all(
        k.startswith(wrapper) for k in keys
    )
    documents = [
        Document(key.removeprefix(wrapper * wrapped), texts[0].get(key, ""), texts[1].get(key, ""))
        for key in keys
    ]
    notes = [f"Files read as {guess}: {count:,}." for guess, count in guesses.items()]
    if outside:
        notes.append(f"Skipped, as they are in neither language's folder: {_listed(outside)}.")
    if binary:
        notes.append(f"Skipped, as they are not plain text: {_listed(binary)}.")
    return documents, notes

"""Documents as JSON objects, one a line or in an array."""

import json
import re
from collections.abc import Iterator
from typing import Any

from bilex_core.errors import BilexError, listed
from bilex_core.formats.encodings import Text
from bilex_core.formats.files import File, check_count
from bilex_core.text.records import Corpus, Document, Languages
from bilex_core.text.scripts import names_language


def is_json(file: File, text: Text) -> bool:
    named = file.suffix in (".jsonl", ".json", ".ndjson")
    return named or bool(re.match(r'\s*(\[\s*)?\{\s*"', text.text))


def json_records(text: Text) -> list[tuple[int, Any]]:
    """JSON values with their line numbers; or the items of one array, with their positions."""
    check_count(text.name, text.text.count("\n{") + 1)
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


def read_json(text: Text, languages: Languages) -> list[Document]:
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
                f"{text.name} has no field {language}. Its fields are: {listed(sorted(fields))}. "
                "Check the language codes."
            )
    return documents


def json_texts(text: Text, language: str) -> list[str]:
    """The field named after the language, or else `text`."""
    documents = []
    for line, record in json_records(text):
        fields = record if isinstance(record, dict) else {}
        key = next((key for key in fields if names_language(key, language)), "text")
        if not isinstance(value := fields.get(key) or "", str):
            raise BilexError(f"{text.name}, line {line}: the field {key} must be text.")
        documents.append(value.encode(errors="replace").decode())
    return documents


def write_json(corpus: Corpus) -> Iterator[str]:
    for document in corpus.documents:
        texts = dict(zip(corpus.languages, (document.source, document.target), strict=True))
        yield json_line({"id": document.id, **texts, **document.metadata}) + "\n"


def json_line(record: object) -> str:
    """Some programs would end a line at these three characters, so they are escaped."""
    line = json.dumps(record, ensure_ascii=False)
    return re.sub("[\x85\u2028\u2029]", lambda match: f"\\u{ord(match[0]):04x}", line)

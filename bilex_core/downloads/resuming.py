"""Keeping what has been fetched, so that an interrupted download goes on where it stopped."""

import hashlib
import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import requests
import urllib3

from bilex_core.downloads.client import Client, api_error, unreachable
from bilex_core.errors import BilexError
from bilex_core.formats.files import File, check_size, load, save
from bilex_core.progress import Progress, Step

_CHUNK = 1 << 16


def _name(key: object) -> str:
    return hashlib.sha256(repr(key).encode()).hexdigest()[:24]


class Unusable(BilexError):
    """What was fetched is of no use, so a second try must not go on from it."""


@contextmanager
def holding(home: Path, key: object) -> Iterator[Path]:
    """A folder for one download. It stays if that fails, and is removed when it has succeeded."""
    folder = home / "downloads" / _name(key)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield folder
    except Unusable:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    except OSError as error:
        raise BilexError(f"Cannot write to {folder}: {error.strerror}.") from error
    shutil.rmtree(folder, ignore_errors=True)


def answer(client: Client, folder: Path, url: str, parameters: dict[str, Any]) -> dict[str, Any]:
    """A JSON object, which is asked for only once."""
    if not (path := folder / _name((url, parameters))).exists():
        response = client.get(url, params=parameters)
        if error := api_error(response):
            raise BilexError(f"{urlsplit(url).netloc} refused: {error.get('info', error)}")
        save(path, response.content)
    try:
        return dict(json.loads(path.read_bytes()))
    except (TypeError, ValueError):
        path.unlink()
        raise BilexError(
            f"{url} did not answer in JSON. Check the language codes, and whether this network "
            "wants a login."
        ) from None


def fetch(client: Client, folder: Path, url: str, progress: Progress) -> File:
    """A part is continued only if the server says that the file is still the same."""
    name, whole = url.rpartition("/")[2], folder / _name(url)
    part, mark = whole.with_suffix(".part"), whole.with_suffix(".mark")
    while not whole.exists():
        version = mark.read_text() if mark.exists() else ""
        have = part.stat().st_size if version and part.exists() else 0
        headers = {"Accept-Encoding": "identity"}
        headers |= {"Range": f"bytes={have}-", "If-Range": version} if have else {}
        allowed = (200, 206, 416) if have else (200,)
        with client.get(url, allowed, headers=headers, stream=True) as response:
            resumed = response.headers.get("Content-Range", "").startswith(f"bytes {have}-")
            if response.status_code != 200 and not resumed:
                part.unlink()
                continue
            if response.status_code == 200:
                part.write_bytes(b"")
                tag = response.headers.get("ETag", "W/")  # a weak tag cannot vouch for a range
                date = response.headers.get("Last-Modified", "")
                save(mark, (date if tag.startswith("W/") else tag).encode())
            _receive(response, part, name, progress)
        part.replace(whole)
    return File(name, load(whole).data)


def _receive(response: requests.Response, part: Path, name: str, progress: Progress) -> None:
    size, length = part.stat().st_size, response.headers.get("Content-Length", "")
    check_size(name, total := size + int(length) if length.isdecimal() else 0)
    try:
        with part.open("ab", buffering=0) as stream:
            for chunk in response.raw.stream(_CHUNK, decode_content=False):
                check_size(name, size := size + stream.write(chunk))
                progress(Step(f"Downloading {name}, in kB", size >> 10, max(total, size) >> 10))
    except urllib3.exceptions.HTTPError as error:
        raise unreachable(response.url, error) from error

"""Files as named bytes: loading, size limits, compression, and refusing what is not text."""

import bz2
import gzip
import hashlib
import io
import lzma
import os
import re
import uuid
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any, BinaryIO

from bilex_core.errors import BilexError

MAX_BYTES = 1 << 30  # of a file, and of all that an archive expands to
MAX_DOCUMENTS = 2_000_000  # or sentence pairs, of one corpus
MAX_FILES = 200_000  # in a folder or zip

_PACKINGS: dict[bytes, tuple[str, Callable[[BinaryIO], Any]]] = {
    rb"\x1f\x8b": ("gzip", gzip.open),
    rb"BZh\d1AY&SY": ("bzip2", bz2.open),
    rb"\xfd7zXZ": ("xz", lzma.open),
}
_NOT_TEXT = {
    b"%PDF-": "a PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"II*\0": "an image",
    b"MM\0*": "an image",
    b"GIF87a": "an image",
    b"GIF89a": "an image",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"PK\x03\x04": "a zip or an Office document",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!\x1a": "a RAR archive",
    b"SQLite format": "a database",
}


@dataclass(frozen=True)
class File:
    """`name` is what messages call it."""

    name: str
    data: bytes

    @property
    def suffix(self) -> str:
        return PurePosixPath(re.sub(r"\.(gz|bz2|xz)$", "", self.name.lower())).suffix

    @property
    def binary_kind(self) -> str | None:
        return next((kind for mark, kind in _NOT_TEXT.items() if self.data.startswith(mark)), None)


def is_zip(file: File) -> bool:
    return file.data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def digest(path: Path) -> str:
    return hashlib.sha256(load(path).data).hexdigest()[:16]


def check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise BilexError(
            f"{name} holds more than the limit of {MAX_BYTES >> 20:,} MB. Use a part of it."
        )


def check_count(name: str, count: int, files: bool = False) -> None:
    what, limit = ("files", MAX_FILES) if files else ("documents or pairs", MAX_DOCUMENTS)
    if count > limit:
        raise BilexError(f"{name} has more than the limit of {limit:,} {what}. Use a part of it.")


def load(path: Path) -> File:
    try:
        check_size(str(path), path.stat().st_size)
        with path.open("rb") as stream:  # a pipe has no size, and may have no end
            return File(str(path), _read_limited(str(path), stream))
    except OSError as error:
        raise BilexError(f"Cannot read {path}: {error.strerror}. Check the path.") from error


def unpacked(file: File) -> File:
    """The file, less its layer of gzip, bzip2 or xz if it has one."""
    for mark, (kind, opened) in _PACKINGS.items():
        if re.match(mark, file.data):
            try:
                with opened(io.BytesIO(file.data)) as stream:
                    return File(file.name, _read_limited(f"{file.name}, when expanded,", stream))
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise BilexError(
                    f"{file.name} is a damaged {kind} file ({error}). Copy it again."
                ) from error
    return file


def _read_limited(name: str, stream: BinaryIO) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(1 << 22):
        chunks.append(chunk)
        check_size(name, size := size + len(chunk))
    return b"".join(chunks)


def check_writable(path: Path, inputs: Iterable[Path]) -> None:
    """Refuse an output path before the work that would fill it."""
    if path.is_file() and path.resolve() in map(Path.resolve, inputs):
        raise BilexError(f"{path} is an input too, and would be lost. Choose another name.")
    if path.is_dir():
        raise BilexError(f"Cannot write {path}: it is a folder. Give a file name.")
    if not path.parent.is_dir():
        raise BilexError(f"Cannot write {path}: the folder {path.parent} does not exist.")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise BilexError(f"Cannot write {path}: permission denied. Choose another place.")


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """`check_writable` for a command's optional paths."""
    given, named = list(filter(None, inputs)), list(filter(None, outputs))
    for path in named:
        check_writable(path, given)
    if len(set(map(Path.resolve, named))) < len(named):
        raise BilexError("Two outputs have the same name. Give each its own.")


def save_lines(path: Path, lines: Iterable[str]) -> None:
    """Compressed, if the name ends in .gz."""
    with saving(path) as stream:
        if path.suffix.lower() == ".gz":
            with gzip.GzipFile("", "wb", compresslevel=3, fileobj=stream, mtime=0) as packed:
                packed.writelines(line.encode() for line in lines)
        else:
            stream.writelines(line.encode() for line in lines)


def save(path: Path, data: bytes) -> None:
    with saving(path) as stream:
        stream.write(data)


@contextmanager
def saving(path: Path) -> Iterator[BinaryIO]:
    """Write all or nothing: a failure leaves an older file as it was."""
    final = path.resolve()
    temporary = final.with_name(f".{uuid.uuid4().hex}.part")
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            with path.open("wb") as stream:
                yield stream
            return
        with temporary.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        temporary.replace(final)
    except OSError as error:
        raise BilexError(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        if temporary.exists():
            temporary.unlink()

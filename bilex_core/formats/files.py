"""Files as named bytes: loading, size limits, gzip, and refusing what is not text."""

import gzip
import hashlib
import io
import os
import uuid
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from bilex_core.errors import BilexError

MAX_BYTES = 1 << 30  # of a file, and of all that an archive expands to

_NOT_TEXT = {
    b"%PDF-": "a PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"GIF87a": "an image",
    b"GIF89a": "an image",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"PK\x03\x04": "a zip or an Office document",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!\x1a": "a RAR archive",
    b"\xfd7zXZ": "an xz archive",
    b"SQLite format": "a database",
}


@dataclass(frozen=True)
class File:
    """`name` is what messages call it."""

    name: str
    data: bytes

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name.lower().removesuffix(".gz")).suffix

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


def load(path: Path) -> File:
    try:
        check_size(str(path), path.stat().st_size)
        return File(str(path), path.read_bytes())
    except OSError as error:
        raise BilexError(f"Cannot read {path}: {error.strerror}. Check the path.") from error


def unpacked(file: File) -> File:
    """The file, less its gzip layer if it has one."""
    if not file.data.startswith(b"\x1f\x8b"):
        return file
    try:
        with gzip.open(io.BytesIO(file.data)) as stream:
            data = bytearray()
            while chunk := stream.read(1 << 24):
                data += chunk
                check_size(file.name, len(data))
    except (OSError, EOFError, zlib.error) as error:
        raise BilexError(f"{file.name} is a damaged gzip file ({error}). Copy it again.") from error
    return File(file.name, bytes(data))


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

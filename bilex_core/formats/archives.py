"""The files inside a zip or a folder. Nothing is ever extracted to disk."""

import io
import lzma
import os
import re
import unicodedata
import zipfile
import zlib
from pathlib import Path

from bilex_core.errors import BilexError
from bilex_core.formats.encodings import decode
from bilex_core.formats.files import File, check_count, check_size, load
from bilex_core.text.records import Languages

_CLUTTER = ("__macosx", "thumbs.db", "desktop.ini")
_UTF8_NAMES = 0x800


def _is_clutter(parts: list[str] | tuple[str, ...]) -> bool:
    return any(part.startswith(".") or part.lower() in _CLUTTER for part in parts)


def _decode_names(owner: str, names: list[bytes], languages: Languages) -> list[str]:
    """Names are decoded before they are split: the second byte of ソ in CP932 is a backslash."""
    listing = b"".join(b"/" + re.sub(rb"[\r\n]", b" ", name) + b"\n" for name in names)
    text = decode(File(f"The list of names in {owner}", listing), languages)
    return [line[1:] for line in text.lines]


def _names(name: str, members: list[zipfile.ZipInfo], languages: Languages) -> list[str]:
    raw = [m.orig_filename.encode("cp437") for m in members if not m.flag_bits & _UTF8_NAMES]
    decoded = iter(_decode_names(name, raw, languages))
    return [m.orig_filename if m.flag_bits & _UTF8_NAMES else next(decoded) for m in members]


def zip_members(file: File, languages: Languages) -> list[File]:
    """Each file, named by its path with forward slashes."""
    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            members = archive.infolist()
            check_count(file.name, len(members), files=True)
            # zipfile stops at the declared size, so the declaration can be trusted.
            check_size(f"{file.name}, when expanded,", sum(member.file_size for member in members))
            found = []
            for member, name in zip(members, _names(file.name, members, languages), strict=True):
                parts = [
                    p for p in re.split(r"[/\\]", unicodedata.normalize("NFC", name)) if p != "."
                ]
                if ".." in parts or re.match(r"[/\\]|[A-Za-z]:", name):
                    raise BilexError(
                        f"{file.name} names {name}, which is outside the archive. Zip the "
                        "language folders again."
                    )
                if name == "[Content_Types].xml":
                    raise BilexError(f"{file.name} is an Office document. Save it as CSV or text.")
                if parts and parts[-1] and not _is_clutter(parts):
                    with archive.open(member) as stream:
                        found.append(File("/".join(parts), stream.read(member.file_size)))
            return found
    except BilexError:
        raise
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError) as error:
        raise BilexError(f"{file.name} is a damaged zip ({error}). Copy it again.") from error
    except (RuntimeError, NotImplementedError) as error:
        raise BilexError(
            f"{file.name} is encrypted or compressed in an unusual way. Give it unzipped."
        ) from error


def folder_members(folder: Path, languages: Languages) -> list[File]:
    """The limits are checked before any file is read."""
    paths, size = [], 0
    for path in folder.rglob("*"):
        if path.is_file() and not _is_clutter(path.relative_to(folder).parts):
            paths.append(path)
            check_size(str(folder), size := size + path.stat().st_size)
            check_count(str(folder), len(paths), files=True)
    found = []
    for path in paths:
        raw = os.fsencode(path.relative_to(folder).as_posix())
        (name,) = _decode_names(str(folder), [raw], languages)
        found.append(File(unicodedata.normalize("NFC", name), load(path).data))
    return found

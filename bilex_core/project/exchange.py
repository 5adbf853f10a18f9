"""Files that bring decisions into a project."""

import io
import tempfile
from pathlib import Path

from bilex_core.formats.files import File, load
from bilex_core.project import archive, places
from bilex_core.project.database import FILE_NAME
from bilex_core.project.review_log import ReviewLog
from bilex_core.project.store import Project
from bilex_core.review.actions import Action, is_log, read_log


def _is_project(file: File) -> bool:
    return file.data.startswith(b"PK") and FILE_NAME.encode() in file.data[:100]


def has_log(file: File) -> bool:
    """Whether it is a review log or an exported project, and so is merged, not imported."""
    return is_log(file) or _is_project(file)


def actions_in(file: File) -> list[Action]:
    """The actions of a review log, or of an exported project."""
    if not _is_project(file):
        return read_log(file)
    with tempfile.TemporaryDirectory() as scratch:
        return ReviewLog(archive.unpack(file.name, io.BytesIO(file.data), Path(scratch))).actions()


def actions_at(path: Path) -> list[Action]:
    """The same from a path, which may also be a project's folder."""
    if path.is_dir():
        return ReviewLog(Project(places.existing_project(path))).actions()
    return actions_in(load(path))

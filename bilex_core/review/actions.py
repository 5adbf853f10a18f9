"""The entries of the review log, and the file that carries them between machines."""

import json
import operator
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import Any

from bilex_core.errors import BilexError
from bilex_core.formats.encodings import decode
from bilex_core.formats.files import File
from bilex_core.formats.lexicons import tidy
from bilex_core.text.records import Decision, Languages, Status, base_language, check_languages

_MARK, _VERSION = "bilex_review_log", 1
_LONGEST_NAME = 100


class Kind(StrEnum):
    DECIDE = "decide"  # the annotator's own opinions
    SETTLE = "settle"  # a ruling, which overrides every earlier opinion on its pairs
    NOTE = "note"  # changes notes, and no status
    PROPOSE = "propose"  # asks for pairs to be reviewed
    SKIP = "skip"  # names a word, and decides nothing
    UNDO = "undo"
    REDO = "redo"


@dataclass(frozen=True)
class Action:
    """One step of one annotator. It is never changed, and its id is the same in every project.

    clock: orders actions. It is the time in microseconds, but later than any action that the
        project already had, so that a slow clock cannot put a correction before what it corrects.
    refers: the id of the action that is undone or redone.
    """

    id: str
    clock: int
    time: str
    annotator: str
    kind: Kind
    languages: Languages
    decisions: tuple[Decision, ...] = ()
    refers: str = ""

    @property
    def order(self) -> tuple[int, str]:
        return self.clock, self.id

    def dumps(self) -> str:
        return json.dumps(vars(self), ensure_ascii=False)

    @classmethod
    def loads(cls, text: str) -> "Action":
        """Raises KeyError, TypeError or ValueError for what `dumps` cannot have written."""
        fields: dict[str, Any] = json.loads(text)
        fields["kind"] = Kind(fields["kind"])
        fields["languages"] = review_languages(check_languages(*fields["languages"]))
        rows = fields["decisions"]
        fields["decisions"] = tuple(Decision(s, t, Status(st), note) for s, t, st, note in rows)
        action = cls(**fields)
        texts = action.id, action.annotator, action.refers, *map("".join, action.decisions)
        "".join(texts).encode()
        datetime.fromisoformat(action.time)
        if not (action.id and action.annotator and 0 <= operator.index(action.clock) < 2**62):
            raise ValueError("no id, annotator or clock")
        return action


def review_languages(languages: Languages) -> Languages:
    """The codes that decisions are kept under: `jpn` and `ja-JP` share those of `ja`."""
    source, target = map(base_language, languages)
    return (source, target) if source != target else (languages[0].lower(), languages[1].lower())


def check_annotator(name: str) -> str:
    if not 0 < len(name := tidy(name)) <= _LONGEST_NAME:
        raise BilexError(f"An annotator needs a name of 1 to {_LONGEST_NAME} characters.")
    return name


def is_log(file: File) -> bool:
    return _MARK.encode() in file.data[:100].replace(b"\0", b"")


def write_log(actions: Iterable[Action]) -> bytes:
    lines = json.dumps({_MARK: _VERSION}), *map(Action.dumps, actions)
    return "".join(f"{line}\n" for line in lines).encode()


def read_log(file: File) -> list[Action]:
    if not is_log(file):
        raise BilexError(
            f"{file.name} is not a review log. Export one under a name that ends in .jsonl, or "
            "import this file as a table."
        )
    actions = []
    for number, line in enumerate(decode(file, ()).lines, 1):
        try:
            if number == 1:
                version = int(json.loads(line)[_MARK])
            elif line.strip() and version <= _VERSION:
                actions.append(Action.loads(line))
        except (KeyError, TypeError, ValueError):
            raise BilexError(
                f"{file.name}, line {number} is damaged, so nothing was merged. Export it again."
            ) from None
    if version > _VERSION:
        raise BilexError(f"{file.name} comes from a newer Bilex. Upgrade Bilex to merge it.")
    return actions

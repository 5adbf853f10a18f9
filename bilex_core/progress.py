"""How long computations report to whoever started them."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    """`done` of `total` units of a stage are finished. Training adds its log-likelihood."""

    stage: str
    done: int
    total: int
    log_likelihood: float | None = None


Progress = Callable[[Step], None]


def silent(step: Step) -> None:
    """The default progress callback."""

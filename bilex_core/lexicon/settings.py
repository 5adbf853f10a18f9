"""The methods, the signals, and the settings that choose among them."""

from dataclasses import dataclass
from typing import NamedTuple

from bilex_core.errors import BilexError, check_range


class Signal(NamedTuple):
    weight: float  # in log-odds, before the seeds adjust it; see docs/methods.md
    meaning: str


SIGNALS = {
    "documents": Signal(4.0, "The two words occur in the same document pairs."),
    "passages": Signal(3.0, "They occur in sentences that seem to say the same thing."),
    "contexts": Signal(10.0, "Their neighbours translate each other."),
    "topics": Signal(0.3, "They belong to the same topics."),
    "cca": Signal(0.4, "MCCA's likelihood ratio, from their contexts and topics."),
    "spelling": Signal(6.0, "They look or sound alike."),
    "class": Signal(1.4, "They are the same part of speech."),
    "frequency": Signal(0.7, "The candidate is a common word."),
    "family": Signal(0.7, "A word with the candidate's stem scores well too."),
    "rivals": Signal(0.2, "No other word has a better claim on the candidate."),
    "term": Signal(-1.5, "The candidate is a multiword term, but the word is not."),
}
# These find candidates with no word pairs to start from, these need some, and the rest only
# reorder candidates.
UNSUPERVISED = ("documents", "topics", "spelling")
SUPERVISED = ("passages", "contexts", "cca")

PAIRED = ("documents", "passages", "topics")  # these know nothing without document pairs

METHODS = {
    "mcca": "MCCA with every signal (default)",
    "mcca-paper": "MCCA on topic distributions, as published",
    "ti-cue": "TI+Cue (Vulić et al. 2011)",
    "cosine": "Cosine of topic distributions",
}


@dataclass(frozen=True, kw_only=True)
class MatchSettings:
    """How to match.

    method: one of `METHODS`, or signals joined by `+`, such as `documents+spelling`.
    top: candidates kept for each word.
    rounds: EM rounds with the seeds held fixed.
    coverage: the share of the smaller vocabulary that the matching may reach. Less is surer.
    regularisation: more makes CCA trust its pairs less.
    """

    method: str = "mcca"
    top: int = 10
    rounds: int = 2
    coverage: float = 0.5
    regularisation: float = 1.0

    def __post_init__(self) -> None:
        check_range("top", self.top, 1, 200)
        check_range("rounds", self.rounds, 1, 50)
        check_range("coverage", self.coverage, 0.01, 1.0)
        check_range("regularisation", self.regularisation, 1e-4, 1000)
        if self.method in METHODS:
            return
        if not set(self.method.split("+")) <= set(SIGNALS):
            raise BilexError(
                f"{self.method!r} is not a method. Choose one of {', '.join(METHODS)}, or join "
                f"signals with +: {', '.join(SIGNALS)}."
            )
        if not set(self.signals) & {*UNSUPERVISED, *SUPERVISED}:
            raise BilexError(
                f"{self.method!r} can only reorder candidates. Add a signal that finds them: "
                f"{', '.join(UNSUPERVISED + SUPERVISED)}."
            )

    @property
    def signals(self) -> tuple[str, ...]:
        """Empty for the published methods, which have one score each."""
        return tuple(s for s in SIGNALS if self.method == "mcca" or s in self.method.split("+"))

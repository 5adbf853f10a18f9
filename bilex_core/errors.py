"""The one exception that users are meant to see, and the checks that raise it."""

from collections.abc import Collection, Sequence


class BilexError(ValueError):
    """Input or settings that Bilex cannot use. The message names the cause and the remedy."""


def listed(names: Sequence[str]) -> str:
    """The first few, for a message."""
    return ", ".join(names[:20]) + (f" and {len(names) - 20:,} more" if len(names) > 20 else "")


def check_range(name: str, value: float, low: float, high: float | None = None) -> None:
    """Refuse a setting outside [low, high]. NaN is outside every range."""
    if not (value >= low and (high is None or value <= high)):
        allowed = f"at least {low:,}" if high is None else f"between {low:,} and {high:,}"
        raise BilexError(f"{name} must be {allowed}, but is {value}.")


def check_choice(name: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise BilexError(f"There is no {name} {value!r}. Choose from: {', '.join(choices)}.")

"""The one exception that users are meant to see, and the range check that raises it."""


class BilexError(ValueError):
    """Input or settings that Bilex cannot use. The message names the cause and the remedy."""


def check_range(name: str, value: float, low: float, high: float | None = None) -> None:
    """Refuse a setting outside [low, high]. NaN is outside every range."""
    if not (value >= low and (high is None or value <= high)):
        allowed = f"at least {low:,}" if high is None else f"between {low:,} and {high:,}"
        raise BilexError(f"{name} must be {allowed}, but is {value}.")

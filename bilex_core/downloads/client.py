"""HTTP with manners: one request at a time, a user agent, and waiting when told to."""

import time
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any
from urllib.parse import quote, urlsplit

import requests

from bilex_core.errors import BilexError
from bilex_core.progress import Progress, Step
from bilex_core.version import __version__

PAUSE = 0.3  # seconds between requests
FIRST_WAIT = 5.0  # after a refusal that names no time; it doubles

_TRIES = 6
_LONGEST_WAIT = 600
_TIMEOUT = 15, 60  # to connect, and between bytes
_BUSY = 429, 500, 502, 503, 504
_BUSY_ERRORS = "maxlag", "ratelimited"  # MediaWiki sends these with status 200
_LATER = "What was fetched is kept: ask again to go on."


def _retry_after(response: requests.Response) -> float | None:
    """The header holds seconds, or a date."""
    if (value := response.headers.get("Retry-After", "").strip()).isdecimal():
        return float(value)
    try:
        return max((parsedate_to_datetime(value) - datetime.now(UTC)).total_seconds(), 0.0)
    except (TypeError, ValueError):
        return None


def unreachable(url: str, error: Exception) -> BilexError:
    untrusted = isinstance(error, requests.exceptions.SSLError)
    cause = "Its certificate is not trusted." if untrusted else "This computer may be offline."
    return BilexError(f"Cannot reach {urlsplit(url).netloc or url}. {cause} {_LATER}")


def api_error(response: requests.Response) -> dict[str, Any]:
    """What a JSON answer has under `error`."""
    if "json" not in response.headers.get("Content-Type", ""):
        return {}
    try:
        return dict(response.json()["error"])
    except (KeyError, TypeError, ValueError):
        return {}


class Client:
    """`contact` tells a service's operators whom to write to."""

    def __init__(self, progress: Progress, contact: str = "") -> None:
        self._progress, self._ready = progress, 0.0
        self._session = requests.Session()
        about = quote(contact.strip(), safe="@:/.+~ ?=&%") or "a translation workbench"
        library = f"python-requests/{requests.__version__}"
        self._session.headers["User-Agent"] = f"Bilex/{__version__} ({about}) {library}"

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *error: object) -> None:
        self._session.close()

    def get(self, url: str, allowed: tuple[int, ...] = (200,), **options: Any) -> requests.Response:
        host = urlsplit(url).netloc
        for attempt in range(_TRIES):
            time.sleep(max(self._ready - time.monotonic(), 0))
            try:
                response = self._session.get(url, timeout=_TIMEOUT, **options)
            except requests.RequestException as error:
                raise unreachable(url, error) from error
            self._ready = time.monotonic() + PAUSE
            status = response.status_code
            if status not in _BUSY and api_error(response).get("code") not in _BUSY_ERRORS:
                if status in allowed:
                    return response
                response.close()
                advice = "Check the language codes." if status == 404 else _LATER
                raise BilexError(f"{url} answered {status} {response.reason}. {advice}")
            response.close()
            wait = max(_retry_after(response) or 0, FIRST_WAIT * 2**attempt)
            if wait > _LONGEST_WAIT:
                raise BilexError(f"{host} asks for a pause of {wait / 60:.0f} minutes. {_LATER}")
            self._progress(Step(f"{host} is busy, so waiting {wait:.0f} s", 0, 1))
            self._ready = time.monotonic() + wait
        raise BilexError(f"{host} is still too busy after {_TRIES} tries. {_LATER}")

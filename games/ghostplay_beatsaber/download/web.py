"""An HTTP client that retries, spaces its requests, and stays on trusted hosts.

urllib3 would not shorten it: that ignores the system's proxy, and retries no body that is read up to a limit.
"""

import http.client
import threading
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from typing import Any

from attrs import frozen

from ghostplay import FileError

_AGENT = "Ghostplay"
RETRYABLE_STATUSES = (408, 429, 500, 502, 503, 504)
_LONGEST_WAIT_S = 60.0
_BLOCK_BYTES = 1 << 16
_SLOWEST_BYTES_PER_S = 20_000


class _Pace:
    """One for the process, as a game is configured anew for each job."""

    lock, last_s = threading.Lock(), -_LONGEST_WAIT_S

    @classmethod
    def wait(cls, interval_s: float) -> None:
        with cls.lock:
            time.sleep(max(cls.last_s + interval_s - time.monotonic(), 0))
            cls.last_s = time.monotonic()


@frozen(kw_only=True)
class Client:
    is_trusted: Callable[[str], bool]  # of every address, also one that an answer or a redirect gives
    timeout_s: float
    retries: int
    interval_s: float

    def get(self, url: str, most_bytes: int) -> bytes | None:
        """None if there is nothing at that address."""
        for attempt in range(self.retries + 1):
            wait_s = self.interval_s * 2 ** (attempt + 1)
            try:
                return self._get_once(url, most_bytes)
            except urllib.error.HTTPError as error:
                error.close()
                if error.code == http.HTTPStatus.NOT_FOUND:
                    return None
                cause, asked = f"it answers {error.code}", error.headers.get("Retry-After", "")
                if error.code not in RETRYABLE_STATUSES:
                    break
                wait_s = max(wait_s, int(asked) if asked.isdecimal() else 0)
            except (OSError, http.client.HTTPException, ValueError) as error:
                cause = str(getattr(error, "reason", error)) or type(error).__name__
            if attempt < self.retries:
                time.sleep(min(wait_s, _LONGEST_WAIT_S))
        raise FileError(f"{url}: cannot be fetched: {cause}")

    def _get_once(self, url: str, most_bytes: int) -> bytes:
        check = self._check

        class Redirects(urllib.request.HTTPRedirectHandler):
            def redirect_request(self, *arguments: Any, **more: Any) -> urllib.request.Request | None:
                check(arguments[-1])
                return super().redirect_request(*arguments, **more)

        check(url)
        _Pace.wait(self.interval_s)
        request, body = urllib.request.Request(url, headers={"User-Agent": _AGENT}), bytearray()
        with urllib.request.build_opener(Redirects).open(request, timeout=self.timeout_s) as answer:
            start_s = time.monotonic()
            while block := answer.read1(_BLOCK_BYTES):
                body += block
                if len(body) > most_bytes:
                    raise FileError(f"{url}: is larger than {most_bytes >> 20} MB")
                if time.monotonic() - start_s > self.timeout_s + len(body) / _SLOWEST_BYTES_PER_S:
                    raise TimeoutError("it comes too slowly")
            if answer.length:
                raise ConnectionError("it was cut short")
        return bytes(body)

    def _check(self, url: str) -> None:
        if not self.is_trusted(url):
            raise FileError(f"{url}: is not fetched, as it lies outside the map service")

"""An HTTP client that retries, limits its rate, and stays on trusted hosts."""

import threading
import time
from collections.abc import Callable
from http import HTTPStatus
from typing import Any

import requests
import urllib3
from attrs import evolve, frozen

from ghostplay import FileError

RETRYABLE_STATUSES = 408, 429, 500, 502, 503, 504
MAX_WAIT_S = 60


class _RateLimiter:
    """Spaces requests across the whole process. Its state is on the class, as clients are created often."""

    lock = threading.Lock()
    last_request_s: float = -MAX_WAIT_S

    @classmethod
    def wait(cls, interval_s: float) -> None:
        """Sleep until `interval_s` has passed since the previous request."""
        with cls.lock:
            time.sleep(max(cls.last_request_s + interval_s - time.monotonic(), 0))
            cls.last_request_s = time.monotonic()


@frozen(kw_only=True)
class Client:
    """Downloads from one service."""

    is_trusted: Callable[[str], bool]  # asked of every address, including those of redirects
    timeout_s: float
    retries: int
    interval_s: float  # between two requests

    def get(self, url: str, max_bytes: int) -> bytes | None:
        """Return the body at an address, or None if the server answers 404.

        A download that is cut short is started again, up to `retries` times. Any other failure, or a body of more than
        `max_bytes`, raises FileError.
        """
        try:
            with requests.Session() as session:
                session.adapters = {"": _Adapter(self)}
                response = session.get(url, headers={"User-Agent": "Ghostplay"}, timeout=self.timeout_s, stream=True)
                if response.status_code == HTTPStatus.NOT_FOUND:
                    return None
                if not response.ok:
                    raise FileError(f"{url}: cannot be fetched: it answers {response.status_code}")
                body: bytes = response.raw.read(max_bytes + 1, decode_content=True)
                response.raw.read(1)  # this raises if the body was cut short
        except requests.RequestException as error:
            raise FileError(f"{url}: cannot be fetched; check your connection ({type(error).__name__})") from error
        except urllib3.exceptions.HTTPError as error:  # urllib3 retries no body that is streamed
            if self.retries:
                return evolve(self, retries=self.retries - 1).get(url, max_bytes)
            raise FileError(f"{url}: cannot be fetched: it was cut short") from error
        if len(body) > max_bytes:
            raise FileError(f"{url}: is larger than {max_bytes >> 20} MB")
        return body


class _Adapter(requests.adapters.HTTPAdapter):
    """Applies a client's retries, rate limit and trusted hosts to each request that a session sends."""

    def __init__(self, client: Client) -> None:
        retry = urllib3.Retry(
            client.retries,
            status_forcelist=RETRYABLE_STATUSES,
            raise_on_status=False,
            backoff_factor=2 * client.interval_s,
            retry_after_max=MAX_WAIT_S,
        )
        super().__init__(max_retries=retry)
        self._client = client

    def send(self, request: requests.PreparedRequest, *args: Any, **kwargs: Any) -> requests.Response:
        """Send a request after the rate limit's delay, or raise FileError if its address is not trusted."""
        if not self._client.is_trusted(str(request.url)):
            raise FileError(f"{request.url}: is not fetched, as it lies outside the map service")
        _RateLimiter.wait(self._client.interval_s)
        return super().send(request, *args, **kwargs)

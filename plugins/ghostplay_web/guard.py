"""Refusing requests from other sites, as any page in the user's browser can send requests to this machine."""

from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

_LOCAL_NAMES = "127.0.0.1", "localhost"


class SameOriginMiddleware:
    """Answers 403 to any request that is not from the server's own page.

    Checking Host stops DNS rebinding, and checking Origin stops cross-site request forgery.
    """

    def __init__(self, app: ASGIApp, port: int) -> None:
        self._app = app
        self._allowed_hosts = {f"{name}:{port}" for name in _LOCAL_NAMES}
        if port == 80:  # browsers leave out the default port
            self._allowed_hosts.update(_LOCAL_NAMES)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Pass a request on, or refuse it."""
        if scope["type"] == "lifespan" or self._is_allowed(Headers(scope=scope)):
            await self._app(scope, receive, send)
        else:
            refusal = JSONResponse({"detail": "Only Ghostplay's own page may send this request."}, 403)
            await refusal(scope, receive, send)

    def _is_allowed(self, headers: Headers) -> bool:
        host = headers.get("host", "").lower()
        expected_origin = f"http://{host}"
        return host in self._allowed_hosts and headers.get("origin", expected_origin) == expected_origin

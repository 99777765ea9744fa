"""Keeping other sites out. Any page in the browser can send requests to this machine."""

from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send


class OwnPageOnly:
    """Host stops a name that has been pointed at this machine, and Origin stops another site's forms and scripts."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        names = "127.0.0.1", "localhost"
        self._app, self._hosts = app, {*(f"{name}:{port}" for name in names), *(names if port == 80 else ())}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] != "lifespan":
            headers = Headers(scope=scope)
            host = headers.get("host", "").lower()
            if host not in self._hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
                app = JSONResponse({"detail": "Only Ghostplay's own page may ask this."}, 403)
        await app(scope, receive, send)

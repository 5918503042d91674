"""Only the person who started the server can drive it, and only from its own page."""

import hmac
from urllib.parse import parse_qs

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tccfem.app import limits
from tccfem.io.text import too_large

HOST = "127.0.0.1"
_NO_TOKEN = "Open the address that `tccfem app` printed, with its token. It is new at each start."
_HEADERS = {
    "content-security-policy": "default-src 'self'; img-src 'self' data: blob:; "
    "frame-ancestors 'none'; form-action 'none'; object-src 'none'",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "cross-origin-resource-policy": "same-origin",
    "cache-control": "no-store",
}


class Guard:
    """The page is at /?token=TOKEN, and all else under /TOKEN/.

    There is no cookie, since a browser would send that to every other port of the machine too.
    """

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._token = app, token
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in _HEADERS.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        if scope["type"] == "http":
            await (self._refusal(scope) or self._app)(scope, receive, with_headers)

    def _refusal(self, scope: Scope) -> Response | None:
        headers = Headers(scope=scope)
        # A page elsewhere can give its own name this machine's address.
        if (host := headers.get("host", "").lower()) not in self._hosts:
            return PlainTextResponse("This server answers only to its own address.", 403)
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return PlainTextResponse("This server answers only to its own page.", 403)
        asked = parse_qs(scope["query_string"].decode("latin-1")).get("token", [""])[0]
        given = asked if scope["path"] == "/" else scope["path"].partition("/")[2].partition("/")[0]
        if not hmac.compare_digest(given.encode(errors="replace"), self._token.encode()):
            return PlainTextResponse(_NO_TOKEN, 403)
        # The web library reads no further than this length.
        length = headers.get("content-length", "0")
        if "transfer-encoding" in headers or not length.isdecimal():
            return PlainTextResponse("A request must state its length.", 411)
        if int(length) > limits.REQUEST_BYTES:
            return JSONResponse({"problem": f"the upload {too_large(limits.FILE_BYTES)}"}, 413)
        return None

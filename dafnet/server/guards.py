"""Who may ask the server anything, and the headers that keep its answers to that client."""

import hashlib
import ipaddress
import secrets
from contextlib import suppress
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dafnet.server.settings import Refusal

TOKEN_COOKIE = "dafnet_token"
# The page holds no document, and must load to ask for the token.
_WITHOUT_TOKEN = ("/", "/bangla.ttf", "/health")
# The longest that browsers keep one. Each visit renews it.
_COOKIE_SECONDS = 400 * 24 * 3600
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'none'; sandbox; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host.lower() == "localhost"


def token_proof(token: str) -> str:
    """What a browser keeps in place of the token."""
    return hashlib.sha256(f"dafnet {token}".encode()).hexdigest()


def has_token(request: Request, token: str | None) -> bool:
    if token is None:
        return True
    scheme, _, given = request.headers.get("authorization", "").partition(" ")
    is_bearer = scheme.lower() == "bearer"
    proof = token_proof(given.strip()) if is_bearer else request.cookies.get(TOKEN_COOKIE, "")
    return secrets.compare_digest(proof.encode(), token_proof(token).encode())


def set_cookie(request: Request, response: Response, name: str, value: str) -> None:
    # With `strict`, a link from elsewhere would arrive as a new client, and replace the old key.
    secure = request.url.scheme == "https"
    response.set_cookie(name, value, _COOKIE_SECONDS, secure=secure, httponly=True, samesite="lax")


def refused(refusal: Refusal) -> Response:
    return JSONResponse({"detail": refusal.detail}, refusal.status, refusal.headers)


class Guard:
    """Refuses a request before any of its body is read.

    Without a `token`, the server must be called by a name of the loopback. That stops a site whose
    own name was made to lead here (DNS rebinding). With one, such a site lacks the token.
    """

    def __init__(self, app: ASGIApp, token: str | None) -> None:
        self._app, self._token = app, token

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        refusal = self._refusal(Request(scope)) if scope["type"] == "http" else None
        await (refused(refusal) if refusal else self._app)(scope, receive, send_with_headers)

    def _refusal(self, request: Request) -> Refusal | None:
        headers, path = request.headers, request.scope["path"]
        host = headers.get("host", "").lower()
        if self._token is None and not is_loopback(_host_name(host)):
            return Refusal(403, "this server answers only as localhost, unless it has a token")
        own_origins = f"http://{host}", f"https://{host}"
        is_link = path == "/" and headers.get("sec-fetch-dest") == "document"
        is_foreign = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        if headers.get("origin", own_origins[0]).lower() not in own_origins or (
            is_foreign and not is_link
        ):
            return Refusal(403, "pages of other sites may not use this server")
        if path not in _WITHOUT_TOKEN and not has_token(request, self._token):
            cause = "this server needs its token, as `Authorization: Bearer TOKEN`"
            return Refusal(401, cause, {"WWW-Authenticate": "Bearer"})
        return None


def _host_name(host: str) -> str:
    with suppress(ValueError):
        return "" if "@" in host else urlsplit(f"//{host}").hostname or ""
    return ""

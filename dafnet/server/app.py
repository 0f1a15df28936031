"""The whole application: the page, the API, and what each error becomes."""

import base64
import hashlib
import logging
import socket
from importlib.resources import files

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse
from starlette.requests import ClientDisconnect

from dafnet import __version__
from dafnet.server.api import KEY_COOKIE, Key, router
from dafnet.server.guards import TOKEN_COOKIE, Guard, has_token, refused, set_cookie, token_proof
from dafnet.server.service import Service
from dafnet.server.settings import Refusal
from dafnet.system.atomic import DiskFull, WriteError
from dafnet.writers.web.bundle import bundle

_SCRIPTS = ("strings.js", "client.js", "home.js", "document.js", "app.js")
# How long requests may still take once the server is told to stop.
_GRACE_SECONDS = 5


def build_server(service: Service, token: str | None = None) -> uvicorn.Server:
    """It logs no request. Start it with `run([listener])`."""
    # Its warnings quote the bytes of a body.
    logging.getLogger("python_multipart").setLevel(logging.CRITICAL)
    config = uvicorn.Config(
        build_app(service, token),
        ws="none",
        log_level="warning",
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )
    return uvicorn.Server(config)


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    listener = socket.create_server((host, port), family=family)
    # Else each answer's body waits some 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def build_app(service: Service, token: str | None = None) -> FastAPI:
    # The pages of API docs would load their scripts from the internet.
    app = FastAPI(
        title="dafnet",
        version=__version__,
        docs_url=None,
        redoc_url=None,
        lifespan=lambda _: service.running(),
    )
    app.state.service = service
    app.add_middleware(Guard, token=token)
    app.include_router(router)
    for kind in (Refusal, RequestValidationError, ClientDisconnect, OSError, DiskFull, WriteError):
        app.add_exception_handler(kind, _answer_error)
    markup, policy = _page()
    font = files("fontpkg_hind_siliguri").joinpath("files/HindSiliguri-Regular.ttf").read_bytes()

    @app.get("/", include_in_schema=False)
    async def page(request: Request, key: Key) -> Response:
        headers = {"Content-Security-Policy": policy}
        if not has_token(request, token):
            return HTMLResponse(markup, 401, headers | {"WWW-Authenticate": "Bearer"})
        return remembering(request, HTMLResponse(markup, headers=headers), key)

    @app.post("/v1/session", include_in_schema=False)
    async def open_session(request: Request, key: Key) -> Response:
        return remembering(request, Response(status_code=204), key)

    def remembering(request: Request, response: Response, key: str) -> Response:
        set_cookie(request, response, KEY_COOKIE, key)
        if token is not None:
            set_cookie(request, response, TOKEN_COOKIE, token_proof(token))
        return response

    @app.get("/bangla.ttf", include_in_schema=False)
    async def bangla_font() -> Response:
        return Response(font, media_type="font/ttf", headers={"Cache-Control": "max-age=86400"})

    @app.get("/health")
    async def health() -> dict[str, str]:
        """Answers once the models are loaded. It needs no token."""
        return {"status": "ok", "version": __version__}

    return app


def _page() -> tuple[str, str]:
    """The markup, and a policy under which only its own script runs and nothing leaves."""

    def asset(name: str) -> str:
        return files(__package__).joinpath("assets", name).read_text("utf-8")

    page = bundle("dafnet", "".join(map(asset, _SCRIPTS)), asset("style.css"))
    digest = base64.b64encode(hashlib.sha256(page.script.encode()).digest()).decode()
    policy = (
        f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; "
        "img-src 'self' data:; font-src 'self'; connect-src 'self'; base-uri 'none'; "
        "form-action 'none'; frame-ancestors 'none'"
    )
    return page.head + page.tail, policy


async def _answer_error(request: Request, error: Exception) -> Response:
    """No answer names a path on the server."""
    if isinstance(error, Refusal):
        return refused(error)
    if isinstance(error, RequestValidationError):
        causes = (f"{each['loc'][-1]}: {each['msg']}" for each in error.errors())
        return refused(Refusal(422, "; ".join(causes)))
    if isinstance(error, ClientDisconnect):
        return refused(Refusal(400, "the client left"))
    if isinstance(error, FileNotFoundError):
        return refused(Refusal(404, "the job was deleted"))
    cause = "its disk is full" if isinstance(error, DiskFull) else "its disk failed or is full"
    return refused(Refusal(507, f"the server cannot store it: {cause}"))

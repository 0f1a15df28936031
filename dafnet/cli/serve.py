"""`dafnet serve`: the web page and the HTTP API."""

import argparse
import math
import os
import sys
import threading
import webbrowser
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

from dafnet.cli.reading_options import add_device_options, positive_integer, worker_count
from dafnet.cli.signals import terminating_cleanly
from dafnet.errors import UsageError
from dafnet.server.settings import Limits

TOKEN_VARIABLE = "DAFNET_TOKEN"
_PORT = 8000
_MAX_PORT = 65535
_MAX_DURATION = 100_000
_LIMITS = {
    "--max-upload": ("upload_megabytes", "MB", "of one upload"),
    "--max-pages": ("pages", "N", "of a job"),
    "--max-direct-pages": ("direct_pages", "N", "of a document sent to /v1/read"),
    "--max-queue": ("queue", "N", "documents that wait or are being read"),
    "--job-hours": ("job_hours", "H", "until an API job that has ended is deleted"),
    "--page-seconds": ("page_seconds", "S", "until a page counts as failed"),
}


def main(arguments: Sequence[str]) -> int:
    options = _parser().parse_args(arguments)
    # NumPy's own threads would only contend with the workers, which inherit this.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    import platformdirs

    from dafnet.ocr import OCR
    from dafnet.server.app import build_server, listen
    from dafnet.server.guards import is_loopback
    from dafnet.server.service import Service

    host, token = options.host.strip("[]"), options.token or os.environ.get(TOKEN_VARIABLE) or None
    if token is None and not is_loopback(host):
        remedy = f"set a secret in {TOKEN_VARIABLE}, or give --token"
        raise UsageError(f"--host {host!r} lets other machines in, so it needs a token; {remedy}")
    if token and not all("!" <= character <= "~" for character in token):
        raise UsageError("the token must be ASCII without spaces, as it travels in a header")
    folder = options.data or platformdirs.user_data_path("dafnet", appauthor=False) / "server"
    limits = Limits(**{name: getattr(options, name) for name, *_ in _LIMITS.values()})
    build_ocr = partial(
        OCR, models=options.models, device=options.device, scripts=options.scripts, threads=1
    )
    try:
        listener = listen(host, options.port)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise UsageError(f"cannot listen on {host}, port {options.port} ({cause})") from error
    with (
        terminating_cleanly(),
        listener,
        closing(Service(folder, build_ocr, worker_count(options), limits)) as service,
    ):
        url = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"
        print(f"dafnet is at {url}\nDocuments are kept in {folder}. Ctrl-C stops.", flush=True)
        if is_loopback(host) and not options.no_browser and _has_desktop():
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        build_server(service, token).run([listener])
    return 0


def _has_desktop() -> bool:
    """Without one, `webbrowser` would start a text browser in the server's terminal."""
    names = "DISPLAY", "WAYLAND_DISPLAY", "BROWSER"
    return sys.platform != "linux" or any(map(os.environ.get, names))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dafnet serve",
        description="Serve a page to read and correct documents in, and an HTTP API.",
    )
    add = parser.add_argument
    add(
        "--host",
        default="127.0.0.1",
        help="any but the loopback needs a token (default: 127.0.0.1)",
    )
    add(
        "--port",
        type=_port,
        default=_PORT,
        metavar="N",
        help=f"0 for a free one (default: {_PORT})",
    )
    add("--token", help=f"a secret that clients must give (default: that in {TOKEN_VARIABLE})")
    add("--data", type=Path, metavar="DIR", help="for documents (default: the user's data folder)")
    add("--no-browser", action="store_true", help="do not open the page")
    add = parser.add_argument_group("reading").add_argument
    add("--models", type=Path, metavar="DIR", help="ONNX files that replace the shipped ones")
    add("--scripts", metavar="LIST", help="the scripts to expect (default: all)")
    add_device_options(add)
    add = parser.add_argument_group("limits").add_argument
    for flag, (name, unit, meaning) in _LIMITS.items():
        add(
            flag,
            dest=name,
            type=_duration if unit in "HS" else positive_integer,
            default=getattr(Limits, name),
            metavar=unit,
            help=f"{meaning} (default: %(default)s)",
        )
    return parser


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > _MAX_PORT:
        raise argparse.ArgumentTypeError(f"must be a number from 0 to {_MAX_PORT}, not {text!r}")
    return int(text)


def _duration(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value <= _MAX_DURATION:
        raise argparse.ArgumentTypeError(f"must be above 0, up to {_MAX_DURATION}, not {text!r}")
    return value

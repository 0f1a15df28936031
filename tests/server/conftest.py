import glob
import threading
import time
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path

import httpx
import pytest

from dafnet.server.app import build_server, listen
from dafnet.server.service import Service
from dafnet.server.settings import Limits
from tests.server.stand_in import StandIn


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


class Running:
    """A server on a port of the loopback, with one worker that reads as `StandIn` does."""

    def __init__(self, folder, token=None):
        self.data, self.gate, self._token, self._port = folder / "data", folder, token, 0
        self.start()

    def start(self):
        self._stack = stack = ExitStack()
        service = Service(self.data, partial(StandIn, self.gate), 1, Limits())
        self.service = stack.enter_context(closing(service))
        listener = stack.enter_context(listen("127.0.0.1", self._port))
        self._port = listener.getsockname()[1]
        self.url, server = f"http://127.0.0.1:{self._port}", build_server(service, self._token)
        (thread := threading.Thread(target=server.run, args=([listener],))).start()
        stack.callback(thread.join)
        stack.callback(setattr, server, "should_exit", True)
        wait_until(lambda: server.started)

    def close(self):
        self._stack.close()

    def client(self, **headers):
        return httpx.Client(base_url=self.url, headers=headers, timeout=120, trust_env=False)

    def files(self):
        # Unlike `Path.rglob`, this passes over a folder that the server removes meanwhile.
        paths = map(Path, glob.glob(f"{self.data}/**/*", recursive=True, include_hidden=True))  # noqa: PTH207
        return [path for path in paths if path.parent.name not in ("data", "locks")]

    def await_gate(self):
        wait_until((self.gate / "waiting").exists)

    def pass_gate(self):
        """Lets one gated page end."""
        self.await_gate()
        (self.gate / "pass").touch()
        wait_until(lambda: not (self.gate / "pass").exists())

    @contextmanager
    def gated(self):
        for name in ("open", "waiting"):
            (self.gate / name).unlink(missing_ok=True)
        try:
            yield
        finally:
            (self.gate / "open").touch()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with closing(Running(tmp_path_factory.mktemp("server"))) as running:
        yield running


@pytest.fixture(scope="module")
def locked_server(tmp_path_factory):
    with closing(Running(tmp_path_factory.mktemp("locked"), "secret")) as running:
        yield running


@pytest.fixture
def until():
    return wait_until

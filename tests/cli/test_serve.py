import io
import os
import signal
import socket
import subprocess
import sys

import httpx
import pytest
from PIL import Image

from dafnet.cli import main


@pytest.fixture(autouse=True)
def no_token(monkeypatch):
    monkeypatch.delenv("DAFNET_TOKEN", raising=False)


def test_another_host_needs_a_token(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("dafnet.server.app.listen", lambda *_: pytest.fail("it must not listen"))
    for host in ("0.0.0.0", "::", ""):
        assert main(["serve", "--host", host, "--data", str(tmp_path)]) == 2
        assert "needs a token" in capsys.readouterr().err


def test_a_taken_port_is_named(tmp_path, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert main(["serve", "--port", port, "--data", str(tmp_path)]) == 2
    assert f"port {port} (Address already in use)" in capsys.readouterr().err


@pytest.mark.slow
def test_a_wrong_option_of_the_workers_stops_the_start(tmp_path, capsys):
    options = ["--port", "0", "--workers", "1", "--data", str(tmp_path), "--scripts", "klingon"]
    assert main(["serve", *options]) == 2
    assert "unknown script 'klingon'" in capsys.readouterr().err


@pytest.mark.slow
def test_it_reads_with_the_real_models_and_logs_and_leaves_nothing(tmp_path, render):
    Image.fromarray(render("পানীয় জল")).save(picture := io.BytesIO(), "PNG")
    (temporary := tmp_path / "tmp").mkdir()
    options = ["--port", "0", "--workers", "1", "--no-browser", "--data", tmp_path / "data"]
    with subprocess.Popen(
        [sys.executable, "-m", "dafnet", "serve", *options],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env=os.environ | {"TMPDIR": str(temporary)},
    ) as process:
        try:
            url = process.stdout.readline().split()[-1]
            assert url.startswith("http://127.0.0.1:")
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
                good, bad = (
                    client.post("/v1/read?format=txt", files={"file": ("private.png", data)})
                    for data in (picture.getvalue(), picture.getvalue()[:99] + bytes(2**21))
                )
        finally:
            process.send_signal(signal.SIGTERM)
        output = process.stdout.read()
    assert (good.text.strip(), bad.status_code) == ("পানীয় জল", 422)
    assert output.splitlines()[1:] == ["interrupted"]
    assert [p for p in tmp_path.rglob("*") if p.is_file() and p.parent.name != "locks"] == []

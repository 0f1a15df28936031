import io
import os
import tempfile
import threading
from types import SimpleNamespace

import pytest

from dafnet import OCR, InputError


@pytest.fixture
def stdin(monkeypatch, tmp_path_factory):
    """`stdin(data)` pipes it in. No copy may outlast the run."""
    monkeypatch.setattr(tempfile, "tempdir", str(folder := tmp_path_factory.mktemp("copies")))

    def feed(data, terminal=False):
        stream = SimpleNamespace(buffer=io.BytesIO(data), isatty=lambda: terminal)
        monkeypatch.setattr("sys.stdin", SimpleNamespace(**vars(stream), close=lambda: None))
        return stream.buffer

    yield feed
    assert not list(folder.iterdir())


def pipe_of(path):
    os.mkfifo(pipe := path.with_name("pipe"))
    threading.Thread(target=pipe.write_bytes, args=[path.read_bytes()], daemon=True).start()
    return pipe


@pytest.mark.parametrize("workers", [1, 2])
def test_a_document_is_read_from_standard_input(infer, put, stdin, files, tmp_path, workers):
    stdin(put("a.pdf", 10, 20).read_bytes())
    assert infer(f"- --out out --formats json,txt,pdf --workers {workers}").code == 0
    results = files(tmp_path / "out")
    assert list(results) == ["stdin.p0001.json", "stdin.p0002.json", "stdin.pdf", "stdin.txt"]
    assert results["stdin.txt"].decode() == "ক10\n\fক20\n"
    assert b'"source": "stdin"' in results["stdin.p0001.json"]


def test_pipes_mix_with_files_and_a_file_may_be_called_dash(infer, put, stdin, tmp_path):
    stdin(put("a.png", 1).read_bytes())
    pipe_of(put("b.tif", 2, 3))
    put("c.png", 4).rename(tmp_path / "-")
    assert infer("- pipe ./- - --workers 1").out == "ক1\n\fক2\n\fক3\n\fক4\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "the file is empty"), (b"y\n" * 9999, "not a picture"), (b"GIF89a" * 999, "too large")],
    ids=["empty", "endless", "large"],
)
def test_a_bad_stream_fails_alone(infer, put, stdin, monkeypatch, data, cause):
    monkeypatch.setattr("dafnet.inputs.streams.MAX_STREAM_BYTES", 2000)
    stream = stdin(data)
    run = infer("-", str(put("a.png", 1)))
    assert (run.code, run.out) == (1, "ক1\n")
    assert run.err[0].startswith(f"error: stdin: {cause}")
    assert stream.tell() < 9999


def test_a_terminal_or_a_cluster_is_refused_at_once(infer, stdin):
    stdin(b"", terminal=True)
    assert infer("-").err == ["error: -: nothing is piped to standard input"]
    stdin(b"")
    run = infer("- --cluster unused")
    assert run.code == 2 and "cannot read a pipe" in run.err[0]


def test_python_reads_every_page_of_a_pipe(method, put):
    pipe = pipe_of(put("b.tif", 2, 3))
    pages = [(page.source, page.text) for page in OCR().read_pages(pipe)]
    assert pages == [(str(pipe), "ক2"), (str(pipe), "ক3")]
    assert OCR().read(pipe_of(put("other/a.png", 5))).text == "ক5"


def test_a_bad_pipe_is_named_in_python(method, tmp_path):
    (path := tmp_path / "a").write_text("words")
    with pytest.raises(InputError, match="pipe: not a picture"):
        OCR().read_pages(pipe_of(path))

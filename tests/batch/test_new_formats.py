import subprocess
import sys

import pytest

from dafnet.writers.formats import FORMATS, SIDE_FILES, OutputFormat

WRITERS = """
from dafnet.writers.document import DocumentWriter

def page(picture, page):
    return f"{page.text} {picture.shape}".encode()

def editor(page, picture, created):
    return f"{page.text} {picture}".encode()

class document(DocumentWriter):
    def add(self, output):
        self.write(output.page.text)

def run(file, run):
    file.write(" ".join(item.page.text for item in run.pages(())).encode())
"""


@pytest.fixture
def register(monkeypatch, tmp_path_factory):
    """Adds the format `new`, with one writer file and one row."""
    folder = tmp_path_factory.mktemp("writer")
    (folder / "new_writer.py").write_text(WRITERS)
    monkeypatch.syspath_prepend(folder)
    return lambda scope, suffix: monkeypatch.setitem(
        FORMATS, "new", OutputFormat(scope, suffix, f"new_writer:{scope}")
    )


@pytest.mark.parametrize(
    ("scope", "suffix", "name", "content"),
    [
        ("page", ".new", "b.tif.p0002.new", "ক30 (24, 40, 3)"),
        ("editor", ".new", "b.tif.p0002.page.new", "ক30 b.tif.p0002.page.jpg"),
        ("document", ".new", "b.tif.new", "ক20ক30"),
        ("run", "all.new", "all.new", "ক10 ক20 ক30"),
    ],
)
def test_a_format_that_is_only_in_the_table_is_written_and_then_skipped(
    register, infer, put, files, tmp_path, scope, suffix, name, content
):
    put("a.png", 10), put("b.tif", 20, 30)
    call = "a.png b.tif --out out --formats new --workers 1"
    assert infer(call).code == 2
    register(scope, suffix)
    assert infer(call).code == 0
    assert files(tmp_path / "out")[name].decode() == content
    again = infer(call, "--skip-existing")
    assert (again.code, again.read) == (0, [])
    assert files(tmp_path / "out")[name].decode() == content


def test_a_new_formats_file_goes_with_its_page(register, infer, put, files, tmp_path):
    register("page", ".new")
    for shades in ((10, 20, 30), (10, 20)):
        put("b.tif", *shades)
        infer("b.tif --out out --formats new --workers 1")
    assert list(files(tmp_path / "out")) == ["b.tif.p0001.new", "b.tif.p0002.new"]


def test_formats_and_side_files_have_different_names():
    assert not FORMATS.keys() & SIDE_FILES.keys()


@pytest.mark.slow
def test_the_help_lists_the_formats_and_imports_no_large_library():
    call = [sys.executable, "-X", "importtime", "-m", "dafnet", "infer", "--help"]
    done = subprocess.run(call, capture_output=True, text=True, check=True)
    assert ",".join(FORMATS) in "".join(done.stdout.split())
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "dafnet.writers.formats" in imported
    assert not imported & {"numpy", "onnxruntime"}

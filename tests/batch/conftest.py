from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

from dafnet.cli import main
from dafnet.results import Line, Page, Word


class ShadeReader:
    """A method that reads a picture's first grey value as its one word. White is blank."""

    def __init__(self, log):
        # A file, as worker processes write to it too.
        self.log, self.requests, self.hooks = log, [], {}
        log.touch()

    @property
    def shades(self):
        return list(self.log.read_bytes())

    def __call__(self, image, request):
        shade, (height, width) = int(image[0, 0, 0]), image.shape[:2]
        self.hooks.get(shade, lambda: None)()
        self.requests.append(request)
        with self.log.open("ab") as log:
            log.write(bytes([shade]))
        if request.on_stage:
            request.on_stage("grey / plain", image[..., 0])
            request.on_stage("colour", image)
        polygon = ((1, 1), (width - 1, 1), (width - 1, height - 1), (1, height - 1))
        line = Line(polygon, (Word(polygon, "bangla", 0.987654, f"ক{shade}", 0.87496),))
        mask = np.where(image[..., 0] == 255, 255, 0).astype(np.uint8) if request.mask else None
        return Page(width, height, (line,) if request.words and shade < 255 else (), mask)


@pytest.fixture
def method(monkeypatch, tmp_path_factory):
    reader = ShadeReader(tmp_path_factory.mktemp("method") / "shades")
    monkeypatch.setattr("dafnet.ocr._build", lambda *_: reader)
    return reader


@pytest.fixture
def infer(method, capfd, tmp_path, monkeypatch):
    """Runs `dafnet infer` in a new folder, with the fake method."""
    monkeypatch.chdir(tmp_path)

    def run(call, *more):
        method.log.write_bytes(b"")
        code = main(["infer", *call.split(), *more])
        out, err = capfd.readouterr()
        return SimpleNamespace(code=code, out=out, err=err.splitlines(), read=sorted(method.shades))

    return run


@pytest.fixture
def put(tmp_path):
    """`put(name, *shades)` writes a picture, or a document with a page for each shade."""

    def write(name, *shades):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        first, *others = (Image.new("L", (40, 24), shade) for shade in shades)
        first.save(path, **({"save_all": True, "append_images": others} if others else {}))
        return path

    return write


@pytest.fixture
def files():
    """The contents of every file in a folder, by name, but for the ledgers and the lock."""
    return lambda folder: {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not (path.match(".dafnet/ledgers/*") or path.match(".dafnet/lock"))
    }

"""The labelled sets that the benchmarks read: rendered ones, and real ones from a given folder."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from benchmarks.book_pages import FONTS, TEXT, write_pages
from dafnet.cli import main as dafnet
from dafnet.datasets import Sample, read_set

BOOK = "book-pages"
# The arguments of `dafnet synth` for each other rendered set.
RENDERED = {
    "rendered-signs": ("--kind", "signs", "--count", "30", "--size", "1280x960"),
    "rendered-words": ("--kind", "words", "--count", "300"),
    "rendered-documents": ("--kind", "documents", "--count", "8"),
}
BOOK_PAGES = 6


def data_folder(text: str) -> Path:
    """An argument's type: the folder that holds `dev`, or its parent."""
    for folder in (Path(text), Path(text, "data")):
        if (folder / "dev").is_dir():
            return folder
    raise argparse.ArgumentTypeError(f"{text}: holds no folder dev; see docs/accuracy.md")


class Sets:
    """Sets by name. Rendering uses the fonts and the book that training leaves out, if `data`
    has them, and else the package's own fonts and word lists."""

    def __init__(self, data: Path | None, work: Path) -> None:
        self._data, self._work = data, work
        complete = data and all((data / name).exists() for name in (*FONTS, TEXT))
        self._held_out = data if complete else None
        if not complete:
            print("note: rendering in the package's fonts, which training saw", file=sys.stderr)

    def has(self, name: str) -> bool:
        real = self._data is not None and (self._data / "dev" / name).is_dir()
        return real or name == BOOK or name in RENDERED

    def __call__(self, name: str) -> Sequence[Sample]:
        if self._data and name != BOOK and name not in RENDERED:
            return read_set(self._data / "dev" / name)
        if not (self._work / name).exists():
            self._render(name, self._work / name)
        return read_set(self._work / name)

    def _render(self, name: str, out: Path) -> None:
        if name == BOOK:
            write_pages(self._held_out, out, BOOK_PAGES)
            return
        arguments = ["synth", *RENDERED[name], "--out", str(out)]
        if data := self._held_out:
            arguments += ["--texts", str(data / TEXT), "--fonts", *(str(data / f) for f in FONTS)]
            arguments += ["--scripts", "bangla,latin"] * ("words" in arguments)
        if code := dafnet(arguments):
            sys.exit(code)

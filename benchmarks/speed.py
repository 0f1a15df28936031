"""Whole commands in turn, on the same files and cores: dafnet, its first release, and peers.

python -m benchmarks.speed [DATA] [--rapidocr PYTHON] [--rounds N] [--only NAME ...]
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import cycle, islice
from pathlib import Path

import cv2
from PIL import Image

from benchmarks import tools
from benchmarks.sets import BOOK, Sets, data_folder
from benchmarks.stages import STAGES
from benchmarks.timing import run_together
from benchmarks.tools import Tool
from dafnet.datasets import Sample
from dafnet.evaluation.spelling import bare_words

Truth = dict[str, Counter[str]]
RELEASE, RELEASE_COMMIT = "dafnet 0.1.0", "3354eaa"
# For each kind of picture, its real sets, and the rendered one that stands in for them.
SOURCES = {
    "photos": (("scenes-signboards",), "rendered-signs"),
    "book pages": ((), BOOK),
    "office pages": (("pages-office",), "rendered-documents"),
    "word crops": (("words-scene", "words-signboards"), "rendered-words"),
    "small photos": (("scenes-india",), "rendered-signs"),
}


class Bench:
    def __init__(self, data: Path | None, work: Path, rounds: int, rapidocr: str | None) -> None:
        self._sets, self._work = Sets(data, work), work
        self._rounds, self._rapidocr = rounds, rapidocr
        self._release = tools.checked_out(RELEASE_COMMIT, work)
        self.stage_rows: list[str] = []

    def _samples(self, kind: str) -> list[Sample]:
        real, rendered = SOURCES[kind]
        names = list(filter(self._sets.has, real)) or [rendered]
        return [sample for name in names for sample in self._sets(name)]

    def _copies(self, samples: Sequence[Sample], count: int) -> tuple[Path, Truth]:
        """A folder of `count` pictures, with the Bangla and English words that each one holds."""
        folder, truth = Path(tempfile.mkdtemp(dir=self._work)), {}
        for number, sample in enumerate(islice(cycle(samples), count)):
            name = f"{number:05d}{sample.image.suffix}"
            shutil.copy(sample.image, folder / name)
            labels = [(w.script, w.text) for w in sample.words or () if not w.ignore]
            labels.append((sample.script, sample.text))
            texts = (text for script, text in labels if script in ("bangla", "latin", None))
            truth[name] = Counter(word for text in texts for word in bare_words(text))
        return folder, truth

    def _compare(
        self, work: str, entrants: dict[str, Tool], truth: Truth | None = None, rounds: int = 0
    ) -> None:
        """One row a tool, with its time over the first tool's in the same round."""
        timings = [
            [run_together(tool.commands) for tool in entrants.values()]
            for _ in range(rounds or self._rounds)
        ]
        for (name, tool), own in zip(entrants.items(), zip(*timings, strict=True), strict=True):
            seconds = statistics.median(timing.seconds for timing in own)
            ratio = statistics.median(
                timing.seconds / row[0].seconds for timing, row in zip(own, timings, strict=True)
            )
            busy = statistics.median(timing.processor_seconds / timing.seconds for timing in own)
            memory = max(timing.megabytes for timing in own)
            read = f"{_share_read(tool.texts(), truth):.1%}" if truth else ""
            cells = f"{seconds:.2f} | {ratio:.2f} | {busy:.1f} | {memory:.0f} | {read}"
            print(f"| {work} | {name} | {cells} |", flush=True)

    def _profile(self, work: str, folder: Path, mode: str = "auto") -> None:
        command = [sys.executable, "-m", "benchmarks.stages", str(folder), mode]
        one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        shares = subprocess.check_output(command, text=True, env=one_thread).strip()
        self.stage_rows.append(f"| {work} | {shares} |")

    def _race(self, kind: str, count: int, languages: str, layout: int, mode: str = "auto") -> None:
        samples, work = self._samples(kind)[:count], self._work
        folder, truth = self._copies(samples, count)
        entrants = {
            "dafnet": tools.dafnet(folder, work, "--mode", mode),
            RELEASE: tools.dafnet(folder, work, "--mode", mode, tree=self._release),
            "Tesseract": tools.tesseract(folder, work, languages, layout),
        }
        if mode == "auto":
            entrants["dafnet, with masks"] = tools.dafnet(folder, work, formats="json,txt,mask")
        if self._rapidocr and kind == "photos":
            entrants["RapidOCR"] = tools.rapidocr(folder, work, self._rapidocr)
        self._compare(f"{len(samples)} {kind}, in {count:,} files", entrants, truth)
        self._profile(kind, folder, mode)

    def photos(self) -> None:
        self._race("photos", 60, "ben+eng", 11)

    def pages(self) -> None:
        self._race("book pages", 20, "ben", 3)

    def office(self) -> None:
        self._race("office pages", 20, "ben+eng", 3)

    def words(self) -> None:
        self._race("word crops", 1000, "ben+eng", 8, "word")

    def single(self) -> None:
        self._compare("`--help`", {"dafnet": Tool([[sys.executable, "infer.py", "--help"]])})
        photo = self._samples("photos")[1].load_image()
        for megapixels in (1, 12, 120):
            scale = (megapixels * 1e6 / (photo.size / 3)) ** 0.5
            path = self._work / f"{megapixels}.jpg"
            Image.fromarray(cv2.resize(photo, None, fx=scale, fy=scale)).save(path, quality=95)
            runs = {
                "dafnet": tools.dafnet(path, self._work),
                "dafnet, with masks": tools.dafnet(path, self._work, formats="json,txt,mask"),
            }
            self._compare(f"one {megapixels} MP photo", runs)

    def many(self) -> None:
        """One round. Each 100 pictures are 8 large photos, 2 pages, 30 small ones and 60 crops."""
        mixed = self._samples("photos")[:8] + self._samples("book pages")[:2]
        mixed += self._samples("small photos")[:30] + self._samples("word crops")[:60]
        folders = {f"{count:,} files": self._copies(mixed, count)[0] for count in (200, 2000)}
        books = {f"{count} pages": self._pdf(count) for count in (30, 300)}
        works = ("mixed pictures", folders, "json"), ("a PDF", books, "json,docx,xlsx,pdf")
        for work, inputs, formats in works:
            runs = {
                f"dafnet, {name}": tools.dafnet(path, self._work, formats=formats)
                for name, path in inputs.items()
            }
            self._compare(f"{work}, to `{formats}`", runs, rounds=1)

    def _pdf(self, count: int) -> Path:
        path = self._work / f"{count}.pdf"
        pages = (Image.open(page.image) for page in self._samples("book pages"))
        first, *others = islice(cycle(pages), count)
        first.save(path, save_all=True, append_images=others, resolution=300)
        return path


def _share_read(texts: dict[str, str], truth: Truth) -> float:
    """The share of the labelled words that stand anywhere in their picture's text."""
    read = sum((Counter(bare_words(texts[name])) & words).total() for name, words in truth.items())
    return read / sum(words.total() for words in truth.values())


PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__: part
    for part in (Bench.photos, Bench.pages, Bench.office, Bench.words, Bench.single, Bench.many)
}


def _print_heading(*names: str) -> None:
    print(f"| {' | '.join(names)} |\n{'|---' * len(names)}|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=data_folder, nargs="?")
    parser.add_argument("--rapidocr", help="the Python of an environment with rapidocr-onnxruntime")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=list(PARTS), default=list(PARTS))
    options = parser.parse_args()
    if not (shutil.which("tesseract") and shutil.which("time")):
        parser.error("install Debian's tesseract-ocr, tesseract-ocr-ben and time")
    _print_heading("Work", "Tool", "Seconds", "Ratio", "Cores busy", "Peak MB", "Words read")
    with tempfile.TemporaryDirectory() as work:
        bench = Bench(options.data, Path(work), options.rounds, options.rapidocr)
        for name in options.only:
            PARTS[name](bench)
    if bench.stage_rows:
        print()
        _print_heading("Work", *STAGES, "all else")
        print(*bench.stage_rows, sep="\n")


if __name__ == "__main__":
    main()

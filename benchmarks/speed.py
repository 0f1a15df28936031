"""Whole commands in turn, on the same files and cores: dafnet, Tesseract and RapidOCR.

python -m benchmarks.speed SHARED [--rapidocr PYTHON] [--rounds N] [--only NAME ...]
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
from functools import cached_property
from itertools import cycle, islice
from pathlib import Path

import cv2
from PIL import Image

from benchmarks import tools
from benchmarks.book_pages import write_pages
from benchmarks.stages import STAGES
from benchmarks.timing import run_together
from benchmarks.tools import Tool
from dafnet.datasets import Sample, read_set
from dafnet.evaluation.spelling import bare_words

Truth = dict[str, Counter[str]]


class Bench:
    def __init__(self, shared: Path, work: Path, rounds: int, rapidocr: str | None) -> None:
        self._data, self._work = shared / "data", work
        self._rounds, self._rapidocr = rounds, rapidocr
        self.stage_rows: list[str] = []

    def _dev(self, *names: str) -> list[Sample]:
        return [sample for name in names for sample in read_set(self._data / "dev" / name)]

    @cached_property
    def _book(self) -> Sequence[Sample]:
        write_pages(self._data, self._work / "book", 20)
        return read_set(self._work / "book")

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

    def photos(self) -> None:
        folder, truth = self._copies(self._dev("scenes-signboards"), 60)
        entrants = {
            "dafnet": tools.dafnet(folder, self._work),
            "dafnet, with masks": tools.dafnet(folder, self._work, formats="json,txt,mask"),
            "Tesseract": tools.tesseract(folder, self._work, "ben+eng", 11),
        }
        if self._rapidocr:
            entrants["RapidOCR"] = tools.rapidocr(folder, self._work, self._rapidocr)
        self._compare("60 signboard photos", entrants, truth)
        self._profile("photos", folder)

    def pages(self) -> None:
        folder, truth = self._copies(self._book, 20)
        entrants = {
            "dafnet": tools.dafnet(folder, self._work),
            "dafnet, with masks": tools.dafnet(folder, self._work, formats="json,txt,mask"),
            "Tesseract": tools.tesseract(folder, self._work, "ben", 3),
        }
        self._compare("20 book pages", entrants, truth)
        self._profile("pages", folder)

    def words(self) -> None:
        folder, truth = self._copies(self._dev("words-scene", "words-signboards"), 1000)
        entrants = {
            "dafnet": tools.dafnet(folder, self._work, "--mode", "word"),
            "Tesseract": tools.tesseract(folder, self._work, "ben+eng", 8),
        }
        self._compare("1,000 word crops", entrants, truth)
        self._profile("word crops", folder, "word")

    def single(self) -> None:
        self._compare("`--help`", {"dafnet": Tool([[sys.executable, "infer.py", "--help"]])})
        photo = self._dev("scenes-signboards")[1].load_image()[..., ::-1]
        for megapixels in (1, 12, 120):
            scale = (megapixels * 1e6 / (photo.size / 3)) ** 0.5
            path = self._work / f"{megapixels}.jpg"
            cv2.imwrite(str(path), cv2.resize(photo, None, fx=scale, fy=scale))
            self._compare(f"one {megapixels} MP photo", {"dafnet": tools.dafnet(path, self._work)})

    def many(self) -> None:
        """One round. Each 100 pictures are 8 large photos, 2 pages, 30 small ones and 60 crops."""
        mixed = [*self._dev("scenes-signboards")[:8], *self._book[:2]]
        mixed += self._dev("scenes-india")[:30] + self._dev("words-scene")[:60]
        folders = {f"{count:,} files": self._copies(mixed, count)[0] for count in (200, 2000)}
        books = {f"{count} pages": self._pdf(count) for count in (30, 300)}
        for work, inputs in (("mixed pictures", folders), ("a PDF", books)):
            runs = {f"dafnet, {n}": tools.dafnet(path, self._work) for n, path in inputs.items()}
            self._compare(work, runs, rounds=1)

    def _pdf(self, count: int) -> Path:
        path = self._work / f"{count}.pdf"
        first, *others = islice(cycle(Image.open(page.image) for page in self._book), count)
        first.save(path, save_all=True, append_images=others, resolution=300)
        return path


def _share_read(texts: dict[str, str], truth: Truth) -> float:
    """The share of the labelled words that stand anywhere in their picture's text."""
    read = sum((Counter(bare_words(texts[name])) & words).total() for name, words in truth.items())
    return read / sum(words.total() for words in truth.values())


PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__: part
    for part in (Bench.photos, Bench.pages, Bench.words, Bench.single, Bench.many)
}


def _print_heading(*names: str) -> None:
    print(f"| {' | '.join(names)} |\n{'|---' * len(names)}|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shared", type=Path)
    parser.add_argument("--rapidocr", help="the Python of an environment with rapidocr-onnxruntime")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=list(PARTS), default=list(PARTS))
    options = parser.parse_args()
    if not shutil.which("tesseract"):
        parser.error("install Debian's tesseract-ocr and tesseract-ocr-ben")
    _print_heading("Work", "Tool", "Seconds", "Ratio", "Cores busy", "Peak MB", "Words read")
    with tempfile.TemporaryDirectory() as work:
        bench = Bench(options.shared, Path(work), options.rounds, options.rapidocr)
        for name in options.only:
            PARTS[name](bench)
    if bench.stage_rows:
        print()
        _print_heading("Work", *STAGES, "all else")
        print(*bench.stage_rows, sep="\n")


if __name__ == "__main__":
    main()

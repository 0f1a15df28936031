"""Whole commands in turn, on the same files and cores: dafnet, Tesseract and RapidOCR.

python -m benchmarks.speed SHARED [--rapidocr PYTHON] [--rounds N] [--only NAME ...]
"""

import argparse
import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable
from itertools import cycle, islice
from pathlib import Path

import cv2

from benchmarks.book_pages import write_pages
from benchmarks.timing import Command, Timing, run_together
from dafnet.pipeline.models import usable_cores

RAPIDOCR = """
import sys
from pathlib import Path
from rapidocr_onnxruntime import RapidOCR
engine = RapidOCR()
for path in sorted(Path(sys.argv[1]).iterdir()):
    engine(str(path))
"""


class Bench:
    def __init__(self, shared: Path, work: Path, rounds: int, rapidocr: str | None) -> None:
        self._data, self._work, self._rounds, self._rapidocr = (
            shared / "data",
            work,
            rounds,
            rapidocr,
        )

    def _copies(self, pattern: str, count: int) -> Path:
        folder = Path(tempfile.mkdtemp(dir=self._work))
        for number, path in enumerate(islice(cycle(sorted(self._data.glob(pattern))), count)):
            shutil.copy(path, folder / f"{number:05d}{path.suffix}")
        return folder

    def _photo(self, megapixels: int) -> Path:
        photo = cv2.imread(str(self._data / "dev/scenes-signboards/images/00001.jpg"))
        assert photo is not None
        scale = (megapixels * 1e6 / (photo.size / 3)) ** 0.5
        path = self._work / f"{megapixels}.jpg"
        cv2.imwrite(str(path), cv2.resize(photo, None, fx=scale, fy=scale))
        return path

    def _dafnet(self, inputs: Path, *options: str, formats: str = "json") -> list[Command]:
        out = str(self._work / "out")
        return [
            [sys.executable, "infer.py", str(inputs), "--out", out, "--formats", formats, *options]
        ]

    def _tesseract(self, folder: Path, languages: str, layout: int) -> list[Command]:
        """A process of one thread for each core, each with its part of the list."""
        paths, cores = sorted(map(str, folder.iterdir())), usable_cores()
        commands: list[Command] = []
        for number in range(cores):
            listing = self._work / f"list{number}.txt"
            listing.write_text("\n".join(paths[number::cores]))
            options = ["-l", languages, "--psm", str(layout)]
            commands.append(["env", "OMP_THREAD_LIMIT=1", "tesseract", str(listing), "-", *options])
        return commands

    def _compare(self, work: str, tools: dict[str, list[Command]]) -> None:
        """One row a tool. The last column is its time over the first tool's in the same round."""
        rounds = [
            [run_together(commands) for commands in tools.values()] for _ in range(self._rounds)
        ]
        for column, name in enumerate(tools):
            own: list[Timing] = [timings[column] for timings in rounds]
            seconds = statistics.median(timing.seconds for timing in own)
            ratio = statistics.median(
                timings[column].seconds / timings[0].seconds for timings in rounds
            )
            busy = statistics.median(timing.processor_seconds / timing.seconds for timing in own)
            memory = max(timing.megabytes for timing in own)
            print(
                f"| {work} | {name} | {seconds:.2f} | {busy:.1f} | {memory:.0f} | {ratio:.2f} |",
                flush=True,
            )

    def photos(self) -> None:
        folder = self._copies("dev/scenes-signboards/images/*", 60)
        tools = {
            "dafnet": self._dafnet(folder),
            "dafnet, with masks": self._dafnet(folder, formats="json,txt,mask"),
            "Tesseract": self._tesseract(folder, "ben+eng", 11),
        }
        if self._rapidocr:
            tools["RapidOCR"] = [[self._rapidocr, "-c", RAPIDOCR, str(folder)]]
        self._compare("60 signboard photos", tools)

    def pages(self) -> None:
        write_pages(self._data, self._work / "book", 20)
        folder = self._work / "book" / "images"
        self._compare(
            "20 book pages",
            {"dafnet": self._dafnet(folder), "Tesseract": self._tesseract(folder, "ben", 3)},
        )

    def words(self) -> None:
        folder = self._copies("dev/words-s[ci][eg]n*/images/*", 1000)
        tools = {
            "dafnet": self._dafnet(folder, "--mode", "word"),
            "Tesseract": self._tesseract(folder, "ben+eng", 8),
        }
        self._compare("1,000 word crops", tools)

    def single(self) -> None:
        self._compare("`--help`", {"dafnet": [[sys.executable, "infer.py", "--help"]]})
        for megapixels in (1, 12, 120):
            self._compare(
                f"one {megapixels} MP photo", {"dafnet": self._dafnet(self._photo(megapixels))}
            )


PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__: part for part in (Bench.photos, Bench.pages, Bench.words, Bench.single)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shared", type=Path)
    parser.add_argument("--rapidocr", help="the Python of an environment with rapidocr-onnxruntime")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=list(PARTS), default=list(PARTS))
    options = parser.parse_args()
    if not shutil.which("tesseract"):
        parser.error("install Debian's tesseract-ocr and tesseract-ocr-ben")
    print(
        "| Work | Tool | Seconds | Cores busy | Peak MB | Time over dafnet's |\n" + "|---" * 6 + "|"
    )
    with tempfile.TemporaryDirectory() as work:
        bench = Bench(options.shared, Path(work), options.rounds, options.rapidocr)
        for name in options.only:
            PARTS[name](bench)


if __name__ == "__main__":
    main()

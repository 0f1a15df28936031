"""Layout on rendered documents in fonts and a book that training leaves out: accuracy and time.

python -m benchmarks.documents [FOLDER ...] [--given boxes|words] [--keep DIR] [--models DIR]
"""

import argparse
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import Any
from unittest.mock import patch

import cv2
import numpy as np

from benchmarks.book_pages import FONTS, TEXT
from dafnet import OCR
from dafnet.cli import main as dafnet
from dafnet.datasets import Sample, WordLabel, read_set
from dafnet.datasets.formats.jsonl import LABELS
from dafnet.detection.binarizer import View
from dafnet.detection.multiscale import Detection, Detections
from dafnet.evaluation.cases import Case
from dafnet.evaluation.measures import measure
from dafnet.evaluation.tally import Tally
from dafnet.imaging.crops import side_lengths
from dafnet.layout.analysis import TextLine, analyse
from dafnet.layout.blocks import lay_out, measure_lines
from dafnet.layout.learnt.links import OrderModel
from dafnet.layout.learnt.planes import LayoutModel
from dafnet.method import Request
from dafnet.pipeline import neural, pages
from dafnet.region import Region
from dafnet.results import Page
from dafnet.runtime.models import ModelStore
from dafnet.synthesis.render.documents import GENRES

# The steps of reading a page that belong to its layout.
STEPS = (
    *((neural, "page_words"), (LayoutModel, "__call__")),
    *((pages, name) for name in ("analyse", "measure_lines", "lay_out")),
)
MEASURES = ("cer", "word_f", "numbers", "cell_f", "paragraphs", "order", "figure_f")
MATERIALS = {
    "--fonts": [Path(font).name for font in (*FONTS, "Caladea-Regular.ttf")],
    "--texts": [Path(TEXT).name],
    "--backgrounds": ["dev/no-text"],
}
Method = Callable[[np.ndarray, Sample], Page]


def held_out(folders: Sequence[Path], names: Sequence[str]) -> list[Path]:
    """The files of these names that the folders hold. It says which they lack."""
    found = []
    for name in names:
        paths = [path for folder in folders for path in sorted(folder.rglob(name))]
        if not paths:
            print(f"warning: no folder holds {name}; the scores may be too good", file=sys.stderr)
        found += paths[:1]
    return found


def write_documents(folders: Sequence[Path], out: Path, count: int, seed: int = 0) -> None:
    arguments = ["synth", "--kind", "documents", "--count", count, "--seed", seed, "--out", out]
    for flag, names in MATERIALS.items():
        if paths := held_out(folders, names):
            arguments += [flag, *paths]
    if code := dafnet(list(map(str, arguments))):
        sys.exit(code)


def read_in_boxes(ocr: OCR, image: np.ndarray, words: Sequence[WordLabel]) -> Page:
    """The page as it is read if the binarizer finds just the labelled words."""
    view = View(1, np.empty((0, 0), np.uint8), [])
    quads = np.array([word.quad for word in words], np.float32)
    found = Detections([view], [Detection(q, 1, min(side_lengths(q)), view) for q in quads])
    with patch.object(neural, "detect", return_value=found):
        return ocr.read_pixels(image, Request(mask=False))


@cache
def layout_models() -> tuple[LayoutModel, OrderModel]:
    store = ModelStore(device="cpu")
    return LayoutModel(store.load("layout")), OrderModel(store.load("order"))


def laid_out(image: np.ndarray, words: Sequence[WordLabel]) -> Page:
    """The page that layout makes of labelled words, without sideways ones and drop caps."""
    (layout, order), quads = layout_models(), np.array([word.quad for word in words], np.float32)
    regions = [
        Region(quad, 1, index, text=word.text, confidence=1)
        for index, (word, quad) in enumerate(zip(words, quads, strict=True))
    ]
    page = analyse(image, regions, layout(image, quads))
    rows = (tuple(region for region in line.regions if region.score) for line in page.lines)
    lines = measure_lines([TextLine(row, words=row) for row in rows if row])
    return pages.as_page(page, lay_out(order, page, lines), lines, image.shape[1], image.shape[0])


@contextmanager
def layout_seconds() -> Iterator[list[float]]:
    """The CPU seconds of each call of a step of layout."""
    spent: list[float] = []

    def timed(function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            start = time.process_time()
            result = function(*arguments)
            spent.append(time.process_time() - start)
            return result

        return call

    with ExitStack() as stack:
        for module, name in STEPS:
            stack.enter_context(patch.object(module, name, timed(getattr(module, name))))
        yield spent


def scored(method: Method, sample: Sample) -> Tally:
    image, start = sample.load_image(), time.process_time()
    with layout_seconds() as spent:
        page = method(image, sample)
    seconds = time.process_time() - start
    case = Case(image, text=sample.text, blocks=sample.blocks, regions=sample.regions)
    tally, _ = measure(case, page)
    tally.add_ratio("seconds", seconds)
    if spent:
        tally.add_ratio("layout", sum(spent), seconds)
    return tally


def row_of(name: str, tally: Tally) -> str:
    scores = tally.scores()
    cells = (f"{scores[m]:.3f}" if m in scores else "" for m in (*MEASURES, "seconds", "layout"))
    return f"| {name} | {tally.images} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add(
        "folders", type=Path, nargs="*", help="are searched for the held-out fonts, book and photos"
    )
    add("--count", type=int, default=200)
    add("--seed", type=int, default=0)
    add("--models", type=Path)
    add("--keep", type=Path, help="render into this folder, or use the documents that are there")
    add("--given", choices=("boxes", "words"), help="take these from the labels")
    options = parser.parse_args()
    cv2.setNumThreads(1)
    ocr = OCR(models=options.models, threads=1)

    def method(image: np.ndarray, sample: Sample) -> Page:
        if options.given == "words":
            return laid_out(image, sample.words or ())
        if options.given == "boxes":
            return read_in_boxes(ocr, image, sample.words or ())
        return ocr.read_pixels(image, Request(mask=False))

    totals: dict[str, Tally] = defaultdict(Tally)
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.keep or Path(temporary)
        if not (folder / LABELS).exists():
            write_documents(options.folders, folder, options.count, options.seed)
        for number, sample in enumerate(read_set(folder)[: options.count]):
            tally = scored(method, sample)
            print(row_of(sample.image.name, tally), file=sys.stderr)
            for name in ("documents", GENRES[number % len(GENRES)].__name__.strip("_")):
                totals[name].merge(tally)
    print(f"| Set | Pages | {' | '.join(MEASURES)} | CPU seconds a page | Layout's share |")
    print("|---" * (len(MEASURES) + 4) + "|")
    for name, tally in totals.items():
        print(row_of(name, tally))


if __name__ == "__main__":
    main()

"""Layout on rendered documents in fonts and a book that training leaves out: accuracy and time.

python -m benchmarks.documents SHARED [--count N] [--models DIR] [--keep DIR]
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any
from unittest.mock import patch

import cv2

from benchmarks.book_pages import FONTS, TEXT
from dafnet import OCR
from dafnet.cli import main as dafnet
from dafnet.pipeline import neural, pages

# The steps of reading a page that belong to its layout.
STEPS = ((neural, "page_words"), (pages, "analyse"), (pages, "phrases_of"), (pages, "lay_out"))
MEASURES = ("cer", "word_f", "cell_f", "paragraphs")


def write_documents(data: Path, out: Path, count: int) -> None:
    arguments = ["synth", "--kind", "documents", "--count", count, "--out", out]
    arguments += ["--fonts", *(data / font for font in FONTS), "--texts", data / TEXT]
    dafnet([*map(str, arguments), "--backgrounds", str(data / "dev" / "no-text")])


def read_set(ocr: OCR, folder: Path, out: Path) -> tuple[float, float]:
    """Write each page's JSON. Gives the CPU seconds for a page, and layout's share of them."""
    spent = [0.0]

    def timed(function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            start = time.process_time()
            result = function(*arguments)
            spent[0] += time.process_time() - start
            return result

        return call

    out.mkdir(exist_ok=True)
    paths, start = sorted((folder / "images").iterdir()), time.process_time()
    with ExitStack() as stack:
        for module, name in STEPS:
            stack.enter_context(patch.object(module, name, timed(getattr(module, name))))
        for path in paths:
            (out / f"{path.name}.json").write_text(json.dumps(ocr.read(path).to_dict()))
    total = time.process_time() - start
    return total / len(paths), spent[0] / total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shared", type=Path)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--models", type=Path)
    parser.add_argument("--keep", type=Path, help="keep the documents and results in this folder")
    options = parser.parse_args()
    cv2.setNumThreads(1)
    ocr = OCR(models=options.models, threads=1)
    with tempfile.TemporaryDirectory() as temporary:
        work, data = options.keep or Path(temporary), options.shared / "data"
        if not (work / "documents").exists():
            write_documents(data, work / "documents", options.count)
        print(f"| Set | {' | '.join(MEASURES)} | CPU seconds a page | Layout's share |")
        print("|---" * (len(MEASURES) + 3) + "|")
        for folder in (data / "dev" / "pages-office", work / "documents"):
            out = work / f"{folder.name}-read"
            seconds, share = read_set(ocr, folder, out)
            command = [sys.executable, options.shared / "score.py", folder, out]
            scores = json.loads(subprocess.check_output(command))
            cells = " | ".join(f"{scores[measure]:.3f}" for measure in MEASURES)
            print(f"| {folder.name} | {cells} | {seconds:.2f} | {share:.1%} |", flush=True)


if __name__ == "__main__":
    main()

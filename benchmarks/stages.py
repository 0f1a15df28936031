"""Where the processor's time goes, in one process that reads a folder as a worker does.

python -m benchmarks.stages FOLDER [MODE]
"""

import json
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cv2

from dafnet import OCR
from dafnet.inputs import load_image
from dafnet.method import Request
from dafnet.recognition import decoding
from dafnet.runtime import models

# The stage of each network, by its kind.
_NETWORKS = {
    "binarizer": "Detector",
    "script": "Script",
    "layout": "Layout",
    "order": "Layout",
    "first-pass": "First pass",
    "reader": "Recognizer",
}
STAGES = ("File decoding", *dict.fromkeys(_NETWORKS.values()), "CTC decoding")


def main(folder: Path, mode: str = "auto") -> None:
    """Print each stage's share, and the rest's, between spaces."""
    spent: Counter[str] = Counter()

    def timed(function: Callable[..., Any], stage: str | None = None) -> Callable[..., Any]:
        def call(*arguments: Any, **named: Any) -> Any:
            # A stage's time leaves out that of the stages inside it.
            start = time.process_time_ns() - spent.total()
            result = function(*arguments, **named)
            own = time.process_time_ns() - spent.total() - start
            spent[stage or _NETWORKS[arguments[0].path.stem]] += own
            return result

        return call

    for owner, name, stage in (
        (models.Model, "__call__", None),
        (models.Model, "run", None),
        (decoding.Decoder, "decode", "CTC decoding"),
        (decoding.Decoder, "decode_words", "CTC decoding"),
    ):
        setattr(owner, name, timed(getattr(owner, name), stage))
    cv2.setNumThreads(1)
    ocr, load = OCR(threads=1), timed(load_image, "File decoding")
    start = time.process_time_ns()
    for path in sorted(folder.iterdir()):
        json.dumps(ocr.read_pixels(load(path), Request(mode, mask=False)).to_dict())
    total = time.process_time_ns() - start
    parts = [*(spent[stage] for stage in STAGES), total - spent.total()]
    print(" ".join(f"{part / total:.0%}" for part in parts))


if __name__ == "__main__":
    main(Path(sys.argv[1]), *sys.argv[2:])

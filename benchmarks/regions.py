"""Scores on schoolbook pages and book covers, whose labels give a text and no word boxes.

python -m benchmarks.regions DATA [--models DIR]

A word belongs to the smallest of a page's `regions` around its centre.
"""

import argparse
import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

from benchmarks.sets import data_folder
from dafnet import OCR
from dafnet.evaluation.spelling import bare_words, comparable
from dafnet.results import Page
from dafnet.text.notation import GREEK, LOWERED, RAISED

_SPECIAL = set(GREEK + LOWERED + RAISED + "√")
_RUN = re.compile(f"[A-Za-z0-9{''.join(_SPECIAL)}]+")
Counts = Iterator[tuple[str, int, int]]


def expressions(text: str) -> Counter[str]:
    """The runs of letters and digits that have an index, a power, a root or a Greek letter."""
    return Counter(run for run in _RUN.findall(text) if _SPECIAL.intersection(run))


def region_counts(row: dict[str, Any], page: Page) -> Counts:
    """Each measure with its numerator and its denominator."""
    outlines = [np.array(region["polygon"], np.float32) for region in row["regions"]]
    order = sorted(range(len(outlines)), key=lambda number: cv2.contourArea(outlines[number]))
    words = defaultdict(list)
    for word in page.words:
        centre = np.mean(word.polygon, axis=0).tolist()
        around = (n for n in order if cv2.pointPolygonTest(outlines[n], centre, False) >= 0)
        words[next(around, None)].append(word.text or "")
    for number, region in enumerate(row["regions"]):
        if region["kind"] != "ignore" and "text" in region:
            truth, read = (
                comparable(region["text"].replace("−", "-")),
                comparable(" ".join(words[number])),
            )
            wanted = expressions(truth)
            yield "notation", (wanted & expressions(read)).total(), wanted.total()
            truth, read = truth.replace(" ", ""), read.replace(" ", "")
            yield f"cer_{region['kind']}", Levenshtein.distance(truth, read), len(truth)


def title_counts(row: dict[str, Any], page: Page) -> Counts:
    wanted = Counter(bare_words(row["contains"]))
    yield "contained", (wanted & Counter(bare_words(page.text))).total(), wanted.total()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=data_folder)
    parser.add_argument("--models", type=Path)
    options = parser.parse_args()
    ocr = OCR(models=options.models)
    for name, count in (("pages-school", region_counts), ("covers", title_counts)):
        folder = options.data / "dev" / name
        parts: Counter[str] = Counter()
        wholes: Counter[str] = Counter()
        for row in map(json.loads, (folder / "labels.jsonl").read_text("utf-8").splitlines()):
            for measure, part, whole in count(row, ocr.read(folder / row["image"])):
                parts[measure] += part
                wholes[measure] += whole
        for measure, whole in sorted((+wholes).items()):
            print(f"{name} {measure}: {parts[measure] / whole:.3f} ({parts[measure]} of {whole})")


if __name__ == "__main__":
    main()

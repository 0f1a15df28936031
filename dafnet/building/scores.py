"""The new models beside the shipped ones, in the default mode."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from dafnet.datasets import Sample
from dafnet.evaluation import evaluate
from dafnet.ocr import OCR
from dafnet.runtime.cores import usable_cores

_SHOWN = re.compile(
    r"(exact|read)(_bangla|_latin)?|cer|(box|mask|figure|cell)_f|order|contained|script_mean"
    r"|false_words_per_image"
)


@dataclass(frozen=True)
class Row:
    set_name: str
    pictures: int
    measure: str
    shipped: float
    new: float


def compare(models: Path, sets: Mapping[str, Sequence[Sample]]) -> Iterator[Row]:
    readers = [OCR(models=folder, threads=1) for folder in (None, models)]
    for name, samples in sets.items():
        if not any(map(_has_labels, samples)):
            continue
        old, new = (evaluate(samples, ocr, workers=usable_cores()).scores for ocr in readers)
        for measure in filter(_SHOWN.fullmatch, old):
            yield Row(name, len(samples), measure, old[measure], new[measure])


def table(rows: Sequence[Row]) -> str:
    width = max(len(row.set_name) for row in rows)
    lines = [f"{'set':{width}}{'pictures':>10}  {'measure':22}{'shipped':>8}{'new':>8}"]
    lines += [
        f"{r.set_name:{width}}{r.pictures:10}  {r.measure:22}{r.shipped:8.3f}{r.new:8.3f}"
        for r in rows
    ]
    return "\n".join([*lines, "Lower is better for cer and false_words_per_image."])


def _has_labels(sample: Sample) -> bool:
    parts = sample.mask, sample.words, sample.script, sample.text, sample.regions, sample.contains
    return any(part is not None for part in parts)

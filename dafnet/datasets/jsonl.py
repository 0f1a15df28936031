"""Our own format: a folder with `labels.jsonl`, one row a picture."""

import json
from pathlib import Path

import numpy as np

from dafnet.datasets.samples import Sample, WordLabel
from dafnet.errors import DataError


def read_jsonl(folder: str | Path) -> list[Sample]:
    labels = Path(folder) / "labels.jsonl"
    if not labels.is_file():
        raise DataError(f"{labels}: no such file")
    samples = []
    for row in map(json.loads, labels.read_text("utf-8").splitlines()):
        words = row.get("words")
        if words is not None:
            words = tuple(
                WordLabel(
                    np.array(w["polygon"], np.float32),
                    w.get("script"),
                    w.get("text"),
                    w.get("ignore", False),
                )
                for w in words
            )
        mask = labels.parent / row["mask"] if "mask" in row else None
        samples.append(
            Sample(labels.parent / row["image"], mask, words, row.get("script"), row.get("text"))
        )
    return samples

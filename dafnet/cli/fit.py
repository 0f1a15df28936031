"""`dafnet fit`: fit the thresholds that depend on the weights."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from dafnet.errors import DataError


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="dafnet fit",
        description="Fit the thresholds that tell text from clutter; store them in reader.onnx.",
    )
    add = parser.add_argument
    add(
        "sets",
        nargs="+",
        type=Path,
        metavar="SET",
        help="pictures with word boxes, or with no text",
    )
    add("--models", type=Path, required=True, metavar="DIR", help="folder with reader.onnx")
    options = parser.parse_args(arguments)

    from dafnet.datasets import read_set
    from dafnet.export.thresholds import fit_thresholds

    samples = []
    for path in options.sets:
        usable = [sample for sample in read_set(path) if sample.words is not None]
        if not usable:
            raise DataError(f"{path}: none of its pictures has word boxes, or is marked as no text")
        samples += usable
    fitted = fit_thresholds(options.models, samples)
    listed = ", ".join(f"{name} {value:g}" for name, value in fitted.items())
    print(f"stored in {options.models / 'reader.onnx'}: {listed}", file=sys.stderr)
    return 0

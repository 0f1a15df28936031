"""`dafnet export`: write a checkpoint as one ONNX file."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from dafnet.errors import UsageError


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="dafnet export", description="Write a checkpoint as one ONNX file."
    )
    add, precision = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    add(
        "checkpoint",
        nargs="+",
        type=Path,
        help="several, from runs that go on from each other, are averaged",
    )
    add("--out", type=Path, required=True, metavar="DIR", help="folder for KIND.onnx")
    precision("--float32", action="store_true", help="store kernels in full precision, not half")
    precision(
        "--int8",
        nargs="+",
        type=Path,
        default=[],
        metavar="PICTURES",
        help="compute in 8 bits, which is faster on a CPU; calibrate on these files and folders",
    )
    add("--weights", type=Path, metavar="FILE", help="also write a small checkpoint for --init")
    options = parser.parse_args(arguments)

    from dafnet.export.onnx_file import export
    from dafnet.training.checkpoints import load_mean, save_weights

    task = load_mean(options.checkpoint)
    try:
        path, difference = export(task, options.out, not options.float32, options.int8)
        if options.weights:
            save_weights(task, options.weights)
    except OSError as error:
        raise UsageError(f"{error.filename}: cannot be written ({error.strerror})") from error
    size = path.stat().st_size / 1e6
    check = "it differs from PyTorch by {:.2%}"
    if options.int8:
        check = "{:.2%} of its decisions differ from the float model's"
    print(f"wrote {path} ({size:.1f} MB); {check.format(difference)}", file=sys.stderr)
    return 0

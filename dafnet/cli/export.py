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
    parser.add_argument("checkpoint", type=Path)
    parser.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="folder for KIND.onnx"
    )
    parser.add_argument(
        "--float32", action="store_true", help="store kernels in full precision, not half"
    )
    parser.add_argument(
        "--weights", type=Path, metavar="FILE", help="also write a small checkpoint for --init"
    )
    options = parser.parse_args(arguments)

    from dafnet.training.checkpoints import load_task, save_weights
    from dafnet.training.export import export

    task = load_task(options.checkpoint)
    try:
        path, difference = export(task, options.out, half=not options.float32)
        if options.weights:
            save_weights(task, options.weights)
    except OSError as error:
        raise UsageError(f"{error.filename}: cannot be written ({error.strerror})") from error
    size = path.stat().st_size / 1e6
    print(
        f"wrote {path} ({size:.1f} MB); it differs from PyTorch by {difference:.2%}",
        file=sys.stderr,
    )
    return 0

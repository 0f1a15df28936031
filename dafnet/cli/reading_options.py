"""The options that `dafnet infer` and `dafnet evaluate` share."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dafnet.choices import DEVICES, METHODS, MODES

if TYPE_CHECKING:
    from dafnet.ocr import OCR


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 up, not {text!r}")
    return int(text)


def _script_list(text: str) -> str:
    from dafnet.text.alphabet import script_names

    return ",".join(script_names(text))


def add_reading_options(parser: argparse.ArgumentParser, several: bool = False) -> None:
    """With `several`, `--method` and `--models` are left to the caller, who takes lists."""
    add = parser.add_argument_group("reading").add_argument
    add("--mode", choices=MODES, default="auto", help="what a picture shows (default: auto)")
    if not several:
        add(
            "--method",
            choices=METHODS,
            default="dafnet",
            metavar="METHOD",
            help=f"{', '.join(METHODS)} (default: dafnet)",
        )
        add("--models", type=Path, metavar="DIR", help="ONNX files that replace the shipped ones")
    add(
        "--scripts",
        type=_script_list,
        metavar="LIST",
        help="the scripts to expect, such as bangla,latin or ben+eng (default: all)",
    )
    add_device_options(add)
    add(
        "--min-confidence",
        type=float,
        default=0.0,
        metavar="P",
        help="leave out words that are read with less confidence, from 0 to 1",
    )


def add_device_options(add: Callable[..., argparse.Action]) -> None:
    """`add` is the `add_argument` of a parser or group."""
    add("--device", choices=DEVICES, default="auto", help="where models run (default: auto)")
    add(
        "--workers",
        type=positive_integer,
        metavar="N",
        help="pages read at once (default: the usable cores)",
    )


def worker_count(options: argparse.Namespace) -> int:
    from dafnet.runtime.cores import usable_cores

    return options.workers or usable_cores()


def ocr_arguments(options: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments of `OCR`, apart from its threads."""
    names = "method", "models", "device", "min_confidence", "scripts"
    return {name: getattr(options, name) for name in names}


def build_ocr(options: argparse.Namespace, single_page: bool = False) -> "OCR":
    """Single-threaded, as workers read pages in parallel; a single page gets all the threads."""
    import cv2

    from dafnet.ocr import OCR

    threads = worker_count(options) if single_page else 1
    cv2.setNumThreads(threads)
    return OCR(**ocr_arguments(options), threads=threads)

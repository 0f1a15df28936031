"""The methods and model folders that `dafnet evaluate` compares."""

import argparse
import os
import sys
from pathlib import Path

from dafnet.choices import MASK_METHODS, METHODS
from dafnet.errors import UsageError

_SHIPPED = "shipped"


def add_contender_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what is compared").add_argument
    add(
        "--method",
        type=_methods,
        action="append",
        metavar="LIST",
        help=f"one or more of {', '.join(METHODS)} (default: dafnet)",
    )
    add(
        "--models",
        type=_folders,
        action="append",
        metavar="LIST",
        help=f"folders of ONNX files that replace the shipped ones; `{_SHIPPED}` stands for none",
    )


def contenders(options: argparse.Namespace) -> dict[str, argparse.Namespace]:
    """The options of each run, by its column's name. A run has one method and one model folder."""
    for flag in ("method", "models"):
        if len(getattr(options, flag) or ()) > 1:
            hint = "to compare, name them in one, with commas"
            print(f"warning: only the last --{flag} counts; {hint}", file=sys.stderr)
    methods, folders = (options.method or [["dafnet"]])[-1], (options.models or [[None]])[-1]
    if options.classifier_only and (methods != ["dafnet"] or options.scripts):
        raise UsageError("--classifier-only goes with neither --method nor --scripts")
    runs = {}
    for method in methods:
        method_folders = [None] if method in MASK_METHODS and len(folders) > 1 else folders
        for folder in method_folders:
            name = f"{method}:{folder or _SHIPPED}" if len(method_folders) > 1 else method
            runs[name] = argparse.Namespace(**vars(options) | {"method": method, "models": folder})
    return runs


def _methods(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",")]
    if unknown := [name for name in names if name not in METHODS]:
        choices = ", ".join(METHODS)
        raise argparse.ArgumentTypeError(f"invalid choice: {unknown[0]!r} (choose from {choices})")
    return list(dict.fromkeys(names))


def _folders(text: str) -> list[Path | None]:
    """An existing folder is taken literally, even if it has a comma or is called `shipped`."""
    exists = os.path.exists  # Unlike `Path.exists`, it does not raise on an overlong name.
    names = [text] if exists(text) or not text else filter(None, text.split(","))
    folders = (None if name == _SHIPPED and not exists(name) else Path(name) for name in names)
    return list(dict.fromkeys(folders)) or [Path(text)]

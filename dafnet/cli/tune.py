"""`dafnet tune`: fine-tune, export and compare in one step."""

import argparse
import logging
import math
from collections.abc import Sequence
from pathlib import Path

from dafnet.choices import DEVICES
from dafnet.cli.signals import terminating_cleanly
from dafnet.errors import DataError, UsageError
from dafnet.system.shell import quote

TUNED_NETWORKS = ("reader", "script", "binarizer", "layout")


def main(arguments: Sequence[str]) -> int:
    options = _parser().parse_args(arguments)
    _check(options)
    logging.basicConfig(format="%(message)s")
    logging.getLogger("dafnet").setLevel(logging.INFO)

    from dafnet.datasets.registry import NoLabels
    from dafnet.tuning.run import Plan, tune
    from dafnet.tuning.scores import table, verdict

    try:
        with terminating_cleanly():
            outcome = tune(Plan(**vars(options)))
    except NoLabels as error:
        call = f"dafnet infer {quote(options.labels)} --out read --formats html"
        hint = f"To make labels, run `{call}`, proofread in read/index.html, and save."
        raise DataError(f"{error}. {hint}") from error
    if outcome.before:
        print(table(outcome.before, outcome.after), end="\n\n")
    for network in outcome.networks:
        print(verdict(network, outcome.before, outcome.after))
    if outcome.has_gained or not options.holdout:
        print(f"To read with it: dafnet infer PICTURES --models {quote(options.out)}")
    else:
        print("Keep the models that you had. More labels, or more --minutes, may help.")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dafnet tune",
        description="Teach the shipped models your own pictures, and measure what that gains.",
        epilog="Exit codes: 0 models written, gain or not; 2 a wrong call or bad labels.",
    )
    add = parser.add_argument
    add("labels", metavar="LABELS", help="a folder or label file: [FORMAT:]PATH[@PART]")
    add("--out", type=Path, required=True, metavar="DIR", help="the folder for --models")
    add("--minutes", type=float, default=10, metavar="N", help="of training (default: 10)")
    add(
        "--networks",
        type=lambda names: list(dict.fromkeys(name.strip() for name in names.lower().split(","))),
        default="reader",
        metavar="LIST",
        help=f"of {','.join(TUNED_NETWORKS)}; they share the minutes (default: reader)",
    )
    add(
        "--models",
        dest="start",
        type=Path,
        metavar="DIR",
        help="go on from a folder that `dafnet tune` wrote (default: the shipped weights)",
    )
    add(
        "--holdout",
        type=float,
        default=0.2,
        metavar="SHARE",
        help="of the pictures, kept out to measure on (default: 0.2)",
    )
    add("--fonts", nargs="+", default=[], metavar="PATH", help="fonts that must not be forgotten")
    add("--device", choices=DEVICES, default="auto", help="where to train (default: auto)")
    add("--seed", type=int, default=0, help="decides which pictures are kept out (default: 0)")
    return parser


def _check(options: argparse.Namespace) -> None:
    if not 0 < options.minutes < math.inf:
        raise UsageError(f"--minutes must be a number above 0, not {options.minutes:g}")
    if not 0 <= options.holdout < 1:
        raise UsageError(f"--holdout must be a share from 0 to below 1, not {options.holdout:g}")
    if unknown := [name for name in options.networks if name not in TUNED_NETWORKS]:
        raise UsageError(f"unknown network {unknown[0]!r}; choose from {', '.join(TUNED_NETWORKS)}")

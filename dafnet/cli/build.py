"""`dafnet build`: train, export, fit and score all networks."""

import argparse
import logging
import math
from collections.abc import Sequence
from pathlib import Path

from dafnet.cli.signals import terminating_cleanly
from dafnet.errors import UsageError
from dafnet.system.shell import quote


def main(arguments: Sequence[str]) -> int:
    options = _parser().parse_args(arguments)
    if not 0 < options.scale < math.inf:
        raise UsageError(f"--scale must be a number above 0, not {options.scale:g}")
    if (options.init, options.size) == ("shipped", "large"):
        raise UsageError("no large reader is shipped; leave out --init shipped or --size large")
    logging.basicConfig(format="%(message)s")
    logging.getLogger("dafnet").setLevel(logging.INFO)

    from dafnet.building.run import Plan, build
    from dafnet.building.scores import table

    with terminating_cleanly():
        print(table(build(Plan(**vars(options)))))
    print(f"To read with them: dafnet infer PICTURES --models {quote(options.out)}")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dafnet build",
        description="Train all networks, export and fit them, and score them beside the shipped.",
        epilog="It stops at the first error. The same command goes on where it stopped.",
    )
    add = parser.add_argument
    add("--out", type=Path, required=True, metavar="DIR", help="the folder for --models")
    add(
        "--data",
        type=Path,
        nargs="+",
        action="extend",
        default=[],
        metavar="DIR",
        help="folders of labelled sets and unlabelled pictures (default: rendered ones alone)",
    )
    add("--init", choices=("random", "shipped"), default="random", help="the weights to start from")
    add("--scale", type=float, default=1, metavar="X", help="share of the samples (default: 1)")
    add("--size", choices=("base", "large"), default="base", help="of the reader (default: base)")
    return parser

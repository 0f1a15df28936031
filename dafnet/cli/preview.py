"""`dafnet preview`: draw what a config's network will see."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from dafnet.errors import UsageError


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="dafnet preview",
        description="Draw training batches with their labels. Takes the options of `dafnet train`.",
        allow_abbrev=False,
    )
    parser.add_argument("--config", required=True, help="a training config")
    parser.add_argument(
        "--out", type=Path, default=Path("preview.png"), help="default: %(default)s"
    )
    parser.add_argument("--batches", type=int, default=2, help="default: %(default)s")
    options, overrides = parser.parse_known_args(arguments)

    from PIL import Image

    from dafnet.training.run import preview

    sheet = preview(["--config", options.config, *overrides], max(1, options.batches))
    try:
        Image.fromarray(sheet).save(options.out)
    except (OSError, ValueError) as error:
        raise UsageError(f"{options.out}: cannot be written ({error})") from error
    print(f"wrote {options.out}", file=sys.stderr)
    return 0

"""`dafnet bins`: draw a picture's bin planes."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from dafnet.errors import UsageError

_DEFAULT_BIN_SIZE = 56
_MAX_COLUMNS = 12


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="dafnet bins",
        description="Draw a picture's bin planes: white where a pixel's value lies in the bin.",
    )
    parser.add_argument("image", type=Path, metavar="IMAGE")
    parser.add_argument("--out", type=Path, default=Path("bins.png"), help="default: %(default)s")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--size", type=int, default=_DEFAULT_BIN_SIZE, help="one bin size (default: %(default)s)")
    add("--all", action="store_true", help="every plane of the default binning")
    options = parser.parse_args(arguments)

    from dafnet.binning import CHANNELS, DEFAULT_BINNING, LEVELS, overlapped_bins
    from dafnet.evaluation.bin_sheet import bin_sheet
    from dafnet.inputs import load_image

    if not 2 <= options.size <= LEVELS:
        raise UsageError(f"a bin size must lie between 2 and {LEVELS}, not {options.size}")
    image = load_image(options.image)
    if options.out.exists() and options.out.samefile(options.image):
        raise UsageError(f"{options.out}: is the picture itself; give another --out")
    if options.all:
        bins, columns = DEFAULT_BINNING.bins(), _MAX_COLUMNS
    else:
        ranges = overlapped_bins(options.size)
        bins = [(channel, values) for channel in range(CHANNELS) for values in ranges]
        columns = min(len(ranges), _MAX_COLUMNS)
    try:
        bin_sheet(image, bins, columns).save(options.out)
    except (OSError, ValueError) as error:
        raise UsageError(f"{options.out}: cannot be written ({error})") from error
    print(f"wrote {options.out} with {len(bins)} planes", file=sys.stderr)
    return 0

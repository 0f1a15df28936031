"""The same as `dafnet train`."""

import sys

from dafnet.cli import main

if __name__ == "__main__":
    sys.exit(main(["train", *sys.argv[1:]]))

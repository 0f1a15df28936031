"""The same as `dafnet infer`."""

import sys

from dafnet.cli import main

if __name__ == "__main__":
    sys.exit(main(["infer", *sys.argv[1:]]))

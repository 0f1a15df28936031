"""`dafnet letters`: estimate the character n-gram model that decoding uses."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from dafnet.errors import UsageError


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="dafnet letters",
        description="Count which letters follow each other in word lists and in your own text.",
    )
    add = parser.add_argument
    add("texts", nargs="*", type=Path, metavar="TEXT", help="files and folders")
    add("--exclude", nargs="+", default=[], metavar="PATTERN", help="names of files to leave out")
    add("--out", type=Path, required=True, metavar="DIR", help="folder for letters.npz")
    options = parser.parse_args(arguments)

    from dafnet.synthesis.text.corpus import Corpus
    from dafnet.text.letter_counts import estimate
    from dafnet.text.letters import LETTERS_FILE

    model = estimate(Corpus(options.texts, options.exclude).word_weights())
    path = options.out / LETTERS_FILE
    try:
        options.out.mkdir(parents=True, exist_ok=True)
        model.save(path)
    except OSError as error:
        raise UsageError(f"{error.filename}: cannot be written ({error.strerror})") from error
    print(f"wrote {path} ({len(model.costs):,} runs of letters)", file=sys.stderr)
    return 0

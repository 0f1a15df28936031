"""`dafnet pseudolabel`: label words with a recognizer, for self-training."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from dafnet.errors import UsageError


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="dafnet pseudolabel",
        description="Write the words that a reader and a word list agree on as a labelled set.",
    )
    add = parser.add_argument
    add("pictures", nargs="*", type=Path, metavar="PICTURES", help="unlabelled files and folders")
    add("--sets", nargs="+", type=Path, default=[], help="labelled sets whose words lack text")
    add("--texts", nargs="+", type=Path, default=[], help="text whose words count as known")
    add("--models", type=Path, metavar="DIR", help="ONNX files that replace the shipped ones")
    add("--out", type=Path, required=True, metavar="DIR", help="a new or empty folder for the set")
    options = parser.parse_args(arguments)
    if not (options.pictures or options.sets):
        raise UsageError("name pictures, or --sets")
    if options.out.is_dir() and any(options.out.iterdir()):
        raise UsageError(f"{options.out}: is not empty; name a new folder")

    from dafnet.datasets import Sample, read_set
    from dafnet.inputs.discovery import find_inputs
    from dafnet.runtime.models import ModelStore
    from dafnet.synthesis.text.corpus import Corpus
    from dafnet.training.pseudo_labels import write_pseudo_labels

    found = find_inputs(options.pictures, []) if options.pictures else []
    samples = [Sample(Path(each.path)) for each in found]
    samples += [sample for path in options.sets for sample in read_set(path)]
    words = list(Corpus(options.texts).word_weights())
    try:
        kept, read = write_pseudo_labels(ModelStore(options.models), samples, words, options.out)
    except OSError as error:
        raise UsageError(f"{error.filename}: cannot be written ({error.strerror})") from error
    print(f"wrote {options.out}: {kept:,} of {read:,} words, model-labelled", file=sys.stderr)
    return 0

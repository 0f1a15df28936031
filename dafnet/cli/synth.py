"""`dafnet synth`: write a labelled set of rendered pictures."""

import argparse
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from dafnet.choices import SYNTHETIC_KINDS
from dafnet.cli.reading_options import positive_integer
from dafnet.errors import UsageError

_SIDES = range(64, 4097)
_MIN_DOCUMENT_SIDE = 600
_MAX_MISSING_SHOWN = 10


def main(arguments: Sequence[str]) -> int:
    options = _parser().parse_args(arguments)
    out = options.out
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise UsageError(f"{out}: is there already; name a new or empty folder")
    if options.scripts and options.kind not in ("words", "lines"):
        raise UsageError("--scripts is for words and lines; the other kinds mix the scripts")
    documents = options.kind == "documents"
    size = options.size or ((1240, 1754) if documents else (640, 480))
    if documents and min(size) < _MIN_DOCUMENT_SIDE:
        raise UsageError(
            f"--size: a document needs at least {_MIN_DOCUMENT_SIDE} pixels on each side"
        )

    from rich.console import Console
    from rich.progress import track

    from dafnet.datasets import read_set
    from dafnet.synthesis.effects.backgrounds import Backgrounds
    from dafnet.synthesis.fonts.library import FontLibrary
    from dafnet.synthesis.labelled_set import SetRecipe, choose_scripts, write_set
    from dafnet.synthesis.materials import Materials
    from dafnet.synthesis.text.corpus import Corpus

    fonts = FontLibrary(options.fonts)
    scripts = choose_scripts(options.scripts, options.fonts, fonts)
    corpus = Corpus(options.texts)
    if corpus.missing:
        listed = ", ".join(f"{s!r} {n}" for s, n in corpus.missing.most_common(_MAX_MISSING_SHOWN))
        cause = f"{len(corpus.missing)} characters are outside the alphabet"
        print(f"warning: {cause}, and their words are left out: {listed}", file=sys.stderr)
    photos = [sample.load_image() for name in options.backgrounds for sample in read_set(name)]
    materials = Materials(fonts, corpus, Backgrounds(photos))
    recipe = SetRecipe(options.kind, scripts, size, options.seed)
    console, hidden = Console(stderr=True), not sys.stderr.isatty()
    indices = track(
        range(options.count), "drawing", console=console, transient=True, disable=hidden
    )
    write_set(out, materials, recipe, indices)
    print(f"wrote {options.count} {options.kind} to {out}", file=sys.stderr)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dafnet synth", description="Write a labelled set of rendered pictures."
    )
    add = parser.add_argument
    add("--out", type=Path, required=True, metavar="DIR", help="a new or empty folder")
    add("--kind", choices=SYNTHETIC_KINDS, default="words", help="default: %(default)s")
    add("--count", type=positive_integer, default=200, metavar="N", help="default: %(default)s")
    add("--fonts", type=Path, nargs="+", default=[], metavar="PATH", help="font files or folders")
    add("--texts", type=Path, nargs="+", default=[], metavar="PATH", help="Bangla prose or words")
    add("--backgrounds", nargs="+", default=[], metavar="SET", help="sets of photos without text")
    add(
        "--scripts",
        type=lambda names: [name.strip() for name in names.lower().split(",")],
        metavar="LIST",
        help="of words and lines (default: those of --fonts, or else bangla,latin)",
    )
    add(
        "--size",
        type=_size,
        metavar="WxH",
        help="of signs and pages (default: 640x480), or of documents (default: 1240x1754)",
    )
    add("--seed", type=int, default=0, help="default: %(default)s")
    return parser


def _size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d+)[x×](\d+)", text.lower())
    if not found or any(int(side) not in _SIDES for side in found.groups()):
        limits = f"each side from {_SIDES[0]} to {_SIDES[-1]}"
        raise argparse.ArgumentTypeError(f"must be like 640x480, {limits}; not {text!r}")
    return int(found[1]), int(found[2])

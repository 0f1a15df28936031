"""`dafnet evaluate`: measure a method or a model on a labelled set."""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from dafnet.choices import TARGETS
from dafnet.cli.reading_options import (
    add_reading_options,
    build_ocr,
    positive_integer,
    worker_count,
)
from dafnet.errors import InputError, UsageError

if TYPE_CHECKING:
    from dafnet.datasets import Sample

_REPORTS = {"json": "scores.json", "html": "worst.html"}


def main(arguments: Sequence[str]) -> int:
    options = _parser().parse_args(arguments)
    reports = _reports(options)

    from rich.console import Console
    from rich.progress import Progress

    from dafnet.atomic import write_whole
    from dafnet.batch.console import one_line
    from dafnet.evaluation import evaluate
    from dafnet.evaluation.summary import summary
    from dafnet.evaluation.worst_page import worst_page

    samples, ocr = _samples(options), build_ocr(options)
    if reports:
        _prepare(options.out)
    console, hidden = Console(stderr=True), not sys.stderr.isatty()
    with Progress(console=console, transient=True, disable=hidden, redirect_stdout=False) as bar:
        task = bar.add_task("scoring", total=len(samples))
        evaluation = evaluate(
            samples,
            ocr,
            options.mode,
            by_word=options.by_word,
            target=options.target,
            workers=worker_count(options),
            examples=options.worst if "html" in reports else 0,
            on_sample=lambda: bar.advance(task),
        )
    for failure in evaluation.failures:
        print(f"error: {one_line(failure)}", file=sys.stderr)
    names = ("set", "method", "models", "min_confidence", "by_word", "target", "holdout", "seed")
    settings = {name: getattr(options, name) for name in names} | {"mode": evaluation.mode}
    if options.scripts:
        settings["scripts"] = options.scripts
    record = json.dumps(evaluation.to_dict() | {"settings": settings}, indent=2, default=str)
    print(record if options.json else summary(evaluation))
    for kind, path in reports.items():
        title = f"{options.method} on {options.set}"
        text = f"{record}\n" if kind == "json" else worst_page(evaluation, title)
        write_whole(path, text.encode(errors="replace"))
        print(f"wrote {path}", file=sys.stderr)
    return InputError.exit_code if evaluation.failures else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dafnet evaluate",
        description="Measure a method or a model on a labelled set.",
        epilog="Exit codes: 0 all scored, 1 some pictures failed to load, 2 a wrong call.",
    )
    parser.add_argument("set", metavar="SET", help="a folder or label file: [FORMAT:]PATH[@PART]")
    add = parser.add_argument_group("what is scored").add_argument
    add("--by-word", action="store_true", help="cut out each labelled word and score it alone")
    add(
        "--target",
        choices=TARGETS,
        default="strokes",
        help="the truth for pixels: the set's masks, or its filled polygons (default: strokes)",
    )
    add("--holdout", type=float, metavar="SHARE", help="only the share that training held out")
    add("--seed", type=int, default=0, help="the training config's data.seed (default: 0)")
    add = parser.add_argument_group("results").add_argument
    add("--json", action="store_true", help="print JSON and not tables")
    add("--out", type=Path, metavar="DIR", help=f"write {' and '.join(_REPORTS.values())} there")
    add("--formats", metavar="LIST", help="which of those to write (default: json,html)")
    add(
        "--worst",
        type=positive_integer,
        default=12,
        metavar="N",
        help="examples of each cause on the page (default: 12)",
    )
    add_reading_options(parser)
    return parser


def _reports(options: argparse.Namespace) -> dict[str, Path]:
    kinds = [kind.strip() for kind in (options.formats or ",".join(_REPORTS)).lower().split(",")]
    if unknown := [kind for kind in kinds if kind not in _REPORTS]:
        raise UsageError(f"evaluate writes json and html, not {unknown[0]!r}; see `dafnet infer`")
    if options.out is None and options.formats:
        raise UsageError("--formats needs --out DIR; to print JSON, use --json")
    return {kind: options.out / _REPORTS[kind] for kind in kinds} if options.out else {}


def _samples(options: argparse.Namespace) -> list["Sample"]:
    from dafnet.datasets import read_set, split

    samples = read_set(options.set)
    if options.holdout is None:
        return samples
    if held_out := split(samples, options.holdout, options.seed)[1]:
        return held_out
    raise UsageError(f"--holdout {options.holdout} leaves none of the {len(samples)} pictures")


def _prepare(folder: Path) -> None:
    """Find out now, and not after the work, that the reports cannot be written."""
    from dafnet.atomic import probe

    try:
        probe(folder)
    except OSError as error:
        raise UsageError(f"{folder}: cannot be written ({error.strerror})") from error

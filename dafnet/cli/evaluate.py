"""`dafnet evaluate`: measure methods and models on a labelled set."""

import argparse
import io
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dafnet.choices import TARGETS
from dafnet.cli.contenders import add_contender_options, contenders
from dafnet.cli.reading_options import (
    add_reading_options,
    build_ocr,
    positive_integer,
    worker_count,
)
from dafnet.errors import InputError, UsageError
from dafnet.system.atomic import check_writable

if TYPE_CHECKING:
    from dafnet.datasets import Sample
    from dafnet.evaluation.run import Evaluation, Scored

_REPORTS = {"json": "scores.json", "html": "worst.html", "png": "masks.png"}


def main(arguments: Sequence[str]) -> int:
    options = _parser().parse_args(arguments)
    runs = contenders(options)
    kinds = _report_kinds(options, len(runs))

    from dafnet.batch.console import one_line
    from dafnet.evaluation.summary import comparison, summary

    samples = _samples(options)
    methods = {name: _build(run) for name, run in runs.items()}
    if kinds:
        check_writable(options.out)
    examples = options.worst if "html" in kinds else 0
    evaluations = {name: _score(samples, methods[name], runs[name], examples) for name in runs}
    first, *others = evaluations.values()
    for failure in first.failures:
        print(f"error: {one_line(failure)}", file=sys.stderr)
    records = {name: _record(evaluations[name], run) for name, run in runs.items()}
    record = json.dumps(records if others else next(iter(records.values())), indent=2, default=str)
    print(record if options.json else comparison(evaluations) if others else summary(first))
    if "json" in kinds:
        _write(options.out / _REPORTS["json"], f"{record}\n")
    if "html" in kinds:
        _write_worst_pages(evaluations, options)
    if "png" in kinds:
        from dafnet.evaluation.mask_sheet import mask_sheet

        sheet = io.BytesIO()
        mask_sheet(samples, first, methods, options.worst).save(sheet, "PNG")
        _write(options.out / _REPORTS["png"], sheet.getvalue())
    return InputError.exit_code if first.failures else 0


def _build(run: argparse.Namespace) -> "Scored":
    if not run.classifier_only:
        return build_ocr(run)
    from dafnet.evaluation.classifier_alone import ClassifierAlone
    from dafnet.runtime.models import ModelStore

    return ClassifierAlone(ModelStore(run.models, run.device))


def _score(
    samples: Sequence["Sample"], method: "Scored", run: argparse.Namespace, examples: int
) -> "Evaluation":
    from rich.console import Console
    from rich.progress import Progress

    from dafnet.evaluation import evaluate

    has_words = any(sample.words for sample in samples)
    console, hidden = Console(stderr=True), not sys.stderr.isatty()
    with Progress(console=console, transient=True, disable=hidden, redirect_stdout=False) as bar:
        task = bar.add_task(f"scoring {run.method}", total=len(samples))
        return evaluate(
            samples,
            method,
            run.mode,
            by_word=has_words if run.classifier_only else run.by_word,
            target=run.target,
            workers=worker_count(run),
            examples=examples,
            on_sample=lambda: bar.advance(task),
        )


def _record(evaluation: "Evaluation", run: argparse.Namespace) -> dict[str, Any]:
    names = ("set", "method", "models", "min_confidence", "by_word", "target", "holdout", "seed")
    settings = {name: getattr(run, name) for name in names} | {"mode": evaluation.mode}
    for name in ("scripts", "classifier_only"):
        if getattr(run, name):
            settings[name] = getattr(run, name)
    return evaluation.to_dict() | {"settings": settings}


def _write_worst_pages(evaluations: dict[str, "Evaluation"], options: argparse.Namespace) -> None:
    from dafnet.evaluation.worst_page import worst_page

    for column, (name, evaluation) in enumerate(evaluations.items(), 1):
        path = options.out / _REPORTS["html"]
        if len(evaluations) > 1:
            path = path.with_stem(f"{path.stem}-{column}")
        _write(path, worst_page(evaluation, f"{name} on {options.set}"))


def _write(path: Path, contents: str | bytes) -> None:
    from dafnet.system.atomic import write_whole

    write_whole(path, contents.encode(errors="replace") if isinstance(contents, str) else contents)
    print(f"wrote {path}", file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dafnet evaluate",
        description="Measure one or several methods and models on a labelled set.",
        epilog="Exit codes: 0 all scored, 1 some pictures failed to load, 2 a wrong call.",
    )
    parser.add_argument("set", metavar="SET", help="a folder or label file: [FORMAT:]PATH[@PART]")
    add = parser.add_argument_group("what is scored").add_argument
    add("--by-word", action="store_true", help="cut out each labelled word and score it alone")
    add(
        "--classifier-only",
        action="store_true",
        help="score the script classifier alone on each word, without the reader",
    )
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
    add("--out", type=Path, metavar="DIR", help=f"write {', '.join(_REPORTS.values())} there")
    add(
        "--formats",
        metavar="LIST",
        help="which of those to write (default: json,html; png if comparing)",
    )
    add(
        "--worst",
        type=positive_integer,
        default=12,
        metavar="N",
        help="examples of each cause on the page, and rows of masks (default: 12)",
    )
    add_contender_options(parser)
    add_reading_options(parser, several=True)
    return parser


def _report_kinds(options: argparse.Namespace, runs: int) -> list[str]:
    default = "json,html,png" if runs > 1 and not options.classifier_only else "json,html"
    kinds = [kind.strip() for kind in (options.formats or default).lower().split(",")]
    if unknown := [kind for kind in kinds if kind not in _REPORTS]:
        cause = f"evaluate writes json, html and png, not {unknown[0]!r}"
        raise UsageError(f"{cause}; see `dafnet infer`")
    if options.out is None and options.formats:
        raise UsageError("--formats needs --out DIR; to print JSON, use --json")
    if options.classifier_only and "png" in kinds:
        raise UsageError("--classifier-only makes no masks, so it cannot write png")
    return kinds if options.out else []


def _samples(options: argparse.Namespace) -> list["Sample"]:
    from dafnet.datasets import read_set, split
    from dafnet.evaluation.classifier_alone import with_scripts_alone

    samples = read_set(options.set)
    if options.holdout is not None:
        count, samples = len(samples), split(samples, options.holdout, options.seed)[1]
        if not samples:
            raise UsageError(f"--holdout {options.holdout} leaves none of the {count} pictures")
    return with_scripts_alone(samples) if options.classifier_only else samples

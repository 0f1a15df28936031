"""`dafnet infer`: read pictures and documents."""

import argparse
import logging
import os
import sys
import warnings
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from dafnet.choices import MAX_PIXELS, PASSWORD_VARIABLE, TEXT_LAYERS
from dafnet.cli import INTERRUPTED
from dafnet.cli.reading_options import add_reading_options, build_ocr, ocr_arguments, worker_count
from dafnet.cli.signals import Terminated, terminating_cleanly
from dafnet.errors import DafnetError, InputError, UsageError
from dafnet.system.memory import keep_freed_memory, starting_up
from dafnet.writers.formats import DEFAULT_FORMATS, FORMATS

if TYPE_CHECKING:
    from dafnet.batch.job import Job
    from dafnet.batch.reading import Event
    from dafnet.corrections import Corrections
    from dafnet.inputs.discovery import Input


def main(arguments: Sequence[str]) -> int:
    options = _parser().parse_intermixed_args(arguments)
    formats = _formats(options)
    # NumPy's own threads would only slow the start, and contend with the workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The libraries' warnings about damaged files name no file; real errors are reported by us.
    warnings.filterwarnings("ignore", module=r"PIL\.")
    warnings.filterwarnings("ignore", module=r"pikepdf|dafnet\.writers\.pdf|concurrent\.")
    for library in ("PIL", "pikepdf", "pypdfium2"):
        logging.getLogger(library).setLevel(logging.CRITICAL)
    with terminating_cleanly(), ExitStack() as stack:
        with starting_up():
            events, job, total = _start(options, formats, stack)
        return _run(events, job, total)


def _start(
    options: argparse.Namespace, formats: frozenset[str], stack: ExitStack
) -> tuple[Generator["Event", None, None], "Job", int]:
    """Check the call and load the models. Returns the events, the job and the input count."""
    from dafnet.batch.checks import prepare_folders
    from dafnet.batch.job import Job
    from dafnet.batch.joining import as_one_document
    from dafnet.batch.outputs.fingerprints import reader_fingerprint
    from dafnet.batch.outputs.locking import locked
    from dafnet.batch.spooling import spooled
    from dafnet.inputs import Decoding
    from dafnet.inputs.discovery import find_inputs

    decoding = Decoding(options.dpi, options.pages, options.max_pixels)
    job = Job(
        options.out,
        formats,
        options.mode,
        decoding,
        options.debug_dir,
        options.skip_existing,
        options.text_layer,
        reader_fingerprint(ocr_arguments(options)) if options.out else "",
        _corrections(options.corrections) if options.corrections else None,
        options.join,
        prints_markdown=options.out is None and _format_names(options) == {"md"},
    )
    inputs = find_inputs(options.inputs, job.folders)
    if options.cluster and (stream := next((item.stream for item in inputs if item.stream), None)):
        raise UsageError(f"{stream}: a cluster cannot read a pipe; save it to shared storage first")
    inputs = stack.enter_context(spooled(inputs))
    read = _reader(options, inputs, job, stack)
    events = as_one_document(read, inputs, job) if job.join else read(job)
    prepare_folders(job, inputs)
    stack.enter_context(locked(job.folders))
    return events, job, len(inputs)


def _corrections(path: Path) -> "Corrections":
    from dafnet.corrections.parsing import read_corrections

    return read_corrections(path)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dafnet infer",
        description=f"Read the text in pictures and PDFs. {PASSWORD_VARIABLE} opens locked PDFs.",
        epilog="Exit codes: 0 all done, 1 some inputs failed, 2 a wrong call, 130 interrupted.",
    )
    parser.add_argument(
        "inputs", nargs="+", metavar="INPUT", help="files, folders, pipes, or - for standard input"
    )
    add = parser.add_argument_group("results").add_argument
    add("--out", type=Path, metavar="DIR", help="folder of results (default: print txt, or md)")
    add(
        "--formats",
        metavar="LIST",
        help=f"of {','.join(FORMATS)} (default: {','.join(DEFAULT_FORMATS)})",
    )
    add(
        "--join",
        type=_document_name,
        metavar="NAME",
        help="make one document of all inputs, in their order: NAME.md, NAME.pdf and so on",
    )
    add(
        "--corrections",
        type=Path,
        metavar="FILE",
        help="a labels.jsonl, whose checked words and lines replace what is read",
    )
    add(
        "--text-layer",
        choices=TEXT_LAYERS,
        default="auto",
        help="what pdf does with a PDF's own text (default: auto, which replaces garbage)",
    )
    add("--crops", action="store_true", help="also write each word's straightened picture")
    add("--skip-existing", action="store_true", help="keep results that are up to date")
    add("--debug-dir", type=Path, metavar="DIR", help="write a picture of each stage there")
    add_reading_options(parser)
    add = parser.add_argument_group("inputs").add_argument
    add("--pages", metavar="LIST", help="pages of PDFs and TIFFs, such as 1-3,7,10- (default: all)")
    add("--dpi", type=float, help="resolution of PDF pages (default: a scan's own, or else 300)")
    add(
        "--max-pixels",
        type=_pixel_count,
        default=MAX_PIXELS,
        metavar="N",
        help=f"refuse larger pictures and pages (default: {MAX_PIXELS // 10**6}e6)",
    )
    add = parser.add_argument_group("several machines").add_argument
    add("--cluster", metavar="ADDRESS", help="a Dask scheduler whose workers share our storage")
    return parser


def _pixel_count(text: str) -> int:
    try:
        return int(float(text))
    except (ValueError, OverflowError):
        raise argparse.ArgumentTypeError(f"must be a number such as 500e6, not {text!r}") from None


def _document_name(text: str) -> str:
    if not text.strip(". ") or Path(text).name != text:
        raise argparse.ArgumentTypeError(f"must be a name without a folder, not {text!r}")
    return text


def _format_names(options: argparse.Namespace) -> frozenset[str]:
    names = DEFAULT_FORMATS if options.formats is None else options.formats.lower().split(",")
    return frozenset(name.strip() for name in names)


def _formats(options: argparse.Namespace) -> frozenset[str]:
    formats = _format_names(options)
    if unknown := sorted(formats.difference(FORMATS)):
        raise UsageError(f"unknown format {unknown[0]!r}; choose from {', '.join(FORMATS)}")
    if options.out is not None:
        return formats | {"crops"} if options.crops else formats
    if options.crops or options.skip_existing:
        raise UsageError(f"{'--crops' if options.crops else '--skip-existing'} needs --out DIR")
    if options.formats is not None and formats not in ({"txt"}, {"md"}):
        print("warning: without --out, only the text is printed", file=sys.stderr)
    return frozenset()


def _reader(
    options: argparse.Namespace, inputs: Sequence["Input"], job: "Job", stack: ExitStack
) -> Callable[["Job"], Generator["Event", None, None]]:
    """Load the models, here or on the cluster. No page is read until the events are asked for."""
    if options.cluster:
        from dafnet.batch.cluster import connect

        connection = connect(options.cluster, ocr_arguments(options), Path(options.inputs[0]))
        return partial(stack.enter_context(connection).read_inputs, inputs)
    from dafnet.batch.reading import read_inputs
    from dafnet.system.pool import CAN_FORK

    single_page = _is_single_page(inputs, job)
    if not single_page:
        keep_freed_memory(max_bytes=2**28)
    workers = 1 if single_page else worker_count(options)
    ocr = build_ocr(options, single_page)
    # A GPU's context does not survive a fork.
    fork = CAN_FORK and workers > 1 and options.device != "cuda"
    return partial(read_inputs, inputs, ocr, workers=workers, fork=fork)


def _is_single_page(inputs: Sequence["Input"], job: "Job") -> bool:
    from dafnet.inputs import list_pages

    if len(inputs) > 1 or inputs[0].fault:
        return len(inputs) == 1
    try:
        return len(list_pages(inputs[0].path, job.decoding).numbers) == 1
    except InputError:
        return True


def _run(events: Generator["Event", None, None], job: "Job", total: int) -> int:
    from dafnet.batch.console import Console
    from dafnet.batch.run import follow

    console = Console(total, shows_text=job.out is None and not job.prints_markdown)
    try:
        with console:
            follow(events, job, console)
    except (KeyboardInterrupt, Terminated) as stop:
        print(f"interrupted: {console.summary()}", file=sys.stderr)
        return stop.exit_code if isinstance(stop, Terminated) else INTERRUPTED
    except DafnetError as error:
        console.error(str(error))
        print(f"stopped: {console.summary()}", file=sys.stderr)
        return error.exit_code
    print(console.summary(), file=sys.stderr)
    return InputError.exit_code if console.has_errors else 0

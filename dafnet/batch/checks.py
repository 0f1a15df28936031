"""Checks before any work: results can be written, and overwrite neither inputs nor each other."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from dafnet.batch.job import Job
from dafnet.batch.outputs.editor_files import picture_name
from dafnet.errors import UsageError
from dafnet.inputs.discovery import Input
from dafnet.system.atomic import probe
from dafnet.writers.formats import format_of

_PAGE_NUMBER = re.compile(r"\.p\d{4,}\Z")
NameFolding = Callable[[str], str]


def prepare_folders(job: Job, inputs: Sequence[Input]) -> None:
    """Make the output folders, or raise `UsageError`."""
    if not job.folders:
        return
    ignores_case = [_probe(folder) for folder in job.folders]
    fold = _caseless if any(ignores_case) else str
    _check_names(inputs, fold)
    if job.editor_kinds:
        _check_editor_names(job, inputs, fold)
    _check_inputs_are_safe(job, inputs, fold)


def _probe(folder: Path) -> bool:
    """Write a file into the folder, and tell whether its names ignore letter case."""
    try:
        return probe(folder)
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise UsageError(f"{folder}: the output folder cannot be written ({cause})") from error


def _caseless(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _check_names(inputs: Sequence[Input], fold: NameFolding) -> None:
    owners: dict[str, Input] = {}
    for item in inputs:
        owners.setdefault(fold(item.name), item)
    for item in inputs:
        # A file called b.pdf.p0002 would take the results of page 2 of b.pdf.
        for name in (item.name, _PAGE_NUMBER.sub("", item.name)):
            if (other := owners.get(fold(name), item)) is not item:
                raise UsageError(
                    f"{other.stream or other.path} and {item.stream or item.path} would get the "
                    "same result name; give a folder that holds both, or rename one"
                )


def _check_editor_names(job: Job, inputs: Sequence[Input], fold: NameFolding) -> None:
    """Files for editors drop the picture's suffix, so a.jpg and a.png would share theirs."""
    owners = {fold(item.name): item for item in inputs} if "json" in job.formats else {}
    for item in inputs:
        stem = fold(str(picture_name(item.name).with_suffix("")))
        if (other := owners.setdefault(stem, item)) is not item:
            raise UsageError(
                f"{other.path} and {item.path} would get the same {job.editor_kinds[0]} file, "
                "as editors go by a picture's name without its suffix; rename one"
            )


def _check_inputs_are_safe(job: Job, inputs: Sequence[Input], fold: NameFolding) -> None:
    """Only an input that is named like a result can be overwritten, so few paths are resolved."""
    by_file_name = defaultdict(list)
    for item in inputs:
        by_file_name[fold(item.name.rpartition("/")[2])].append(item.name.rpartition("/")[0])

    def results_named(name: str) -> Iterator[Path]:
        for root, suffix in roots_and_suffixes:
            if name.endswith(suffix):
                stem = name.removesuffix(suffix)
                for owner in {stem, _PAGE_NUMBER.sub("", stem)}:
                    yield from (root / folder / name for folder in by_file_name.get(owner, ()))
        if job.out and name in run_files:
            yield job.out / name

    run_files = [format_of(kind).suffix for kind in job.run_kinds]
    if job.join:
        run_files += [job.join + format_of(kind).suffix for kind in job.document_kinds]
    run_files = list(map(fold, run_files))
    rows = map(format_of, job.page_kinds + ([] if job.join else job.document_kinds))
    roots_and_suffixes = [(job.out / row.folder, row.suffix) for row in rows if job.out]
    roots_and_suffixes += [(job.debug_dir, "")] if job.debug_dir else []
    for item in inputs:
        path = Path(item.path).absolute()
        for file in (path, Path(os.path.realpath(path))) if os.path.islink(path) else (path,):  # noqa: PTH114
            # Crops and stage pictures are folders of results, so the parent counts too.
            for candidate in (file, file.parent):
                if any(_same(result, candidate) for result in results_named(fold(candidate.name))):
                    raise UsageError(
                        f"{item.path}: is an input, and a result would overwrite it; "
                        "choose another output folder"
                    )


def _same(first: Path, second: Path) -> bool:
    try:
        return os.path.samestat(first.lstat(), second.lstat())
    except OSError:
        return False

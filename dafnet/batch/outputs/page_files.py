"""Writing the files that belong to one page, and finding those of an earlier run."""

import json
import re
from collections.abc import Sequence
from itertools import count
from pathlib import Path

import numpy as np

from dafnet.batch.job import Job
from dafnet.batch.outputs.ledger import Ledger, has_result_mark
from dafnet.method import StageViewer
from dafnet.results import Page
from dafnet.system.atomic import exists, move_aside, write_whole, writing
from dafnet.writers import crops, rasters
from dafnet.writers.formats import format_of


def write_all(
    job: Job, name: str, pixels: np.ndarray, page: Page, ledger: Ledger, kinds: Sequence[str]
) -> None:
    for kind in kinds:
        path = job.path(kind, name)
        if kind == "crops":
            _write_crops(path, pixels, page, ledger)
        else:
            ledger.write(path, format_of(kind).load_writer()(pixels, page))


def main_file(job: Job, kind: str, name: str) -> Path:
    """The file that shows a result to be there: for a folder of crops, its index."""
    return job.path(kind, name) / (crops.INDEX_NAME if kind == "crops" else "")


def restore(job: Job, name: str, kind: str) -> Page | None:
    """The words that an earlier run read, if it kept them and the file is valid."""
    try:
        return Page.from_dict(json.loads(job.path(kind, name).read_bytes()))
    except (OSError, ValueError, KeyError, TypeError):
        return None


def stage_writer(folder: Path, notes: list[str]) -> StageViewer:
    """Writes the pictures that it is given as 01-NAME.png, 02-NAME.png and so on.

    `notes` gets a message for each file that had to be renamed.
    """
    with writing(folder):
        for path in numbered_pictures(folder):
            path.unlink()
    numbers = count(1)

    def write(stage: str, picture: np.ndarray) -> None:
        label = re.sub(r"\W+", "-", stage).strip("-")
        path = folder / f"{next(numbers):02d}-{label}.png"
        if exists(path):
            kept = move_aside(path)
            notes.append(f"{path} was not written by dafnet, and is kept as {kept}")
        write_whole(path, rasters.png(picture))

    return write


def numbered_pictures(folder: Path) -> list[Path]:
    """The crops or stage pictures that dafnet wrote into a folder, by their mark."""
    return [path for path in sorted(folder.glob("[0-9]*.png")) if has_result_mark(path)]


def _write_crops(folder: Path, pixels: np.ndarray, page: Page, ledger: Ledger) -> None:
    """Removes an earlier run's surplus crops. The user's own files stay."""
    with writing(folder):
        earlier = {*numbered_pictures(folder), *(p for p in ledger.paths if p.parent == folder)}
    for name, data in crops.crop_files(pixels, page):
        ledger.write(folder / name, data)
        earlier.discard(folder / name)
    for path in sorted(earlier):
        ledger.remove(path)

"""Writing the files that belong to one page, and finding those of an earlier run."""

import json
import re
from itertools import count
from pathlib import Path

import numpy as np

from dafnet.atomic import exists, write_whole, writing
from dafnet.batch.job import Job
from dafnet.inputs.kinds import is_result
from dafnet.method import StageViewer
from dafnet.results import Page
from dafnet.writers import crops, rasters
from dafnet.writers.overlay import draw_overlay


def write_all(job: Job, name: str, pixels: np.ndarray, page: Page) -> None:
    for kind in job.page_kinds:
        path = job.path(kind, name)
        if kind == "crops":
            _write_crops(path, pixels, page)
        else:
            write_whole(path, _encode(kind, pixels, page))


def all_exist(job: Job, name: str) -> bool:
    return all(
        exists(job.path(kind, name) / (crops.INDEX_NAME if kind == "crops" else ""))
        for kind in job.page_kinds
    )


def restore(job: Job, name: str) -> Page | None:
    """The words that an earlier run read, if it kept them and they are unharmed."""
    if job.record_kind is None:
        return None
    try:
        return Page.from_dict(json.loads(job.path(job.record_kind, name).read_bytes()))
    except (OSError, ValueError, KeyError, TypeError):
        return None


def stage_writer(folder: Path) -> StageViewer:
    """Writes the pictures that it is given as 01-NAME.png, 02-NAME.png and so on."""
    _remove_earlier_pictures(folder)
    numbers = count(1)

    def write(stage: str, picture: np.ndarray) -> None:
        label = re.sub(r"\W+", "-", stage).strip("-")
        write_whole(folder / f"{next(numbers):02d}-{label}.png", rasters.png(picture))

    return write


def mask_of(page: Page) -> np.ndarray:
    if page.mask is None:
        raise ValueError("the method gave no mask")
    return page.mask


def _encode(kind: str, pixels: np.ndarray, page: Page) -> bytes:
    if kind in ("json", "record"):
        return json.dumps(page.to_dict(), ensure_ascii=False).encode() + b"\n"
    if kind == "mask":
        return rasters.mask_png(mask_of(page))
    if kind == "overlay":
        return rasters.jpeg(draw_overlay(pixels, page))
    if kind == "picture preview":
        from dafnet.writers.proofreading import picture_preview

        return picture_preview(pixels, page)
    from dafnet.writers.report import mask_preview, overlay_preview

    return mask_preview(mask_of(page)) if kind == "mask preview" else overlay_preview(pixels, page)


def _write_crops(folder: Path, pixels: np.ndarray, page: Page) -> None:
    with writing(folder):
        (folder / crops.INDEX_NAME).unlink(missing_ok=True)
    _remove_earlier_pictures(folder)
    for name, data in crops.crop_files(pixels, page):
        write_whole(folder / name, data)


def _remove_earlier_pictures(folder: Path) -> None:
    """An earlier run may have numbered further than this one will. Other files stay."""
    with writing(folder):
        for path in list(folder.glob("[0-9]*.png")):
            with path.open("rb") as file:
                ours = is_result(file)
            if ours:
                path.unlink()

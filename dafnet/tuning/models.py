"""The folder that tuning writes: checkpoints to go on from, and ONNX files to read with."""

import logging
import shutil
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from dafnet.datasets import Sample, read_set
from dafnet.errors import DataError, ModelError
from dafnet.export.onnx_file import export
from dafnet.export.thresholds import fit_thresholds
from dafnet.runtime.models import SHIPPED, TWIN_SUFFIX
from dafnet.synthesis.labelled_set import SetRecipe, write_set
from dafnet.synthesis.materials import Materials
from dafnet.system import shipped
from dafnet.text.letters import LETTERS_FILE
from dafnet.training.kinds import KINDS
from dafnet.training.tasks.base import Task
from dafnet.writers.rasters import png

RECORD = "tuning.json"
_SUFFIXES = ".onnx", TWIN_SUFFIX, ".ckpt"
_MODEL_FILES = (*(kind + suffix for kind in KINDS for suffix in _SUFFIXES), LETTERS_FILE)
_RENDERED_WORDS, _RENDERED_PAGES, _PAGE_SIZE = 200, 5, (1000, 1400)
_FLOAT_KINDS = ("layout", "order")
# Calibration data for int8 quantization: the user's pictures (more if they are crops), and
# rendered signs, so that the ranges hold for other text too.
_CALIBRATION_PICTURES, _CALIBRATION_CROPS, _CALIBRATION_SIGNS = 6, 60, 9
_THRESHOLD_PICTURES = 60
log = logging.getLogger(__name__)


def make_room(folder: Path, start: Path | None) -> None:
    """Move earlier models aside, and copy those of `start`, of which some are then replaced."""
    if earlier := [folder / name for name in (*_MODEL_FILES, RECORD) if (folder / name).exists()]:
        aside = next(path for n in count(1) if not (path := folder / f"earlier-{n}").exists())
        aside.mkdir()
        for path in earlier:
            path.replace(aside / path.name)
        log.info("moved the models that were there to %s", aside)
        start = aside if start and start.samefile(folder) else start
    for name in _MODEL_FILES:
        if start and (start / name).exists():
            shutil.copyfile(start / name, folder / name)


def render_samples(scratch: Path) -> tuple[list[Sample], list[Sample]]:
    """Words and signs in the packaged fonts, the same in every run."""
    materials = Materials()
    for kind, total in (("words", _RENDERED_WORDS), ("signs", _CALIBRATION_SIGNS)):
        recipe = SetRecipe(kind, ("bangla", "latin"), (640, 480), 0)
        write_set(scratch / kind, materials, recipe, range(total))
    return read_set(scratch / "words"), read_set(scratch / "signs")


def render_pages(scratch: Path) -> list[Sample]:
    """Documents of several genres with their regions alone, the same in every run."""
    recipe = SetRecipe("documents", ("bangla", "latin"), _PAGE_SIZE, 0)
    write_set(scratch / "pages", Materials(), recipe, range(_RENDERED_PAGES))
    return [Sample(page.image, regions=page.regions) for page in read_set(scratch / "pages")]


def calibration_pictures(
    scratch: Path, own: Sequence[Sample], signs: Sequence[Sample]
) -> list[Path]:
    """As files, since a sample may be a page of a PDF or an entry of a database."""
    max_count = _CALIBRATION_PICTURES if any(s.words or s.mask for s in own) else _CALIBRATION_CROPS
    paths = [scratch / f"{index}.png" for index in range(min(max_count, len(own)))]
    for path, sample in zip(paths, own, strict=False):
        path.write_bytes(png(sample.load_image()))
    return [*paths, *(sign.image for sign in signs)]


def refit_thresholds(
    folder: Path, own: Sequence[Sample], signs: Sequence[Sample]
) -> dict[str, float]:
    """Thresholds are stored in `reader.onnx`, so the shipped one is copied if none was tuned."""
    if not (folder / "reader.onnx").exists():
        for path in (*SHIPPED.glob("reader.*"), shipped.folder("checkpoints") / "reader.ckpt"):
            shutil.copyfile(path, folder / path.name)
    with_words = [sample for sample in own if sample.words]
    return fit_thresholds(folder, [*with_words[:_THRESHOLD_PICTURES], *signs])


def export_for_cpu(task: Task, folder: Path, pictures: Sequence[Path]) -> None:
    """In int8 where the shipped model is, unless that changes the network's decisions."""
    if task.kind in _FLOAT_KINDS:
        export(task, folder)
        return
    try:
        export(task, folder, int8=pictures)
    except (ModelError, DataError) as error:
        log.warning(
            "warning: the %s stays in floating point, which is slower (%s)", task.kind, error
        )
        export(task, folder)

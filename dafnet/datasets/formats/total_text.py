"""Total-Text: polygons in `.mat` or `.txt` files, and masks of the strokes."""

import ast
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from dafnet.datasets.folder import Folder, Pictures
from dafnet.datasets.label_files import BadLabel, clean, coordinate, error_context, read_text
from dafnet.datasets.masks import MaskCoding
from dafnet.datasets.samples import Sample, WordLabel, box
from dafnet.errors import DataError

_PREFIX = r"^(poly_)?gt_"
_LABEL_NAME = re.compile(r"poly_gt_.*|gt_.*\.mat", re.IGNORECASE)
_STROKE_MASKS = re.compile("pixel|character")
_REGION_MASKS = re.compile("region")
_UNREADABLE = "#"
# The text files hold NumPy's printing of each array, which wraps long ones over several lines.
_RECORD = re.compile(
    r"x:\s*\[+([^]]*)\]+,\s*y:\s*\[+([^]]*)\]+,\s*ornt:\s*\[([^]]*)\],\s*"
    r"transcriptions:\s*\[(.*)\][^\S\n]*(?:\n|\Z)\s*"
)


def find_total_text(folder: Folder) -> list[Path]:
    return [path for path in folder.labels(".txt", ".mat") if _LABEL_NAME.fullmatch(path.name)]


def read_total_text(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    # Masks have the names and even the suffix of their pictures; only the folder tells them apart.
    parents = {path: folder.below(path.parent) for path in folder.pictures}
    kept = [path for path, parent in parents.items() if not _REGION_MASKS.search(parent)]
    masks = Pictures(folder, (path for path in kept if _STROKE_MASKS.search(parents[path])))
    photos = Pictures(folder, (path for path in kept if not _STROKE_MASKS.search(parents[path])))
    chosen: dict[Path, Path] = {}
    for label, picture in photos.pair(labels, _PREFIX):
        if picture not in chosen or label.suffix.lower() == ".txt":
            chosen[picture] = label
    for picture, label in sorted(chosen.items()):
        words = tuple(_from_text(label) if label.suffix.lower() == ".txt" else _from_matlab(label))
        mask, coding = masks.find(picture, picture.stem), MaskCoding(dark_background=True)
        yield Sample(picture, mask, words, mask_coding=coding, as_stored=True)


def _word(xs: Sequence[object], ys: Sequence[object], text: str, orientation: str) -> WordLabel:
    if len(xs) != len(ys) or not len(xs):
        raise BadLabel(f"{len(xs)} x values do not go with {len(ys)} y values")
    polygon = np.array(
        [[coordinate(x), coordinate(y)] for x, y in zip(xs, ys, strict=True)], np.float32
    )
    if len(polygon) < 3:
        return WordLabel(box(*polygon.min(0), *polygon.max(0)), ignore=True)
    if _UNREADABLE in orientation or set(text) == {_UNREADABLE}:
        return WordLabel(polygon, ignore=True)
    return WordLabel(polygon, text=clean(text) or None)


def _from_text(path: Path) -> Iterator[WordLabel]:
    text = read_text(path)
    offset = len(text) - len(text.lstrip())
    while offset < len(text):
        with error_context(path, text.count("\n", 0, offset) + 1):
            if not (found := _RECORD.match(text, offset)):
                raise BadLabel("expected x: [[…]], y: [[…]], ornt: […], transcriptions: […]")
            xs, ys = (found[n].replace(",", " ").split() for n in (1, 2))
            yield _word(xs, ys, _python_string(found[4].strip()), found[3])
        offset = found.end()


def _python_string(written: str) -> str:
    if not written:
        return ""
    if not (quoted := re.fullmatch(r"""u?(['"])(.*)\1""", written)):
        raise BadLabel(f"the transcription {written[:40]} is not in quotes")
    try:
        return str(ast.literal_eval(written)) if "\\" in written else quoted[2]
    except (SyntaxError, ValueError):
        return quoted[2]


def _from_matlab(path: Path) -> Iterator[WordLabel]:
    from scipy.io import loadmat

    try:
        contents = loadmat(path)
    except Exception as error:  # SciPy raises many kinds on a damaged file.
        raise DataError(f"{path}: cannot be read as a MATLAB file ({error})") from error
    table = contents.get("polygt", contents.get("gt"))
    if table is None or (table.size and (table.ndim != 2 or table.shape[1] < 6)):
        raise DataError(f"{path}: holds no table `polygt` of six columns")
    for number, row in enumerate(table if table.size else (), 1):
        with error_context(path, f"row {number}"):
            xs, ys, text, orientation = (np.ravel(row[n]).tolist() for n in (1, 3, 4, 5))
            yield _word(xs, ys, "".join(map(str, text)), "".join(map(str, orientation)))

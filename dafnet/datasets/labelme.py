"""LabelMe: a JSON file for each picture, with a polygon or rectangle for each word."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from dafnet.datasets import label_files
from dafnet.datasets.folder import Folder, Pictures, report_left_out
from dafnet.datasets.label_files import UNREADABLE, BadLabel, blaming, clean
from dafnet.datasets.samples import Sample, WordLabel, box
from dafnet.datasets.scripts import is_script_name, script_name
from dafnet.errors import DataError
from dafnet.text.alphabet import NOT_TEXT

_CLASS_LABELS = ("text", "word", "ignore", UNREADABLE)
_LEAST_POINTS = {"polygon": 3, "rectangle": 2, "rotation": 4, "oriented_rectangle": 4}


def find_labelme(folder: Folder) -> list[Path]:
    # With sorted keys, the embedded picture pushes "shapes" far from the start.
    keys = ('"shapes"', '"imageData"', '"imagePath"')
    heads = ((path, label_files.head(path)) for path in folder.labels(".json"))
    return [path for path, text in heads if any(key in text for key in keys)]


def read_labelme(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    """A label is the word's text, unless all labels of the set are classes such as `bangla`."""
    pictures = Pictures(folder, folder.pictures)
    entries = []
    for path in labels:
        document = label_files.parse_json(label_files.read_text(path), path)
        shapes = document.get("shapes") if isinstance(document, dict) else None
        if not isinstance(shapes, list) or not all(isinstance(each, dict) for each in shapes):
            raise DataError(f'{path}: has no list of "shapes"')
        written = str(document.get("imagePath"))
        picture = folder.resolve(path, written) or pictures.find(path, path.stem)
        if picture is None:
            raise DataError(f"{path}: there is no picture {written!r}")
        entries.append((path, picture, shapes))
    names = {_label(shape).lower() for _, _, shapes in entries for shape in shapes}
    by_class = all(name in _CLASS_LABELS or is_script_name(name) for name in names)
    for path, picture, shapes in entries:
        words = []
        for place, shape in enumerate(shapes, 1):
            with blaming(path, f"shape {place}"):
                words.append(_word(shape, by_class))
        yield Sample(picture, words=tuple(words))
    if folder.path == folder.root:
        used = {picture.resolve() for _, picture, _ in entries}
        unused = [path for path in folder.chosen(folder.pictures) if path.resolve() not in used]
        report_left_out("pictures without labels", unused)


def _label(shape: dict[str, Any], key: str = "label") -> str:
    return "" if shape.get(key) is None else clean(str(shape[key]))


def _word(shape: dict[str, Any], by_class: bool) -> WordLabel:
    kind = _label(shape, "shape_type").lower() or "polygon"
    if kind not in _LEAST_POINTS:
        raise BadLabel(f"a {kind} cannot mark a word; draw a polygon or a rectangle")
    polygon = label_files.points(shape.get("points"), _LEAST_POINTS[kind])
    if kind == "rectangle":
        polygon = box(*polygon.min(0), *polygon.max(0))
    label = _label(shape)
    text = _label(shape, "description") if by_class else label
    script = script_name(label) if by_class and is_script_name(label) else None
    flags = shape.get("flags")
    flagged = shape.get("difficult") or (isinstance(flags, dict) and flags.get("ignore"))
    unwanted = by_class and (label.lower() == "ignore" or script == NOT_TEXT)
    if flagged or unwanted or UNREADABLE in (label, text):
        return WordLabel(polygon, ignore=True)
    return WordLabel(polygon, script, text or None)

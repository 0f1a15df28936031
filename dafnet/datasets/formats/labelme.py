"""LabelMe: a JSON file for each picture, with a polygon or rectangle for each word."""

import difflib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from dafnet.datasets import label_files
from dafnet.datasets.folder import Folder, Pictures, report_left_out
from dafnet.datasets.label_files import UNREADABLE, BadLabel, clean, error_context
from dafnet.datasets.samples import Sample, WordLabel, box
from dafnet.datasets.scripts import KNOWN_SCRIPTS, is_script_name, script_name, script_of_letters
from dafnet.errors import DataError
from dafnet.results import UNREAD_MARK
from dafnet.text.alphabet import NOT_TEXT, SCRIPTS

_CLASS_LABELS = ("text", "word", "line", "ignore", UNREADABLE)
_MIN_POINTS = {"polygon": 3, "rectangle": 2, "rotation": 4, "oriented_rectangle": 4}


def find_labelme(folder: Folder) -> list[Path]:
    # With sorted keys, the embedded picture pushes "shapes" far from the start.
    keys = ('"shapes"', '"imageData"', '"imagePath"')
    heads = ((path, label_files.head(path)) for path in folder.labels(".json"))
    return [path for path, text in heads if any(key in text for key in keys)]


def read_labelme(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    """A label is the word's text, unless the labels of the set are classes such as `bangla`."""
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
    by_class = _has_classes([shape for _, _, shapes in entries for shape in shapes])
    for path, picture, shapes in entries:
        words = []
        for number, shape in enumerate(shapes, 1):
            with error_context(path, f"shape {number}"):
                words.append(_word(shape, by_class))
        yield Sample(picture, words=tuple(words))
    if folder.path == folder.root:
        used = {picture.resolve() for _, picture, _ in entries}
        unused = [path for path in folder.chosen(folder.pictures) if path.resolve() not in used]
        report_left_out("pictures without labels", unused)


def _label(shape: dict[str, Any], key: str = "label") -> str:
    return "" if shape.get(key) is None else clean(str(shape[key]))


def _is_class(label: str) -> bool:
    return label.lower() in _CLASS_LABELS or is_script_name(label)


def _has_classes(shapes: Sequence[dict[str, Any]]) -> bool:
    """A majority vote, so that one misspelt class gives an error and does not change the mode."""
    shapes = [shape for shape in shapes if _label(shape) != UNREADABLE]
    labels = [_label(shape) for shape in shapes]
    texts = [text for shape in shapes if (text := _label(shape, "description"))]
    if 2 * sum(map(_is_class, labels)) > len(labels):
        return True
    few = 2 * len(set(labels)) <= len(set(texts))
    return 2 * len(texts) > len(labels) and (few or any(map(_is_class, labels)))


def _unknown_class(label: str) -> BadLabel:
    meant = difflib.get_close_matches(label.lower(), [*_CLASS_LABELS, *sorted(KNOWN_SCRIPTS)], 1)
    hint = f"did you mean {meant[0]!r}?" if meant else "use text, ignore or a script's name"
    return BadLabel(f"the labels of this set are classes, and {label!r} is none; {hint}")


def _word(shape: dict[str, Any], by_class: bool) -> WordLabel:
    kind = _label(shape, "shape_type").lower() or "polygon"
    if kind not in _MIN_POINTS:
        raise BadLabel(f"a {kind} cannot mark a word; draw a polygon or a rectangle")
    polygon = label_files.points(shape.get("points"), _MIN_POINTS[kind])
    if kind == "rectangle":
        polygon = box(*polygon.min(0), *polygon.max(0))
    label = _label(shape)
    if by_class and not _is_class(label):
        raise _unknown_class(label)
    text = _label(shape, "description") if by_class else label
    script = script_name(label) if by_class and is_script_name(label) else None
    flags = shape.get("flags")
    flagged = shape.get("difficult") or (isinstance(flags, dict) and flags.get("ignore"))
    unwanted = by_class and (label.lower() == "ignore" or script == NOT_TEXT)
    if flagged or unwanted or UNREADABLE in (label, text) or UNREAD_MARK in text:
        return WordLabel(polygon, ignore=True)
    if by_class and label.lower() == "line":
        return WordLabel(polygon, text=text or None, line=True)
    if script in SCRIPTS:
        # Whoever corrects a text seldom changes its class too.
        script = script_of_letters(text) or script
    return WordLabel(polygon, script, text or None)

"""PPOCRLabel's `Label.txt`: on each row a picture, a tab, and its boxes as JSON."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from dafnet.datasets import label_files
from dafnet.datasets.corrections import word_label
from dafnet.datasets.folder import Folder
from dafnet.datasets.label_files import UNREADABLE, BadLabel, clean, error_context
from dafnet.datasets.samples import Sample, WordLabel

_ROW = re.compile(r'(.+?)\t *("? *\[.*?)\s*|(.+?) +(\[ *[{\]].*?)\s*')
_BOXES = re.compile(r'\[\s*\{\s*"+(?:transcription|points|difficult|key_cls)"')
# What the editor puts into a box until its text is typed or recognized.
_PLACEHOLDERS = ("TEMPORARY", "待识别")


def is_ppocr(path: Path) -> bool:
    return _BOXES.search(label_files.head(path)) is not None


def find_ppocr(folder: Folder) -> list[Path]:
    return list(filter(is_ppocr, folder.labels(".txt", ".tsv")))


def read_ppocr(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    path = folder.only(labels)
    for line, row in label_files.rows(label_files.read_text(path)):
        with error_context(path, line):
            if not (found := _ROW.fullmatch(row)):
                raise BadLabel("expected a picture's name, a tab, and a JSON list of boxes")
            name, boxes = label_files.unquoted(found[1] or found[3]), found[2] or found[4]
            if boxes.startswith('"'):  # As a spreadsheet saves it.
                boxes = boxes.strip()[1:-1].replace('""', '"')
            if not (picture := folder.resolve(path, name)):
                raise BadLabel(f"there is no picture {name!r}")
            words = tuple(map(_word, label_files.parse_json(boxes, path, line)))
            yield Sample(picture, words=words)


def _word(box: object) -> WordLabel:
    if not isinstance(box, dict) or not isinstance(box.get("transcription"), str):
        raise BadLabel('each box needs "points" and a string as "transcription"')
    polygon, text = label_files.points(box.get("points"), min_points=3), clean(box["transcription"])
    if box.get("difficult") or text == UNREADABLE:
        return WordLabel(polygon, ignore=True)
    return word_label(polygon, "" if text in _PLACEHOLDERS else text)

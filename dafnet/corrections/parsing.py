"""Reading corrections from a `labels.jsonl`. It loads the label readers, which takes a while."""

from pathlib import Path
from typing import Any

from dafnet.corrections.rows import CorrectedPage, Correction, Corrections
from dafnet.datasets import label_files
from dafnet.datasets.folder import is_pdf
from dafnet.datasets.label_files import UNREADABLE, BadLabel
from dafnet.imaging.crops import as_quad
from dafnet.results import Polygon, as_polygon


def read_corrections(path: Path) -> Corrections:
    """Raises `DataError`, with the file and line, if a row is not one of labels."""
    rows = []
    for line, text in label_files.rows(label_files.read_text(path)):
        with label_files.error_context(path, line):
            rows.append(parse_row(label_files.parse_json(text, path, line)))
    return Corrections(rows, path.parent)


def parse_row(value: object) -> CorrectedPage:
    """From a row's JSON. Words that are unchecked, rejected or without text correct nothing.

    Raises:
        BadLabel: It is not a row of labels.
    """
    image = _get(value, "image", str, None)
    if image is None:
        raise BadLabel('expected an object with the key "image"')
    corrections = []
    for word in _get(value, "words", list, []):
        text = " ".join(label_files.clean(_get(word, "text", str, "")).split())
        polygon = _corners(word.get("polygon"), _get(word, "turned", bool, False))
        counts = _get(word, "checked", bool, True) and not _get(word, "ignore", bool, False)
        if counts and text not in ("", UNREADABLE):
            corrections.append(Correction(polygon, text, word.get("line") is True))
    corrections += [Correction(_corners(each), "") for each in _get(value, "no_text", list, [])]
    sides = _get(value, "page_size", list, None)
    if sides is not None and len(sides) != 2:
        raise BadLabel(f'"page_size" must be [width, height], not {sides!r:.40}')
    # In any other row, `page` is the user's own key, such as a book's page number.
    page = _get(value, "page", int, 1) if sides or is_pdf(image) else 1
    size = label_files.size(*sides) if sides else None
    return CorrectedPage(image, page, size, _get(value, "sha256", str, None), tuple(corrections))


def _get(record: object, key: str, kind: type, default: Any) -> Any:
    if not isinstance(record, dict):
        raise BadLabel(f"expected an object, not {record!r:.40}")
    if (value := record.get(key)) is not None and not isinstance(value, kind):
        raise BadLabel(f'"{key}" cannot be {value!r:.40}')
    return default if value is None else value


def _corners(polygon: object, turned: bool = False) -> Polygon:
    points = label_files.points(polygon, min_points=3)
    return as_polygon(points if turned and len(points) == 4 else as_quad(points))

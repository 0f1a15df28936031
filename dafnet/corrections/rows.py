"""The corrections in a `labels.jsonl`, and which page each row is for."""

import os
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from dafnet.datasets import label_files
from dafnet.datasets.folder import is_pdf
from dafnet.datasets.label_files import UNREADABLE, BadLabel
from dafnet.imaging.crops import as_quad
from dafnet.results import Polygon, as_polygon


@dataclass(frozen=True)
class Correction:
    """The true text of a region: a word, several words, or none where there is no text."""

    polygon: Polygon
    text: str
    line: bool = False


@dataclass(frozen=True)
class CorrectedPage:
    """One row. Its `repr` is the same in every run, so it can be part of a fingerprint.

    Attributes:
        image: The picture's path from the folder that the labels belong in.
        size: The width and height that the polygons refer to, if the row says.
        sha256: Of the picture's file, if the row says.
    """

    image: str
    page: int = 1
    size: tuple[int, int] | None = None
    sha256: str | None = None
    corrections: tuple[Correction, ...] = ()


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


class Corrections:
    """The rows of a file that correct something. It can be pickled."""

    def __init__(self, rows: Iterable[CorrectedPage], folder: Path = Path()) -> None:
        """`folder` is the one that the file lies in."""
        self.rows = tuple(row for row in rows if row.corrections)
        self._folder = _absolute(folder)
        self._index: dict[tuple[str, int], list[CorrectedPage]] = defaultdict(list)
        for row in self.rows:
            self._index[row.sha256 or _parts(row.image)[-1], row.page].append(row)

    @classmethod
    def read(cls, path: Path) -> "Corrections":
        """Raises `DataError`, with the file and line, if a row is not one of labels."""
        rows = []
        for line, text in label_files.rows(label_files.read_text(path)):
            with label_files.error_context(path, line):
                rows.append(parse_row(label_files.parse_json(text, path, line)))
        return cls(rows, path.parent)

    def find(self, path: str | Path, sha256: str, page: int = 1) -> CorrectedPage | None:
        """The row for a page of the input at `path`, whose bytes have that `file_digest`.

        A row with a checksum is for that content under any name, and for no other. One without
        is for the picture that it names from the labels' folder. If there is none, as among the
        downloads, it is for an input whose path ends in that name. Of equals, the last counts.
        """
        own = _absolute(Path(path))

        def is_named(row: CorrectedPage) -> bool:
            parts = _parts(row.image)
            named = _absolute(self._folder.joinpath(*parts))
            if os.path.lexists(named):
                return os.path.realpath(named) == os.path.realpath(own)
            return own.parts[-len(parts) :] == parts

        same = self._index.get((sha256, page), [])
        named = [row for row in self._index.get((own.name, page), []) if is_named(row)]
        return max(
            reversed(same or named),
            key=lambda row: (is_named(row), len(_parts(row.image))),
            default=None,
        )


def _parts(image: str) -> tuple[str, ...]:
    return PurePosixPath(image.replace("\\", "/")).parts or ("",)


def _absolute(path: Path) -> Path:
    return Path(os.path.normpath(path.absolute()))

"""The corrections in a `labels.jsonl`, and which page each row is for."""

import os
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from dafnet.results import Polygon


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


class Corrections:
    """The rows of a file that correct something. It can be pickled."""

    def __init__(self, rows: Iterable[CorrectedPage], folder: Path = Path()) -> None:
        """`folder` is the one that the file lies in."""
        self.rows = tuple(row for row in rows if row.corrections)
        self._folder = _absolute(folder)
        self._index: dict[tuple[str, int], list[CorrectedPage]] = defaultdict(list)
        for row in self.rows:
            self._index[row.sha256 or _parts(row.image)[-1], row.page].append(row)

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

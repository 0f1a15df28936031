"""What the proofreading component needs to know about each page."""

import os
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np

from dafnet.imaging.crops import side_lengths
from dafnet.results import Block, Page, Word
from dafnet.system.atomic import file_digest
from dafnet.writers.fields import rounded
from dafnet.writers.overlay import has_layout
from dafnet.writers.rasters import fit, jpeg

# The picture that words are cut from is reduced until its small words are this many pixels high.
_WORD_HEIGHT = 56
_SMALL_PERCENTILE = 10
_MAX_SIDE = 8192
# But a page with large words, or none, keeps this many pixels to be looked at.
_MIN_SIDE = 1280
_PICTURED_KINDS = ("figure", "formula")


def picture_preview(picture: np.ndarray, page: Page) -> bytes:
    heights = [side_lengths(np.array(word.polygon))[1] for word in page.words]
    scale = _WORD_HEIGHT / max(1.0, np.percentile(heights, _SMALL_PERCENTILE)) if heights else 0
    side = round(scale * max(picture.shape[:2]))
    return jpeg(fit(picture, min(_MAX_SIDE, max(_MIN_SIDE, side))))


def page_entry(page: Page, paged: bool) -> dict[str, Any]:
    """What the component needs to show a page."""
    return {
        "name": f"{page.source}, page {page.page}" if paged else page.source,
        "size": [page.width, page.height],
        "lines": [[_word(word) for word in line.words] for line in page.lines],
        "blocks": [_block(block) for block in page.blocks] if has_layout(page) else [],
    }


def editing_entry(page: Page, paged: bool, sha256: str | None, preview: str) -> dict[str, Any]:
    """The `proofreading` of a `page_entry`, with which it can be corrected. `preview` is a URL."""
    return {
        "image": page.source,
        "page": page.page if paged else None,
        "sha256": sha256,
        "preview": preview,
        "lines": [line.polygon for line in page.lines],
    }


def _word(word: Word) -> list[Any]:
    confidence = None if word.confidence is None else rounded(word.confidence)
    corners = " ".join(f"{x},{y}" for x, y in word.polygon)
    return [word.text, word.script, rounded(word.script_confidence), confidence, corners]


def _block(block: Block) -> list[Any]:
    rows: list[list[Any]] = [[] for _ in range(block.rows)]
    for cell in block.cells:
        rows[cell.row].append([cell.row_span, cell.column_span, cell.lines])
    outline = [block.polygon] if block.kind in _PICTURED_KINDS else []
    return [block.kind, block.lines, rows, *outline]


class Proofreading:
    """Collects the folders that the inputs lie in, as the labels belong in their common parent."""

    def __init__(self) -> None:
        self._folders: dict[Path, int] = {}
        # The pages of a document follow each other.
        self._digest = lru_cache(maxsize=1)(file_digest)

    @property
    def has_pages(self) -> bool:
        return bool(self._folders)

    def folder_index(self, source: str, path: str | Path) -> int:
        """Of the folder that the input at `path` is named from, as `source`."""
        return self._folders.setdefault(Path(path).parents[source.count("/")], len(self._folders))

    def entry(self, page: Page, paged: bool, path: str, preview: str) -> dict[str, Any]:
        """The `editing_entry` of a page of the input at `path`. `preview` is a path too."""
        length, sha256 = 0, None
        with suppress(OSError):
            length, sha256 = Path(path).stat().st_size, self._digest(Path(path))
        entry = editing_entry(page, paged, sha256, quote(os.fsencode(preview)))
        return entry | {"folder": self.folder_index(page.source, path), "bytes": length}

    def folder_entry(self) -> dict[str, Any]:
        """Where `labels.jsonl` belongs, and the path from there to each folder of inputs."""
        folders = list(self._folders)
        if len(folders) == 1 and folders[0].name not in ("", ".."):
            return {"home": _as_text(str(folders[0])), "ways": [""]}
        absolute = [Path(os.path.normpath(folder.absolute())) for folder in folders]
        root = _common(absolute)
        relatives = (f.relative_to(root) if f.is_relative_to(root) else f for f in absolute)
        ways = [_as_text(f"{each.as_posix()}/") if each.parts else "" for each in relatives]
        return {"home": _as_text(str(root)), "ways": ways}


def _common(folders: Sequence[Path]) -> Path:
    """Folders on another drive than the first keep their whole paths."""
    return Path(os.path.commonpath([f for f in folders if f.anchor == folders[0].anchor]))


def _as_text(path: str) -> str:
    return os.fsencode(path).decode(errors="replace")

"""The report's proofreading view: its files, and what it needs to know about each page."""

import os
from collections.abc import Sequence
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np

from dafnet.imaging.crops import side_lengths
from dafnet.results import Page
from dafnet.writers.rasters import fit, jpeg

# The picture that words are cut from is reduced until its small words are this many pixels high.
_WORD_HEIGHT = 56
_SMALL_PERCENTILE = 10
_MAX_SIDE = 8192
_SCRIPTS = ("checks.js", "labels.js", "view.js")


def picture_preview(picture: np.ndarray, page: Page) -> bytes:
    heights = [side_lengths(np.array(word.polygon))[1] for word in page.words]
    scale = _WORD_HEIGHT / max(1.0, np.percentile(heights, _SMALL_PERCENTILE)) if heights else 0
    return jpeg(fit(picture, min(_MAX_SIDE, max(1, round(scale * max(picture.shape[:2]))))))


def view_markup() -> str:
    folder = files(__package__).joinpath("proofreading_view")
    scripts = "".join(folder.joinpath(name).read_text("utf-8") for name in _SCRIPTS)
    # One function holds them all, so that their names stay apart from the report's.
    program = f'<script>\n(() => {{\n"use strict";\n{scripts}}})();\n</script>\n'
    return folder.joinpath("view.html").read_text("utf-8") + program


class Proofreading:
    """Collects the folders that the inputs lie in, as the labels belong in their common parent."""

    def __init__(self) -> None:
        self._folders: dict[Path, int] = {}

    @property
    def has_pages(self) -> bool:
        return bool(self._folders)

    def folder_index(self, source: str, path: str | Path) -> int:
        """Of the folder that the input at `path` is named from, as `source`."""
        return self._folders.setdefault(Path(path).parents[source.count("/")], len(self._folders))

    def page_entry(self, page: Page, paged: bool, path: str, preview: str) -> dict[str, Any]:
        length = 0
        with suppress(OSError):
            length = Path(path).stat().st_size
        return {
            "image": page.source,
            "page": page.page if paged else None,
            "folder": self.folder_index(page.source, path),
            # Tells pictures of one name apart in the browser storage that all reports share.
            "bytes": length,
            "preview": quote(os.fsencode(preview)),
            "lines": [line.polygon for line in page.lines],
        }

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

"""`html`: one report for the whole run, which works offline."""

import json
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO
from urllib.parse import quote

import numpy as np

from dafnet.errors import DataError
from dafnet.results import Page
from dafnet.writers.formats import relative_path
from dafnet.writers.overlay import SCRIPT_COLOURS, draw_overlay
from dafnet.writers.rasters import fit, jpeg, mask_of, png
from dafnet.writers.run import PageRead, RunResults
from dafnet.writers.web.bundle import asset, bundle
from dafnet.writers.web.proofreading import Proofreading, page_entry

_PREVIEW_SIDE = 1280
_ELEMENT = re.compile(rb'<script type="application/json" data-kind="(\w+)">(.*)</script>\s*')
_PAGED_NAME = re.compile(r"(.*), page (\d+)", re.DOTALL)
_PAGED_PREVIEW = re.compile(r"\.p\d{4,}\.overlay\.jpg\Z")


@dataclass(frozen=True)
class ReportEntry:
    """A page of an earlier report. `path` is its input's, if it can be proofread."""

    source: str
    page: int
    data: dict[str, Any]
    path: Path | None


def write_report(file: BinaryIO, run: RunResults) -> None:
    writer = ReportWriter(file)
    entries = read_entries(run.earlier_file) if run.earlier_file else ()
    for item in run.pages((entry.source, entry.page, entry) for entry in entries):
        if isinstance(item, PageRead):
            overlay, mask, picture = (
                relative_path(f"{kind} preview", item.name)
                for kind in ("overlay", "mask", "picture")
            )
            writer.add(item.page, item.paged, overlay, mask, picture, item.path)
        else:
            writer.add_entry(item)
    for message in run.failures:
        writer.add_failure(message)
    writer.finish()


def read_entries(report: Path) -> Iterator[ReportEntry]:
    """The pages of a report. Any other HTML file has none."""
    try:
        folders = next(_elements(report, "folders"), None)
        for data in _elements(report, "picture"):
            paged = _PAGED_PREVIEW.search(data["overlay"]) and _PAGED_NAME.fullmatch(data["name"])
            source, number = (paged[1], int(paged[2])) if paged else (data["name"], 1)
            path = None
            if folders and "proofreading" in data:
                relative = folders["ways"][data["proofreading"]["folder"]]
                path = Path(folders["home"], relative, source)
            yield ReportEntry(source, number, data, path)
    except (ValueError, LookupError, TypeError) as error:
        raise DataError(f"{report}: the report is damaged") from error


def _elements(report: Path, kind: str) -> Iterator[Any]:
    with report.open("rb") as file:
        for line in file:
            if (element := _ELEMENT.fullmatch(line)) and element[1] == kind.encode():
                yield json.loads(element[2])


def overlay_preview(picture: np.ndarray, page: Page) -> bytes:
    return jpeg(draw_overlay(picture, page, _PREVIEW_SIDE))


def mask_preview(picture: np.ndarray, page: Page) -> bytes:
    return png(fit(mask_of(page), _PREVIEW_SIDE))


class ReportWriter:
    """Writes each page as data. The report's script draws only as many as are scrolled to."""

    def __init__(self, file: BinaryIO) -> None:
        head, self._tail, _ = bundle("dafnet report", asset("report.js"))
        self._file = file
        self._proofreading = Proofreading()
        file.write(head.encode())
        self._entry("colours", SCRIPT_COLOURS)

    def add(
        self, page: Page, paged: bool, overlay: str, mask: str, picture: str = "", path: str = ""
    ) -> None:
        """`overlay`, `mask` and `picture` are the previews' paths from the report's folder.

        A page can be proofread if it has its input's `path`, as the command line gives it.
        """
        entry = page_entry(page, paged)
        entry |= {"overlay": quote(os.fsencode(overlay)), "mask": quote(os.fsencode(mask))}
        if path:
            entry["proofreading"] = self._proofreading.entry(page, paged, path, picture)
        self._entry("picture", entry)

    def add_entry(self, entry: ReportEntry) -> None:
        """A page of an earlier report in the same folder."""
        data = {key: value for key, value in entry.data.items() if key != "proofreading"}
        if entry.path:
            # Each report numbers the folders of its inputs anew.
            folder = self._proofreading.folder_index(entry.source, entry.path)
            data["proofreading"] = entry.data["proofreading"] | {"folder": folder}
        self._entry("picture", data)

    def add_failure(self, message: str) -> None:
        self._entry("failure", message)

    def finish(self) -> None:
        if self._proofreading.has_pages:
            self._entry("folders", self._proofreading.folder_entry())
        self._file.write(self._tail.encode())

    def _entry(self, kind: str, data: Any) -> None:
        # Without a "<", no text can end the element or open a comment in it.
        text = json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
        element = f'<script type="application/json" data-kind="{kind}">{text}</script>\n'
        self._file.write(element.encode())

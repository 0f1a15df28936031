"""The label formats, and detecting which one a folder is in."""

import logging
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from dafnet.datasets.folder import Folder
from dafnet.datasets.formats import (
    alto,
    crop_lists,
    icdar,
    jsonl,
    labelme,
    lmdb_sets,
    own_results,
    page_xml,
    plain_folders,
    ppocr,
    total_text,
    word_table,
    xml_sets,
)
from dafnet.datasets.formats.xml_files import find_xml
from dafnet.datasets.label_files import read_bytes
from dafnet.datasets.samples import Sample
from dafnet.errors import DataError
from dafnet.system.atomic import original_of
from dafnet.system.seal import is_untouched
from dafnet.system.shell import quote

log = logging.getLogger(__name__)


class NoLabels(DataError):
    """A folder holds no file of any format."""


@dataclass(frozen=True)
class Format:
    """One way to label pictures.

    Attributes:
        looks_for: Its files, in a few words for an error message.
        find: The files that could be its labels.
        read: The samples of those files.
        fits: Whether those files are really of this format. Naming the format skips this test.
    """

    looks_for: str
    find: Callable[[Folder], list[Path]]
    read: Callable[[Folder, Sequence[Path]], Iterable[Sample]]
    fits: Callable[[Folder, Sequence[Path]], bool] = lambda _folder, _labels: True


@dataclass(frozen=True)
class LabelledSet:
    """The samples of a set, and the key in `FORMATS` that they were read as."""

    format: str
    samples: list[Sample]


def _find_lists(folder: Folder) -> list[Path]:
    """Two other tables name pictures too, and must never be taken for lists of crops."""
    tables = crop_lists.find_lists(folder)
    return [path for path in tables if not (ppocr.is_ppocr(path) or word_table.is_word_table(path))]


# The first that fits is taken, so those that go by folder names alone come last.
FORMATS = {
    "jsonl": Format(jsonl.LABELS, jsonl.find_jsonl, jsonl.read_jsonl),
    "total-text": Format(
        "poly_gt_*.mat or .txt", total_text.find_total_text, total_text.read_total_text
    ),
    "icdar2003": Format(
        "XML with <tagset>", lambda f: find_xml(f, "tagset"), xml_sets.read_tagsets
    ),
    "kaist": Format(
        "XML with <words>", lambda f: f.labels(".xml"), xml_sets.read_kaist, xml_sets.is_kaist
    ),
    "msra-td500": Format("*.gt", lambda f: f.labels(".gt"), icdar.read_msra),
    "labelme": Format('JSON with "shapes"', labelme.find_labelme, labelme.read_labelme),
    "transcripts": Format(
        "*.gt.txt", lambda f: f.labels(".gt.txt"), plain_folders.read_transcripts
    ),
    "mlt": Format(
        "gt_*.txt with corners and scripts",
        icdar.find_word_files,
        icdar.read_mlt,
        icdar.has_layout("mlt"),
    ),
    "icdar2015": Format(
        "gt_*.txt with corners",
        icdar.find_word_files,
        icdar.read_icdar2015,
        icdar.has_layout("icdar2015"),
    ),
    "icdar2013": Format(
        "gt_*.txt or *_GT.txt with boxes",
        icdar.find_word_files,
        icdar.read_icdar2013,
        icdar.has_layout("icdar2013", "characters"),
    ),
    "ppocr": Format("PPOCRLabel's Label.txt", ppocr.find_ppocr, ppocr.read_ppocr),
    "lmdb": Format("data.mdb", lmdb_sets.find_lmdb, lmdb_sets.read_lmdb),
    "list": Format("a CSV, TSV or TXT list of pictures", _find_lists, crop_lists.read_list),
    "page": Format("PAGE XML", lambda f: find_xml(f, "PcGts"), page_xml.read_page_xml),
    "alto": Format("ALTO XML", lambda f: find_xml(f, "alto"), alto.read_alto),
    "json": Format("dafnet's JSON results", own_results.find_results, own_results.read_results),
    "words": Format("dafnet's words.csv", word_table.find_word_tables, word_table.read_word_table),
    "masks": Format("a masks folder", plain_folders.find_masks, plain_folders.read_masks),
    "scripts": Format(
        "a folder for each script",
        plain_folders.find_classed,
        plain_folders.read_script_folders,
        plain_folders.names_scripts,
    ),
    "glyphs": Format(
        "a folder for each character",
        plain_folders.find_classed,
        plain_folders.read_glyph_folders,
        plain_folders.names_glyphs,
    ),
}
# `dafnet infer` may write all of these into one folder, and any of them may be the corrected one.
_RESULTS = ("labelme", "page", "alto", "json", "words")
_SEALED = ("labelme", "page")
_ALIASES = {
    "ppocrlabel": "ppocr",
    "svt": "icdar2003",
    "icdar2011": "icdar2013",
    "mlt2017": "mlt",
    "mlt2019": "mlt",
    "csv": "list",
    "tsv": "list",
}


def read_set(source: str | Path) -> list[Sample]:
    """The samples of a labelled set, always in the same order.

    Args:
        source: `[FORMAT:]PATH[@PART]`. PATH is a folder or a label file. FORMAT is a key of
            `FORMATS`; without it the format is recognized. PART keeps only the label files with
            that text in their path below the folder, as in `Total-Text@test`.

    Raises:
        DataError: No format fits, a label is bad, or the set is empty.
    """
    return open_set(source).samples


def open_set(source: str | Path) -> LabelledSet:
    """`read_set`, with the format that was found."""
    forced, folder = _parse_source(str(source))
    name, labels = _detect_format(folder, forced)
    if name in _RESULTS and not forced:
        name, labels = _corrected_results(folder)
    if name in _RESULTS and folder.path == folder.root:
        _refuse_replaced_corrections(folder, name, labels)
    if not (samples := list(FORMATS[name].read(folder, labels))):
        raise DataError(f"{folder.path}: read as {name}, it holds no labelled picture")
    if untouched := _untouched(name, labels):
        cause = "are as dafnet wrote them, and count as truth; remove any that nobody checked"
        counts = f"{len(untouched)} of {len(labels)} files"
        log.warning("warning: %s, such as %s, %s", counts, untouched[0], cause)
    return LabelledSet(name, samples)


def _detect_format(folder: Folder, forced: str | None) -> tuple[str, list[Path]]:
    candidates = {forced: FORMATS[forced]} if forced else FORMATS
    for name, candidate in candidates.items():
        labels = candidate.find(folder)
        if labels and (forced or candidate.fits(folder, labels)):
            return name, labels
    wanted = "; ".join(f"{each.looks_for} ({name})" for name, each in candidates.items())
    within = f" with {folder.part!r} in their path" if folder.part else ""
    raise NoLabels(f"{folder.path}: found no labels{within}; looked for {wanted}")


def _corrected_results(folder: Folder) -> tuple[str, list[Path]]:
    """The format that an editor has saved, or else the only one that may have been corrected."""
    found = {name: labels for name in _RESULTS if (labels := FORMATS[name].find(folder))}
    changed = [name for name, labels in found.items() if _untouched(name, labels) != labels]
    names = [name for name in changed if name in _SEALED] or changed or list(found)[:1]
    if len(names) > 1:
        raise DataError(
            f"{folder.path}: holds labels as {' and '.join(names)}; "
            f"name the corrected ones, as in {quote(f'{names[-1]}:{folder.path}')}"
        )
    return names[0], found[names[0]]


def _refuse_replaced_corrections(folder: Folder, name: str, labels: Sequence[Path]) -> None:
    """A later run's output must not be taken for the corrected file that it replaced."""
    kept = {original_of(path): path for path in folder.files}
    for path in labels:
        if path in kept and (name not in _SEALED or _untouched(name, [path])):
            raise DataError(
                f"{path}: has replaced {kept[path].name}, which may hold corrections; "
                "rename that file back to use it, or move it out of the folder"
            )


def _untouched(name: str, labels: Sequence[Path]) -> list[Path]:
    return [path for path in labels if name in _SEALED and is_untouched(read_bytes(path))]


def _parse_source(source: str) -> tuple[str | None, Folder]:
    prefix, colon, rest = source.partition(":")
    name = _ALIASES.get(prefix.lower(), prefix.lower())
    forced = name if colon and name in FORMATS and not Path(source).exists() else None
    whole = rest if forced else source
    start, _, part = whole.rpartition("@")
    for written, its_part in ((whole, ""), (start, part)):
        path = Path(os.path.expanduser(written))  # noqa: PTH111 - `Path` raises on `~nobody`.
        if written and path.exists():
            return forced, Folder(path, its_part)
    if colon and not forced and rest and len(prefix) > 1 and Path(rest).exists():
        raise DataError(f"unknown format {prefix!r}; choose from {', '.join(FORMATS)}")
    raise DataError(f"{whole}: no such file or folder")

"""The label formats, and telling which one a folder is in."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from dafnet.datasets import crop_lists, icdar, jsonl, labelme, plain_folders, total_text, xml_sets
from dafnet.datasets.folder import Folder
from dafnet.datasets.samples import Sample
from dafnet.errors import DataError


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


# The first that fits is taken, so those that go by folder names alone come last.
FORMATS = {
    "jsonl": Format(jsonl.LABELS, jsonl.find_jsonl, jsonl.read_jsonl),
    "total-text": Format(
        "poly_gt_*.mat or .txt", total_text.find_total_text, total_text.read_total_text
    ),
    "icdar2003": Format("XML with <tagset>", xml_sets.find_tagsets, xml_sets.read_tagsets),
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
    "list": Format(
        "a CSV, TSV or TXT list of pictures",
        crop_lists.find_lists,
        crop_lists.read_list,
    ),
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
_ALIASES = {
    "svt": "icdar2003",
    "icdar2011": "icdar2013",
    "mlt2017": "mlt",
    "mlt2019": "mlt",
    "csv": "list",
    "tsv": "list",
}


def read_set(place: str | Path) -> list[Sample]:
    """The samples of a labelled set, always in the same order.

    Args:
        place: `[FORMAT:]PATH[@PART]`. PATH is a folder or a label file. FORMAT is a key of
            `FORMATS`; without it the format is recognized. PART keeps only the label files with
            that text in their path below the folder, as in `Total-Text@test`.

    Raises:
        DataError: No format fits, a label is bad, or the set is empty.
    """
    forced, folder = _parse_place(str(place))
    candidates = {forced: FORMATS[forced]} if forced else FORMATS
    for name, candidate in candidates.items():
        labels = candidate.find(folder)
        if labels and (forced or candidate.fits(folder, labels)):
            if samples := list(candidate.read(folder, labels)):
                return samples
            raise DataError(f"{folder.path}: read as {name}, it holds no labelled picture")
    wanted = "; ".join(f"{each.looks_for} ({name})" for name, each in candidates.items())
    within = f" with {folder.part!r} in their path" if folder.part else ""
    raise DataError(f"{folder.path}: found no labels{within}; looked for {wanted}")


def _parse_place(place: str) -> tuple[str | None, Folder]:
    prefix, colon, rest = place.partition(":")
    name = _ALIASES.get(prefix.lower(), prefix.lower())
    forced = name if colon and name in FORMATS and not Path(place).exists() else None
    whole = rest if forced else place
    start, _, part = whole.rpartition("@")
    for written, its_part in ((whole, ""), (start, part)):
        path = Path(os.path.expanduser(written))  # noqa: PTH111 - `Path` raises on `~nobody`.
        if written and path.exists():
            return forced, Folder(path, its_part)
    if colon and not forced and rest and len(prefix) > 1 and Path(rest).exists():
        raise DataError(f"unknown format {prefix!r}; choose from {', '.join(FORMATS)}")
    raise DataError(f"{whole}: no such file or folder")

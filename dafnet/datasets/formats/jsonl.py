"""Our own format: a folder with `labels.jsonl`, one row a picture."""

import difflib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from dafnet.datasets import label_files
from dafnet.datasets.block_labels import block_labels
from dafnet.datasets.folder import Folder, is_pdf
from dafnet.datasets.label_files import BadLabel, clean, error_context
from dafnet.datasets.region_labels import region_labels
from dafnet.datasets.samples import Sample, WordLabel
from dafnet.datasets.scripts import script_name

LABELS = "labels.jsonl"
_ROW = {"image": str, "mask": str, "words": list, "script": str, "text": str}
_FLAGS = dict.fromkeys(("ignore", "checked", "line", "turned"), bool)
_WORD = {"polygon": list, "script": str, "text": str} | _FLAGS
_JSON_TYPES = {str: "a string", list: "a list", bool: "true or false"}
# An unknown key this similar to a missing one is taken for a typing error.
_TYPO_SIMILARITY = 0.8


def find_jsonl(folder: Folder) -> list[Path]:
    own = folder.path / LABELS
    return [own] if not folder.part and own.is_file() else folder.labels(".jsonl")


def read_jsonl(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    path = folder.only(labels)
    for line, text in label_files.rows(label_files.read_text(path)):
        with error_context(path, line):
            row = _validated(label_files.parse_json(text, path, line), _ROW, "image")
            yield Sample(
                _picture(folder, path, row["image"]),
                _picture(folder, path, row["mask"]) if row.get("mask") else None,
                tuple(map(_word, row["words"])) if "words" in row else None,
                script_name(row.get("script", "")),
                clean(row["text"]) if "text" in row else None,
                no_text=_no_text(row),
                blocks=block_labels(row.get("blocks")),
                regions=region_labels(row.get("regions")),
                contains=clean(row["contains"]) if isinstance(row.get("contains"), str) else None,
                **_page_and_size(row),
            )


def _no_text(row: Mapping[str, Any]) -> tuple[np.ndarray, ...] | None:
    """A proofreader sees only the words that were found, so the rest of the page is unlabelled."""
    polygons = row.get("no_text")
    if isinstance(polygons, list):
        return tuple(label_files.points(polygon, min_points=3) for polygon in polygons)
    return () if any("checked" in word for word in row.get("words", ())) else None


def _page_and_size(row: Mapping[str, Any]) -> dict[str, Any]:
    """Without `page_size` or a PDF, `page` is the user's own key, such as a book's page number."""
    if "page_size" not in row and not (is_pdf(row["image"]) and "page" in row):
        return {}
    page, size = row.get("page", 1), row.get("page_size", [0, 0])
    if not isinstance(page, int) or page < 1:
        raise BadLabel(f'"page" must be a whole number from 1 up, not {page!r:.40}')
    if not isinstance(size, list) or len(size) != 2:
        raise BadLabel(f'"page_size" must be [width, height], not {size!r:.40}')
    return {"page": page, "size": label_files.size(*size)}


def _word(value: object) -> WordLabel:
    if isinstance(value, dict) and not isinstance(value.get("line"), bool):
        value = value | {"line": None}  # A key of the user's own, such as the line's number.
    word = _validated(value, _WORD, "polygon")
    polygon = label_files.points(word["polygon"], min_points=3)
    if not word.get("checked", True):
        return WordLabel(polygon, ignore=True)
    return WordLabel(
        polygon,
        script_name(word.get("script", "")),
        clean(word["text"]) if "text" in word else None,
        word.get("ignore", False),
        word.get("line", False),
        word.get("turned", False),
    )


def _picture(folder: Folder, path: Path, written: str) -> Path:
    if found := folder.resolve(path, written):
        return found
    raise BadLabel(f"there is no picture {written!r}")


def _validated(value: object, types: Mapping[str, type], required: str) -> dict[str, Any]:
    """An object without its nulls. Keys of the user's own may stay."""
    if not isinstance(value, dict) or value.get(required) is None:
        raise BadLabel(f'expected an object with the key "{required}"')
    given = {key: item for key, item in value.items() if item is not None}
    for key, item in given.items():
        if key in types and not isinstance(item, types[key]):
            raise BadLabel(f'"{key}" must be {_JSON_TYPES[types[key]]}, not {item!r:.40}')
        if key not in types:
            absent = types.keys() - value.keys()
            for meant in difflib.get_close_matches(key.lower(), absent, 1, _TYPO_SIMILARITY):
                raise BadLabel(f'unknown key "{key}"; did you mean "{meant}"?')
    return given

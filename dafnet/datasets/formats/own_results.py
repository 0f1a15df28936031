"""dafnet's own `json` results, once they are corrected."""

import logging
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from dafnet.datasets import label_files
from dafnet.datasets.corrections import TextLine, corrected_words, word_label
from dafnet.datasets.folder import Folder, require_pictures
from dafnet.datasets.label_files import BadLabel, clean, error_context
from dafnet.datasets.samples import Sample, WordLabel
from dafnet.datasets.scripts import script_name
from dafnet.imaging.crops import as_quad
from dafnet.results import SCHEMA

# An editor that sorts the keys moves the first pair far from the start.
_KEYS = (('"schema"', '"source"'), ('"lines"', '"polygon"'))
log = logging.getLogger(__name__)


def find_results(folder: Folder) -> list[Path]:
    heads = ((path, label_files.head(path)) for path in folder.labels(".json"))
    return [path for path, text in heads if any(a in text and b in text for a, b in _KEYS)]


def read_results(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    samples, missing = [], []
    for path in labels:
        page = label_files.parse_json(label_files.read_text(path), path)
        with error_context(path, "the page"):
            if _count(page, "schema") > SCHEMA:
                raise BadLabel("needs a newer dafnet")
            source, number = _field(page, "source", str), _count(page, "page")
            size = label_files.size(page.get("width"), page.get("height"))
            written = _field(page, "lines", list)
        lines = []
        for line_number, line in enumerate(written, 1):
            with error_context(path, f"text line {line_number}"):
                lines.append(_line(line))
        with error_context(path, "the page"):
            words = tuple(corrected_words(lines, _text(page)))
        if _text(page) is not None and _differs_from_lines(page["text"], lines):
            log.warning("warning: %s: its top text differs from its lines, which count", path)
        if picture := folder.resolve(path, source):
            samples.append(Sample(picture, words=words, page=number, size=size))
        else:
            missing.append(path)
    require_pictures(folder, missing, len(labels))
    return iter(samples)


def _differs_from_lines(page_text: str, lines: Sequence[TextLine]) -> bool:
    copies = ((line.text or "" for line in lines), (line.joined for line in lines))
    return all(clean(page_text).split() != " ".join(texts).split() for texts in copies)


def _line(line: Any) -> TextLine:
    words = [_word(word) for word in _field(line, "words", list)]
    return TextLine(label_files.points(line.get("polygon"), min_points=3), _text(line), words)


def _word(word: Any) -> WordLabel:
    polygon = label_files.points(_field(word, "polygon", list), min_points=3)
    turned = len(polygon) == 4 and not np.array_equal(as_quad(polygon), polygon)
    return word_label(
        polygon, _text(word) or "", script_name(str(word.get("script") or "")), turned
    )


def _text(record: dict[str, Any]) -> str | None:
    return None if record.get("text") is None else clean(_field(record, "text", str))


def _count(record: object, key: str) -> int:
    written = str(record.get(key)) if isinstance(record, dict) else ""
    if not re.fullmatch(r"[1-9]\d*(\.0*)?", written):
        raise BadLabel(f'"{key}" must be a whole number from 1 up')
    return int(written.partition(".")[0])


def _field(record: object, key: str, kind: type) -> Any:
    if not isinstance(record, dict) or not isinstance(record.get(key), kind):
        wanted = "a list" if kind is list else "a string"
        raise BadLabel(f'"{key}" must be {wanted}')
    return record[key]

"""The Robust Reading formats and MSRA-TD500: a text file for each picture, a row for each word."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np

from dafnet.datasets.folder import Folder, Pictures, folded
from dafnet.datasets.label_files import (
    UNREADABLE,
    BadLabel,
    clean,
    coordinate,
    error_context,
    head,
    read_text,
    rows,
    table_rows,
    unquoted,
)
from dafnet.datasets.masks import Colour, MaskCoding
from dafnet.datasets.samples import Sample, WordLabel, box
from dafnet.datasets.scripts import is_script_name, script_name
from dafnet.text.alphabet import NOT_TEXT

GT_AFFIX = r"^gt_|_gt$"
_DIGITS = r"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"
_NUMBER = rf'({_DIGITS}|" *{_DIGITS}")'
# Where semicolons separate the cells, 1.096 is more likely a thousand than a fraction.
_GROUPED = re.compile(r"[1-9]\.\d{3}")
_FOUR_NUMBERS = re.compile(r'(?:\s*(?:[\d.]+|"[\d,.]+")[,;\t]){4}')
_GAP = r"(?:\s*[,;]\s*|\s+)"
_SAMPLED_FILES = 30


def _row_pattern(numbers: int) -> re.Pattern[str]:
    """That many numbers, then optional text. A row has one separator; text may start with any."""
    later = rf"(?: *\2\s*{_NUMBER})" * (numbers - 2)
    return re.compile(rf"\s*{_NUMBER} *([,;\t ])\s*{_NUMBER}{later}(?: *\2(.*)|\s*)")


_BOX, _QUAD = _row_pattern(4), _row_pattern(8)
_CHARACTER = re.compile(r"\s*(#?)\s*" + r"(-?\d+)\s+" * 9 + r'"(.*)"\s*')


def _split(pattern: re.Pattern[str], row: str, layout: str) -> tuple[list[float], str, str]:
    """A row's numbers, its separator, and what follows the numbers."""
    if not (found := pattern.fullmatch(row)):
        raise BadLabel(f"expected {layout}, not {row.strip()[:60]!r}")
    first, separator, *others, rest = found.groups()
    cells = [unquoted(cell) for cell in (first, *others)]
    if separator == ";" and (grouped := next(filter(_GROUPED.fullmatch, cells), None)):
        raise BadLabel(f"{grouped} may be in thousands; save the numbers without grouping")
    return [coordinate(cell) for cell in cells], separator, rest or ""


def _word(polygon: np.ndarray, text: str, script: str | None = None) -> WordLabel:
    if text == UNREADABLE:
        return WordLabel(polygon, script, ignore=True)
    return WordLabel(polygon, script, text or None)


def _box_word(row: str) -> WordLabel:
    (left, top, right, bottom), _, rest = _split(_BOX, row, 'left, top, right, bottom, "text"')
    if right < left or bottom < top:
        raise BadLabel("the box's right or bottom edge lies before its left or top one")
    return _word(box(left, top, right, bottom), unquoted(rest))


def _quad_word(row: str) -> WordLabel:
    corners, separator, rest = _split(_QUAD, row, "x1,y1,x2,y2,x3,y3,x4,y4,text")
    return _word(np.array(corners, np.float32).reshape(4, 2), _bare_text(rest, row, separator))


def _mlt_word(row: str) -> WordLabel:
    corners, separator, rest = _split(_QUAD, row, "x1,y1,x2,y2,x3,y3,x4,y4,script,text")
    name, has_text, text = rest.lstrip().partition(separator)
    if not has_text and not is_script_name(unquoted(name)):
        raise BadLabel("expected a script and a text after the eight coordinates")
    script = script_name(unquoted(name))
    polygon = np.array(corners, np.float32).reshape(4, 2)
    return _word(polygon, _bare_text(text, row, separator), None if script == NOT_TEXT else script)


def _bare_text(text: str, row: str, separator: str) -> str:
    """These formats quote nothing, so quotes are text unless a spreadsheet must have added them."""
    added = row.lstrip().startswith('"') or separator in text or '""' in text
    return unquoted(text) if added else clean(text)


def _msra_word(row: str) -> WordLabel:
    cells = re.split(_GAP, row.strip())
    if len(cells) != 7:
        raise BadLabel(f"expected index, difficult, x, y, width, height, angle; not {row[:60]!r}")
    _, difficult, x, y, width, height, angle = map(coordinate, cells)
    cos, sin = math.cos(angle), math.sin(angle)
    turned = box(-width / 2, -height / 2, width / 2, height / 2) @ [[cos, sin], [-sin, cos]]
    centre = np.array([x + width / 2, y + height / 2])
    return WordLabel((turned + centre).astype(np.float32), ignore=bool(difficult))


def _layout(row: str) -> str | None:
    if _CHARACTER.fullmatch(row):
        return "characters"
    if found := _QUAD.fullmatch(row):
        name, more, _ = (found[10] or "").lstrip().partition(found[2])
        return "mlt" if more and is_script_name(unquoted(name)) else "icdar2015"
    if not (found := _BOX.fullmatch(row)):
        return None
    # A row of corners with a bad later value must give an error, not be read as a box.
    return "icdar2015" if _FOUR_NUMBERS.match(found[6] or "") else "icdar2013"


def _commonest_layout(labels: Sequence[Path]) -> str | None:
    some = labels[:: max(1, len(labels) // _SAMPLED_FILES)]
    counts = Counter(_layout(row) for path in some for _, row in rows(head(path)))
    return next((layout for layout, _ in counts.most_common() if layout), None)


def has_layout(*layouts: str) -> Callable[[Folder, Sequence[Path]], bool]:
    return lambda _, labels: _commonest_layout(labels) in layouts


def find_word_files(folder: Folder) -> list[Path]:
    """Text files named `gt_NAME`, `NAME_GT`, or like a picture but for its digits."""
    if folder.path != folder.root:
        return folder.labels(".txt")
    series = {_series(path) for path in folder.pictures}
    return [
        path
        for path in folder.labels(".txt")
        if re.search(GT_AFFIX, path.stem, re.IGNORECASE) or _series(path) in series
    ]


def _series(path: Path) -> str:
    return re.sub(r"\d+", "0", folded(path.stem))


def _words(path: Path, parse: Callable[[str], WordLabel]) -> tuple[WordLabel, ...]:
    words = []
    for line, row in table_rows(read_text(path)):
        with error_context(path, line):
            words.append(parse(row))
    return tuple(words)


def _reader(
    parse: Callable[[str], WordLabel], as_stored: bool
) -> Callable[[Folder, Sequence[Path]], Iterator[Sample]]:
    def read(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
        for label, picture in Pictures(folder, folder.pictures).pair(labels, GT_AFFIX):
            yield Sample(picture, words=_words(label, parse), as_stored=as_stored)

    return read


# Labelling tools write the ICDAR 2015 format too, and they show pictures upright.
read_icdar2015 = _reader(_quad_word, as_stored=False)
read_mlt = _reader(_mlt_word, as_stored=True)
read_msra = _reader(_msra_word, as_stored=True)


def read_icdar2013(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    """Word boxes, colour-coded masks with their character lists, or both."""
    masks = {p for p in folder.pictures if re.search(GT_AFFIX, p.stem, re.IGNORECASE)}
    mask_index = Pictures(folder, sorted(masks))
    photos = Pictures(folder, (path for path in folder.pictures if path not in masks))
    words: dict[Path, tuple[WordLabel, ...]] = {}
    painted: dict[Path, tuple[Path | None, MaskCoding]] = {}
    for label, picture in photos.pair(labels, GT_AFFIX):
        if _commonest_layout([label]) == "characters":
            character_words, unscored = _characters(label)
            words.setdefault(picture, character_words)
        else:
            words[picture], unscored = _words(label, _box_word), ()
        mask = mask_index.find(label, label.stem)
        if mask and (unscored or picture not in painted):
            painted[picture] = mask, MaskCoding(colours=True, unscored=unscored)
    for picture, its_words in words.items():
        mask, coding = painted.get(picture, (None, MaskCoding()))
        yield Sample(picture, mask, its_words, mask_coding=coding, as_stored=True)


def _characters(path: Path) -> tuple[tuple[WordLabel, ...], tuple[Colour, ...]]:
    """Words from rows of characters, split at blank lines, and the colours of `#` rows."""
    words, unscored = [], []
    for _, run in groupby(enumerate(rows(read_text(path))), lambda item: item[1][0] - item[0]):
        boxes, text, ignored = [], "", False
        for _, (line, row) in run:
            with error_context(path, line):
                if not (found := _CHARACTER.fullmatch(row)):
                    raise BadLabel('expected R G B x y left top right bottom "character"')
                boxes.append([coordinate(edge) for edge in found.groups()[6:10]])
            text += found[11].removeprefix("\\") or found[11]
            if found[1]:
                ignored = True
                unscored.append((int(found[2]), int(found[3]), int(found[4])))
        edges = np.array(boxes)
        polygon = box(*edges[:, :2].min(0), *edges[:, 2:].max(0))
        words.append(_word(polygon, UNREADABLE if ignored else clean(text)))
    return tuple(words), tuple(unscored)

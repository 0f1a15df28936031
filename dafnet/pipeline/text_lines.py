"""Recognizing a page's text lines, and telling lone digits and signs from specks."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import compress, groupby

import numpy as np

from dafnet.detection.multiscale import Detection
from dafnet.imaging.crops import side_lengths
from dafnet.imaging.geometry import part
from dafnet.layout.analysis import MAX_MARGIN, Analysis, TextLine, boxes_of
from dafnet.layout.boxes import centres
from dafnet.layout.text_layer.sampling import read_by_sample
from dafnet.layout.text_layer.shown import ShownText
from dafnet.pipeline.modes import RUNNING_WORDS
from dafnet.pipeline.scene_words import read_regions
from dafnet.recognition.assembly import split_words
from dafnet.recognition.lines import END_MARGIN, LineSegment, read_lines, straight_segments
from dafnet.recognition.models import RecognitionModel
from dafnet.recognition.words import Recognizer
from dafnet.region import Region
from dafnet.text.notation import ARROWS, CHECK_BOXES

# A region with this detection score is text, whatever is recognized in it.
CERTAIN_SCORE = 0.9
# The least confidence of a doubtful mark: by itself, beside text on its line, and in a table.
MIN_CONFIDENCE_ALONE, MIN_CONFIDENCE_IN_ROW, MIN_CONFIDENCE_IN_CELL = 0.6, 0.3, 0.15
# How far along its line that text may start, in word heights.
ROW_REACH = 25
HEADLINE_SIZE = 1.5
# Signs that mean something by themselves. A lone dot, quote or stroke is a speck...
_LONE_SIGNS = frozenset("-–—:;ঃ৳$₹%*•+×=✓∴∵≤≥≠≈" + ARROWS + CHECK_BOXES)
# ...unless it is a ditto mark, or ends a sentence within so many word heights of a blank.
_DITTO, BLANK_REACH = '"', 0.9
# The box of such a stop may hold the blank's last dots or dashes too.
_STOP = re.compile("[-–—_.… ]*[।?!]")


def recognize_lines(
    recognize: Recognizer,
    image: np.ndarray,
    page: Analysis,
    detections: Sequence[Detection],
    text: ShownText | None = None,
) -> list[TextLine]:
    """The page's lines that hold text, with their words."""
    read = partial(_with_words, recognize.reader, image, page)
    lines = read_by_sample(read, page, text) if text else read(page.lines)
    certain = [_is_certain(line) for line in lines]
    starts = [line.regions[0] for line in compress(lines, certain)]
    filled_cells, anchors = {region.cell for region in starts}, boxes_of(starts)
    kept = []
    for line, is_text in zip(lines, certain, strict=True):
        cell = line.regions[0].cell
        if _ends_blank(page, line):
            kept.append(replace(line, words=(_last_sign(line.words[-1]),)))
            continue
        if not is_text and cell:
            is_text = _is_cell_entry(line, alone=cell not in filled_cells)
        elif not is_text:
            # Alone, ৪ and 8 share their probability, so a detected number needs no confidence.
            is_number = line.text.isdigit() and any(region.score for region in line.regions)
            is_text = is_number or _is_mark(line, anchors)
        words = line.words if is_text else _as_scene_text(recognize, image, line, detections)
        if words:
            kept.append(replace(line, words=words))
    return kept


def segments_of(
    page: Analysis, regions: Sequence[Region], margins: tuple[float, float] = (1, 1)
) -> list[LineSegment]:
    """The crops of a line, with the usual margins or the smaller `margins` that are free."""
    # The usual margins grow with the line, so a headline's would reach into the next column.
    size = min(float(region.box[3] - region.box[1]) for region in regions)
    size = size if size > HEADLINE_SIZE else 1
    before, after = (
        None if free >= min(usual * size, MAX_MARGIN) else free * page.dewarping.unit
        for free, usual in zip(margins, (END_MARGIN / 2, END_MARGIN + 0.15), strict=True)
    )
    return straight_segments([region.quad for region in regions], before, after)


def _with_words(
    reader: RecognitionModel, image: np.ndarray, page: Analysis, lines: Sequence[TextLine]
) -> list[TextLine]:
    """Each line is read in the runs between its regions that are already recognized."""
    runs = [
        (line, parts, tuple(regions))
        for line in lines
        for parts, regions in groupby(line.regions, lambda region: region.parts)
    ]
    segments = [
        [] if parts else segments_of(page, regions, _margins(line, regions))
        for line, parts, regions in runs
    ]
    words: dict[TextLine, tuple[Region, ...]] = dict.fromkeys(lines, ())
    rows = read_lines(reader, image, segments, on_page=True)
    for (line, parts, _), row in zip(runs, rows, strict=True):
        words[line] += parts or tuple(row)
    return [replace(line, words=words[line]) for line in lines]


def _margins(line: TextLine, run: Sequence[Region]) -> tuple[float, float]:
    """A run has the line's margins at the line's ends, and little room beside another run."""
    before, after = line.margins
    is_first, is_last = run[0] is line.regions[0], run[-1] is line.regions[-1]
    return (before if is_first else 0.2), (after if is_last else 0.3)


def _is_certain(line: TextLine) -> bool:
    """A lone word that was not read may only lie on its side."""
    if len(line.regions) == 1 and not any(word.text for word in line.words):
        return False
    scores = [region.score for region in line.regions if region.score]
    return len(scores) >= RUNNING_WORDS or max(scores, default=0) > CERTAIN_SCORE


def _as_scene_text(
    recognize: Recognizer, image: np.ndarray, line: TextLine, detections: Sequence[Detection]
) -> tuple[Region, ...]:
    """The words that the line's detections give one by one, checked by the script classifier."""
    indices = dict.fromkeys(region.detection for region in line.regions)
    own = [detections[index] for index in indices if index is not None]
    kept = read_regions(recognize, image, own) if own else []
    decoder = recognize.reader.decoder
    return tuple(word for each in kept for word in split_words(each.word, decoder))


def _is_cell_entry(line: TextLine, alone: bool) -> bool:
    """Whether a doubtful line in a table is text. A dash must stand `alone` in its cell."""
    if not any(map(str.isalnum, line.text)):
        return alone and _is_sign(line)
    return line.confidence > (0 if alone and line.text.isdigit() else MIN_CONFIDENCE_IN_CELL)


def _is_mark(line: TextLine, anchors: np.ndarray) -> bool:
    """Whether a doubtful line reads well enough. `anchors` are (n, 4) boxes that start text."""
    x, y = centres(boxes_of(line.regions[:1]))[0]
    in_row = (anchors[:, 1] < y) & (anchors[:, 3] > y) & (np.abs(anchors[:, 0] - x) < ROW_REACH)
    if in_row.any():
        means_something = _is_sign(line) or any(map(str.isalnum, line.text))
        return line.confidence > MIN_CONFIDENCE_IN_ROW and means_something
    return line.confidence > MIN_CONFIDENCE_ALONE and line.text.isdigit()


def _is_sign(line: TextLine) -> bool:
    is_ditto = set(line.text.split()) == {_DITTO} and line.confidence > MIN_CONFIDENCE_ALONE
    return is_ditto or line.text[:1] in _LONE_SIGNS


def _ends_blank(page: Analysis, line: TextLine) -> bool:
    if not _STOP.fullmatch(line.text):
        return False
    left, top, right, bottom = line.regions[-1].box
    xs, ys = np.r_[page.rules.horizontal, page.leaders][:, 2:].T
    return bool(((xs > left - BLANK_REACH) & (xs < right) & (ys > top) & (ys < bottom + 0.3)).any())


def _last_sign(word: Region) -> Region:
    width, height = side_lengths(word.quad)
    quad = part(word.quad, max(0, 1 - height / 2 / max(width, 1)), 1).astype(np.float32)
    return replace(word, quad=quad, text=(word.text or "")[-1:])

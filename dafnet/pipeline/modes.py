"""Choosing the mode for `--mode auto`: is the picture a word, a line, a page or a scene?"""

from collections.abc import Sequence

import cv2
import numpy as np

from dafnet.detection.multiscale import Detection
from dafnet.imaging.crops import side_lengths
from dafnet.imaging.geometry import enclose
from dafnet.layout.boxes import chain_boxes
from dafnet.layout.dewarping import fit_dewarping
from dafnet.layout.order import order_lines
from dafnet.pipeline.paper import PAPER_TINT, tones_of

Row = Sequence[Detection]
# A picture is a cropped word or line if one row of text covers this share of it.
MIN_CROP_COVER = 0.45
# A picture up to this many pixels high may be a crop even if little or no text is detected.
MAX_CROP_HEIGHT = 160
# A row with this many words is running text.
RUNNING_WORDS = 3
# A page of prose has at least this many words in running text, and the heights of most of its
# words are within this factor of their median.
MIN_PAGE_WORDS, PAGE_SIZE_SPREAD = 12, 1.4
# The same two limits for dark words on plain paper, which need not be running text.
MIN_PAPER_WORDS, PAPER_SIZE_SPREAD = 8, 1.6
# On one sheet of paper, each colour channel's share of the brightness varies by less than this.
MAX_PAPER_HUE = 0.05
# More words than this on paper are a page without further checks.
MANY_PAPER_WORDS = 60
# Fewer are a note if there are this many, or a form or receipt if this many rows have a gap of this
# many word heights.
MIN_NOTE_WORDS, MIN_FORM_ROWS, FORM_GAP = 24, 3, 1.5
# With more than this share of their area in strong colour, they are a sign or a banner instead.
MAX_COLOURED_SHARE = 0.08


def is_running_text(row: Row) -> bool:
    return len(row) >= RUNNING_WORDS


def mode_of(image: np.ndarray, words: Sequence[Detection]) -> str:
    """`word`, `line`, `page` or `scene`."""
    on_paper = _is_on_paper(image, words)
    if on_paper and len(words) > MANY_PAPER_WORDS:
        return "page"
    rows = [[words[n] for n in row] for row in order_lines([word.quad for word in words])]
    height, width = image.shape[:2]
    if not rows:
        return "word" if height <= MAX_CROP_HEIGHT else "scene"
    boxes = [
        np.clip(enclose([word.quad for word in row]), 0, (width, height)).astype(np.float32)
        for row in rows
    ]
    areas = [cv2.contourArea(box) for box in boxes]
    main = int(np.argmax(areas))
    # A crop may hold the edges of its neighbours, but no other word that stands whole in it.
    others = [box for index, box in enumerate(boxes) if index != main]
    cut_off = all(box[:, 1].min() == 0 or box[:, 1].max() == height for box in others)
    alone = sum(areas) < 1.5 * areas[main] and (cut_off or height <= MAX_CROP_HEIGHT)
    high = side_lengths(boxes[main])[1] > 0.55 * height
    if alone and (
        areas[main] > MIN_CROP_COVER * width * height or (high and height <= MAX_CROP_HEIGHT)
    ):
        return "line" if is_running_text(rows[main]) else "word"
    return (
        "page"
        if (on_paper and _is_short_document(image, words)) or _is_page(image, rows)
        else "scene"
    )


def _is_short_document(image: np.ndarray, words: Sequence[Detection]) -> bool:
    """Whether a few words on paper are a note, a receipt or a form, and not a sign or a banner."""
    quads = np.array([word.quad for word in words])
    (left, top), (right, bottom) = quads.min((0, 1)).clip(0).astype(int), quads.max((0, 1))
    step = 1 + int(max(right - left, bottom - top)) // 128
    pixels = image[top : int(bottom) : step, left : int(right) : step]
    if not pixels.size or (np.ptp(pixels, axis=2) > PAPER_TINT).mean() > MAX_COLOURED_SHARE:
        return False
    boxes, levels = fit_dewarping(quads).boxes(quads)
    gaps = (boxes[row[1:], 0] - boxes[row[:-1], 2] for row in chain_boxes(boxes, np.inf, levels))
    return (
        len(words) >= MIN_NOTE_WORDS
        or sum((each > FORM_GAP).any() for each in gaps) >= MIN_FORM_ROWS
    )


def _is_on_paper(image: np.ndarray, words: Sequence[Detection]) -> bool:
    """Dark words of about one size on one light ground, as in a form, a table or a letter."""
    if len(words) < MIN_PAPER_WORDS:
        return False
    # The more words there are, the more of them may be in headings or on shading.
    min_share = np.interp(
        len(words), (MIN_PAPER_WORDS, 2 * MIN_PAPER_WORDS, MANY_PAPER_WORDS), (0.85, 0.74, 0.6)
    )
    words = words[:: 1 + len(words) // (2 * MANY_PAPER_WORDS)]
    widths, heights = np.array([side_lengths(word.quad) for word in words]).clip(1).T
    # A lone digit's box says little about the size of its type.
    long = widths > 1.2 * heights
    sizes = np.log(heights[long] if long.sum() >= MIN_FORM_ROWS else heights)
    even = np.abs(sizes - np.median(sizes)) < np.log(PAPER_SIZE_SPREAD)
    tones = tones_of(image, words)
    hues = tones.grounds / np.maximum(tones.grounds.mean(1, keepdims=True), 1)
    same = np.abs(hues - np.median(hues, 0)).max(1) < MAX_PAPER_HUE
    return min(even.mean(), (same & tones.on_paper).mean()) > min_share


def _is_page(image: np.ndarray, rows: Sequence[Row]) -> bool:
    sizes = np.array([word.size for row in rows for word in row])
    running = sum(len(row) for row in rows if len(row) > RUNNING_WORDS)
    even = np.abs(np.log(sizes / np.median(sizes))) < np.log(PAGE_SIZE_SPREAD)
    step = 1 + min(image.shape[:2]) // 64
    tint = np.ptp(np.ascontiguousarray(image[::step, ::step]).reshape(-1, 3).mean(0))
    return (
        running >= max(MIN_PAGE_WORDS, 0.7 * len(sizes))
        and even.mean() > 0.75
        and tint < PAPER_TINT
    )

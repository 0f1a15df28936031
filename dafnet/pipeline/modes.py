"""Judgements on what was found: what kind of picture it is, and which places hold text."""

from collections.abc import Container, Sequence

import cv2
import numpy as np

from dafnet.detection.multiscale import Detection
from dafnet.imaging.crops import side_lengths
from dafnet.imaging.geometry import enclose
from dafnet.layout.boxes import chains
from dafnet.layout.dewarping import fit_dewarping
from dafnet.layout.order import arrange
from dafnet.pipeline.paper import PAPER_TINT, tones_of
from dafnet.recognition.thresholds import Thresholds
from dafnet.recognition.words import RecognizedRegion

Row = Sequence[Detection]
# A picture is a crop if one row takes this share of it, and the others together far less.
CROP_COVER = 0.45
# A picture in which nothing was found may still be a crop if it is no higher than this.
CROP_HEIGHT = 160
# A row of this many words is running text, and a page has most of its words in such rows.
RUNNING_WORDS = 3
PAGE_WORDS = 12
# With this score from the binarizer, a place on a page is taken for text without a second opinion.
CLEAR_SCORE = 0.9
# What the three networks together must say for a place to hold text, unless the reader says.
MIN_EVIDENCE = Thresholds.least_evidence
# A place that is not read needs at least this confidence in its script.
CLEAR_SCRIPT = 0.7
# The words of a page are of one size: most lie within this factor of their median.
PAGE_SIZE_SPREAD = 1.4
# Words on paper are at least so many, and their sizes may differ by this factor.
SLIP_WORDS, SLIP_SIZE_SPREAD = 8, 1.6
# They are a page if there are so many, or if so many rows have a gap of so many word heights...
NOTE_WORDS, PAGE_ROWS, TABLE_GAP = 24, 3, 1.5
# ...and at most this share of the space that they take is in strong colour.
COLOURED_SHARE = 0.08
# Under the words of one sheet, each channel's share of the light varies by less than this.
PAPER_HUE = 0.05
_MAX_IN_CROP = 60


def is_running_text(row: Row) -> bool:
    return len(row) >= RUNNING_WORDS


def mode_of(image: np.ndarray, words: Sequence[Detection]) -> str:
    """`word`, `line`, `page` or `scene`."""
    on_paper = _is_on_paper(image, words)
    if on_paper and len(words) > _MAX_IN_CROP:
        return "page"
    rows = [[words[n] for n in row] for row in arrange([word.quad for word in words])]
    height, width = image.shape[:2]
    if not rows:
        return "word" if height <= CROP_HEIGHT else "scene"
    boxes = [
        np.clip(enclose([word.quad for word in row]), 0, (width, height)).astype(np.float32)
        for row in rows
    ]
    areas = [cv2.contourArea(box) for box in boxes]
    main = int(np.argmax(areas))
    # A crop may hold the edges of its neighbours, but no other word that stands whole in it.
    others = [box for number, box in enumerate(boxes) if number != main]
    cut_off = all(box[:, 1].min() == 0 or box[:, 1].max() == height for box in others)
    alone = sum(areas) < 1.5 * areas[main] and (cut_off or height <= CROP_HEIGHT)
    high = side_lengths(boxes[main])[1] > 0.55 * height
    if alone and (areas[main] > CROP_COVER * width * height or (high and height <= CROP_HEIGHT)):
        return "line" if is_running_text(rows[main]) else "word"
    return "page" if (on_paper and _is_slip(image, words)) or _is_page(image, rows) else "scene"


def _is_slip(image: np.ndarray, words: Sequence[Detection]) -> bool:
    """Whether a few words on paper are a note, a receipt or a form, and not a sign or a banner."""
    quads = np.array([word.quad for word in words])
    (left, top), (right, bottom) = quads.min((0, 1)).clip(0).astype(int), quads.max((0, 1))
    step = 1 + int(max(right - left, bottom - top)) // 128
    pixels = image[top : int(bottom) : step, left : int(right) : step]
    if not pixels.size or (np.ptp(pixels, axis=2) > PAPER_TINT).mean() > COLOURED_SHARE:
        return False
    boxes, levels = fit_dewarping(quads).boxes(quads)
    gaps = (boxes[row[1:], 0] - boxes[row[:-1], 2] for row in chains(boxes, np.inf, levels))
    return len(words) >= NOTE_WORDS or sum((each > TABLE_GAP).any() for each in gaps) >= PAGE_ROWS


def _is_on_paper(image: np.ndarray, words: Sequence[Detection]) -> bool:
    """Dark words of about one size on one light ground, as in a form, a table or a letter."""
    if len(words) < SLIP_WORDS:
        return False
    # The more words there are, the more of them may be in headings or on shading.
    least = np.interp(len(words), (SLIP_WORDS, 2 * SLIP_WORDS, _MAX_IN_CROP), (0.85, 0.74, 0.6))
    words = words[:: 1 + len(words) // (2 * _MAX_IN_CROP)]
    widths, heights = np.array([side_lengths(word.quad) for word in words]).clip(1).T
    # A lone digit's box says little about the size of its type.
    long = widths > 1.2 * heights
    sizes = np.log(heights[long] if long.sum() >= PAGE_ROWS else heights)
    even = np.abs(sizes - np.median(sizes)) < np.log(SLIP_SIZE_SPREAD)
    tones = tones_of(image, words)
    hues = tones.grounds / np.maximum(tones.grounds.mean(1, keepdims=True), 1)
    same = np.abs(hues - np.median(hues, 0)).max(1) < PAPER_HUE
    return min(even.mean(), (same & tones.on_paper).mean()) > least


def _is_page(image: np.ndarray, rows: Sequence[Row]) -> bool:
    sizes = np.array([word.size for row in rows for word in row])
    running = sum(len(row) for row in rows if len(row) > RUNNING_WORDS)
    even = np.abs(np.log(sizes / np.median(sizes))) < np.log(PAGE_SIZE_SPREAD)
    step = 1 + min(image.shape[:2]) // 64
    tint = np.ptp(np.ascontiguousarray(image[::step, ::step]).reshape(-1, 3).mean(0))
    return running >= max(PAGE_WORDS, 0.7 * len(sizes)) and even.mean() > 0.75 and tint < PAPER_TINT


def is_text(word: RecognizedRegion, score: float) -> bool:
    """Whether a place holds text, by the binarizer's `score`, the classifier and the reader."""
    letters = sum(character.isalnum() for character in word.reading.text)
    if not word.reading.scripts:
        return False
    if letters >= 3 and word.reading.confidence > 0.8:
        return True
    return score + word.evidence > 0


def is_pattern(word: RecognizedRegion) -> bool:
    """Rows of windows pass for Korean or Chinese, but the networks seldom agree on which."""
    return not word.reading.text and word.script_confidence < CLEAR_SCRIPT


def is_plainly_unread(word: RecognizedRegion, read: Container[str]) -> bool:
    """A crop that the classifier is sure of, in a script that is not `read`, needs no reading."""
    clear = word.script_confidence >= CLEAR_SCRIPT and word.not_text < 0.05
    return clear and word.script not in read

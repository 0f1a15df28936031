"""The tones of words on paper, and the words that are only show-through or a watermark."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import cv2
import numpy as np

from dafnet.detection.multiscale import Detection
from dafnet.imaging.crops import grow, side_lengths, straighten
from dafnet.recognition.models import RecognitionModel

# Paper is at least this light, and no colour channel departs further than this from the others.
DARKEST_PAPER, PAPER_TINT = 110, 70
# A word is faint below this share of the contrast of the darkest words, or below this contrast.
FAINT_SHARE, FAINT = 0.5, 0.22
# Up to so many faint words are read plainly and mirrored, to tell which side they are printed on.
VOTERS, MIN_VOTERS = 10, 3
# Faint words that read no better than this either way are show-through that the paper has blurred.
MIN_LEGIBILITY = 0.35
# Among show-through, a faint word that reads this well, and only one way, is print.
FRONT_LEGIBILITY = 0.85
# A watermark is this much larger than the usual word, and has less than this share of its contrast.
WATERMARK_SIZE, WATERMARK_SHARE = 2.5, 0.25
# So is a pale headline. But that slants by under so many degrees and has no text on it. It has text
# below it, within so many of its heights, or else is a long word outside the page's middle third.
MAX_HEADLINE_SLANT, HEADLINE_REACH = 10, 1.5
_SAMPLES = np.stack(np.meshgrid(np.linspace(0.04, 0.96, 24), np.linspace(0.03, 0.97, 9)), -1)


@dataclass(frozen=True)
class Tones:
    """(words, 3) RGB of each word's background, and (words,) its ink's relative darkness."""

    grounds: np.ndarray
    contrasts: np.ndarray

    @property
    def on_paper(self) -> np.ndarray:
        light = self.grounds.mean(1) > DARKEST_PAPER
        return light & (np.ptp(self.grounds, axis=1) < PAPER_TINT) & (self.contrasts > 0)


def tones_of(image: np.ndarray, words: Sequence[Detection]) -> Tones:
    """The contrast of light text is negative."""
    quads = np.array([word.quad for word in words], np.float32).reshape(-1, 4, 2)
    sides = quads[:, [1, 3]] - quads[:, :1]
    points = (quads[:, :1] + _SAMPLES.reshape(-1, 2).astype(np.float32) @ sides).astype(np.int32)
    xs, ys = (points[..., n].clip(0, image.shape[1 - n] - 1) for n in (0, 1))
    pixels = image.reshape(-1, 3).take(ys * image.shape[1] + xs, 0)
    greys = pixels[..., 0].astype(np.int16) + pixels[..., 1] + pixels[..., 2]
    order = greys.argsort(1, kind="stable")
    ranks = order[:, [int(share * xs.shape[1]) for share in (0.03, 0.5, 0.75, 0.97)]]
    dark, middle, ground, light = np.take_along_axis(greys, ranks, 1).T.astype(float)
    contrasts = np.where(middle - dark >= 0.6 * (light - middle), ground - dark, middle - light)
    grounds = pixels[np.arange(len(quads)), ranks[:, 2]].astype(float)
    return Tones(grounds, contrasts / np.maximum(ground, 1))


def showing_through(
    reader: RecognitionModel, image: np.ndarray, words: Sequence[Detection], tones: Tones
) -> np.ndarray:
    """For each word, whether it is on the back of the sheet: faint, and mirrored or illegible."""
    none = np.zeros(len(words), bool)
    if len(words) < MIN_VOTERS or tones.on_paper.mean() < 0.7:
        return none
    darkest = float(np.sort(tones.contrasts)[-MIN_VOTERS])
    faint = tones.on_paper & (tones.contrasts < max(FAINT, FAINT_SHARE * darkest))
    shapes = np.array([side_lengths(word.quad) for word in words])
    long = np.flatnonzero(faint & (shapes[:, 0] > 1.5 * shapes[:, 1]))
    if len(long) < MIN_VOTERS:
        return none
    crops = [straighten(image, words[n].quad) for n in long[:: -(-len(long) // VOTERS)].tolist()]
    straight = _legibility(reader, crops).mean()
    mirrored = _legibility(reader, [cv2.flip(crop, 1) for crop in crops]).mean()
    backed = darkest > FAINT / FAINT_SHARE or darkest < FAINT / 2
    if straight >= mirrored and (straight > MIN_LEGIBILITY or not backed):
        return none
    crops = [straighten(image, words[n].quad) for n in long.tolist()]
    scores = _legibility(reader, crops)
    legible = scores > FRONT_LEGIBILITY
    others = _legibility(reader, [cv2.flip(crop, 1) for crop in compress(crops, legible)])
    faint[long[legible][scores[legible] > others + 1 - FRONT_LEGIBILITY]] = False
    return faint


def watermarks(words: Sequence[Detection], tones: Tones, page_height: int) -> np.ndarray:
    """For each word, whether it is far larger and fainter than the page's text, and no headline."""
    found = np.zeros(len(words), bool)
    if len(words) < MIN_VOTERS:
        return found
    sizes = np.array([word.size for word in words])
    large = sizes > WATERMARK_SIZE * np.median(sizes)
    faint = np.abs(tones.contrasts) < WATERMARK_SHARE * np.median(tones.contrasts)
    if not (pale := np.flatnonzero(large & faint)).size:
        return found
    quads = np.array([word.quad for word in words])
    middles, angles = quads.mean(1), np.degrees(np.arctan2(*(quads[:, 1] - quads[:, 0]).T[::-1]))
    marked, heading, rows = [], [], []
    for index in pale.tolist():
        along, down = _within(quads[index], middles).T
        levels = down[~large & (abs(along - 0.5) < 0.5)]
        is_slanted = abs(angles[index] - np.median(angles)) > MAX_HEADLINE_SLANT
        marked.append(is_slanted or (abs(levels - 0.5) < 0.35).any())
        width, height = side_lengths(quads[index])
        is_outer = abs(middles[index, 1] - page_height / 2) > page_height / 6 + height / 2
        has_text_below = ((levels > 0.5) & (levels < 1 + HEADLINE_REACH)).any()
        heading.append(has_text_below or (is_outer and width > 1.5 * height))
        rows.append(abs(down[pale] - 0.5) < 0.5)
    # The words of a row are judged together.
    found[pale] = np.matmul(rows, marked) | ~np.matmul(rows, heading)
    return found


def _within(quad: np.ndarray, points: np.ndarray) -> np.ndarray:
    """(n, 2) points as shares of a word's length and height, from its top left corner."""
    sides = quad[[1, 3]] - quad[0]
    return (points - quad[0]) @ sides.T / np.square(sides).sum(1)


def _legibility(reader: RecognitionModel, crops: Sequence[np.ndarray]) -> np.ndarray:
    """The confidence of each crop's reading, for each letter; 0 for fewer than three letters."""
    readings = map(reader.decoder.decode, reader(crops))
    return np.array(
        [r.confidence ** len(r.text) ** -0.5 if len(r.text) > 2 else 0 for r in readings]
    )


def without_show_through(
    mask: np.ndarray, image: np.ndarray, words: Sequence[Detection], tones: Tones, back: np.ndarray
) -> np.ndarray:
    """The mask with only the ink that is darker than the `back` words, or is in a faint word."""
    if back.all():
        return np.full_like(mask, 255)
    limit = (np.quantile(tones.contrasts[back], 0.9) + np.median(tones.contrasts[~back])) / 2
    grey = cv2.cvtColor(image, cv2.COLOR_RGB2GRAY)
    side = round(float(np.median([word.size for word in words])) / 2) | 1
    paper = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))
    dark = cv2.compare(grey, cv2.convertScaleAbs(paper, alpha=1 - limit), cv2.CMP_LT)
    # The rims of strokes are lighter than their cores, and broad strokes look like paper here.
    dark = cv2.dilate(dark, np.ones((5, 5), np.uint8))
    usual = np.median([word.size for word in words])
    for word, contrast in compress(zip(words, tones.contrasts, strict=True), ~back):
        if contrast < 1.2 * limit or word.size > 2 * usual:
            cv2.fillConvexPoly(dark, grow(word.quad, 2, 2).round().astype(np.int32), (255,))
    return cv2.bitwise_or(mask, cv2.bitwise_not(dark))

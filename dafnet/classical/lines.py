"""Line segmentation where no blank row separates the lines, and where they are tilted."""

import math
from itertools import pairwise

import cv2
import numpy as np

from dafnet.classical.components import Blob, united
from dafnet.classical.skew import skew_by_profile

# More than a tenth of the ink lies in stems.
STEM_PERCENTILE = 90
# In heights of a stem: the width of a strip, the blur of its profile, and the shortest stem.
STRIP_WIDTH, BLUR, MIN_STEM = 10, 0.1, 0.4
# In the same unit: two lines' peaks lie this far apart, and one line's drift less in a strip.
MIN_PITCH, MAX_DRIFT = 0.9, 0.7
# A minimum separates two peaks if it is under this share of the lower.
VALLEY_SHARE = 0.9
# A component with this share of its ink in one line is not cut, so a hook stays with its word.
OWN_SHARE = 0.8
# The tilt of a line is not measured if it is shorter than this many times its height.
MIN_LENGTH = 6


def word_height(ink: np.ndarray) -> float:
    """The median height of the components, each weighed by its width; 0 without any."""
    stats: np.ndarray = cv2.connectedComponentsWithStats(ink)[2][1:]
    heights = np.repeat(stats[:, cv2.CC_STAT_HEIGHT], stats[:, cv2.CC_STAT_WIDTH])
    return float(np.median(heights)) if heights.size else 0.0


def stem_height(ink: np.ndarray) -> float:
    """The length of the vertical strokes, which is about the height of the middle zone.

    Unlike the height of a word, it holds where type is broken and where lines are joined.
    """
    changes = np.flatnonzero(np.diff(np.pad(ink.T, ((0, 0), (1, 1))).ravel()))
    lengths = changes[1::2] - changes[::2]
    return float(np.percentile(lengths.repeat(lengths), STEM_PERCENTILE)) if lengths.size else 0.0


def split_band(band: Blob, height: float) -> list[Blob]:
    """The lines of a band from the top, split at the minima of its row profile.

    The profile is taken in vertical strips, as over the whole width a short line is only a shoulder
    of its neighbour's peak, and a tilted one fills the minimum. `height` is that of a stem.
    """
    owners, count = _owners(band.ink, height)
    if count < 2:
        return [band]
    parts: list[list[Blob]] = [[] for _ in range(count)]
    for blob in Blob(band.ink, 0, 0).components():
        own = owners[blob.window]
        shares = np.bincount(own[blob.ink > 0]) / blob.area
        if shares.max() >= OWN_SHARE:
            parts[shares.argmax()].append(blob)
            continue
        for line in np.flatnonzero(shares):
            parts[line].append(Blob(blob.ink & (own == line), blob.left, blob.top).trimmed())
    lines = [united(blobs) for blobs in parts if blobs]
    lines.sort(key=lambda line: line.top + cv2.moments(line.ink)["m01"] / line.area)
    return [Blob(line.ink, band.left + line.left, band.top + line.top) for line in lines]


def _owners(ink: np.ndarray, height: float) -> tuple[np.ndarray, int]:
    """For each pixel the index of its line, and how many lines there are."""
    owners = np.zeros(ink.shape, np.int32)
    # The row of each line's middle in the last strip that held it.
    tracks: list[float] = []
    # All the ink would give a line two peaks, at the matra and at the letters' feet.
    kernel = np.ones((round(MIN_STEM * height) | 1, 1), np.uint8)
    stems = cv2.morphologyEx(ink, cv2.MORPH_OPEN, kernel, borderValue=(0,))
    half = max(1, round(STRIP_WIDTH * height / 2))
    for left in range(0, ink.shape[1], half):
        # Strips overlap by half, and each decides for its middle. The last is as wide as the rest.
        start = max(0, min(left - half // 2, ink.shape[1] - 2 * half))
        strip = slice(start, start + 2 * half)
        peaks = _peaks(_profile(stems[:, strip], BLUR * height), MIN_PITCH * height)
        profile = _profile(ink[:, strip], BLUR * height)
        minima = [_minimum(profile, *pair, height) for pair in pairwise(peaks)]
        for middle, (top, bottom) in zip(peaks, pairwise([0, *minima, len(ink)]), strict=False):
            drifts = [abs(middle - row) for row in tracks]
            if min(drifts, default=math.inf) > MAX_DRIFT * height:
                tracks.append(middle)
                drifts.append(0)
            line = drifts.index(min(drifts))
            tracks[line] = middle
            owners[top:bottom, left : left + half] = line
    return owners, len(tracks)


def _profile(ink: np.ndarray, blur: float) -> np.ndarray:
    # A column, as OpenCV 5 would take a flat array for a row and blur nothing.
    counts = ink.sum(1, dtype=np.float32, keepdims=True)
    return cv2.GaussianBlur(counts, (1, 0), 0, sigmaY=blur, borderType=cv2.BORDER_CONSTANT).ravel()


def _minimum(profile: np.ndarray, upper: int, lower: int, height: float) -> int:
    """The emptiest row between the letters of two lines, given by their middles."""
    inset = min(round(height / 2), (lower - upper - 1) // 2)
    return upper + inset + int(profile[upper + inset : lower - inset].argmin())


def _peaks(profile: np.ndarray, min_distance: float) -> list[int]:
    """The rows of the maxima that a deep enough minimum separates from their higher neighbours."""
    padded = np.pad(profile, 1)
    peaks: list[int] = []
    for row in np.flatnonzero((profile > padded[:-2]) & (profile >= padded[2:])).tolist():
        last = peaks[-1] if peaks else None
        if last is None or (
            row - last >= min_distance
            and profile[last:row].min() < VALLEY_SHARE * min(profile[last], profile[row])
        ):
            peaks.append(row)
        elif profile[row] > profile[last]:
            peaks[-1] = row
    return peaks


def tilt_of(line: Blob) -> float:
    """Rows by which a line falls in a column."""
    if line.width < MIN_LENGTH * line.height:
        return 0.0
    return math.tan(math.radians(skew_by_profile(line.ink)))


def sheared(blob: Blob, slope: float) -> Blob:
    """Each column moved down by whole rows, so that the opposite slope undoes it exactly."""
    drops = np.rint(slope * np.arange(blob.left, blob.right)).astype(int)
    if not drops.any():
        return blob
    min_drop = int(drops.min())
    ink = np.zeros((blob.height + drops.max() - min_drop, blob.width), np.uint8)
    ys, xs = np.nonzero(blob.ink)
    ink[ys + drops[xs] - min_drop, xs] = 1
    return Blob(ink, blob.left, blob.top + min_drop).trimmed()

"""Connected components, runs and thinning."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np

from dafnet.imaging.geometry import Box, enclosing

# Bit n of a pixel's code is its nth neighbour, clockwise from the one above.
_NEIGHBOUR_BITS = np.array([[128, 1, 2], [64, 0, 4], [32, 16, 8]], np.float32)
# Each round takes a pixel off both sides. What is thicker than this is no stroke of a letter.
_MAX_THINNING_ROUNDS = 24


@dataclass(frozen=True, eq=False)
class Blob:
    """(H, W) uint8 ink, with the position of its top left corner in the picture."""

    ink: np.ndarray
    left: int
    top: int

    @property
    def width(self) -> int:
        return self.ink.shape[1]

    @property
    def height(self) -> int:
        return self.ink.shape[0]

    @property
    def right(self) -> int:
        return self.left + self.width

    @property
    def bottom(self) -> int:
        return self.top + self.height

    @property
    def box(self) -> Box:
        return self.left, self.top, self.right, self.bottom

    @property
    def area(self) -> int:
        return int(np.count_nonzero(self.ink))

    @property
    def window(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom), slice(self.left, self.right)

    def rows(self, top: int, bottom: int) -> "Blob":
        """The part between two rows of the picture."""
        start, stop = max(0, top - self.top), max(0, bottom - self.top)
        return Blob(self.ink[start:stop], self.left, self.top + start)

    def columns(self, left: int, right: int) -> "Blob":
        """The part between two columns of the picture."""
        start, stop = max(0, left - self.left), max(0, right - self.left)
        return Blob(self.ink[:, start:stop], self.left + start, self.top)

    def trimmed(self) -> "Blob":
        x, y, width, height = cv2.boundingRect(self.ink) if self.ink.size else (0, 0, 0, 0)
        return Blob(self.ink[y : y + height, x : x + width], self.left + x, self.top + y)

    def framed(self, side: float) -> np.ndarray:
        """The ink with a margin that makes it at least `side` each way, so a speck stays small."""
        down, across = (max(0, round(side) - size) // 2 for size in self.ink.shape)
        return cv2.copyMakeBorder(self.ink, down, down, across, across, cv2.BORDER_CONSTANT)

    def components(self, min_area: float = 1, connectivity: int = 8) -> list["Blob"]:
        if not self.ink.size:
            return []
        _, labels, stats, _ = cv2.connectedComponentsWithStats(self.ink, connectivity=connectivity)
        found = []
        for label in np.flatnonzero(stats[1:, cv2.CC_STAT_AREA] >= min_area) + 1:
            x, y, width, height, _ = stats[label].tolist()
            ink = labels[y : y + height, x : x + width] == label
            found.append(Blob(ink.view(np.uint8), self.left + x, self.top + y))
        return found


def components(ink: np.ndarray, min_area: float = 1, connectivity: int = 8) -> list[Blob]:
    return Blob(ink, 0, 0).components(min_area, connectivity)


def united(blobs: Sequence[Blob]) -> Blob:
    if len(blobs) == 1:
        return blobs[0]
    left, top, right, bottom = enclosing([blob.box for blob in blobs])
    moved = [Blob(blob.ink, blob.left - left, blob.top - top) for blob in blobs]
    return Blob(painted(moved, (bottom - top, right - left)), left, top)


def painted(blobs: Sequence[Blob], shape: tuple[int, ...]) -> np.ndarray:
    ink = np.zeros(shape, np.uint8)
    for blob in blobs:
        ink[blob.window] |= blob.ink
    return ink


def stacks(blobs: Sequence[Blob], min_overlap: float = 0.6) -> list[Blob]:
    """Blobs from left to right, each united with those over or under it, such as the dot of র."""
    groups: list[list[Blob]] = []
    for blob in sorted(blobs, key=lambda blob: -blob.width):
        shared = [min(blob.right, g[0].right) - max(blob.left, g[0].left) for g in groups]
        if shared and max(shared) >= min_overlap * blob.width:
            groups[shared.index(max(shared))].append(blob)
        else:
            groups.append([blob])
    return sorted(map(united, groups), key=lambda blob: blob.left + blob.right)


def runs(flags: np.ndarray, min_gap: float = 1) -> list[tuple[int, int]]:
    """Start and stop of each stretch of true values. A shorter gap does not end a stretch."""
    at = np.flatnonzero(flags)
    if not at.size:
        return []
    last = np.flatnonzero(np.diff(at) > min_gap)
    starts, stops = [at[0], *at[last + 1]], [*at[last], at[-1]]
    return [(int(start), int(stop) + 1) for start, stop in zip(starts, stops, strict=True)]


def run_lengths(ink: np.ndarray) -> np.ndarray:
    """For each pixel of ink, the length of the horizontal run that it lies in; elsewhere 0."""
    padded = np.zeros((ink.shape[0], ink.shape[1] + 1), np.uint8)
    padded[:, :-1] = ink
    flat = padded.ravel()
    run = np.cumsum(flat == 0)
    lengths = np.bincount(run, flat).astype(np.int32)
    return (lengths[run] * flat).reshape(padded.shape)[:, :-1]


def outlines(ink: np.ndarray) -> Sequence[np.ndarray]:
    """Every contour, outer or inner, pixel by pixel."""
    return cv2.findContours(ink, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]


@cache
def _survivors(phase: int) -> np.ndarray:
    """For each neighbourhood code, whether the pixel outlasts a phase of Guo and Hall (1989)."""
    n, ne, e, se, s, sw, w, nw = ((np.arange(256) >> bit) & 1 for bit in range(8))
    crossings = (~n & (ne | e)) + (~e & (se | s)) + (~s & (sw | w)) + (~w & (nw | n))
    neighbours = np.minimum(
        (nw | n) + (ne | e) + (se | s) + (sw | w), (n | ne) + (e | se) + (s | sw) + (w | nw)
    )
    shielded = (n | ne | ~se) & e if phase else (s | sw | ~nw) & w
    removed = (crossings == 1) & (neighbours >= 2) & (neighbours <= 3) & (shielded == 0)
    return (~removed).view(np.uint8)


def thin(ink: np.ndarray) -> np.ndarray:
    """Strokes reduced to lines one pixel wide, without breaking any."""
    for _ in range(_MAX_THINNING_ROUNDS):
        before = cv2.countNonZero(ink)
        for phase in (0, 1):
            codes = cv2.filter2D(ink, -1, _NEIGHBOUR_BITS, borderType=cv2.BORDER_CONSTANT)
            ink = ink & cv2.LUT(codes, _survivors(phase))
        if cv2.countNonZero(ink) == before:
            break
    return ink

"""`swt`: the stroke width transform (Epshtein, Ofek and Wexler, 2010)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.classical.components import Blob, components
from dafnet.classical.masks.candidates import may_be_letter, min_candidate_area

# Strokes up to this many pixels wide are sought in any picture, as those of a crop are wide.
_ALWAYS_SOUGHT = 24
_SQUARE = np.ones((3, 3), np.uint8)


@dataclass(frozen=True)
class Swt:
    """Finds dark letters in uint8 grey.

    Attributes:
        edge_levels: Canny's two thresholds.
        widest: The widest stroke, as a share of the picture's shorter side.
        most_turn: Degrees by which the two sides of a stroke may be out of parallel.
        most_ratio: Between the widths at two neighbouring pixels of one letter.
        most_spread: The standard deviation of a letter's widths over their mean.
        most_height: A letter's shorter side, in its median widths.
    """

    edge_levels: tuple[int, int] = (40, 90)
    widest: float = 0.08
    most_turn: float = 60
    most_ratio: float = 3
    most_spread: float = 0.9
    most_height: float = 40

    def __call__(self, grey: np.ndarray) -> Iterator[Blob]:
        widths = self.transform(grey)
        narrowest = cv2.erode(np.where(widths > 0, widths, widths.max()), _SQUARE)
        strokes = ((widths > 0) & (widths <= self.most_ratio * narrowest)).view(np.uint8)
        # Rays fan out in bends and leave pinholes between them.
        for blob in components(
            cv2.morphologyEx(strokes, cv2.MORPH_CLOSE, _SQUARE), min_candidate_area(grey)
        ):
            own = widths[blob.window][(blob.ink & strokes[blob.window]) > 0]
            if (
                own.size
                and own.std() <= self.most_spread * own.mean()
                and min(blob.ink.shape) <= self.most_height * np.median(own)
                and may_be_letter(blob, grey)
            ):
                yield blob

    def transform(self, grey: np.ndarray) -> np.ndarray:
        """Float32: the width in pixels of the dark stroke that each pixel lies in, or 0."""
        widths = np.full(grey.size, np.inf, np.float32)
        rays, lightest = list(self._rays(grey)), cv2.dilate(grey, _SQUARE, iterations=2).ravel()
        dark = np.zeros(grey.size, bool)
        for pixels in rays:
            widths[pixels] = np.minimum(widths[pixels], pixels.shape[1])
            # A ray ends on the edge, which may be a background pixel, or leaks through a gap.
            levels = grey.ravel()[pixels].astype(np.int16)
            background = lightest[pixels[:, [0, -1]]].min(1, keepdims=True).astype(np.int16)
            dark[pixels[levels <= (levels.min(1, keepdims=True) + 2 * background) / 3]] = True
        # In a corner both rays run along a stroke, so none may exceed the median on its way.
        for pixels, median in [(p, np.median(widths[p], axis=1)) for p in rays]:
            np.minimum.at(widths, pixels.ravel(), median.repeat(pixels.shape[1]))
        return np.where(dark, widths, 0).reshape(grey.shape)

    def _rays(self, grey: np.ndarray) -> Iterator[np.ndarray]:
        """For each length, the flat indices (rays, length) from an edge to one that faces it."""
        smooth = cv2.GaussianBlur(grey, (3, 3), 0)
        dx, dy = (cv2.Sobel(smooth, cv2.CV_16S, x, 1 - x) for x in (1, 0))
        edges: np.ndarray = cv2.Canny(dx, dy, *self.edge_levels, L2gradient=True)
        # A ray would slip between two pixels that meet at their corners.
        corners = (edges[:-1, :-1] & edges[1:, 1:]) | (edges[1:, :-1] & edges[:-1, 1:])
        walls = (edges | np.pad(corners, (0, 1)) | np.pad(corners, ((0, 1), (1, 0)))).ravel() > 0
        height, width = grey.shape
        # Points and directions are complex numbers, x + iy.
        downhill = -(dx + np.complex64(1j) * dy).ravel()
        downhill /= np.maximum(np.abs(downhill), 1)
        ys, xs = np.nonzero(edges)
        starts, directions = (xs + 1j * ys).astype(np.complex64), downhill[ys * width + xs]
        facing = -math.cos(math.radians(self.most_turn))

        def index(points: np.ndarray) -> np.ndarray:
            return np.rint(points.imag).astype(np.int32) * width + np.rint(points.real).astype(
                np.int32
            )

        for step in range(1, max(_ALWAYS_SOUGHT, round(self.widest * min(height, width))) + 1):
            at = starts + step * directions
            inside = (
                (at.real >= 0) & (at.real <= width - 1) & (at.imag >= 0) & (at.imag <= height - 1)
            )
            starts, directions, ends = starts[inside], directions[inside], index(at[inside])
            agreement = (directions * downhill[ends].conj()).real
            # The first steps may still be on the edge that the ray left.
            stopped = walls[ends] & ((step > 2) | (agreement < 0))
            if (found := stopped & (agreement <= facing)).any():
                offsets = np.arange(step + 1, dtype=np.float32) * directions[found, None]
                yield index(starts[found, None] + offsets)
            starts, directions = starts[~stopped], directions[~stopped]

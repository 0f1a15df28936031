"""Perspective correction from two lines that should be horizontal (the headline paper's §II)."""

from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.classical.components import runs
from dafnet.imaging.pictures import show, warp_whole
from dafnet.method import Request

DOMINANT_LINES = 4
MAX_TILT = np.radians(25)
# Shares of the picture's width and height.
MIN_LENGTH = 0.25
MIN_DISTANCE = 0.08
# Lines that draw together faster than this across the picture are not two edges of one sign.
MAX_CONVERGENCE = 2.5
_LINE_REACH = 2.5
_CANDIDATES = 200


@dataclass(frozen=True)
class Segment:
    """y = slope × x + offset, between two columns."""

    slope: float
    offset: float
    left: float
    right: float

    def at(self, x: float) -> float:
        return self.slope * x + self.offset


def sobel_edges(grey: np.ndarray) -> np.ndarray:
    """Mostly horizontal edges, where the gradient is strong and at a local maximum."""
    across, down = (np.abs(cv2.Sobel(grey, cv2.CV_32F, x, 1 - x)) for x in (1, 0))
    crest = down >= cv2.dilate(down, np.ones((3, 1), np.uint8))
    strong = down**2 > 2 * float((across**2 + down**2).mean())
    return (crest & strong & (down > across)).view(np.uint8)


def dominant_lines(edges: np.ndarray) -> list[Segment]:
    """The nearly horizontal Hough lines with the most votes, each fitted to its own edge points."""
    min_length = max(8, round(MIN_LENGTH * edges.shape[1]))
    angles = {"min_theta": np.pi / 2 - MAX_TILT, "max_theta": np.pi / 2 + MAX_TILT}
    found = cv2.HoughLines(edges, 1, np.pi / 720, min_length // 2, **angles)
    ys, xs = np.nonzero(edges)
    lines = []
    for rho, theta in [] if found is None else found.reshape(-1, 2)[:_CANDIDATES]:
        distance = np.abs(xs * np.cos(theta) + ys * np.sin(theta) - rho)
        near = distance <= _LINE_REACH / 2
        columns = np.bincount(xs[near], minlength=1)
        if np.count_nonzero(columns) < min_length:
            continue
        left, right = max(runs(columns, min_length / 4), key=lambda run: run[1] - run[0])
        if right - left < min_length:
            continue
        slope, offset = np.polyfit(xs[near] + 0.5, ys[near] + 0.5, 1)
        lines.append(Segment(slope, offset, left, right))
        if len(lines) == DOMINANT_LINES:
            break
        # The two sides of a frame's bar, or one line at two angles, must not count twice.
        apart = distance > 4 * _LINE_REACH
        xs, ys = xs[apart], ys[apart]
    return lines


def dewarping(lines: list[Segment], shape: tuple[int, ...]) -> np.ndarray:
    """The homography that makes the top-most and bottom-most lines two sides of a rectangle."""
    height, width = shape
    if len(lines) < 2:
        return np.eye(3)
    upper, *_, lower = sorted(lines, key=lambda line: line.at(width / 2))
    narrow, wide = sorted(lower.at(x) - upper.at(x) for x in (0, width))
    if narrow < max(1, MIN_DISTANCE * height) or wide > MAX_CONVERGENCE * narrow:
        return np.eye(3)
    longer = max(upper, lower, key=lambda line: line.right - line.left)
    ends = longer.left, longer.right
    higher_end = max(ends, key=lambda x: lower.at(x) - upper.at(x))
    source = [(x, line.at(x)) for line in (upper, lower) for x in ends]
    target = [(x, line.at(higher_end)) for line in (upper, lower) for x in ends]
    return cv2.getPerspectiveTransform(np.array(source, np.float32), np.array(target, np.float32))


def correct_perspective(grey: np.ndarray, request: Request) -> tuple[np.ndarray, np.ndarray]:
    """The corrected picture, and the homography onto it."""
    edges = sobel_edges(grey)
    show(request, "edges", edges)
    lines = dominant_lines(edges)
    if request.on_stage:
        picture = cv2.cvtColor(grey, cv2.COLOR_GRAY2RGB)
        for line in lines:
            start, end = ((round(x), round(line.at(x))) for x in (line.left, line.right))
            cv2.line(picture, start, end, (255, 0, 0), 2)
        show(request, "hough-lines", picture)
    return warp_whole(grey, dewarping(lines, grey.shape))

"""Geometric and morphological augmentation of ink."""

import cv2
import numpy as np

from dafnet.synthesis.rng import Rng


def smooth_field(shape: tuple[int, ...], cell: float, rng: Rng, spread: float = 1) -> np.ndarray:
    """`(height, width)` float32 noise of deviation about `spread`, smooth over `cell` pixels."""
    height, width = shape[:2]
    coarse = rng.field(int(height / cell) + 2, int(width / cell) + 2)
    return cv2.resize(coarse * spread, (width, height), interpolation=cv2.INTER_LINEAR)


def reweight(ink: np.ndarray, rng: Rng) -> np.ndarray:
    """Bolder or lighter strokes, sometimes in one direction only, as a broad pen makes them."""
    size = rng.choice(((2, 2), (2, 2), (3, 3), (3, 1), (1, 3), (2, 1), (4, 2)))
    kernel = np.ones(size[::-1], np.uint8)
    if rng.happens(0.7):
        return cv2.dilate(ink, kernel)
    thinner = cv2.erode(ink, kernel[:2, :2])
    return thinner if cv2.sumElems(thinner)[0] > 0.62 * cv2.sumElems(ink)[0] else ink


def wobble(
    ink: np.ndarray, rng: Rng, arch: float = 0, swell: float = 0, border: int = cv2.BORDER_CONSTANT
) -> np.ndarray:
    """Elastic distortion, so that one font gives many letter shapes.

    `arch` lifts a word's middle, and `swell` changes the share of its height that the bodies of
    its letters take. Both are in pixels.
    """
    height, width = ink.shape[:2]
    cell, amplitude = rng.uniform(9, 24), rng.uniform(0.04, 0.1)
    xs, ys = np.arange(width, dtype=np.float32), np.arange(height, dtype=np.float32)[:, None]
    if swell:
        ys += swell * np.sin(ys / rng.uniform(7, 10) + rng.uniform(0, 2 * np.pi))
    map_x = smooth_field(ink.shape, cell, rng, amplitude * cell)
    map_y = smooth_field(ink.shape, cell, rng, amplitude * cell)
    map_x += xs
    map_y += ys + arch * (0.5 - (2 * xs / width - 1) ** 2) if arch else ys
    return cv2.remap(ink, map_x, map_y, cv2.INTER_LINEAR, borderMode=border)


def bend(ink: np.ndarray, box: tuple[int, int, int, int], angle: float) -> np.ndarray:
    """Lay what is in `box` along an arc of `angle` radians, which bulges upwards if positive."""
    left, top, right, bottom = box
    half = (bottom - top) / 2 + 3
    radius = np.copysign(max((right - left) / abs(angle), 2.5 * half), angle)
    turn = (right - left) / 2 / abs(radius)
    half_width = int((abs(radius) + half) * np.sin(min(turn, np.pi / 2))) + 24
    sag = int(abs(radius) * (1 - np.cos(turn)))
    xs = np.arange(-half_width, half_width, dtype=np.float32)
    ys = np.arange(-half - 24, sag + half + 24, dtype=np.float32)[:, None]
    if angle < 0:
        ys = -ys[::-1]
    # From the circle's centre towards the middle of the word.
    out = np.sign(radius) * (radius - ys)
    map_x = np.arctan2(xs, out) * abs(radius) + (left + right) / 2
    map_y = radius - np.sign(radius) * np.hypot(xs, out) + (top + bottom) / 2
    return cv2.remap(ink, map_x.astype(np.float32), map_y.astype(np.float32), cv2.INTER_LINEAR)


def wear(ink: np.ndarray, rng: Rng) -> np.ndarray:
    """Letterpress and thresholded scans: ragged edges, filled counters and broken hairlines."""
    soft = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.5, 1.3))
    pressure = smooth_field(ink.shape, rng.uniform(1.2, 3.5), rng, rng.uniform(0.04, 0.25))
    pressure += smooth_field(ink.shape, 20, rng, rng.uniform(0, 0.2))
    pressure *= soft
    threshold, gain = rng.uniform(0.16, 0.68) * cv2.minMaxLoc(soft)[1], rng.uniform(3, 10)
    worn = cv2.addWeighted(soft, gain, pressure, gain, 128 - gain * threshold, dtype=cv2.CV_8U)
    return worn * (soft > 4)


def fade(ink: np.ndarray, rng: Rng) -> np.ndarray:
    """Erase parts of strokes, like under-inked type or peeled paint."""
    lost = smooth_field(ink.shape, rng.uniform(3.5, 9), rng)
    lost += smooth_field((1, ink.shape[1]), 90, rng, 0.45)
    kept = cv2.addWeighted(lost, -900, lost, 0, 900 * rng.uniform(0.8, 1.6), dtype=cv2.CV_8U)
    return cv2.multiply(ink, kept, scale=1 / 255)


def shave(ink: np.ndarray, headline: int, rng: Rng) -> np.ndarray:
    """Erase the ink above row `headline`, like broken type or a cut between touching lines."""
    edge = headline - rng.uniform(1, 6)
    drift = smooth_field((1, ink.shape[1]), rng.log_uniform(25, 250), rng, 2)
    return ink * (np.arange(len(ink))[:, None] > edge + drift)


def flourish(ink: np.ndarray, headline: int, baseline: int, rng: Rng) -> np.ndarray:
    """Lengthen ascenders and descenders and slant the ascenders, as in handwriting."""
    height, width = ink.shape
    above, below = rng.log_uniform(0.9, 2.1), rng.log_uniform(0.9, 1.7)
    rows = np.cumsum([0, headline * above, baseline - headline, (height - baseline) * below])
    ys = np.interp(np.arange(round(rows[-1])), rows, (0, headline, baseline, height))[:, None]
    sweep = np.minimum(ys - headline, 0) * rng.gauss(0.1, 0.3) * above
    padding = round(float(np.abs(sweep).max()))
    xs = np.arange(-padding, width + padding) + sweep
    map_x, map_y = (each.astype(np.float32, order="C") for each in np.broadcast_arrays(xs, ys))
    return cv2.remap(ink, map_x, map_y, cv2.INTER_LINEAR)


def envelope(ink: np.ndarray, box: tuple[int, int, int, int], rng: Rng) -> np.ndarray:
    """Shrink the letters towards one end or in the middle, as logos and steep views do."""
    left, top, right, bottom = box
    along = np.linspace(-1, 1, right - left, dtype=np.float32)
    along = np.pad(along, (left, ink.shape[1] - right), "edge")
    dip = rng.choice((along**2, 1 - along**2, (1 + along) / 2, (1 - along) / 2))
    anchor_y = top + (bottom - top) * rng.choice((0, 0.5, 1))
    ys = np.arange(len(ink), dtype=np.float32)[:, None] - anchor_y
    map_y = anchor_y + ys / (1 - rng.uniform(0.2, 0.5) * dip)
    map_x = np.tile(np.arange(ink.shape[1], dtype=np.float32), (len(ink), 1))
    return cv2.remap(ink, map_x, map_y, cv2.INTER_LINEAR)


def warp(
    ink: np.ndarray, homography: np.ndarray, size: tuple[int, int], scale: float
) -> np.ndarray:
    """Project ink onto a picture of `size` (width, height), enlarging it by about `scale`."""
    if scale < 0.6:
        reduced = cv2.resize(ink, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
        doubling = np.array([[2, 0, 0.5], [0, 2, 0.5], [0, 0, 1]])
        return warp(reduced, homography @ doubling, size, scale * 2)
    warped = cv2.warpPerspective(ink, homography, size)
    if scale > 1.5:
        # Enlarging blurs the edges; steepening the coverage makes them sharp again.
        gain = scale * 0.7
        return cv2.addWeighted(warped, gain, warped, 0, 128 - 128 * gain)
    return warped


def corners(box: tuple[float, float, float, float]) -> np.ndarray:
    """`(4, 2)` float32 pixels, clockwise from the top left."""
    left, top, right, bottom = box
    return np.array([[left, top], [right, top], [right, bottom], [left, bottom]], np.float32)


def project(points: np.ndarray, homography: np.ndarray) -> np.ndarray:
    """Map `(..., 2)` float points through a `(3, 3)` homography."""
    return cv2.perspectiveTransform(points.reshape(-1, 1, 2), homography).reshape(points.shape)

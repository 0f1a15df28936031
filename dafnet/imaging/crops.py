"""Cutting words out and preparing them for a network. Training and inference both use these."""

import math
from bisect import bisect
from itertools import pairwise

import cv2
import numpy as np

# The recognizer's input is stretched this much in width, so that narrow letters get a frame each.
RECOGNIZER_STRETCH = 1.25
# Between these ratios of width to height, a word's stretch gives way to a line's.
_WORD_ASPECT, _LINE_ASPECT = 5, 8
# Few distinct widths let crops share a batch without padding, which would change their results.
RECOGNIZER_WIDTHS = (24, 32, 40, 52, 64, 80, 96, 120, 152, 192, 240, 304, 384, 480, 608)
_WIDTH_BORDERS = [math.sqrt(low * high) for low, high in pairwise(RECOGNIZER_WIDTHS)]
_STD, _MIN_STD = 52, 5
_SMALL_SIDE = 256


def resize(image: np.ndarray, width: int, height: int) -> np.ndarray:
    """Resize without aliasing. Halving is far cheaper than OpenCV's general area filter."""
    while image.shape[0] >= 2 * height and image.shape[1] >= 2 * width:
        rows, columns = image.shape[0] // 2, image.shape[1] // 2
        if min(rows, columns) < 64:
            break
        image = cv2.resize(
            image[: 2 * rows, : 2 * columns], (columns, rows), interpolation=cv2.INTER_AREA
        )
    # The linear filter aliases a little near a half, which only a small crop cannot afford.
    max_ratio = 2 if min(width, height) > _SMALL_SIDE else 1.6
    shrinks = image.shape[0] > max_ratio * height or image.shape[1] > max_ratio * width
    if not shrinks:
        return cv2.resize(image, (width, height))
    if image.shape[0] <= 3 * height and image.shape[1] <= 3 * width:
        image = cv2.resize(image, (2 * width, 2 * height))
    return cv2.resize(image, (width, height), interpolation=cv2.INTER_AREA)


def prepare_crop(crop: np.ndarray, width: int, height: int) -> np.ndarray:
    """(height, width, 3) uint8 RGB, centred on grey and with a standard contrast."""
    crop = resize(crop, width, height)
    means, stds = (each.ravel().tolist() for each in cv2.meanStdDev(crop))
    gain = _STD / max(_MIN_STD, math.hypot(*stds) / math.sqrt(3))
    red, green, blue = (128 - gain * mean for mean in means)
    matrix = [[gain, 0, 0, red], [0, gain, 0, green], [0, 0, gain, blue]]
    return cv2.transform(crop, np.array(matrix))


def recognizer_width(
    crop: np.ndarray, height: int, line_stretch: float = RECOGNIZER_STRETCH
) -> int:
    """The width at which this crop is given to the recognizer, in pixels."""
    aspect = crop.shape[1] / crop.shape[0]
    as_line = min(1, max(0, (aspect - _WORD_ASPECT) / (_LINE_ASPECT - _WORD_ASPECT)))
    width = aspect * height * (RECOGNIZER_STRETCH + as_line * (line_stretch - RECOGNIZER_STRETCH))
    if width > RECOGNIZER_WIDTHS[-1]:
        return round(width / 64) * 64
    return RECOGNIZER_WIDTHS[bisect(_WIDTH_BORDERS, width)]


def script_windows(crop: np.ndarray, width: int, height: int) -> list[np.ndarray]:
    """Views of a crop for the script classifier: a long one in pieces, a short one repeated."""
    aspect = crop.shape[1] / crop.shape[0]
    pieces = max(1, round(aspect / 3.5))
    if pieces > 1:
        return np.array_split(crop, pieces, axis=1)
    return [np.tile(crop, (1, max(1, min(4, round(width / height / aspect))), 1))]


def side_lengths(quad: np.ndarray) -> tuple[float, float]:
    """Mean width and height of four corners that run clockwise from the top left."""
    (ax, ay), (bx, by), (cx, cy), (dx, dy) = quad.tolist()
    width = math.hypot(bx - ax, by - ay) + math.hypot(cx - dx, cy - dy)
    return width / 2, (math.hypot(dx - ax, dy - ay) + math.hypot(cx - bx, cy - by)) / 2


def grow(quad: np.ndarray, along: float, across: float) -> np.ndarray:
    """Move a quadrilateral's ends out by `along` pixels and its top and bottom by `across`."""
    if not (along or across):
        return quad.astype(np.float32)
    width, height = side_lengths(quad)
    u, v = along / max(width, 1e-3), across / max(height, 1e-3)
    quad = quad + u * (quad - quad[[1, 0, 3, 2]])
    return (quad + v * (quad - quad[::-1])).astype(np.float32)


def as_quad(polygon: np.ndarray) -> np.ndarray:
    """(4, 2) float32 corners around (n, 2) points, clockwise from the most horizontal side."""
    polygon = polygon.astype(np.float32)
    quad = polygon if len(polygon) == 4 else cv2.boxPoints(cv2.minAreaRect(polygon))
    if cv2.contourArea(quad, oriented=True) < 0:
        quad = quad[::-1]
    corners = quad.tolist()
    cos = [(b[0] - a[0]) / max(math.dist(a, b), 1e-6) for a, b in pairwise(corners + corners[:1])]
    first = cos.index(max(cos))
    return np.array(corners[first:] + corners[:first], np.float32)


def straighten(image: np.ndarray, quad: np.ndarray, most_height: int = 64) -> np.ndarray:
    """The rectified crop of a quadrilateral, (4, 2) pixels, reduced if it is over the height."""
    width, height = side_lengths(quad)
    # Warping samples without averaging, so large words are cut at twice the size and then reduced.
    scale = min(1.0, 2 * most_height / max(height, 1))
    size = max(1, round(width * scale)), max(1, round(height * scale))
    (left, right), (top, bottom) = map(_pixel_span, quad.T.tolist(), image.shape[1::-1])
    target = np.array([[0, 0], [size[0], 0], size, [0, size[1]]], np.float32)
    homography = cv2.getPerspectiveTransform(
        (quad - (left, top)).astype(np.float32) - 0.5, target - 0.5
    )
    crop = cv2.warpPerspective(
        image[top:bottom, left:right], homography, size, borderMode=cv2.BORDER_REPLICATE
    )
    if size[1] <= most_height:
        return crop
    return resize(crop, max(1, round(size[0] * most_height / size[1])), most_height)


def _pixel_span(coordinates: list[float], length: int) -> tuple[int, int]:
    """The pixels that interpolating between these coordinates needs; at least one."""
    start = min(max(math.floor(min(coordinates)) - 1, 0), length - 1)
    return start, max(math.ceil(max(coordinates)) + 2, start + 1)

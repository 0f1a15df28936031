"""What the three classifiers are given. Training and inference both use these."""

from collections.abc import Sequence

import cv2
import numpy as np

from dafnet.classical.components import outlines

HOG_SIDE, HOG_CELL, HOG_BINS = 32, 4, 9
HOG_LENGTH = (HOG_SIDE // HOG_CELL - 1) ** 2 * 4 * HOG_BINS
CHAIN_SIDE, CHAIN_BLOCKS, CHAIN_CODES = 48, 6, 8
CHAIN_LENGTH = CHAIN_BLOCKS**2 * CHAIN_CODES
GRID_SIDE = 16
GRID_LENGTH = GRID_SIDE**2
# Stretched to a square, every stem and dash would be the same black block.
_MAX_STRETCH = 1.6
# Freeman's code of a step, by its (dy + 1, dx + 1).
_CODES = np.array([[3, 2, 1], [4, 0, 0], [5, 6, 7]])


def squared(ink: np.ndarray, side: int) -> np.ndarray:
    """Coverage from 0 to 255 on a square. Ink that is far from square keeps a margin."""
    height, width = ink.shape
    columns = max(1, min(side, round(side * _MAX_STRETCH * width / height)))
    rows = max(1, min(side, round(side * _MAX_STRETCH * height / width)))
    method = cv2.INTER_AREA if width >= columns and height >= rows else cv2.INTER_LINEAR
    square = np.zeros((side, side), np.uint8)
    x, y = (side - columns) // 2, (side - rows) // 2
    square[y : y + rows, x : x + columns] = cv2.resize(
        ink * np.uint8(255), (columns, rows), interpolation=method
    )
    return square


def pixel_grid(views: Sequence[np.ndarray]) -> np.ndarray:
    """The 16×16 picture of the projection paper's §VI, as (views, 256) from 0 to 1."""
    return np.array([squared(view, GRID_SIDE).ravel() for view in views], np.float32) / 255


def oriented_gradients(views: Sequence[np.ndarray]) -> np.ndarray:
    """HOG of 32×32 glyphs (the edge paper's Eqs. 27–31), in blocks of 2×2 cells."""
    count, cells = len(views), HOG_SIDE // HOG_CELL
    # One tall picture takes one call, and the blank frames keep its glyphs apart.
    framed = np.zeros((count, HOG_SIDE + 2, HOG_SIDE + 2), np.uint8)
    framed[:, 1:-1, 1:-1] = [squared(view, HOG_SIDE) for view in views]
    tall = framed.reshape(-1, HOG_SIDE + 2)
    polar = cv2.cartToPolar(cv2.Sobel(tall, cv2.CV_32F, 1, 0), cv2.Sobel(tall, cv2.CV_32F, 0, 1))
    strength, angle = (part.reshape(framed.shape)[:, 1:-1, 1:-1] for part in polar)

    position = angle * (HOG_BINS / np.pi)
    low = position.astype(np.int32)
    upper_share = position - low
    cell = np.arange(HOG_SIDE) // HOG_CELL
    first_bin = (
        (np.arange(count)[:, None, None] * cells + cell[:, None]) * cells + cell
    ) * HOG_BINS
    votes = np.zeros(count * cells**2 * HOG_BINS, np.float32)
    for step, share in ((0, 1 - upper_share), (1, upper_share)):
        bins = first_bin + (low + step) % HOG_BINS
        votes += np.bincount(bins.ravel(), (strength * share).ravel(), len(votes))

    grid = votes.reshape(count, cells, cells, HOG_BINS)
    corners = [grid[:, y : y + cells - 1, x : x + cells - 1] for y in (0, 1) for x in (0, 1)]
    blocks = np.concatenate(corners, axis=3)
    blocks /= np.sqrt((blocks**2).sum(3, keepdims=True) + 255**2)
    return blocks.reshape(count, HOG_LENGTH)


def chain_codes(views: Sequence[np.ndarray]) -> np.ndarray:
    """Histograms of the contour's directions in 6×6 blocks (the headline paper's §IV)."""
    centres = (np.arange(CHAIN_BLOCKS) + 0.5) * CHAIN_SIDE / CHAIN_BLOCKS
    offsets = np.abs(np.arange(CHAIN_SIDE) + 0.5 - centres[:, None])
    # A step counts for the blocks around it, so that a small shift makes a small change.
    nearness = np.maximum(0, 1 - offsets * CHAIN_BLOCKS / CHAIN_SIDE).astype(np.float32)
    steps = np.zeros((len(views), CHAIN_CODES, CHAIN_SIDE, CHAIN_SIDE), np.float32)
    for plane, view in zip(steps, views, strict=True):
        smooth = cv2.medianBlur(squared(view, CHAIN_SIDE), 3)
        for contour in outlines((smooth > 100).view(np.uint8)):
            points = contour[:, 0]
            dx, dy = (np.concatenate([points[1:], points[:1]]) - points).T
            plane[_CODES[dy + 1, dx + 1], points[:, 1], points[:, 0]] = 1
    return np.sqrt(nearness @ steps @ nearness.T).reshape(len(views), CHAIN_LENGTH) / 2

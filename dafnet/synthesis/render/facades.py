"""Photos without text in which a detector finds rows of words: the windows of a building."""

from itertools import pairwise

import cv2
import numpy as np

from dafnet.datasets.samples import WordLabel
from dafnet.synthesis.effects.backgrounds import Backgrounds
from dafnet.synthesis.effects.distortion import corners
from dafnet.synthesis.effects.painting import contrasting, random_colour, shaded
from dafnet.synthesis.rng import Rng


def render_facade(backgrounds: Backgrounds, rng: Rng) -> tuple[np.ndarray, list[WordLabel]]:
    """An RGB picture, and at least one run of its windows as a false word."""
    side = rng.randint(60, 200)
    wall, quads = _wall(side, rng)
    size = round(side * rng.uniform(1, 3)), round(side * rng.uniform(1, 3))
    image, square = backgrounds.scenery(size, rng), corners((0, 0, side, side))
    moved = square + rng.field(4, 2) * side * 0.07 + np.subtract(size, side) * rng.arrays.random(2)
    matrix = cv2.getPerspectiveTransform(square.astype(np.float32), moved.astype(np.float32))
    cv2.warpPerspective(wall, matrix, size, image, borderMode=cv2.BORDER_TRANSPARENT)
    return image, list(map(WordLabel, cv2.perspectiveTransform(quads, matrix)))


def _wall(side: int, rng: Rng) -> tuple[np.ndarray, np.ndarray]:
    """A square of windows, and the (n, 4, 2) quads of some runs of them."""
    wall = shaded(random_colour(rng), (side, side), rng.uniform(3, 25), rng)
    colour, found = contrasting(cv2.mean(wall)[:3], rng), rng.uniform(0.3, 1)
    pitch = np.array([rng.uniform(0.3, 1.3), 1]) * rng.uniform(10, 22)
    pane = pitch * rng.arrays.uniform(0.45, 0.85, 2)
    columns, rows = (side // pitch).astype(int).tolist()

    def box(row: int, first: int, last: int) -> list[int]:
        return np.r_[pitch * (first, row), pitch * (last, row) + pane].round().astype(int).tolist()

    quads: list[np.ndarray] = []
    for row in range(rows):
        for left, top, right, bottom in (box(row, column, column) for column in range(columns)):
            wall[top:bottom, left:right] = np.multiply(colour, rng.uniform(0.6, 1))
        cuts = [column for column in range(1, columns) if rng.happens(0.3)]
        for first, stop in pairwise([0, *cuts, columns]):
            if not quads or rng.happens(found):
                left, top, right, bottom = box(row, first, stop - 1)
                quads.append(corners((left, top, right, bottom)))
    return wall, np.array(quads, np.float32)

"""Straight strokes that are not text: rules, underlines, wires and poles."""

import cv2
import numpy as np

from dafnet.synthesis.effects import painting
from dafnet.synthesis.fonts.library import EM, Font
from dafnet.synthesis.fonts.typesetting import Box, SetLine
from dafnet.synthesis.rng import Rng


def ruled(ink: np.ndarray, rng: Rng) -> np.ndarray:
    """A table's rule or a page's edge beside the text. Unlike a danda it runs through the crop."""
    sides = rng.choice(((0, 1), (0, 1), (1, 0), (1, 1)))
    before, after = (side * rng.randint(4, 14) for side in sides)
    ink = cv2.copyMakeBorder(ink, 0, 0, before, after, cv2.BORDER_CONSTANT)
    for padding, x in ((before, before / 2), (after, ink.shape[1] - after / 2)):
        if padding:
            ends = [(round(x + rng.uniform(-1, 1)), y) for y in (-1, len(ink))]
            cv2.line(ink, ends[0], ends[1], rng.randint(150, 255), rng.randint(1, 2), cv2.LINE_AA)
    return ink


def add_rule(image: np.ndarray, rng: Rng) -> None:
    """A sign's edge, an underline, or a wire across the letters."""
    width, height = painting.size_of(image)
    edge = rng.choice((0, height - 1))
    ends = [(x, edge + rng.randint(-3, 3)) for x in (0, width)]
    if rng.happens(0.3):
        ends = [(x, rng.randint(-height, 2 * height)) for x in (0, width)]
    colour = painting.random_colour(rng)
    cv2.line(image, ends[0], ends[1], colour, rng.choice((1, 1, 2)), cv2.LINE_AA)


def add_pole(image: np.ndarray, rng: Rng) -> None:
    """A thin pole in front of a sign, or the seam between two of its panels."""
    width, height = painting.size_of(image)
    x = rng.randrange(width)
    ends = [(x + rng.randint(-3, 3), y) for y in (-1, height)]
    colour = painting.random_colour(rng)
    cv2.line(image, ends[0], ends[1], colour, rng.choice((1, 1, 2, 3)), cv2.LINE_AA)


def underline(
    ink: np.ndarray, line: SetLine, box: Box, rng: Rng, hiding: Font | None = None
) -> None:
    """Under the line's longest word or all of it. `box` is where the line stands in `ink`.

    With the font `hiding`, the underline covers its `_`, as a link's underline does.
    """
    longest = max(line.words, key=lambda word: len(word.text))
    left, _, right, _ = longest.box if hiding or rng.happens(0.6) else line.box
    x, baseline = box[0] - line.box[0], box[1] - line.box[1]
    top = baseline + round(rng.uniform(0.05, 0.17) * EM)
    thickness = rng.randint(2, 4)
    if hiding and hiding.covers("_"):
        underscore = next(hiding.shape("_"))[0]
        top, thickness = baseline + underscore.top, len(underscore.ink)
    ink[max(0, top) : max(0, top + thickness), max(0, x + left) : x + right] = 255

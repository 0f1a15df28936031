"""The text that a PDF page carries, as plain records."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

# The name of the font of dafnet's own invisible text.
OWN_FONT = "DafnetInvisible"
Point = tuple[float, float]
Box = tuple[float, float, float, float]
# The cosine of a direction that runs along an axis of the page.
AXIS_ALIGNED = 0.9999
# Ink shows if it differs by so many grey levels, of 255.
MIN_CONTRAST = 16


class EmbeddedFont(NamedTuple):
    """`key` tells apart the fonts of one page, whose names may be the same or empty."""

    key: int
    name: str
    hidden: bool


@dataclass(frozen=True)
class Character:
    """One character other than a space. Positions and lengths are in the page's coordinates.

    Attributes:
        text: A ligature is several letters.
        cell: Left, bottom, right and top of its advance and its font's height.
        colour: 0xRRGGBB.
        box: The bounding box of its ink, in the same order.
        origin: Its start on the baseline.
        direction: The baseline's unit vector.
        size: The font size (em).
        space: The space before it: typed in the file, or inferred by pdfium from a gap.
        stated: Whether it is part of an `ActualText`, whose characters share an origin.
    """

    text: str
    cell: Box
    font: EmbeddedFont
    colour: int
    box: Box
    origin: Point
    direction: Point
    size: float
    space: Literal["none", "inferred", "typed"]
    stated: bool

    @cached_property
    def extent(self) -> tuple[float, float]:
        """Its start and end along its baseline: of its advance, or of its ink if that is wider."""
        x, y = self.direction
        if max(abs(x), abs(y)) > AXIS_ALIGNED:
            ends = [box[n] * x + box[n + 1] * y for box in (self.box, self.cell) for n in (0, 2)]
        else:
            origin = self.origin[0] * x + self.origin[1] * y
            ends = [origin, 2 * (self.middle[0] * x + self.middle[1] * y) - origin]
        return min(ends), max(ends)

    @property
    def middle(self) -> Point:
        return (self.cell[0] + self.cell[2]) / 2, (self.cell[1] + self.cell[3]) / 2


@dataclass(frozen=True)
class EmbeddedText:
    """The text layer of a drawn page.

    Attributes:
        characters: Mostly in the order of drawing.
        visible: (characters,) bool. False if covered, cropped or in the paper's colour.
        matrix: (3, 2), from a pixel's (x, y, 1) to the page's coordinates.
        backdrop: (H, W) uint8, the page in grey without its text.
    """

    characters: tuple[Character, ...]
    visible: np.ndarray
    matrix: np.ndarray
    backdrop: np.ndarray

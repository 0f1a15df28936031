"""Stacked fractions: a free bar with a row of type centred above it and another below."""

from dataclasses import dataclass

import numpy as np

from dafnet.layout.boxes import bounding_box
from dafnet.layout.ink.outlines import has_text_beside

MIN_BAR, BAR_THICKNESS = 0.22, 0.2
# A part is this near to the bar, and its middle to the bar's middle.
MAX_GAP, CENTRED = 0.5, 0.25
PART_HEIGHTS = (0.22, 1.5)
# A part may be this much longer than its bar at each end, and the bar than the longer part.
OVERHANG, SLACK = 0.12, 0.5
# A fraction is in a line if there is text this near at the height of its bar.
IN_LINE = 1.6
# A part is a letter of some word if there is text this near at its own height.
IN_WORD = 0.35


@dataclass(frozen=True)
class Fraction:
    """Three boxes, and whether it stands in a line of text."""

    numerator: np.ndarray
    bar: np.ndarray
    denominator: np.ndarray
    in_line: bool

    @property
    def box(self) -> np.ndarray:
        return np.array(bounding_box(map(tuple, (self.numerator, self.bar, self.denominator))))


def find_fractions(components: np.ndarray) -> list[Fraction]:
    """Fractions among the (n, 4) boxes of connected components. None lies inside another."""
    widths, heights = (components[:, 2:] - components[:, :2]).T
    flat = (heights < BAR_THICKNESS + 0.01 * widths) & (widths > np.maximum(MIN_BAR, 2.4 * heights))
    fractions: list[Fraction] = []
    for bar in components[flat][widths[flat].argsort()[::-1]]:
        taken = (each.box for each in fractions)
        if any((box[:2] <= bar[:2]).all() and (bar[2:] <= box[2:]).all() for box in taken):
            continue
        near = components[(components[:, 3] > bar[1] - 3) & (components[:, 1] < bar[3] + 3)]
        if fraction := _fraction(bar, near):
            fractions.append(fraction)
    return fractions


def _fraction(bar: np.ndarray, components: np.ndarray) -> Fraction | None:
    across = components[(components[:, 2] > bar[0] + 0.03) & (components[:, 0] < bar[2] - 0.03)]
    denominator = _part_below(bar, across)
    mirrored = None if denominator is None else _part_below(_mirror(bar), _mirror(across))
    if denominator is None or mirrored is None:
        return None
    numerator = _mirror(mirrored)
    if bar[2] - bar[0] - max(part[2] - part[0] for part in (numerator, denominator)) > 2 * SLACK:
        return None
    # In worn print a piece of a matra is a free bar, but what is above and below it is in words.
    parts = numerator, denominator
    if all(any(has_text_beside(components, each, each[1::2].mean(), IN_WORD)) for each in parts):
        return None
    in_line = any(has_text_beside(components, bar, (bar[1] + bar[3]) / 2, IN_LINE))
    # The rule of a column sum has further rows above it.
    rise = numerator[1] - across[:, 3]
    if not in_line and ((rise > 0) & (rise < 1)).any():
        return None
    return Fraction(numerator, bar, denominator, in_line)


def _part_below(bar: np.ndarray, components: np.ndarray) -> np.ndarray | None:
    """The box of the row under a bar, if it lies within the bar's ends and is centred."""
    below = components[(components[:, 1] > bar[1] + 0.02) & (components[:, 1::2].mean(1) > bar[3])]
    heights = below[:, 3] - below[:, 1]
    letters = below[(below[:, 1] < bar[3] + MAX_GAP) & (heights > PART_HEIGHTS[0])]
    if not len(letters):
        return None
    # The next line may begin as soon as the first of these letters ends.
    letters = letters[letters[:, 1] < letters[:, 3].min()]
    part = np.array(bounding_box(below[below[:, 1] < letters[:, 3].max() - 0.03]))
    within = part[0] > bar[0] - OVERHANG and part[2] < bar[2] + OVERHANG
    centred = abs(part[0] + part[2] - bar[0] - bar[2]) < 2 * CENTRED
    return part if within and centred and part[3] - part[1] < PART_HEIGHTS[1] else None


def _mirror(boxes: np.ndarray) -> np.ndarray:
    return boxes[..., [0, 3, 2, 1]] * (1, -1, 1, -1)

"""The connected components of a page's ink, and the holes in them."""

from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.layout.ink.planes import Ink

# Ink has this share of the text's contrast. A hairline is paler than a stem.
INK_SHARE = 0.36
SPECK = 0.07


@dataclass(frozen=True)
class Outlines:
    """Boxes on the dewarped page, (n, 4).

    Attributes:
        components: Of the connected components, without specks.
        frames: Of the holes that are rectangles and could hold a character.
    """

    components: np.ndarray
    frames: np.ndarray


def find_outlines(ink: Ink) -> Outlines:
    dark = cv2.threshold(ink.darkness, INK_SHARE * ink.contrast, 255, cv2.THRESH_BINARY)[1]
    contours, hierarchy = cv2.findContours(dark, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    if not contours:
        return Outlines(np.empty((0, 4)), np.empty((0, 4)))
    rectangles = np.array([cv2.boundingRect(contour) for contour in contours], float)
    boxes, sizes = ink.boxes(rectangles), rectangles[:, 2:]
    is_hole = hierarchy[0, :, 3] >= 0
    # A character may touch its frame, so it is the hole's hull that must fill its box.
    frames = [
        index
        for index in np.flatnonzero(is_hole & (sizes.min(1) > 0.55 * ink.scale)).tolist()
        if cv2.contourArea(cv2.convexHull(contours[index])) > 0.86 * (sizes[index] - 1).prod()
    ]
    return Outlines(boxes[~is_hole & (sizes.max(1) > SPECK * ink.scale)], boxes[frames])


def has_text_beside(
    components: np.ndarray, box: np.ndarray, y: float, max_gap: float
) -> tuple[bool, bool]:
    """Whether a line of text centred at `y` comes within `max_gap` of each side."""
    widths, heights = (components[:, 2:] - components[:, :2]).T
    on_line = np.abs(components[:, 1::2].mean(1) - y) < 0.28
    beside = components[on_line & (heights < 1.5) & ((heights > 0.3) | (widths > 0.25))]
    before, after = box[0] - beside[:, 2], beside[:, 0] - box[2]
    return (
        bool(((before > -0.05) & (before < max_gap)).any()),
        bool(((after > -0.05) & (after < max_gap)).any()),
    )

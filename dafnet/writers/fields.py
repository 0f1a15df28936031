"""A word's box, language and confidence, and escaped text, as several formats give them."""

import html
import re
from collections.abc import Iterable

import numpy as np

from dafnet.results import LANGUAGE_TAGS, Line, Page, Polygon, as_polygon

# Editors need a baseline, which is not detected, so it is put at this share of the line's height.
_BASELINE_DEPTH = 0.75
FORMULA_STARTS = ("=", "+", "-", "@")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_KEPT_SPACES = {ord(space): f"&#{ord(space)};" for space in "\t\n\r"}


def language(script: str) -> str:
    """A BCP 47 tag."""
    return LANGUAGE_TAGS.get(script, "und")


def bounds(points: Iterable[tuple[int, int]], page: Page) -> tuple[int, int, int, int]:
    """The bounding box (left, top, right, bottom) of the points, clipped to the page."""
    xs, ys = zip(*points, strict=True)
    left, right = (min(max(x, 0), page.width) for x in (min(xs), max(xs)))
    top, bottom = (min(max(y, 0), page.height) for y in (min(ys), max(ys)))
    return left, top, right, bottom


def corners_of(lines: Iterable[int], page: Page) -> Polygon:
    """The corners of all these lines."""
    return tuple(point for index in lines for point in page.lines[index].polygon)


def clipped(points: Polygon, page: Page) -> Polygon:
    """Each point clipped to the page."""
    return tuple(bounds([point], page)[:2] for point in points)


def baseline(line: Line) -> Polygon:
    """The start and end of a line's estimated baseline."""
    corners = np.array(line.polygon, float)
    return as_polygon(corners[[0, 1]] + _BASELINE_DEPTH * (corners[[3, 2]] - corners[[0, 1]]))


def rounded(confidence: float) -> float:
    """As `json` keeps it, so that a page which is restored from there gives the same bytes."""
    return round(float(confidence), 4)


def plain(text: str) -> str:
    """Text on a single line, with U+FFFD for what XML cannot hold."""
    return _NOT_IN_XML.sub("\ufffd", " ".join(text.split()))


def escape(text: str) -> str:
    """Text for an XML element or attribute. What XML cannot hold becomes U+FFFD."""
    return html.escape(_NOT_IN_XML.sub("\ufffd", text)).translate(_KEPT_SPACES)

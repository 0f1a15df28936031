"""A page's labelled regions: their kinds, their outlines, and their stories in reading order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np

from dafnet.datasets import label_files
from dafnet.datasets.label_files import BadLabel, clean

# `text` is any number of paragraphs or list items. `ignore` is an advert, or is in doubt.
REGION_KINDS = (
    "heading",
    "text",
    "paragraph",
    "list_item",
    "formula",
    "table",
    "figure",
    "caption",
    "header",
    "footer",
    "line_number",
    "ignore",
)


@dataclass(frozen=True, eq=False)
class RegionLabel:
    """One region. Those of a story are listed in reading order; the order among stories is free.

    Attributes:
        kind: One of `REGION_KINDS`.
        polygon: (points, 2) float32 pixels.
        story: The number of its article or side box; None if its place in the order is not known.
        continues: It is the rest of the paragraph before it in its story.
    """

    kind: str
    polygon: np.ndarray
    story: int | None = None
    text: str | None = None
    continues: bool = False

    def to_dict(self) -> dict[str, Any]:
        """As in a row of `labels.jsonl`."""
        polygon = self.polygon.astype(float).round(1).tolist()
        others = {"story": self.story, "text": self.text, "continues": self.continues or None}
        given = {key: value for key, value in others.items() if value is not None}
        return {"kind": self.kind, "polygon": polygon} | given


def region_labels(value: object) -> tuple[RegionLabel, ...] | None:
    """None unless `value` is a list that is empty, or has an object with `kind` and `polygon`.

    Anything else may be a key of the user's own.
    """
    if not isinstance(value, list) or (value and not any(map(_is_region, value))):
        return None
    regions = []
    for number, each in enumerate(value, 1):
        try:
            regions.append(_region(each))
        except BadLabel as error:
            raise BadLabel(f"region {number}: {error}") from error
    return tuple(regions)


def _is_region(value: object) -> bool:
    return isinstance(value, dict) and {"kind", "polygon"} <= value.keys()


def _region(region: Any) -> RegionLabel:
    if not _is_region(region):
        raise BadLabel('expected an object with the keys "kind" and "polygon"')
    kind = clean(str(region["kind"])).lower()
    story, text, continues = map(region.get, ("story", "text", "continues"))
    if kind not in REGION_KINDS:
        raise BadLabel(f"the kind {region['kind']!r:.40} is none of {', '.join(REGION_KINDS)}")
    # pandas writes 1.0 in a column that has gaps.
    if story is not None and not re.fullmatch(r"\d+(\.0)?", str(story)):
        raise BadLabel(f'"story" must be a whole number, not {story!r:.40}')
    if text is not None and not isinstance(text, str):
        raise BadLabel(f'"text" must be a string, not {text!r:.40}')
    if continues not in (None, True, False):
        raise BadLabel(f'"continues" must be true or false, not {continues!r:.40}')
    polygon = label_files.points(region["polygon"], min_points=3)
    story = None if story is None else int(str(story).removesuffix(".0"))
    return RegionLabel(kind, polygon, story, text and clean(text), bool(continues))


def owners_of(points: np.ndarray, regions: Sequence[RegionLabel]) -> np.ndarray:
    """For each of (n, 2) points, the index of the smallest region around it, or -1."""
    owners = np.full(len(points), -1)
    areas = [cv2.contourArea(region.polygon) for region in regions]
    for index in sorted(range(len(regions)), key=lambda n: (areas[n], n), reverse=True):
        polygon = regions[index].polygon
        near = ((points >= polygon.min(0)) & (points <= polygon.max(0))).all(1)
        for point in np.flatnonzero(near).tolist():
            if cv2.pointPolygonTest(polygon, points[point].tolist(), False) >= 0:
                owners[point] = index
    return owners

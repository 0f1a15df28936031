"""What reading a picture gives: a `Page` of `Line`s of `Word`s."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

SCHEMA = 1
Polygon = tuple[tuple[int, int], ...]


def as_polygon(points: Iterable[Iterable[float]]) -> Polygon:
    """Points rounded to whole pixels."""
    return tuple((round(float(x)), round(float(y))) for x, y in points)


@dataclass(frozen=True)
class Word:
    """One word.

    Attributes:
        polygon: Four corners in pixels of the upright input, clockwise from the top left of the
            word as it is read, also where it stands turned.
        script: Such as `bangla` or `latin`.
        script_confidence: From 0 to 1.
        text: NFC; None for a script that is named but not read.
        confidence: Estimated probability that `text` is exactly right; None without text.
    """

    polygon: Polygon
    script: str
    script_confidence: float
    text: str | None = None
    confidence: float | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "polygon": [list(point) for point in self.polygon],
            "script": self.script,
            "script_confidence": round(self.script_confidence, 4),
            "text": self.text,
            "confidence": None if self.confidence is None else round(self.confidence, 4),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Word":
        polygon = as_polygon(data["polygon"])
        return cls(
            polygon, data["script"], data["script_confidence"], data["text"], data["confidence"]
        )


@dataclass(frozen=True)
class Line:
    """Words in reading order, with four corners around them that run as a word's do."""

    polygon: Polygon
    words: tuple[Word, ...]

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words if word.text)

    def to_dict(self) -> dict[str, Any]:
        polygon = [list(point) for point in self.polygon]
        return {
            "polygon": polygon,
            "text": self.text,
            "words": [word.to_dict() for word in self.words],
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Line":
        return cls(as_polygon(data["polygon"]), tuple(map(Word.from_dict, data["words"])))


@dataclass(frozen=True)
class Page:
    """One picture, or one page of a document.

    Attributes:
        width: Pixels of the input after its EXIF orientation; so is `height`.
        lines: In reading order.
        mask: uint8 (height, width), 0 for text and 255 for the rest; None if not asked for.
        source: The input's name; empty for a picture given in memory.
        page: Counted from 1.
    """

    width: int
    height: int
    lines: tuple[Line, ...] = ()
    mask: np.ndarray | None = field(default=None, compare=False, repr=False)
    source: str = ""
    page: int = 1

    @property
    def text(self) -> str:
        return "\n".join(filter(None, (line.text for line in self.lines)))

    @property
    def words(self) -> tuple[Word, ...]:
        return tuple(word for line in self.lines for word in line.words)

    def to_dict(self) -> dict[str, Any]:
        """The `json` format. It leaves out the mask."""
        return {
            "schema": SCHEMA,
            "source": self.source,
            "page": self.page,
            "width": self.width,
            "height": self.height,
            "text": self.text,
            "lines": [line.to_dict() for line in self.lines],
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Page":
        if data["schema"] > SCHEMA:
            raise ValueError(f"result schema {data['schema']} needs a newer dafnet")
        lines = tuple(map(Line.from_dict, data["lines"]))
        return cls(data["width"], data["height"], lines, source=data["source"], page=data["page"])

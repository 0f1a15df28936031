"""What reading a picture gives: a `Page` of `Line`s of `Word`s, and the `Block`s they form."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

SCHEMA = 1
BLOCK_KINDS = (
    *("heading", "paragraph", "list_item", "table", "figure", "caption", "formula"),
    *("header", "footer"),
)
WORD_STYLES = ("bold", "struck")
# Output formats show this for a run of unrecognized words. It is never part of a `text` below.
UNREAD_MARK = "\ufffd"
# BCP 47. A script does not tell the language, so those that are not read stay undetermined.
LANGUAGE_TAGS = {
    "bangla": "bn",
    "latin": "en",
    "devanagari": "und-Deva",
    "korean": "ko",
    "chinese": "und-Hani",
    "arabic": "und-Arab",
}
Polygon = tuple[tuple[int, int], ...]


def as_polygon(points: Iterable[Iterable[float]]) -> Polygon:
    """Points rounded to whole pixels."""
    return tuple((round(float(x)), round(float(y))) for x, y in points)


@dataclass(frozen=True)
class Word:
    """One word.

    Attributes:
        polygon: Four (x, y) pixels after EXIF orientation, clockwise from the top left of the
            word in its reading direction, also if the word is rotated.
        script: Such as `bangla` or `latin`; `other` for one that is neither read nor named.
        script_confidence: From 0 to 1.
        text: NFC; None for a word that was detected but not recognized.
        confidence: Estimated probability that `text` is exactly right; None without text.
        style: Those of `WORD_STYLES` that the word is printed in.
    """

    polygon: Polygon
    script: str
    script_confidence: float
    text: str | None = None
    confidence: float | None = None
    style: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        data = {
            "polygon": [list(point) for point in self.polygon],
            "script": self.script,
            "script_confidence": round(self.script_confidence, 4),
            "text": self.text,
            "confidence": None if self.confidence is None else round(self.confidence, 4),
        }
        return data | {"style": list(self.style)} if self.style else data

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Word":
        return cls(
            as_polygon(data["polygon"]),
            data["script"],
            data["script_confidence"],
            data["text"],
            data["confidence"],
            tuple(data.get("style", ())),
        )


@dataclass(frozen=True)
class Line:
    """Words in reading order, and four corners around them, ordered as in `Word.polygon`."""

    polygon: Polygon
    words: tuple[Word, ...]

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words if word.text)

    def to_dict(self) -> dict[str, Any]:
        polygon = [list(point) for point in self.polygon]
        words = [word.to_dict() for word in self.words]
        return {"polygon": polygon, "text": self.text, "words": words}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Line":
        return cls(as_polygon(data["polygon"]), tuple(map(Word.from_dict, data["words"])))


@dataclass(frozen=True)
class Cell:
    """A cell of a table. An empty one has no lines.

    Attributes:
        row: Of its top left corner, counted from 0; so is `column`.
        lines: Indices into `Page.lines`.
        text: Its lines, joined with spaces. `Page` fills it in.
    """

    row: int
    column: int
    row_span: int = 1
    column_span: int = 1
    lines: tuple[int, ...] = ()
    text: str = ""

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"lines": list(self.lines)}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Cell":
        position = data["row"], data["column"], data["row_span"], data["column_span"]
        return cls(*position, tuple(data["lines"]))


@dataclass(frozen=True)
class Block:
    """Lines that belong together.

    Attributes:
        kind: One of `BLOCK_KINDS`. A list item's text begins with its number or bullet.
        polygon: Four corners, ordered as in `Word.polygon`. A figure's are those of the picture.
        lines: Indices into `Page.lines`. A figure's are its labels, and it may have none.
        text: Its lines, joined with spaces. `Page` fills it in.
        rows: Of a table, and 0 for other kinds; so is `columns`.
        cells: Of a table, row by row. They cover its grid and do not overlap.
        story: From 1, the same for the blocks of one article or side box, which follow each other.
            None for headers and footers, and in a scene or a crop.
        continues: Whether this paragraph or table goes on from the column or page before.
        level: Of a heading, from 1 for the highest; None where it is not known.
    """

    kind: str
    polygon: Polygon
    lines: tuple[int, ...]
    text: str = ""
    rows: int = 0
    columns: int = 0
    cells: tuple[Cell, ...] = ()
    story: int | None = None
    continues: bool = False
    level: int | None = None

    def to_dict(self) -> dict[str, Any]:
        polygon = [list(point) for point in self.polygon]
        common: dict[str, Any] = {"kind": self.kind, "polygon": polygon, "lines": list(self.lines)}
        optional = {"story": self.story, "continues": self.continues, "level": self.level}
        common |= {name: value for name, value in optional.items() if value}
        if self.kind != "table":
            return common | {"text": self.text}
        cells = [cell.to_dict() for cell in self.cells]
        return common | {"rows": self.rows, "columns": self.columns, "cells": cells}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Block":
        return cls(
            data["kind"],
            as_polygon(data["polygon"]),
            tuple(data["lines"]),
            rows=data.get("rows", 0),
            columns=data.get("columns", 0),
            cells=tuple(map(Cell.from_dict, data.get("cells", ()))),
            story=data.get("story"),
            continues=data.get("continues", False),
            level=data.get("level"),
        )


def _with_text(block: Block, texts: Sequence[str]) -> Block:
    def joined(indices: Iterable[int]) -> str:
        return " ".join(filter(None, (texts[index] for index in indices)))

    cells = tuple(replace(cell, text=joined(cell.lines)) for cell in block.cells)
    return replace(block, text=joined(block.lines), cells=cells)


@dataclass(frozen=True)
class Page:
    """One picture, or one page of a document.

    Attributes:
        width: Pixels of the input after its EXIF orientation; so is `height`.
        lines: In reading order.
        mask: uint8 (height, width), 0 for text and 255 for the rest; None if not asked for.
        source: The input's name; empty for a picture given in memory.
        page: Counted from 1.
        blocks: In reading order. Each line is in exactly one: if the given blocks do not
            partition the lines, or none are given, each line becomes a paragraph.
    """

    width: int
    height: int
    lines: tuple[Line, ...] = ()
    mask: np.ndarray | None = field(default=None, compare=False, repr=False)
    source: str = ""
    page: int = 1
    blocks: tuple[Block, ...] = ()

    def __post_init__(self) -> None:
        blocks: Iterable[Block] = self.blocks
        if sorted(n for block in blocks for n in block.lines) != list(range(len(self.lines))):
            blocks = (Block("paragraph", line.polygon, (n,)) for n, line in enumerate(self.lines))
        texts = [line.text for line in self.lines]
        object.__setattr__(self, "blocks", tuple(_with_text(block, texts) for block in blocks))

    @property
    def text(self) -> str:
        return "\n".join(filter(None, (line.text for line in self.lines)))

    @property
    def words(self) -> tuple[Word, ...]:
        return tuple(word for line in self.lines for word in line.words)

    def filtered(self, keep: Callable[[Word], bool]) -> "Page":
        """A copy with only some words. Empty lines and blocks go; empty cells and figures stay."""
        lines = [replace(line, words=tuple(filter(keep, line.words))) for line in self.lines]
        kept = [index for index, line in enumerate(lines) if line.words]
        new_index = {old: new for new, old in enumerate(kept)}

        def reindexed(indices: Iterable[int]) -> tuple[int, ...]:
            return tuple(new_index[index] for index in indices if index in new_index)

        blocks = tuple(
            replace(
                block,
                lines=reindexed(block.lines),
                cells=tuple(replace(cell, lines=reindexed(cell.lines)) for cell in block.cells),
            )
            for block in self.blocks
            if reindexed(block.lines) or block.kind == "figure"
        )
        return replace(self, lines=tuple(lines[index] for index in kept), blocks=blocks)

    def mapped(self, move: Callable[[Polygon], Polygon]) -> "Page":
        """A copy with `move` applied to the polygon of every word, line and block."""
        lines = tuple(
            Line(move(line.polygon), tuple(replace(w, polygon=move(w.polygon)) for w in line.words))
            for line in self.lines
        )
        blocks = tuple(replace(block, polygon=move(block.polygon)) for block in self.blocks)
        return replace(self, lines=lines, blocks=blocks)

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
            "blocks": [block.to_dict() for block in self.blocks],
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Page":
        if data["schema"] > SCHEMA:
            raise ValueError(f"result schema {data['schema']} needs a newer dafnet")
        lines = tuple(map(Line.from_dict, data["lines"]))
        blocks = tuple(map(Block.from_dict, data.get("blocks", ())))
        return cls(data["width"], data["height"], lines, None, data["source"], data["page"], blocks)

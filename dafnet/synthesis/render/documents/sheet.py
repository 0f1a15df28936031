"""The canvas that a document is drawn on, and its typefaces."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import cv2
import numpy as np

from dafnet.datasets.region_labels import RegionLabel
from dafnet.datasets.samples import WordLabel
from dafnet.synthesis.effects.distortion import corners
from dafnet.synthesis.effects.painting import Colour, Size, blend, flat
from dafnet.synthesis.fonts.formula_setting import FormulaSetter
from dafnet.synthesis.fonts.library import EM
from dafnet.synthesis.fonts.typesetting import Style, draw, set_line
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.block_pool import BlockPool
from dafnet.synthesis.render.scenes import WORD_MARGIN
from dafnet.synthesis.rng import Rng
from dafnet.text.notation import NOTATION

WHITE, BLACK = (255, 255, 255), (0, 0, 0)
# Left, top, right and bottom, in pixels.
Area = tuple[float, float, float, float]
_PUNCTUATION, _NOTATION = "।.,;:?!", frozenset(NOTATION)
# A lone colon or dash is labelled with a box of at least this width and height, in ems.
_MIN_WIDTH, _MIN_HEIGHT = 0.45, 0.6
# At least this many words together count as running text, whose words may be reused.
_RUNNING_TEXT = 12
_BOLDER = np.ones((2, 3), np.uint8)


@dataclass(frozen=True)
class Typeface:
    """A style at a size. `em` is in pixels; `leading` is the pitch of lines in ems.

    A `stretch` under 1 condenses it.
    """

    style: Style
    em: float
    leading: float
    bold: bool = False
    colour: Colour = BLACK
    stretch: float = 1

    @property
    def pitch(self) -> float:
        return self.em * self.leading

    @property
    def space(self) -> float:
        return self.style.space * self.stretch * self.em / EM

    def sized(self, factor: float, bold: bool = False) -> "Typeface":
        return replace(self, em=self.em * factor, bold=bold)


@dataclass(frozen=True)
class WordImage:
    """A word ready to print. The top of its `ink` lies `rise` pixels above the baseline."""

    text: str
    script: str
    ink: np.ndarray
    rise: int
    colour: Colour

    @property
    def width(self) -> int:
        return self.ink.shape[1]


class Canvas:
    """A picture on white, the coverage of its text, its words, and its blocks in reading order.

    With `uses` above 1, each word of running text is reused about that often, which is faster.

    Attributes:
        story: The number that the next regions get.
        obstacles: Areas that running text flows around.
        owners: The index of each word's region, up to the last region that was labelled.
    """

    def __init__(self, size: Size, materials: Materials, rng: Rng, uses: int = 1) -> None:
        self._pool: BlockPool[WordImage | None] = BlockPool(uses)
        self.materials, self.rng = materials, rng
        self.width, self.height = size
        self.image = flat(WHITE, size)
        self.ink = np.zeros(size[::-1], np.uint8)
        self.words: list[WordLabel] = []
        self.blocks: list[dict[str, Any]] = []
        self.regions: list[RegionLabel] = []
        self.owners: list[int] = []
        self.obstacles: list[Area] = []
        self.story = self._stories = 1
        grey = rng.choice((30, 30, 110, 160))
        self._rule_colour = grey, grey, grey

    def new_story(self) -> None:
        self.story = self._stories = self._stories + 1

    @contextmanager
    def aside(self) -> Iterator[None]:
        """What is printed meanwhile is a story of its own."""
        story = self.story
        self.new_story()
        yield
        self.story = story

    def rasterize(self, words: Sequence[str], face: Typeface) -> list[WordImage]:
        """The words that the fonts can draw."""
        word_images = []
        for index, word in enumerate(words):
            make = partial(self._rasterize_word, word, face)
            # A paragraph's first word and its punctuation are cues to layout, so they stay.
            reused = len(words) >= _RUNNING_TEXT and index and word[-1:] not in _PUNCTUATION
            word_images.append(self._pool.take(make, self.rng, face) if reused else make())
        return list(filter(None, word_images))

    def _rasterize_word(self, word: str, face: Typeface) -> WordImage | None:
        if _NOTATION.isdisjoint(word):
            line = set_line([word], face.style, self.rng)
        else:
            line = FormulaSetter(face.style, self.materials.fonts, self.rng).line([word], np.inf)
        if not line.words:
            return None
        ink, scale = draw([(line, 0, 0)], margin=1).ink, face.em / EM
        ink = cv2.dilate(ink, _BOLDER) if face.bold else ink
        size = [max(1, round(side * scale)) for side in (ink.shape[1] * face.stretch, len(ink))]
        ink = cv2.resize(ink, size, interpolation=cv2.INTER_AREA if scale < 1 else 1)
        (drawn,) = line.words
        rise = round((1 - drawn.box[1]) * scale)
        return WordImage(drawn.text, drawn.script, ink, rise, face.colour)

    def stamp(self, coverage: np.ndarray, x: float, y: float, colour: Colour) -> bool:
        """Paint a shape with its top left corner here, if all of it lies on the canvas."""
        x, y, (height, width) = round(x), round(y), coverage.shape
        if min(x, y) < 0 or x + width > self.width or y + height > self.height:
            return False
        under = self.image[y : y + height, x : x + width]
        under[:] = blend(under, flat(colour, (width, height)), coverage)
        return True

    def put(
        self, word_image: WordImage, x: float, baseline: float, face: Typeface, turns: int = 0
    ) -> str:
        """Print a word, and give its text. If it `turns` anticlockwise, `baseline` is its top."""
        ink = np.ascontiguousarray(np.rot90(word_image.ink, turns)) if turns else word_image.ink
        x, y = round(x), round(baseline - (0 if turns else word_image.rise))
        if not self.stamp(ink, x, y, word_image.colour):
            return ""
        (height, width), margin = ink.shape, WORD_MARGIN * len(word_image.ink)
        self.ink[y : y + height, x : x + width] |= ink
        across = max(0, _MIN_WIDTH * face.em - width) / 2 + margin
        down = max(0, _MIN_HEIGHT * face.em - height) / 2 + margin
        polygon = corners((x - across, y - down, x + width + across, y + height + down))
        polygon = np.roll(polygon, turns, axis=0) if turns else polygon
        self.words.append(WordLabel(polygon, word_image.script, word_image.text))
        return word_image.text

    def put_line(
        self,
        word_images: Sequence[WordImage],
        x: float,
        baseline: float,
        face: Typeface,
        space: float = 0,
    ) -> str:
        texts = []
        for word_image in word_images:
            texts.append(self.put(word_image, x, baseline, face))
            x += word_image.width + (space or face.space)
        return " ".join(filter(None, texts))

    def rule(self, start: Sequence[float], end: Sequence[float], weight: int = 1) -> None:
        self.fill(start[0], start[1], end[0] + weight, end[1] + weight, self._rule_colour)

    def dots(self, left: float, right: float, y: float, em: float, dashed: bool = False) -> None:
        """A leader, or a line to write on."""
        side = max(2, round(em / 11))
        for x in np.arange(left, right - side, (0.33 if dashed else 0.25) * em):
            self.fill(x, y - side + dashed, x + (0.22 * em if dashed else side), y, BLACK)

    def fill(self, left: float, top: float, right: float, bottom: float, colour: Colour) -> None:
        left, top, right, bottom = (max(0, round(edge)) for edge in (left, top, right, bottom))
        self.image[top:bottom, left:right] = colour

    def box(self, area: Area, fill: Colour | None, line: Colour | None, radius: float = 0) -> None:
        """A tinted or framed box, whose corners are cut by `radius`."""
        left, top, right, bottom = area
        radius = min(radius, (right - left) / 2, (bottom - top) / 2)
        centres = corners((left + radius, top + radius, right - radius, bottom - radius))
        angles = np.pi * (1 + np.arange(4)[:, None] / 2 + np.linspace(0, 0.5, 4))
        arcs = centres[:, None] + radius * np.stack([np.cos(angles), np.sin(angles)], 2)
        outline = [arcs.reshape(-1, 2).round().astype(np.int32)]
        if fill:
            cv2.fillPoly(self.image, outline, fill)
        if line:
            cv2.polylines(self.image, outline, True, line, self.rng.choice((1, 1, 1, 2)))

    def reverse(self, area: Area, colour: Colour) -> None:
        """Turn what is printed there into light type on this colour. Figures stay as they are."""
        inside = np.zeros(self.ink.shape, np.uint8)
        figures = (each.polygon for each in self.regions if each.kind == "figure")
        for value, outline in ((1, corners(area)), *((0, each) for each in figures)):
            cv2.fillConvexPoly(inside, outline.round().astype(np.int32), (value,))
        size, ink = (self.width, self.height), 255 - cv2.cvtColor(self.image, cv2.COLOR_RGB2GRAY)
        cv2.copyTo(blend(flat(colour, size), flat(WHITE, size), ink), inside, self.image)

    def label(
        self, kind: str, *texts: str, area: Area | None = None, continues: bool = False
    ) -> None:
        """Make a block and a region of the words since the last, or else of an `area`."""
        if (text := " ".join(filter(None, texts))) or area:
            self.blocks += [{"kind": kind, "text": text}] * (kind != "line_number")
            self._add_region(kind, area, continues)

    def label_table(self, rows: list[list[str]], area: Area | None = None) -> None:
        if area or len(self.words) > len(self.owners):
            self.blocks.append({"kind": "table", "rows": rows})
            self._add_region("table", area, False)

    def _add_region(self, kind: str, area: Area | None, continues: bool) -> None:
        words = self.words[len(self.owners) :]
        points = corners(area) if area else np.concatenate([word.polygon for word in words])
        story = None if kind in ("header", "footer", "line_number") else self.story
        outline = corners((*points.min(0), *points.max(0))).astype(np.float32)
        self.owners += [len(self.regions)] * len(words)
        self.regions.append(RegionLabel(kind, outline, story, continues=continues))


def width_of(word_images: Sequence[WordImage], face: Typeface) -> float:
    return sum(word_image.width for word_image in word_images) + face.space * max(
        0, len(word_images) - 1
    )


def wrapped(
    word_images: Sequence[WordImage], face: Typeface, width: float, indent: float = 0
) -> list[list[WordImage]]:
    """Lines no wider than `width`. A word that fits on no line is left out."""
    lines: list[list[WordImage]] = [[]]
    for word_image in word_images:
        room = width - (indent if len(lines) == 1 else 0)
        if width_of([*lines[-1], word_image], face) <= room:
            lines[-1].append(word_image)
        elif lines[-1] and word_image.width <= width:
            lines.append([word_image])
    return [line for line in lines if line]

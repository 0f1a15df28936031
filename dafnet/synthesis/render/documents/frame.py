"""A column of a canvas that is filled from the top, and the words to fill it with."""

import re
import string
from collections.abc import Sequence
from dataclasses import dataclass, replace

from dafnet.synthesis.render.documents.sheet import Canvas, Typeface, WordImage, width_of
from dafnet.synthesis.text.dictionary import dictionary_word

_BANGLA_DIGITS = str.maketrans(string.digits, "০১২৩৪৫৬৭৮৯")
_MARKS = string.punctuation + "।॥—–‘’“”"
_SHIFTS = {"left": 0, "justified": 0, "centre": 0.5, "right": 1}
# Share of a line's pitch that lies above its baseline.
ASCENT = 0.68
# Beside an obstacle, a line needs this many ems.
_MIN_MEASURE = 3.5


@dataclass
class Frame:
    """Edges in pixels. `y` is where the next line's top will be.

    Attributes:
        rag: A line that is not justified may end up to this share of the width early, as when a
            typist breaks it, or the text was set for another font.
    """

    canvas: Canvas
    face: Typeface
    left: float
    right: float
    y: float
    bottom: float
    justified: bool = False
    rag: float = 0

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def bangla(self) -> bool:
        return self.face.style.script == "bangla"

    def fits(self, lines: float) -> bool:
        return self.y + lines * self.face.pitch <= self.bottom

    def skip(self, lines: float) -> None:
        self.y += lines * self.face.pitch

    def part(self, start: float, stop: float) -> "Frame":
        """The strip between two shares of the width."""
        left, right = (self.left + share * self.width for share in (start, stop))
        return replace(self, left=left, right=right)

    def columns(self, count: int, gap: float) -> list["Frame"]:
        """Equal strips, with this share of the width between them."""
        step = (1 + gap) / count
        return [self.part(index * step, (index + 1) * step - gap) for index in range(count)]

    def prose(self, min_words: int, max_words: int) -> list[str]:
        """Running text that ends a sentence."""
        rng, corpus = self.canvas.rng, self.canvas.materials.corpus
        if self.bangla:
            words = corpus.phrase("bangla", rng.randint(min_words, max_words), rng, 1)
        elif words := corpus.passage("latin", rng.randint(min_words, max_words), rng):
            words[0] = words[0].capitalize()
        else:
            first, *others = self.title_words(min_words, max_words)
            words = [first, *(word.lower() + "," * rng.happens(0.08) for word in others)]
        words = [word for word in words if word.strip(_MARKS)] or self.title_words(1, 1)
        return [*words[:-1], words[-1].rstrip(_MARKS) + ("।" if self.bangla else ".")]

    def title_words(self, min_words: int, max_words: int) -> list[str]:
        """Words without punctuation, as in a title or a cell."""
        rng = self.canvas.rng
        count, script = rng.randint(min_words, max_words), self.face.style.script
        return [dictionary_word(script, rng).capitalize() for _ in range(count)]

    def number(self, form: str | int) -> str:
        """A number in the canvas's script, with a random digit for each `#`."""
        digits = re.sub("#", lambda _: self.canvas.rng.choice(string.digits), str(form))
        return digits.translate(_BANGLA_DIGITS) if self.bangla else digits

    def put(
        self,
        lines: Sequence[Sequence[WordImage]],
        face: Typeface,
        align: str = "left",
        indent: float = 0,
    ) -> str:
        """Print the lines that fit, and give their text. `indent` moves the first."""
        texts = []
        for index, line in enumerate(lines):
            if self.y + face.pitch > self.bottom:
                break
            left = self.left + (0 if index else indent)
            spare, space = self.right - left - width_of(line, face), face.space
            if align == "justified" and index < len(lines) - 1 and len(line) > 1:
                space += spare / (len(line) - 1)
            x, baseline = left + _SHIFTS[align] * spare, self.y + ASCENT * face.pitch
            texts.append(self.canvas.put_line(line, x, baseline, face, space))
            self.y += face.pitch
        return " ".join(filter(None, texts))

    def flow(
        self, words: Sequence[WordImage], face: Typeface, align: str = "", indent: float = 0
    ) -> tuple[str, Sequence[WordImage]]:
        """Print around the canvas's obstacles. Gives the text, and the words that found no room."""
        align, texts = align or ("justified" if self.justified else "left"), []
        words = [word for word in words if word.width <= self.width - indent]
        while words and self.y + face.pitch <= self.bottom:
            line = self._free_part(face)
            room, count = line.width - indent + face.space, 0
            if self.rag and align == "left":
                early = self.rag * self.canvas.rng.random() ** 2 * line.width
                room = max(room - early, min(room, words[0].width + face.space))
            while count < len(words) and (room := room - words[count].width - face.space) >= 0:
                count += 1
            if count and line.width >= min(self.width, _MIN_MEASURE * face.em):
                # An empty line after it has this one justified.
                lines = [words[:count], *([[]] if words[count:] else [])]
                texts.append(line.put(lines, face, align, indent))
                words, indent = words[count:], 0
            self.y += face.pitch
        return " ".join(filter(None, texts)), words

    def _free_part(self, face: Typeface) -> "Frame":
        """The next line's room: the wider side of each obstacle."""
        left, right = self.left, self.right
        for start, top, end, bottom in self.canvas.obstacles:
            if top < self.y + face.pitch and bottom > self.y and start < right and end > left:
                left, right = (left, start) if start - left > right - end else (end, right)
        return replace(self, left=left, right=right, bottom=self.y + 1.5 * face.pitch)

    def clear(self) -> None:
        """Move down below the obstacles that stand in the way."""
        for start, top, end, bottom in sorted(self.canvas.obstacles, key=lambda area: area[1]):
            if top < self.y + self.face.pitch and start < self.right and end > self.left:
                self.y = max(self.y, bottom)

    def write(
        self, words: Sequence[str], face: Typeface | None = None, align: str = "", indent: float = 0
    ) -> str:
        face = face or self.face
        return self.flow(self.canvas.rasterize(words, face), face, align, indent)[0]

    def block(
        self, kind: str, words: Sequence[str], face: Typeface | None = None, align: str = "left"
    ) -> None:
        self.canvas.label(kind, self.write(words, face, align))

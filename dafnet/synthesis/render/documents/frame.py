"""A column of a canvas that is filled from the top, and the words to fill it with."""

import re
import string
from collections.abc import Sequence
from dataclasses import dataclass, replace

from dafnet.synthesis.render.documents.sheet import Canvas, Typeface, WordImage, width_of, wrapped
from dafnet.synthesis.text.dictionary import dictionary_word

_BANGLA_DIGITS = str.maketrans(string.digits, "০১২৩৪৫৬৭৮৯")
_MARKS = string.punctuation + "।॥—–‘’“”"
_SHIFTS = {"left": 0, "justified": 0, "centre": 0.5, "right": 1}
# Share of a line's pitch that lies above its baseline.
ASCENT = 0.68


@dataclass
class Frame:
    """Edges in pixels. `y` is where the next line's top will be."""

    canvas: Canvas
    face: Typeface
    left: float
    right: float
    y: float
    bottom: float
    justified: bool = False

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

    def prose(self, min_words: int, max_words: int) -> list[str]:
        """Running text that ends a sentence."""
        rng, corpus = self.canvas.rng, self.canvas.materials.corpus
        if self.bangla:
            words = corpus.phrase("bangla", rng.randint(min_words, max_words), rng, 1)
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

    def write(
        self, words: Sequence[str], face: Typeface | None = None, align: str = "", indent: float = 0
    ) -> str:
        face, align = face or self.face, align or ("justified" if self.justified else "left")
        lines = wrapped(self.canvas.rasterize(words, face), face, self.width, indent)
        return self.put(lines, face, align, indent)

    def block(
        self, kind: str, words: Sequence[str], face: Typeface | None = None, align: str = "left"
    ) -> None:
        self.canvas.label(kind, self.write(words, face, align))

"""Typesetting of notation: superscripts, subscripts, roots, arrows, bullets and check boxes."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from dafnet.synthesis.fonts.library import EM, FontLibrary, Glyph
from dafnet.synthesis.fonts.typesetting import SetLine, SetWord, Style, box_of, scaled, set_word
from dafnet.synthesis.rng import Rng
from dafnet.text import notation
from dafnet.text.drawn_order import DIGITS

PlacedGlyphs = list[tuple[np.ndarray, int, int]]
_CIRCLE = np.divide(cv2.ellipse2Poly((99, 99), (99, 99), 0, 0, 360, 15), 198)
_DIAMOND = np.array([(0, 0.5), (0.5, 0), (1, 0.5), (0.5, 1)])
# For each bullet, the range of its size in ems, and its polygons in a unit square.
_BULLETS = {
    "•": (0.2, 0.7, [_CIRCLE]),
    "◦": (0.22, 0.42, [_CIRCLE]),
    "▪": (0.2, 0.65, [np.array([(0, 0), (1, 0), (1, 1), (0, 1)])]),
    "◆": (0.35, 0.8, [_DIAMOND]),
    "❖": (0.55, 0.85, [0.4 * _DIAMOND + 0.6 * corner for corner in _DIAMOND]),
    "►": (0.35, 0.75, [np.array([(0, 0), (1, 0.5), (0, 1)])]),
    "➤": (0.5, 0.8, [np.array([(0, 0), (1, 0.5), (0, 1), (0.33, 0.5)])]),
    "➢": (0.5, 0.8, [np.array([(0, y), (1, 0.5), (0.33, 0.5)]) for y in (0, 1)]),
}
BULLETS = "".join(_BULLETS)
_SIGNS = BULLETS + "".join(
    sign for sign in notation.NOTATION if sign not in notation.RAISED + notation.LOWERED
)
_TOKEN = re.compile(
    r"√\((?P<long_root>[^()]*)\)|√(?P<root>[0-9০-৯]+|[A-Za-z])"
    f"|(?P<raised>[{notation.RAISED}]+)|(?P<lowered>[{notation.LOWERED}]+)|(?P<sign>[{_SIGNS}])"
    f"|(?P<operator>[-+=×÷±<>])|(?P<letters>[A-Za-z]+)"
    f"|[^-+=×÷±<>A-Za-z{''.join(notation.NOTATION)}]+"
)
_BANGLA_DIGITS = str.maketrans("0123456789", "".join(DIGITS))
# Lines are drawn at this many times their size, and reduced.
_SUPERSAMPLING = 4


class FormulaSetter:
    """Typesets in one random style. Lengths are pixels at `EM`; y runs down from the baseline."""

    def __init__(self, style: Style, fonts: FontLibrary, rng: Rng) -> None:
        self._style, self._fonts, self._rng = style, fonts, rng
        em = EM * style.latin_size
        self._small = rng.uniform(0.56, 0.76)
        self._rise, self._drop = em * rng.uniform(0.27, 0.46), em * rng.uniform(0.08, 0.24)
        self._cap, self._weight = 0.68 * em, rng.uniform(1.5, 3.6)
        self._operator_gap = rng.choice((0, 0, rng.uniform(0, 0.09 * EM)))
        self._minus = rng.choice("-−−")
        self._italic = rng.happens(0.3) and fonts.italic_of(style.latin)

    def line(self, words: Sequence[str], width: float) -> SetLine:
        """As `set_line`: words until the next would pass `width`, less those without a font."""
        line, pen = SetLine([], []), 0.0
        for word in words:
            glyphs, end = self._word(word, pen)
            if not glyphs:
                continue
            if end > width and line.words:
                break
            line.glyphs.extend(glyphs)
            line.words.append(SetWord(word, self._style.script, box_of(glyphs)))
            pen = end + self._style.space * self._rng.uniform(0.9, 1.2)
        return line

    def _word(self, word: str, pen: float) -> tuple[PlacedGlyphs, float]:
        glyphs: PlacedGlyphs = []
        for token in _TOKEN.finditer(word):
            kind = token.lastgroup
            text = token[kind or 0]
            if kind in ("root", "long_root"):
                more, pen = self._root(text, pen, kind == "long_root")
            elif kind in ("raised", "lowered"):
                if kind == "raised" and re.search("[০-৯]", word) and self._rng.happens(0.7):
                    # Unicode has no raised Bangla digits, so the label keeps the Latin ones.
                    text = unicodedata.normalize("NFKC", text).translate(_BANGLA_DIGITS)
                more, pen = self._small_type(
                    text, pen, -self._rise if kind == "raised" else self._drop
                )
            elif kind == "sign":
                more, pen = self._sign(text, pen)
            elif kind == "operator" and not re.search("[অ-হ]", word):
                more, pen = self._sign(text.replace("-", self._minus), pen + self._operator_gap)
                pen += self._operator_gap
            else:
                style = self._style
                if kind == "letters" and self._italic:
                    style = replace(style, latin=self._italic)
                more, pen = set_word(text, style, pen, self._rng)
            if not more:
                return [], pen
            glyphs += more
        return glyphs, pen

    def _small_type(self, text: str, pen: float, down: float) -> tuple[PlacedGlyphs, float]:
        plain = unicodedata.normalize("NFKC", text).replace("−", "-")
        glyphs, end = self._word(plain, 0)
        small = [scaled(Glyph(*glyph), self._small) for glyph in glyphs]
        pen += self._rng.uniform(0, 0.04 * EM)
        placed = [(each.ink, round(pen + each.left), round(down + each.top)) for each in small]
        return placed, pen + end * self._small

    def _sign(self, sign: str, pen: float) -> tuple[PlacedGlyphs, float]:
        rng, latin = self._rng, self._style.latin
        if sign in notation.CHECK_BOXES and rng.happens(0.6):
            return self._check_box(sign, pen)
        if sign == "→" and rng.happens(0.5):
            return self._arrow(pen)
        if sign in BULLETS and rng.happens(0.75):
            return self._bullet(sign, pen)
        if sign == "△" and rng.happens(0.6):
            sign = "Δ"
        font = latin if latin.covers(sign) and rng.happens(0.8) else self._fonts.covering(sign, rng)
        if font is None:
            return [], pen
        return set_word(sign, replace(self._style, script="latin", font=font, latin=font), pen, rng)

    def _root(self, under: str, pen: float, bracketed: bool) -> tuple[PlacedGlyphs, float]:
        """The label has brackets where the picture has a bar over the radicand."""
        if self._rng.happens(0.25):
            sign, pen = self._sign("√", pen)
            glyphs, pen = self._word(f"({under})" if bracketed else under, pen)
            return (sign + glyphs if sign and glyphs else []), pen
        width = self._rng.uniform(0.42, 0.7) * EM
        glyphs, end = self._word(under, pen + width)
        if not glyphs:
            return [], pen
        top = min(box_of(glyphs)[1], -0.8 * self._cap) - self._rng.uniform(3, 9)
        bottom = self._rng.uniform(0, 9)
        hook = bottom + (top - bottom) * self._rng.uniform(0.4, 0.55)
        path = [(0.05, hook + 3), (0.22, hook), (0.52, bottom), (0.97, top)]
        points = [*((pen + share * width, y) for share, y in path), (end + 1, top)]
        return [
            *glyphs,
            _stroked([points], self._weight),
            _stroked([points[1:3]], self._weight + 1),
        ], end + 3

    def _arrow(self, pen: float) -> tuple[PlacedGlyphs, float]:
        end, y = (
            pen + EM * self._rng.log_uniform(0.9, 4),
            -self._cap * self._rng.uniform(0.3, 0.6),
        )
        length, half = self._rng.uniform(9, 20), self._rng.uniform(5, 10)
        head = [(end - length, y - half), (end, y), (end - length, y + half)]
        filled = self._rng.happens(0.6)
        return [
            _stroked([[(pen, y), (end, y)]], self._weight),
            _stroked([head], self._weight, filled),
        ], end + 2

    def _bullet(self, sign: str, pen: float) -> tuple[PlacedGlyphs, float]:
        rng, (least, most, polygons) = self._rng, _BULLETS[sign]
        size = EM * rng.log_uniform(least, most) * np.array([rng.uniform(0.92, 1.08), 1])
        corner = pen, rng.uniform(-0.06, 0.1) * EM - (size[1] + self._cap) / 2
        weight = rng.uniform(1, 2.8) if sign in "◦➢" else 1
        # A hollow bullet has no fill, and Word's arrowhead has it in one half.
        fills = {"◦": [False], "➢": rng.sample([False, True], 2)}.get(sign, [True] * len(polygons))
        glyphs = [
            _stroked([corner + size * np.r_[polygon, polygon[:1]]], weight, filled)
            for polygon, filled in zip(polygons, fills, strict=True)
        ]
        return glyphs, pen + size[0]

    def _check_box(self, sign: str, pen: float) -> tuple[PlacedGlyphs, float]:
        rng = self._rng
        side = EM * rng.uniform(0.55, 1.0)
        size = np.array([side * rng.choice((1, 1, 1, rng.uniform(1, 1.6))), side])
        corner = np.array([pen + 2, rng.uniform(-0.1, 0.1) * EM - (side + self._cap) / 2])
        glyphs = [
            _stroked([corner + size * [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]], self._weight)
        ]
        reach = rng.choice((0.8, 0.8, 1, 1.15))
        marks = {
            "☑": [[(0.18, 0.52), (0.42, 0.82), (reach + 0.03, 1 - reach)]],
            "☒": [[(1 - reach,) * 2, (reach,) * 2], [(1 - reach, reach), (reach, 1 - reach)]],
        }
        if sign in marks:
            paths = [
                corner + size * (path + 0.04 * rng.field(len(path), 2)) for path in marks[sign]
            ]
            glyphs.append(_stroked(paths, self._weight * rng.uniform(1, 1.7)))
        return glyphs, pen + size[0] + 5


def _stroked(
    paths: Sequence[Sequence[tuple[float, float]] | np.ndarray], weight: float, filled: bool = False
) -> tuple[np.ndarray, int, int]:
    """The ink of some polylines, with its left and top."""
    points = np.concatenate([np.asarray(path) for path in paths])
    left, top = np.floor(points.min(0) - weight / 2).astype(int).tolist()
    width, height = (np.ceil(points.max(0) + weight / 2).astype(int) - (left, top)).tolist()
    ink = np.zeros((height * _SUPERSAMPLING, width * _SUPERSAMPLING), np.uint8)
    lines = [((np.asarray(path) - (left, top)) * _SUPERSAMPLING).astype(np.int32) for path in paths]
    cv2.polylines(ink, lines, False, (255,), round(weight * _SUPERSAMPLING))
    if filled:
        cv2.fillPoly(ink, lines, (255,))
    return cv2.resize(ink, (width, height), interpolation=cv2.INTER_AREA), left, top

"""Crops of one character, as they are cut from number plates, signs and print."""

import math
from functools import cache

import cv2
import numpy as np

from dafnet.synthesis.effects import distortion, painting
from dafnet.synthesis.effects.camera import Camera
from dafnet.synthesis.fonts.library import EM, Font
from dafnet.synthesis.fonts.typesetting import Box
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.characters import shape_characters
from dafnet.synthesis.rng import Rng
from dafnet.text import drawn_order as bangla

_SIGNS = (*bangla.FINAL_SIGNS, bangla.CANDRABINDU)
# The edge paper's 62: digits, vowels, consonants and signs, and two common conjuncts.
PAPER_CLASSES = " ".join(
    [*bangla.DIGITS, *bangla.VOWELS, *bangla.CONSONANTS, "ৎ", *_SIGNS, "ক্ষ", "প্র"]
)
CROP_SIDE = 40
_CANVAS = 3 * EM
_CAMERA = Camera(blur=2.2)
_NEIGHBOURS = (*bangla.CONSONANTS, *bangla.DIGITS * 3, *"-" * 15)


@cache
def glyph_ink(text: str, font: Font) -> np.ndarray:
    """uint8 coverage of one character, without a margin; empty if the font lacks it."""
    # A sign alone would be drawn on a dotted circle.
    shaped = shape_characters("ক" * (text in _SIGNS) + text, font) if font.covers(text) else []
    canvas = np.zeros((4 * EM, 5 * EM), np.uint8)
    for _, glyphs in shaped[text in _SIGNS :]:
        for glyph, x, y, _ in glyphs:
            _stamp(canvas, glyph.ink, EM + round(x), 2 * EM + round(y))
    left, top, width, height = cv2.boundingRect(canvas)
    return canvas[top : top + height, left : left + width].copy()


def render_glyph(text: str, materials: Materials, rng: Rng, rough: bool) -> np.ndarray | None:
    """A `(CROP_SIDE, width, 3)` uint8 crop; None if the randomly chosen font lacks the character.

    A `rough` one is as from a photograph: cut loosely or too tightly, among neighbours, bent and
    blurred. The other kind is isolated, nearly straight and only lightly degraded.
    """
    font = materials.fonts.pick("bangla", rng)
    own = glyph_ink(text, font)
    if not own.size:
        return None
    ink = np.zeros((_CANVAS, _CANVAS), np.uint8)
    left, top = (_CANVAS - own.shape[1]) // 2, (_CANVAS - len(own)) // 2
    box = left, top, left + own.shape[1], top + len(own)
    _stamp(ink, own, left, top)
    if rough:
        _add_surroundings(ink, box, font, rng)
    for _ in range(rng.choice((0, 1, 1, 2) if rough else (0, 0, 1))):
        ink = distortion.reweight(ink, rng)
    if rng.happens(0.7 if rough else 0.3):
        ink = distortion.wobble(ink, rng)
    ink = _random_crop(ink, box, rng, 1 if rough else 0.3)
    if rng.happens(0.15 if rough else 0.05):
        ink = distortion.wear(ink, rng)
    if not rough or rng.happens(0.45):
        image = painting.print_on_paper(ink, rng)
    else:
        background = materials.backgrounds.surface(painting.size_of(ink), rng)
        image = painting.paint_letters(background, ink, CROP_SIDE, rng)
    return _CAMERA(image, rng, 1.2 if rough else 0.4)


def _stamp(canvas: np.ndarray, ink: np.ndarray, x: int, y: int) -> None:
    ink = ink[max(0, -y) :, max(0, -x) :]
    under = canvas[max(0, y) :, max(0, x) :][: ink.shape[0], : ink.shape[1]]
    np.maximum(under, ink[: under.shape[0], : under.shape[1]], out=under)


def _add_surroundings(ink: np.ndarray, box: Box, font: Font, rng: Rng) -> None:
    """Neighbours on any side, the edge of a plate, and a bolt."""
    left, top, right, bottom = box
    for side in range(4):
        other = glyph_ink(rng.choice(_NEIGHBOURS), font)
        (height, width), gap = other.shape, rng.randint(0 if side < 2 else 3, EM // 4)
        y_beside = top if height > EM / 4 else (top + bottom) // 2
        shifted = left + rng.randint(-EM // 3, EM // 3)
        positions = [(left - gap - width, y_beside), (right + gap, y_beside)]
        positions += [(shifted, top - gap - height), (shifted, bottom + gap)]
        if rng.happens(0.3 if side < 2 else 0.15):
            _stamp(ink, other, *positions[side])
        elif rng.happens(0.12):
            near = (left - gap - 3, right + gap + 3, top - gap - 2, bottom + gap + 2)[side]
            across = slice(max(0, near - rng.randint(1, 3)), near + 1)
            ink[(slice(None), across) if side < 2 else across] = rng.randint(120, 255)
    if rng.happens(0.06):
        bolt = rng.choice((left - 6, right + 6)), rng.randint(top, bottom)
        cv2.circle(ink, bolt, rng.randint(2, 5), rng.randint(100, 255), -1)


def _random_crop(ink: np.ndarray, box: Box, rng: Rng, strength: float) -> np.ndarray:
    left, top, right, bottom = box
    size = max(bottom - top, right - left, EM / 3)
    loose = rng.choice((0.08, 0.15, 0.25, 0.45, *((0.7, 1.0) if strength == 1 else ())))
    min_margin = -0.05 if strength == 1 else 0.06
    margins = [size * rng.uniform(min_margin, loose) for _ in range(4)]
    frame = distortion.corners(
        (left - margins[0], top - margins[1], right + margins[2], bottom + margins[3])
    )
    angle, slant = rng.gauss(0, 0.09 * strength), rng.gauss(0, 0.12 * strength)
    cos, sin = math.cos(angle), math.sin(angle)
    centre = frame.mean(0)
    frame = (frame - centre) @ np.array([[cos, sin], [slant - sin, cos]]) + centre
    # A rough crop is squeezed to a square at once; the other kind keeps its proportions.
    shape = 1 if strength == 1 else (right - left + size / 3) / (bottom - top + size / 3)
    width = round(CROP_SIDE * shape)
    target = distortion.corners((0, 0, width, CROP_SIDE))
    homography = cv2.getPerspectiveTransform(frame.astype(np.float32), target)
    return cv2.warpPerspective(ink, homography, (width, CROP_SIDE))

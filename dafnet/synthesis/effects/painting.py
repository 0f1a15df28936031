"""Colour: backgrounds, paper, and paint for letters."""

from collections.abc import Sequence
from operator import sub

import cv2
import numpy as np

from dafnet.synthesis.effects.distortion import smooth_field
from dafnet.synthesis.rng import Rng

Colour = tuple[int, int, int]
Size = tuple[int, int]


def grey_of(colour: Sequence[float]) -> float:
    return 0.299 * colour[0] + 0.587 * colour[1] + 0.114 * colour[2]


def _colour_near(level: float, spread: float, rng: Rng) -> Colour:
    red, green, blue = [int(min(255, max(0, rng.gauss(level, spread)))) for _ in range(3)]
    return red, green, blue


def random_colour(rng: Rng) -> Colour:
    """Signs are mostly white, black or a strong colour."""
    kind = rng.random()
    if kind < 0.25:
        return _colour_near(rng.uniform(170, 255), 8, rng)
    if kind < 0.42:
        return _colour_near(rng.uniform(0, 70), 8, rng)
    return _colour_near(rng.uniform(60, 190), rng.uniform(20, 110), rng)


def contrasting(background: Sequence[float], rng: Rng) -> Colour:
    min_contrast = rng.uniform(30, 100)
    while True:
        colour = random_colour(rng)
        hue_gap = max(map(abs, map(sub, colour, background)))
        if abs(grey_of(colour) - grey_of(background)) + 0.15 * hue_gap > min_contrast:
            return colour


def flat(colour: Sequence[float], size: Size) -> np.ndarray:
    picture = np.empty((size[1], size[0], 3), np.uint8)
    cv2.rectangle(picture, (0, 0), size, tuple(colour), -1)
    return picture


def shaded(colour: Sequence[float], size: Size, spread: float, rng: Rng) -> np.ndarray:
    """One colour that drifts smoothly by about `spread` levels."""
    rows, columns = rng.randint(1, 4), rng.randint(1, 5)
    grey, tint = rng.field(rows, columns), rng.field(rows, columns * 3)
    drift = grey[..., None] + 0.4 * tint.reshape(rows, columns, 3)
    knots = cv2.addWeighted(flat(colour, (columns, rows)), 1, drift, spread, 0, dtype=cv2.CV_8U)
    return cv2.resize(knots, size, interpolation=cv2.INTER_LINEAR)


def blend(
    picture: np.ndarray, paint: np.ndarray, coverage: np.ndarray, opacity: float = 1
) -> np.ndarray:
    """Alpha-blend `paint` over `picture`, with `coverage` as the alpha channel."""
    # Fixed point (1/128) fits in int16. OpenCV's own blend computes in floats, at twice the cost.
    weight = cv2.cvtColor(
        cv2.convertScaleAbs(coverage, alpha=opacity * 128 / 255), cv2.COLOR_GRAY2RGB
    )
    change = np.subtract(paint, picture, dtype=np.int16)
    change *= weight
    change += 64
    change >>= 7
    # A negative change wraps around, and the sum wraps back.
    return change.astype(np.uint8) + picture


def shifted(ink: np.ndarray, x: float, y: float) -> np.ndarray:
    return cv2.warpAffine(ink, np.array([[1, 0, x], [0, 1, y]], np.float32), ink.shape[::-1])


def size_of(picture: np.ndarray) -> Size:
    return picture.shape[1], picture.shape[0]


def paint_letters(background: np.ndarray, ink: np.ndarray, em: float, rng: Rng) -> np.ndarray:
    """Letters of `em` pixels on a background: plain, outlined, shadowed, raised or glowing."""
    size = size_of(background)
    mean_colour = cv2.mean(background, ink if cv2.countNonZero(ink) else None)[:3]
    colour = contrasting(mean_colour, rng)
    effect = rng.random()
    radius = max(1.0, em * rng.uniform(0.025, 0.08))
    if effect < 0.16:
        disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * round(radius) + 1,) * 2)
        background = blend(background, flat(contrasting(colour, rng), size), cv2.dilate(ink, disc))
    if 0.12 < effect < 0.28:
        x, y = rng.uniform(-1.2, 1.2) * radius, rng.uniform(-0.5, 1.2) * radius
        side = cv2.max(shifted(ink, x, y), shifted(ink, x / 2, y / 2))
        shade = (
            contrasting(colour, rng) if rng.happens(0.5) else [level * 0.4 for level in mean_colour]
        )
        background = blend(background, flat(shade, size), side, rng.uniform(0.5, 1))
    elif 0.28 <= effect < 0.32:
        glow = cv2.blur(ink, (round(3 * radius) | 1,) * 2)
        background = blend(background, flat(colour, size), glow, rng.uniform(0.4, 0.9))
    elif 0.32 <= effect < 0.37:
        background = blend(background, flat(_side_of(colour, rng), size), extruded(ink, em, rng))
    elif 0.37 <= effect < 0.42 and grey_of(mean_colour) > 80:
        # Cast letters in about the wall's own colour, which only their sides and shadow set apart.
        red, green, blue = (int(min(255, max(0, rng.gauss(each + 15, 20)))) for each in mean_colour)
        colour, sides = (red, green, blue), extruded(ink, em, rng)
        shadow = cv2.blur(cv2.dilate(sides, np.ones((2, 2))), (round(2 * radius) + 1,) * 2)
        background = blend(background, flat((0, 0, 0), size), shadow, rng.uniform(0.25, 0.6))
        light = rng.uniform(0.35, 0.75)
        background = blend(background, flat([each * light for each in colour], size), sides)
    contrast = abs(grey_of(colour) - grey_of(mean_colour))
    paint = shaded(colour, size, contrast * rng.choice((0.02, 0.05, 0.1, 0.28)), rng)
    if rng.happens(0.04):
        paint = _motley(mean_colour, size, em, rng)
    if rng.happens(0.14):
        paint = _lit(paint, _bevel(ink, radius, rng) * rng.uniform(40, 150))
    if rng.happens(0.16):
        grain = smooth_field(ink.shape, max(1.5, em * rng.log_uniform(0.02, 0.15)), rng)
        paint = _lit(paint, grain * (contrast * rng.uniform(0.08, 0.3)))
    if rng.happens(0.1):
        flaking = smooth_field(ink.shape, max(1.5, em * rng.uniform(0.03, 0.2)), rng)
        ink = (ink * np.clip(1.1 - rng.uniform(0.2, 0.5) * flaking, 0, 1)).astype(np.uint8)
    return blend(background, paint, ink)


def _motley(background: Sequence[float], size: Size, em: float, rng: Rng) -> np.ndarray:
    """Upright bands about a letter wide, each in another colour."""
    count = max(2, round(size[0] / (em * rng.uniform(0.4, 1.2))))
    bands = np.array([[contrasting(background, rng) for _ in range(count)]], np.uint8)
    return cv2.resize(bands, size, interpolation=cv2.INTER_NEAREST)


def extruded(ink: np.ndarray, em: float, rng: Rng) -> np.ndarray:
    """The sides of letters that stand out from a wall, seen from below or aside."""
    x, y = rng.uniform(-0.14, 0.14) * em, rng.uniform(-0.03, 0.14) * em
    for share in (1 / 2, 1 / 4, 1 / 8, 1 / 8):
        ink = cv2.max(ink, shifted(ink, x * share, y * share))
    return ink


def _side_of(colour: Colour, rng: Rng) -> Sequence[float]:
    if rng.happens(0.5):
        return contrasting(colour, rng)
    shade = rng.uniform(0.25, 0.7)
    return [level * shade for level in colour]


def tint(picture: np.ndarray, span: tuple[float, float], rng: Rng) -> None:
    """Recolour dark ink between two fractions of the width to blue or another colour, in place."""
    start, end = (round(share * picture.shape[1]) for share in span)
    colour = [rng.randint(0, 30), rng.randint(0, 110), rng.randint(150, 255)]
    if rng.happens(0.25):
        rng.shuffle(colour)
    np.maximum(picture[:, start:end], np.array(colour, np.uint8), out=picture[:, start:end])


def _bevel(ink: np.ndarray, radius: float, rng: Rng) -> np.ndarray:
    """From -1 to 1: how far the rim of a raised or carved letter faces the light."""
    relief = cv2.blur(ink, (round(radius) + 1,) * 2)
    x, y = radius * rng.uniform(-0.8, 0.8), radius * rng.choice((-0.6, 0.6))
    return (shifted(relief, -x, -y).astype(np.float32) - shifted(relief, x, y)) / 255


def _lit(paint: np.ndarray, light: np.ndarray) -> np.ndarray:
    return cv2.add(paint, cv2.cvtColor(light, cv2.COLOR_GRAY2RGB), dtype=cv2.CV_8U)


def print_on_paper(ink: np.ndarray, rng: Rng) -> np.ndarray:
    """Dark ink on white, yellowed or stained paper, at times with its back showing through."""
    size = size_of(ink)
    if rng.happens(0.3):
        paper = flat((255, 255, 255), size)
    else:
        level, age = rng.uniform(150, 255), rng.uniform(-0.03, 0.25)
        paper = shaded(
            (level, level * (1 - age / 3), level * (1 - age)), size, rng.uniform(0, 12), rng
        )
    darkness = rng.uniform(0, 0.3) if rng.happens(0.7) else rng.uniform(0.3, 0.65)
    colour = _colour_near(darkness * cv2.mean(paper)[1], 10, rng)
    if rng.happens(0.15):
        verso = cv2.blur(shifted(ink[:, ::-1], 0, rng.uniform(-15, 15)), (3, 3))
        paper = blend(paper, flat(colour, size), verso, rng.uniform(0.08, 0.35))
    if rng.happens(0.12):
        stain = smooth_field(ink.shape, rng.uniform(20, 90), rng) * rng.uniform(100, 400)
        stain = cv2.blur(np.clip(stain, 0, 255).astype(np.uint8), (5, 5))
        paper = blend(paper, flat((110, 85, 55), size), stain, rng.uniform(0.1, 0.4))
    if rng.happens(0.25):
        for _ in range(rng.randint(1, 2 + ink.size // 2500)):
            speck = rng.randrange(size[0]), rng.randrange(size[1])
            cv2.circle(paper, speck, rng.choice((0, 0, 1)), colour, -1)
    picture = blend(paper, shaded(colour, size, rng.uniform(0, 14), rng), ink)
    return 255 - picture if rng.happens(0.05) else picture

"""The colours of print: strong ones for type and bars, and tints for boxes."""

import colorsys

from dafnet.synthesis.effects.painting import Colour
from dafnet.synthesis.rng import Rng


def _of_any_hue(saturation: float, value: float, rng: Rng) -> Colour:
    red, green, blue = colorsys.hsv_to_rgb(rng.random(), saturation, 255 * value)
    return int(red), int(green), int(blue)


def strong(rng: Rng) -> Colour:
    if rng.happens(0.25):
        return _of_any_hue(0, rng.uniform(0, 0.35), rng)
    return _of_any_hue(rng.uniform(0.65, 1), rng.uniform(0.4, 0.85), rng)


def unlike_black(rng: Rng) -> Colour:
    if rng.happens(0.5):
        return _of_any_hue(0, rng.uniform(0.4, 0.6), rng)
    return _of_any_hue(rng.uniform(0.65, 1), rng.uniform(0.6, 0.85), rng)


def dark(rng: Rng) -> Colour:
    return _of_any_hue(rng.uniform(0, 0.9), rng.uniform(0.05, 0.5), rng)


def tint(rng: Rng) -> Colour:
    if rng.happens(0.3):
        return _of_any_hue(0, rng.uniform(0.78, 0.95), rng)
    return _of_any_hue(rng.uniform(0.06, 0.35), rng.uniform(0.88, 1), rng)

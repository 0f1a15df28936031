"""What lies behind text: photographs without text, and drawn clutter."""

from collections.abc import Sequence
from itertools import pairwise

import cv2
import numpy as np

from dafnet.synthesis.effects.distortion import corners
from dafnet.synthesis.effects.painting import Size, contrasting, random_colour, shaded, size_of
from dafnet.synthesis.rng import Rng


class Backgrounds:
    """Crops of the given RGB photographs; without any, drawn textures alone."""

    def __init__(self, photos: Sequence[np.ndarray] = ()) -> None:
        self._photos = photos

    def scenery(self, size: Size, rng: Rng) -> np.ndarray:
        """A busy picture without text."""
        if self._photos and rng.happens(0.8):
            picture = self._photo_crop(size, rng)
        else:
            picture = shaded(random_colour(rng), size, rng.uniform(5, 60), rng)
            add_clutter(picture, rng.randint(1, 8), rng)
        return picture

    def surface(self, size: Size, rng: Rng) -> np.ndarray:
        """A smooth background on which text stays legible."""
        background = shaded(random_colour(rng), size, rng.choice((2, 5, 10, 20)), rng)
        if rng.happens(0.35):
            share = rng.uniform(0.1, 0.55)
            background = cv2.addWeighted(background, 1 - share, self.scenery(size, rng), share, 0)
        return background

    def _photo_crop(self, size: Size, rng: Rng) -> np.ndarray:
        photo = rng.choice(self._photos)
        height, width = photo.shape[:2]
        zoom = min(width / size[0], height / size[1], rng.log_uniform(0.4, 2))
        columns, rows = max(1, int(size[0] * zoom)), max(1, int(size[1] * zoom))
        x, y = rng.randint(0, width - columns), rng.randint(0, height - rows)
        crop = cv2.resize(photo[y : y + rows, x : x + columns], size)
        if rng.happens(0.3):
            crop = cv2.cvtColor(crop, cv2.COLOR_RGB2BGR)
        return cv2.flip(crop, rng.choice((0, 1, -1))) if rng.happens(0.6) else crop


def add_clutter(picture: np.ndarray, count: int, rng: Rng) -> None:
    """Draw hard negatives, in place: rails, windows, rings and emblems."""
    width, height = size_of(picture)
    for _ in range(count):
        colour = contrasting(cv2.mean(picture)[:3], rng)
        x, y = rng.randrange(width), rng.randrange(height)
        extent = int(rng.log_uniform(4, max(8, min(width, height) / 2)))
        stroke = rng.choice((-1, 1, 2, 3, max(1, extent // 5)))
        kind = rng.randrange(6)
        if kind == 0:
            end = rng.randint(-width, 2 * width), rng.randint(-height, 2 * height)
            cv2.line(picture, (x, y), end, colour, abs(stroke), cv2.LINE_AA)
        elif kind == 1:
            axes = extent, int(extent * rng.uniform(0.5, 1))
            cv2.ellipse(
                picture, (x, y), axes, rng.uniform(0, 180), 0, 360, colour, stroke, cv2.LINE_AA
            )
        elif kind == 2:
            points = (rng.field(rng.randint(3, 7), 2) * extent / 1.5 + (x, y)).astype(np.int32)
            cv2.fillPoly(picture, [points], colour, cv2.LINE_AA)
        elif kind == 3:
            cv2.rectangle(
                picture, (x, y), (x + rng.randint(1, 4) * extent, y + extent), colour, stroke
            )
        else:
            _add_grid(picture, (x, y), min(extent, 40), colour, rng)


def add_plate(picture: np.ndarray, ink: np.ndarray, rng: Rng) -> None:
    """Put the text on a plate, by recolouring the picture outside it, in place."""
    x, y, width, height = cv2.boundingRect(ink)
    corner = rng.choice((0, 0, 0.3, 0.5)) * height
    along, across = (rng.uniform(0.03, 0.25) * height for _ in range(2))
    bulge = rng.choice((0, 0, 0.3)) * height
    xs = np.abs(np.arange(ink.shape[1]) - x - width / 2 + 0.5)
    extent = height / 2 + across + bulge * (0.7 - (xs / max(1, width / 2)) ** 2)
    extent -= np.maximum(0, xs - width / 2 - along + corner) ** 2 / max(1, 2 * corner)
    extent *= xs < width / 2 + along
    outside = np.abs(np.arange(len(ink)) - y - height / 2 + 0.5)[:, None] > extent
    picture[outside & (ink == 0)] = random_colour(rng)


def add_siding(picture: np.ndarray, rng: Rng) -> None:
    """The joints of boards, bricks or a shutter, which run behind letters fixed to a wall."""
    width, height = size_of(picture)
    lines, colour = picture.copy(), contrasting(cv2.mean(picture)[:3], rng)
    pitch, slope = height * rng.log_uniform(0.1, 0.5), rng.gauss(0, 0.03)
    if rng.happens(0.7):
        for y in np.arange(-rng.random() * pitch, height + pitch, pitch).tolist():
            cv2.line(
                lines, (0, round(y)), (width, round(y + slope * width)), colour, 1, cv2.LINE_AA
            )
    else:
        for x in np.arange(-rng.random() * pitch, width, 2 * pitch).tolist():
            cv2.line(lines, (round(x), 0), (round(x + slope * height), height), colour)
    share = rng.uniform(0.25, 0.8)
    cv2.addWeighted(picture, 1 - share, lines, share, 0, picture)


def add_facade(picture: np.ndarray, rng: Rng) -> None:
    """Fill a crop with a row of equal windows or stripes, which can pass for square letters."""
    width, height = size_of(picture)
    colour, slant = contrasting(cv2.mean(picture)[:3], rng), rng.gauss(0, 0.2)
    pitch, fill = height * rng.log_uniform(0.15, 1), rng.uniform(0.35, 0.8)
    edges = np.linspace(rng.uniform(0, 0.25), rng.uniform(0.8, 1.1), rng.randint(2, 4))
    for left in np.arange(-rng.random() * pitch, width, pitch):
        for top, bottom in pairwise(edges * height):
            pane = corners((left, top, left + fill * pitch, bottom - 0.08 * height))
            pane[:, 0] += slant * (pane[:, 1] - height / 2) + 0.02 * pitch * rng.field(1, 4)[0]
            cv2.fillConvexPoly(picture, pane.round().astype(np.int32), colour, cv2.LINE_AA)


def _add_grid(
    picture: np.ndarray, start: Size, extent: int, colour: Sequence[int], rng: Rng
) -> None:
    """A fence, a shutter or rows of windows."""
    across = int(extent * rng.uniform(0.08, 1)) + 1
    down = int(extent * rng.uniform(0.8, 3))
    pitch, slope = across + rng.randint(2, extent + 2), rng.gauss(0, 0.1)
    stroke, sideways = rng.choice((-1, -1, 1, 2)), rng.happens(0.3)
    for row in range(rng.choice((1, 1, 2, 4))):
        for column in range(rng.randint(4, 16)):
            x, y = (
                start[0] + column * pitch,
                int(start[1] + row * (down + 4) + column * pitch * slope),
            )
            box = (y, x, down * 4, across) if sideways else (x, y, across, down)
            cv2.rectangle(picture, box, tuple(colour), stroke)

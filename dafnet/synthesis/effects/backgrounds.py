"""What lies behind text: photographs without text, and drawn clutter."""

from collections.abc import Sequence
from itertools import pairwise

import cv2
import numpy as np

from dafnet.synthesis.effects.distortion import corners
from dafnet.synthesis.effects.painting import Size, contrasting, random_colour, shaded, size_of
from dafnet.synthesis.rng import Chance


class Backgrounds:
    """Pieces of the given RGB photographs; without any, drawn textures alone."""

    def __init__(self, photos: Sequence[np.ndarray] = ()) -> None:
        self._photos = photos

    def scenery(self, size: Size, chance: Chance) -> np.ndarray:
        """A busy picture without text."""
        if self._photos and chance.happens(0.8):
            picture = self._piece(size, chance)
        else:
            picture = shaded(random_colour(chance), size, chance.uniform(5, 60), chance)
            add_clutter(picture, chance.randint(1, 8), chance)
        return picture

    def surface(self, size: Size, chance: Chance) -> np.ndarray:
        """A calm ground that letters can be read on."""
        ground = shaded(random_colour(chance), size, chance.choice((2, 5, 10, 20)), chance)
        if chance.happens(0.35):
            share = chance.uniform(0.1, 0.55)
            ground = cv2.addWeighted(ground, 1 - share, self.scenery(size, chance), share, 0)
        return ground

    def _piece(self, size: Size, chance: Chance) -> np.ndarray:
        photo = chance.choice(self._photos)
        height, width = photo.shape[:2]
        zoom = min(width / size[0], height / size[1], chance.log_uniform(0.4, 2))
        columns, rows = max(1, int(size[0] * zoom)), max(1, int(size[1] * zoom))
        x, y = chance.randint(0, width - columns), chance.randint(0, height - rows)
        piece = cv2.resize(photo[y : y + rows, x : x + columns], size)
        if chance.happens(0.3):
            piece = cv2.cvtColor(piece, cv2.COLOR_RGB2BGR)
        return cv2.flip(piece, chance.choice((0, 1, -1))) if chance.happens(0.6) else piece


def add_clutter(picture: np.ndarray, count: int, chance: Chance) -> None:
    """Draw things that are not text but share its edges: rails, windows, rings and emblems."""
    width, height = size_of(picture)
    for _ in range(count):
        colour = contrasting(cv2.mean(picture)[:3], chance)
        x, y = chance.randrange(width), chance.randrange(height)
        reach = int(chance.log_uniform(4, max(8, min(width, height) / 2)))
        stroke = chance.choice((-1, 1, 2, 3, max(1, reach // 5)))
        kind = chance.randrange(6)
        if kind == 0:
            end = chance.randint(-width, 2 * width), chance.randint(-height, 2 * height)
            cv2.line(picture, (x, y), end, colour, abs(stroke), cv2.LINE_AA)
        elif kind == 1:
            axes = reach, int(reach * chance.uniform(0.5, 1))
            cv2.ellipse(
                picture, (x, y), axes, chance.uniform(0, 180), 0, 360, colour, stroke, cv2.LINE_AA
            )
        elif kind == 2:
            points = (chance.field(chance.randint(3, 7), 2) * reach / 1.5 + (x, y)).astype(np.int32)
            cv2.fillPoly(picture, [points], colour, cv2.LINE_AA)
        elif kind == 3:
            cv2.rectangle(
                picture, (x, y), (x + chance.randint(1, 4) * reach, y + reach), colour, stroke
            )
        else:
            _repeat(picture, (x, y), min(reach, 40), colour, chance)


def add_plate(picture: np.ndarray, ink: np.ndarray, chance: Chance) -> None:
    """Give the letters a board or a badge of their own, around which another colour shows."""
    x, y, width, height = cv2.boundingRect(ink)
    corner = chance.choice((0, 0, 0.3, 0.5)) * height
    along, across = (chance.uniform(0.03, 0.25) * height for _ in range(2))
    bulge = chance.choice((0, 0, 0.3)) * height
    xs = np.abs(np.arange(ink.shape[1]) - x - width / 2 + 0.5)
    reach = height / 2 + across + bulge * (0.7 - (xs / max(1, width / 2)) ** 2)
    reach -= np.maximum(0, xs - width / 2 - along + corner) ** 2 / max(1, 2 * corner)
    reach *= xs < width / 2 + along
    outside = np.abs(np.arange(len(ink)) - y - height / 2 + 0.5)[:, None] > reach
    picture[outside & (ink == 0)] = random_colour(chance)


def add_siding(picture: np.ndarray, chance: Chance) -> None:
    """The joints of boards, bricks or a shutter, which run behind letters fixed to a wall."""
    width, height = size_of(picture)
    lines, colour = picture.copy(), contrasting(cv2.mean(picture)[:3], chance)
    pitch, slope = height * chance.log_uniform(0.1, 0.5), chance.gauss(0, 0.03)
    if chance.happens(0.7):
        for y in np.arange(-chance.random() * pitch, height + pitch, pitch).tolist():
            cv2.line(
                lines, (0, round(y)), (width, round(y + slope * width)), colour, 1, cv2.LINE_AA
            )
    else:
        for x in np.arange(-chance.random() * pitch, width, 2 * pitch).tolist():
            cv2.line(lines, (round(x), 0), (round(x + slope * height), height), colour)
    share = chance.uniform(0.25, 0.8)
    cv2.addWeighted(picture, 1 - share, lines, share, 0, picture)


def add_facade(picture: np.ndarray, chance: Chance) -> None:
    """Fill a crop with a row of like windows or stripes, which can pass for square letters."""
    width, height = size_of(picture)
    colour, slant = contrasting(cv2.mean(picture)[:3], chance), chance.gauss(0, 0.2)
    pitch, fill = height * chance.log_uniform(0.15, 1), chance.uniform(0.35, 0.8)
    edges = np.linspace(chance.uniform(0, 0.25), chance.uniform(0.8, 1.1), chance.randint(2, 4))
    for left in np.arange(-chance.random() * pitch, width, pitch):
        for top, bottom in pairwise(edges * height):
            pane = corners((left, top, left + fill * pitch, bottom - 0.08 * height))
            pane[:, 0] += slant * (pane[:, 1] - height / 2) + 0.02 * pitch * chance.field(1, 4)[0]
            cv2.fillConvexPoly(picture, pane.round().astype(np.int32), colour, cv2.LINE_AA)


def _repeat(
    picture: np.ndarray, start: Size, reach: int, colour: Sequence[int], chance: Chance
) -> None:
    """A fence, a shutter or rows of windows."""
    across = int(reach * chance.uniform(0.08, 1)) + 1
    down = int(reach * chance.uniform(0.8, 3))
    pitch, slope = across + chance.randint(2, reach + 2), chance.gauss(0, 0.1)
    stroke, sideways = chance.choice((-1, -1, 1, 2)), chance.happens(0.3)
    for row in range(chance.choice((1, 1, 2, 4))):
        for column in range(chance.randint(4, 16)):
            x, y = (
                start[0] + column * pitch,
                int(start[1] + row * (down + 4) + column * pitch * slope),
            )
            box = (y, x, down * 4, across) if sideways else (x, y, across, down)
            cv2.rectangle(picture, box, tuple(colour), stroke)

"""Rendered pictures of the kinds that the classical papers were tested on, with their truth."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from dafnet.classical.components import components, runs
from dafnet.imaging.pictures import project, warp
from dafnet.synthesis.effects import painting
from dafnet.synthesis.effects.distortion import corners
from dafnet.synthesis.fonts.library import EM
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.characters import CharacterSheet, draw_sheet
from dafnet.synthesis.rng import Rng

SCENE = (1152, 864)
_PLAIN_WORD = re.compile("[\u0981-\u09ce]{3,}")


@dataclass(frozen=True, eq=False)
class Specimen:
    """An RGB picture of a sheet. `placing` is the homography from the sheet onto it."""

    image: np.ndarray
    sheet: CharacterSheet
    placing: np.ndarray

    def polygon(self, box: tuple[float, float, float, float]) -> np.ndarray:
        return project(corners(box), self.placing).astype(np.float32)

    @property
    def words(self) -> list[np.ndarray]:
        return [self.polygon(word.box) for line in self.sheet.lines for word in line]


def book_page(materials: Materials, rng: Rng) -> Specimen:
    """120 words of running prose at 11 points and 300 dpi, turned by up to 10°."""
    font = materials.fonts.pick("bangla", rng)
    sheet = draw_sheet(materials.corpus.phrase("bangla", 120, rng, prose=1), font, 26)
    return _scanned(sheet, rng)


def tight_page(materials: Materials, rng: Rng) -> Specimen:
    """A book page set so tightly that no blank row parts its lines, and most join in ink."""
    font = materials.fonts.pick("bangla", rng)
    words = materials.corpus.phrase("bangla", 120, rng, prose=1)
    for pitch in np.arange(1.4, 0.5, -0.025):
        sheet = draw_sheet(words, font, 26, pitch=pitch)
        ink = (sheet.ink > 127).view(np.uint8)
        if len(runs(ink.max(1))) == 1 and _joined_share(sheet, ink) > 0.5:
            break
    return _scanned(sheet, rng)


def _joined_share(sheet: CharacterSheet, ink: np.ndarray) -> float:
    """Of the pairs of neighbouring lines, the share that some component spans."""
    middles = [np.median([word.box[1] + word.box[3] for word in line]) / 2 for line in sheet.lines]
    blobs = components(ink)
    pairs = pairwise(middles)
    return float(
        np.mean([any(b.top < up and b.bottom > down for b in blobs) for up, down in pairs])
    )


def _scanned(sheet: CharacterSheet, rng: Rng) -> Specimen:
    height, width = sheet.ink.shape
    size = round(width + 0.2 * height), round(height + 0.2 * width)
    placing = _centred(sheet, size, 46 / EM, rng.uniform(-10, 10))
    paper = painting.shaded((235, 232, 222), size, 4, rng)
    return _photographed(paper, (35, 35, 35), sheet, placing, rng)


def banner(materials: Materials, rng: Rng) -> Specimen:
    """Six to ten words on coloured cloth, dark on light or light on dark, turned by up to 2°."""
    sheet = _slogan(materials, rng, rng.randint(6, 10), 9)
    ground, paint = _colours(rng)
    placing = _centred(sheet, SCENE, _fitting(sheet, 0.95), rng.uniform(-2, 2))
    return _photographed(painting.shaded(ground, SCENE, 8, rng), paint, sheet, placing, rng)


def framed_sign(materials: Materials, rng: Rng) -> Specimen:
    """Three to five words in a frame before a photograph, seen from up to 30° to one side."""
    sheet = _slogan(materials, rng, rng.randint(3, 5), 7)
    height, width = sheet.ink.shape
    turn, distance = math.radians(rng.uniform(-30, 30)), 1.5 * width
    rise = rng.uniform(-0.15, 0.15) * height
    from_middle = np.array([[1, 0, -width / 2], [0, 1, rise - height / 2], [0, 0, 1]])
    seen = np.array([[math.cos(turn), 0, 0], [0, 1, 0], [math.sin(turn) / distance, 0, 1]])
    scale = _fitting(sheet, 0.8)
    onto = np.array([[scale, 0, SCENE[0] / 2], [0, scale, SCENE[1] / 2], [0, 0, 1]])
    placing = onto @ seen @ from_middle
    ground, paint = _colours(rng)
    scene = materials.backgrounds.scenery(SCENE, rng)
    for inset, colour in ((0, ground), (6, paint), (11, ground)):
        board = project(corners((inset, inset, width - inset, height - inset)), placing)
        cv2.fillConvexPoly(scene, (board * 16).astype(np.int32), colour, cv2.LINE_AA, 4)
    return _photographed(scene, paint, sheet, placing, rng)


def words_among_shapes(materials: Materials, rng: Rng) -> Specimen:
    """One or two words, with four shapes or small photographs above and below them."""
    sheet = _slogan(materials, rng, rng.randint(1, 2), 12)
    ground, paint = _colours(rng)
    scene = painting.flat(ground, SCENE)
    for x, y in ((0.25, 0.16), (0.75, 0.16), (0.25, 0.84), (0.75, 0.84)):
        centre, reach = np.array([x, y]) * SCENE, rng.randint(60, 120)
        left, top = (centre - reach).astype(int)
        if rng.happens(0.35):
            photo = materials.backgrounds.scenery((2 * reach, 2 * reach), rng)
            scene[top : top + 2 * reach, left : left + 2 * reach] = photo
            continue
        sides = rng.choice((3, 4, 4, 5, 60))
        angles = (np.arange(sides) + 0.5) * 2 * np.pi / sides
        points = (centre + reach * np.stack([np.sin(angles), np.cos(angles)], 1)).astype(np.int32)
        cv2.drawContours(scene, [points], 0, paint, rng.choice((-1, 6)), cv2.LINE_AA)
    placing = _centred(sheet, SCENE, min(_fitting(sheet, 0.95), rng.uniform(2, 3)), 0)
    return _photographed(scene, paint, sheet, placing, rng)


def _slogan(materials: Materials, rng: Rng, count: int, width: float) -> CharacterSheet:
    words: list[str] = []
    while len(words) < count:
        words += filter(_PLAIN_WORD.fullmatch, materials.corpus.phrase("bangla", 1, rng, 1))
    return draw_sheet(words, materials.fonts.pick("bangla", rng), width, space=0.45)


def _colours(rng: Rng) -> tuple[painting.Colour, painting.Colour]:
    while True:
        ground, paint = painting.random_colour(rng), painting.random_colour(rng)
        if abs(painting.grey_of(ground) - painting.grey_of(paint)) > 110:
            return ground, paint


def _fitting(sheet: CharacterSheet, share: float) -> float:
    return share * min(SCENE[0] / sheet.ink.shape[1], SCENE[1] / sheet.ink.shape[0])


def _centred(
    sheet: CharacterSheet, size: tuple[int, int], scale: float, degrees: float
) -> np.ndarray:
    middle = sheet.ink.shape[1] / 2, sheet.ink.shape[0] / 2
    placing = np.vstack([cv2.getRotationMatrix2D(middle, -degrees, scale), [0, 0, 1]])
    placing[:2, 2] += np.array(size) / 2 - middle
    return placing


def _photographed(
    ground: np.ndarray, paint: painting.Colour, sheet: CharacterSheet, placing: np.ndarray, rng: Rng
) -> Specimen:
    size = painting.size_of(ground)
    ink = warp(sheet.ink, placing, size, outside=0)
    image = cv2.GaussianBlur(painting.blend(ground, painting.flat(paint, size), ink), (3, 3), 0.7)
    noise = rng.arrays.integers(0, 17, ink.shape, np.uint8)
    image = cv2.addWeighted(image, 1, cv2.cvtColor(noise, cv2.COLOR_GRAY2RGB), 1, -8)
    return Specimen(image, sheet, placing)

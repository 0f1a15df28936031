"""Signs in scenery and pieces of printed pages, with exact masks and word polygons."""

import math
from dataclasses import dataclass, field

import cv2
import numpy as np

from dafnet.datasets.samples import WordLabel
from dafnet.synthesis import distortion, painting
from dafnet.synthesis.backgrounds import add_clutter
from dafnet.synthesis.chance import Chance
from dafnet.synthesis.fonts import EM
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.painting import Size
from dafnet.synthesis.typesetting import Block, SetLine, draw, random_style

SCRIPT_SHARES = {"bangla": 0.48, "latin": 0.38, "devanagari": 0.08, "korean": 0.03, "chinese": 0.03}
# People draw a word's polygon a little outside its ink; this is that margin, in word heights.
WORD_MARGIN = 0.05


@dataclass
class Scene:
    """An RGB picture, the coverage of its ink (uint8), and its words."""

    image: np.ndarray
    ink: np.ndarray
    words: list[WordLabel] = field(default_factory=list)


def render_signs(materials: Materials, size: Size, chance: Chance, turned: bool = True) -> Scene:
    """One to four signs in front of scenery. With `turned`, some stand at any angle."""
    scene = Scene(materials.backgrounds.scenery(size, chance), np.zeros(size[::-1], np.uint8))
    if chance.happens(0.4):
        add_clutter(scene.image, chance.randint(1, 5), chance)
    taken = np.zeros_like(scene.ink)
    largest = chance.log_uniform(0.07, 0.55) * min(size)
    for number in range(chance.randint(2, 5)):
        em = largest if number == 0 else chance.log_uniform(11, max(12, min(largest, 50)))
        block = _sign_text(materials, size[0] * EM / em, chance)
        for _ in range(4):
            homography = _pose(block, size, em, chance, turned, centred=number == 0)
            board = _board(block, homography, size, chance)
            if not cv2.countNonZero(cv2.bitwise_and(board, taken)):
                _paint_sign(scene, block, homography, board, em, materials, chance)
                taken |= board
                break
    return scene


def render_print(materials: Materials, size: Size, chance: Chance, turned: bool = True) -> Scene:
    """A piece of a printed page."""
    em = chance.log_uniform(13, 60)
    width, height = (min(side * EM / em * 1.1, 4000) for side in size)
    script = materials.pick_script({"bangla": 0.72, "latin": 0.24, "devanagari": 0.04}, chance)
    style = random_style(script, materials.fonts, chance, printed=True)
    # Fonts fill their em unequally, so the pitch follows the height of a line of this one.
    _, top, _, bottom = materials.line(style, 5, chance).box
    pitch = max(bottom - top, 0.8 * EM) * chance.log_uniform(0.85, 1.7)
    placed: list[tuple[SetLine, int, int]] = []
    for row in range(max(1, int(height / pitch * chance.choice((1.2, 1.2, 0.6))))):
        room = width * (chance.uniform(0.2, 1) if chance.happens(0.15) else 1.1)
        line = materials.line(style, int(room / EM / 1.5) + 1, chance, prose=0.9, width=room)
        placed.append((line, EM * chance.happens(0.1), round(row * pitch)))
    block = draw(placed)
    ink = distortion.reweight(block.ink, chance) if chance.happens(0.3) else block.ink
    if em > 18 and chance.happens(0.5):
        ink = distortion.wear(distortion.wobble(ink, chance), chance)
    homography = _pose(block, size, em, chance, turned, centred=True, calm=0.3)
    ink = distortion.warp(ink, homography, size, em / EM)
    scene = Scene(painting.print_on_paper(ink, chance), ink, word_labels(block, homography))
    if chance.happens(0.3):
        _add_page_edge(scene, block, homography, materials, chance)
    return scene


def word_labels(block: Block, homography: np.ndarray) -> list[WordLabel]:
    """A block's words where the homography puts them. Lone punctuation is marked `ignore`."""
    labels = []
    for word in (word for line in block.lines for word in line):
        left, top, right, bottom = word.box
        margin = WORD_MARGIN * (bottom - top)
        frame = distortion.corners((left - margin, top - margin, right + margin, bottom + margin))
        ignore = not any(character.isalnum() for character in word.text)
        labels.append(
            WordLabel(distortion.project(frame, homography), word.script, word.text, ignore)
        )
    return labels


def _sign_text(materials: Materials, width: float, chance: Chance) -> Block:
    script = materials.pick_script(SCRIPT_SHARES, chance)
    style = random_style(script, materials.fonts, chance)
    placed: list[tuple[SetLine, int, int]] = []
    bottom, centred = 0, chance.happens(0.6)
    for _ in range(chance.choice((1, 1, 2, 2, 3, 4)) if width > 3 * EM else 1):
        if chance.happens(0.3):
            style = random_style(
                materials.pick_script(SCRIPT_SHARES, chance), materials.fonts, chance
            )
        line = materials.line(style, chance.randint(1, 5), chance, width=1.3 * width)
        baseline = bottom + round(chance.uniform(0.03, 0.45) * EM) - line.box[1]
        placed.append((line, -line.box[2] // 2 * centred, baseline))
        bottom = baseline + line.box[3]
    block = draw(placed)
    ink = distortion.reweight(block.ink, chance) if chance.happens(0.35) else block.ink
    return Block(distortion.wobble(ink, chance) if chance.happens(0.15) else ink, block.lines)


def _pose(
    block: Block,
    size: Size,
    em: float,
    chance: Chance,
    turned: bool,
    centred: bool,
    calm: float = 1,
) -> np.ndarray:
    """The homography from a block to the picture. `calm` scales every distortion."""
    height, width = block.ink.shape
    angle = chance.gauss(0, chance.choice((1, 4, 12)) * calm)
    if turned and chance.happens(0.12):
        angle = chance.choice(
            (angle + 90, angle - 90, angle + 180, chance.uniform(-45, 45), chance.uniform(0, 360))
        )
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    stretch = chance.log_uniform(0.65, 1.3) ** calm
    slant = chance.gauss(0, 0.15 * calm) * chance.happens(0.4)
    depth = (
        np.array([chance.gauss(0, 0.2) / width, chance.gauss(0, 0.08) / height])
        * calm
        * chance.happens(0.5)
    )
    spread = 0.15 if centred else 0.5
    x, y = (side * chance.uniform(0.5 - spread, 0.5 + spread) for side in size)
    to_centre = np.array([[1, 0, -width / 2], [0, 1, -height / 2], [0, 0, 1]])
    shape = np.array([[stretch * em / EM, slant * em / EM, 0], [0, em / EM, 0], [*depth, 1]])
    return np.array([[cos, -sin, x], [sin, cos, y], [0, 0, 1]]) @ shape @ to_centre


def _board(block: Block, homography: np.ndarray, size: Size, chance: Chance) -> np.ndarray:
    """Coverage of the board that a block stands on."""
    height, width = block.ink.shape
    x, y = (EM * chance.choice((-0.35, -0.2, 0, 0.4)) for _ in range(2))
    outline = distortion.project(distortion.corners((-x, -y, width + x, height + y)), homography)
    board = np.zeros(size[::-1], np.uint8)
    return cv2.fillPoly(board, [outline.round().astype(np.int32)], (255,), cv2.LINE_AA)


def _paint_sign(
    scene: Scene,
    block: Block,
    homography: np.ndarray,
    board: np.ndarray,
    em: float,
    materials: Materials,
    chance: Chance,
) -> None:
    x, y, width, height = cv2.boundingRect(board)
    if min(width, height) < 4:
        return
    window = np.s_[y : y + height, x : x + width]
    to_window = np.array([[1, 0, -x], [0, 1, -y], [0, 0, 1]]) @ homography
    ink = distortion.warp(block.ink, to_window, (width, height), em / EM)
    ground = scene.image[window]
    busy = cv2.meanStdDev(ground)[1].mean() > 28
    if busy or chance.happens(0.6):
        surface = materials.backgrounds.surface((width, height), chance)
        ground = painting.blend(ground, surface, board[window], chance.choice((1, 1, 1, 0.8)))
        if chance.happens(0.3):
            rims = cv2.findContours(
                board[window] // 255, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE
            )[0]
            cv2.drawContours(ground, rims, -1, painting.random_colour(chance), 1 + int(em / 16))
    scene.image[window] = painting.paint_letters(ground, ink, em, chance)
    scene.ink[window] |= ink
    scene.words += word_labels(block, homography)


def _add_page_edge(
    scene: Scene, block: Block, homography: np.ndarray, materials: Materials, chance: Chance
) -> None:
    """A table, an illustration or a scanner's black border beyond the text."""
    size = painting.size_of(scene.ink)
    outside = 255 - _board(block, homography, size, chance)
    beyond = materials.backgrounds.scenery(size, chance)
    scene.image = painting.blend(scene.image, beyond // chance.choice((1, 1, 8)), outside)

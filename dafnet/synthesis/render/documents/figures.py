"""What stands on a document and is not text: photos, logos, stamps and signatures."""

import math

import cv2
import numpy as np

from dafnet.synthesis.effects.painting import Colour
from dafnet.synthesis.render.documents.frame import Frame
from dafnet.synthesis.render.documents.sheet import Canvas
from dafnet.synthesis.rng import Rng

_INKS: tuple[Colour, ...] = (
    (20, 20, 20),
    (30, 40, 150),
    (90, 50, 160),
    (20, 110, 60),
    (170, 30, 40),
)


def photo(frame: Frame) -> None:
    """A photo across the frame, with its caption."""
    canvas, rng = frame.canvas, frame.canvas.rng
    width = int(frame.width)
    height = min(int(width * rng.uniform(0.5, 0.9)), canvas.height // 5)
    if not frame.fits(height / frame.face.pitch + 4):
        return
    picture = canvas.materials.backgrounds.scenery((width, height), rng)
    x, y = int(frame.left), int(frame.y + 0.4 * frame.face.em)
    canvas.image[y : y + height, x : x + width] = picture[..., 1:2] if rng.happens(0.5) else picture
    frame.y = y + height + 0.3 * frame.face.em
    frame.block("paragraph", frame.title_words(2, 6), frame.face.sized(0.88), "centre")
    frame.skip(0.8)


def _emblem(side: int, rng: Rng) -> np.ndarray:
    """Rings around a star or a flower."""
    shape, centre = np.zeros((side, side), np.uint8), side // 2
    for share in (0.47, rng.uniform(0.3, 0.43)):
        cv2.circle(shape, (centre, centre), int(share * side), (255,), rng.randint(1, 3), 16)
    points = rng.randint(4, 12)
    angles = np.linspace(0, math.tau, 2 * points, endpoint=False)
    radii = side * np.tile([0.28, rng.uniform(0.05, 0.22)], points)
    star = (centre + radii * [np.cos(angles), np.sin(angles)]).T.astype(np.int32)
    if rng.happens(0.5):
        return cv2.fillPoly(shape, [star], (255,), cv2.LINE_AA)
    for x, y in star.tolist():
        cv2.circle(shape, (x, y), side // 12, (255,), rng.choice((1, 2)), cv2.LINE_AA)
    return shape


def logo(canvas: Canvas, x: float, y: float, side: float) -> None:
    canvas.stamp(_emblem(int(side), canvas.rng), x, y, canvas.rng.choice(_INKS))


def seal(canvas: Canvas, x: float, y: float, side: float) -> None:
    """A rubber stamp, unevenly inked."""
    shape = _emblem(int(side), canvas.rng)
    pressure = cv2.resize(canvas.rng.field(9, 9), shape.shape) * 0.25 + 0.55
    inked = (shape * pressure.clip(0, 1)).astype(np.uint8)
    canvas.stamp(inked, x, y, canvas.rng.choice(_INKS[1:]))


def signature(canvas: Canvas, x: float, y: float, width: float, height: float) -> None:
    """One looping stroke of a pen."""
    rng, time = canvas.rng, np.linspace(0, 1, 300)

    def swing() -> np.ndarray:
        waves = (np.sin(time * rng.uniform(8, 45) + rng.uniform(0, 6)) for _ in range(3))
        return sum(waves, np.zeros_like(time)) / 3

    xs, ys = 0.2 + 0.6 * time + 0.18 * swing(), 0.5 + 0.48 * swing() * (1 - 0.6 * time)
    shape = np.zeros((int(height), int(width)), np.uint8)
    path = np.c_[xs * width, ys * height].astype(np.int32)
    cv2.polylines(shape, [path], False, (255,), rng.randint(1, 2), cv2.LINE_AA)
    canvas.stamp(shape, x, y, rng.choice(_INKS[:2]))

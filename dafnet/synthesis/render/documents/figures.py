"""What stands on a document and is not text: figures, logos, stamps and signatures."""

import math
from dataclasses import replace

import cv2
import numpy as np

from dafnet.synthesis.effects.painting import Colour
from dafnet.synthesis.render.documents import colours
from dafnet.synthesis.render.documents.diagrams import Diagram
from dafnet.synthesis.render.documents.frame import Frame
from dafnet.synthesis.render.documents.sheet import BLACK, Area, Canvas, wrapped
from dafnet.synthesis.rng import Rng

_INKS: tuple[Colour, ...] = (
    (20, 20, 20),
    (30, 40, 150),
    (90, 50, 160),
    (20, 110, 60),
    (170, 30, 40),
)
# By what the caption is of, and whether it is in Bangla.
_CAPTION_NAMES = {
    ("figure", True): ("চিত্র", "চিত্র", "চিত্র", "ছবি"),
    ("figure", False): ("Figure", "Fig."),
    ("table", True): ("সারণি", "টেবিল", "ছক"),
    ("table", False): ("Table",),
}


def picture(frame: Frame, area: Area, drawn: float = 0) -> None:
    """A figure that fills the area: a diagram with probability `drawn`, or else a photo."""
    canvas, rng = frame.canvas, frame.canvas.rng
    left, top, right, bottom = (max(0, int(edge)) for edge in area)
    window = canvas.image[top:bottom, left:right]
    if min(window.shape[:2]) < 2:
        return
    if rng.happens(drawn) and min(window.shape[:2]) > 5 * frame.face.em:
        canvas.label("figure", *Diagram(frame, area).draw(), area=area)
        return
    size = window.shape[1], len(window)
    if canvas.materials.figures and rng.happens(0.6):
        figure = rng.choice(canvas.materials.figures)[:, :: rng.choice((1, -1))]
        photo = cv2.resize(figure, size, interpolation=cv2.INTER_AREA)
    else:
        photo = canvas.materials.backgrounds.scenery(size, rng)
    if rng.happens(0.12):
        # Out of focus, or a wash of colours: nothing but its edge shows that it is one picture.
        cells = rng.randint(3, 20), rng.randint(3, 14)
        coarse = cv2.resize(photo, cells)
        coarse = rng.choice((coarse, rng.arrays.integers(0, 256, coarse.shape, np.uint8)))
        photo = cv2.resize(coarse, size, interpolation=cv2.INTER_CUBIC)
        photo = cv2.convertScaleAbs(photo, alpha=rng.uniform(1, 1.6))
    if rng.happens(0.3):
        photo = cv2.convertScaleAbs(photo[..., 1], beta=rng.uniform(0, 60))[..., None]
    if is_cut_out := rng.happens(0.08 + 0.6 * drawn):
        # Illustrations are often lighter than photos.
        gain = rng.uniform(0.5, 1)
        photo = cv2.addWeighted(photo, gain, photo, 0, 255 * (1 - gain)).reshape(photo.shape)
        photo = np.where(_silhouette(size, rng)[..., None], photo, window)
    window[:] = photo
    if rng.happens(0.05 if is_cut_out else 0.25):
        canvas.box(area, None, BLACK)
    canvas.label("figure", area=area)


def _silhouette(size: tuple[int, int], rng: Rng) -> np.ndarray:
    """An oval, or the outline of a person or a thing: a trunk with limbs, up to all four sides."""
    shape = np.zeros((96, 96), np.uint8)
    if rng.happens(0.3):
        cv2.ellipse(shape, ((48, 48), (96, 96), 0), (1,), -1)
    else:
        x, y = rng.uniform(36, 60), rng.uniform(36, 60)
        for _ in range(rng.randint(4, 10)):
            axes = rng.uniform(6, 30), rng.uniform(25, 60)
            cv2.ellipse(shape, ((x, y), axes, rng.uniform(0, 180)), (1,), -1)
            x, y = np.clip((rng.gauss(x, 8), rng.gauss(y, 8)), 28, 68).tolist()
    left, top, width, height = cv2.boundingRect(shape)
    return cv2.resize(shape[top : top + height, left : left + width], size)


def caption(frame: Frame, name: str = "") -> None:
    """With a `name`, such as `figure`, it is a book's numbered caption; else a newspaper's."""
    rng = frame.canvas.rng
    face = frame.face.sized(rng.uniform(0.8, 1), rng.happens(0.35))
    face = replace(face, colour=colours.strong(rng)) if rng.happens(0.25) else face
    words, align = frame.title_words(1, 8), rng.choice(("centre", "centre", "centre", "left"))
    if name == "figure" and rng.happens(0.3):
        # A reader for children only names what its pictures show.
        words, align = words[: rng.randint(1, 4)], "centre"
    elif name and rng.happens(0.9):
        label = rng.choice(_CAPTION_NAMES[name, frame.bangla])
        number = frame.number(rng.choice(("#.##:", "#.#:", "#:", "#.", "#.#", ":")))
        words = [label, number, *words[: rng.choice((0, 8, 8, 8))]]
    elif not name and rng.happens(0.7):
        words, align = frame.prose(6, max(6, int(frame.width / frame.face.em))), "justified"
        words += [f"-{frame.title_words(1, 1)[0]}"] * rng.happens(0.5)
    lines = wrapped(frame.canvas.rasterize(words, face), face, frame.width)
    frame.canvas.label("caption", frame.put(lines, face, align))


def figure(frame: Frame, height: float, captioned: bool, name: str = "") -> None:
    """A figure across the frame, and its caption. Named figures are often diagrams."""
    rng, em = frame.canvas.rng, frame.face.em
    height = min(height, frame.bottom - frame.y - 3 * captioned * frame.face.pitch)
    if height < 3 * em:
        return
    top = frame.y + 0.2 * em
    picture(frame, (frame.left, top, frame.right, top + height), 0.5 if name else 0.03)
    frame.y = top + height + rng.uniform(0.1, 1.2 if name else 0.4) * em
    if captioned:
        caption(frame, name)


def displayed(frame: Frame) -> None:
    """A book's figure, between two paragraphs."""
    rng, inset = frame.canvas.rng, frame.canvas.rng.uniform(0, 0.3)
    own = frame.part(inset, 1 - inset)
    own.skip(rng.uniform(0, 0.8))
    figure(own, own.width * rng.log_uniform(0.16, 0.9), rng.happens(0.75), "figure")
    frame.y = own.y + rng.uniform(0.3, 1.2) * frame.face.pitch


def gallery(frame: Frame) -> None:
    """Rows of figures that stand close together, each with its own caption."""
    rng, em = frame.canvas.rng, frame.face.em
    count = min(rng.randint(2, 4), int(frame.width / (7 * em)))
    if count < 2:
        displayed(frame)
        return
    gap, name = rng.log_uniform(0.4, 3) * em / frame.width, rng.choice(("figure", "figure", ""))
    shape = rng.log_uniform(0.5, 1.3)
    frame.skip(rng.uniform(0, 0.8))
    for _ in range(rng.choice((1, 1, 2, 3))):
        cells = frame.columns(count, gap)
        for cell in cells:
            figure(cell, shape * cell.width, True, name)
        frame.y = max(cell.y for cell in cells) + rng.uniform(0.1, 1) * frame.face.pitch


def at_the_foot(frame: Frame) -> None:
    """A book's figure that fills the rest of the page, so that its caption is like a footer."""
    inset = frame.canvas.rng.uniform(0, 0.2)
    own = frame.part(inset, 1 - inset)
    height = own.bottom - own.y - 2.6 * own.face.pitch
    if height > 3 * own.face.em:
        picture(own, (own.left, own.y, own.right, own.y + height), 0.25)
        own.y += height + frame.canvas.rng.uniform(0, 1.5) * own.face.pitch
        caption(own, "figure")
    frame.y = frame.bottom


def floating(frame: Frame) -> None:
    """A book's figure at one side, for the text to flow around."""
    rng, share = frame.canvas.rng, frame.canvas.rng.uniform(0.25, 0.55)
    own = frame.part(1 - share, 1) if rng.happens(0.7) else frame.part(0, share)
    figure(own, own.width * rng.log_uniform(0.5, 2), rng.happens(0.75), "figure")
    pad = rng.uniform(0.4, 1.5) * frame.face.em
    frame.canvas.obstacles.append((own.left - pad, frame.y, own.right + pad, own.y + pad / 2))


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

"""Draw docs/hand.jpg, a note beside the text that is read from it.

python -m examples.hand_picture FONT

FONT is a Bangla handwriting face, such as the Alkatra that `make fonts` fetches. No real
handwriting is shown, as the terms of the public sets do not allow it.
"""

import sys
from pathlib import Path

import cv2
import numpy as np

from dafnet import OCR
from dafnet.imaging.crops import resize
from dafnet.synthesis.fonts.library import EM, Font
from dafnet.synthesis.fonts.typesetting import Style, draw, set_line
from dafnet.synthesis.rng import Rng
from dafnet.text.normalization import normalize
from examples.draw import lettering, save_side_by_side

NOTE = """\
মা আমি বাজারে যাচ্ছি ফিরতে একটু দেরি হবে।
দুপুরের খাবার টেবিলে ঢাকা দেওয়া আছে।
বিকেলে দুধওয়ালা এলে ৩৫০ টাকা দিও।"""
WIDTH, HEIGHT, PITCH = 1100, 330, 84
PAPER, INK, RULE = (235, 244, 248), (120, 50, 30), (225, 205, 190)


def note(font: Font) -> np.ndarray:
    """The note on ruled paper, with wavering lines and strokes."""
    style, rng = Style("bangla", font, font), np.random.default_rng(0)
    lines = [set_line(normalize(row).split(), style, Rng()) for row in NOTE.split("\n")]
    ink = draw([(line, 0, row * PITCH) for row, line in enumerate(lines)], EM).ink
    coordinates = np.indices((HEIGHT, WIDTH), np.float32)[::-1].transpose(1, 2, 0).copy()
    for step, amplitude in ((110, 4), (14, 0.9)):
        field = rng.normal(0, amplitude, (HEIGHT // step, WIDTH // step, 2)).astype(np.float32)
        coordinates += cv2.resize(field, (WIDTH, HEIGHT), interpolation=cv2.INTER_CUBIC)
    cover = (
        cv2.remap(ink, coordinates[..., 0], coordinates[..., 1], cv2.INTER_LINEAR)[..., None] / 255
    )
    paper = rng.normal(PAPER, 3, (HEIGHT, WIDTH, 3))
    paper[PITCH + 22 :: PITCH] = RULE
    return (paper + cover * (INK - paper)).clip(0, 255).astype(np.uint8)


def main(font: str) -> None:
    picture = note(Font(Path(font)))
    ink = lettering(OCR().read(picture[..., ::-1]).text, bold=False, centred=False)
    typed = np.full_like(picture, 255)
    typed[20 : 20 + len(ink), : ink.shape[1]] -= ink[: HEIGHT - 20, :WIDTH, None]
    halves = [resize(each, WIDTH // 2, HEIGHT // 2) for each in (picture, typed)]
    save_side_by_side([each[..., ::-1] for each in halves], "hand.jpg")


if __name__ == "__main__":
    main(*sys.argv[1:])

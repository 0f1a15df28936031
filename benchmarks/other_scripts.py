"""How many words of rendered pages in other scripts are wrongly given a text.

python -m benchmarks.other_scripts FONTS [--models DIR]

FONTS is the folder that `make fonts` fills, so training saw these faces.
"""

import argparse
from pathlib import Path

import cv2
import numpy as np

from dafnet import OCR
from dafnet.synthesis.fonts.library import EM, FontLibrary
from dafnet.synthesis.fonts.typesetting import Style, draw, set_line
from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text.other_scripts import other_word

SCRIPTS = (
    "gujarati",
    "gurmukhi",
    "odia",
    "tamil",
    "telugu",
    "kannada",
    "malayalam",
    "cyrillic",
    "greek",
    "thai",
)
PAGES, LINES, WORDS = 3, 8, 6
# Pixels to the em: 11.5 points at 150, 200 and 300 dpi.
SIZES = (24, 32, 48)


def page_in(script: str, fonts: FontLibrary, rng: Rng) -> np.ndarray:
    style = Style(script, fonts.pick(script, rng, True), fonts.pick("latin", rng, True))
    rows = ([other_word(script, rng) for _ in range(WORDS)] for _ in range(LINES))
    lines = [set_line(words, style, rng) for words in rows]
    placed = [(line, 0, round(1.7 * EM * n)) for n, line in enumerate(lines) if line.words]
    scale = rng.choice(SIZES) / EM
    grey = 255 - draw(placed, 2 * EM).ink
    return cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fonts", type=Path)
    parser.add_argument("--models", type=Path)
    options = parser.parse_args()
    ocr, fonts = OCR(models=options.models), FontLibrary([options.fonts])
    everything = []
    for script in SCRIPTS:
        rng = Rng(f"other scripts {script}")
        words = [w for _ in range(PAGES) for w in ocr.read(page_in(script, fonts, rng)).words]
        texts = [word.text for word in words if word.text]
        print(f"{script}: {len(texts)} of {len(words)}", *texts[:8])
        everything += words
    share = sum(bool(word.text) for word in everything) / len(everything)
    print(f"{share:.1%} of {len(everything)} words were given a text")


if __name__ == "__main__":
    main()

"""Numbers of every kind in rendered sentences, in fonts that training leaves out.

python -m benchmarks.numbers DATA LATIN_FONT [--models DIR]
"""

import argparse
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from benchmarks.book_pages import FONTS, TEXT
from dafnet import OCR
from dafnet.synthesis.fonts.library import EM, Font
from dafnet.synthesis.fonts.typesetting import SetLine, Style, draw, set_line
from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text import numbers
from dafnet.synthesis.text.corpus import Corpus

LINES_A_PAGE = 20
# Pixels to the em: 11.5 points at 150, 200 and 300 dpi.
SIZES = (24, 32, 48)
# As the scorer counts them: digits with the marks inside. A Latin letter stuck to one spoils it.
_NUMBER = re.compile(r"[A-Za-z]*\d(?:[.,:/-]?[\dA-Za-z])*")


def pages(data: Path, latin: Font, count: int) -> Iterator[tuple[np.ndarray, list[str]]]:
    """Pages of `count` lines in all, each with a number. A third of the pages use Latin digits."""
    prose = [word for word in Corpus([data / TEXT]).prose if not re.search(r"\d", word)]
    rng = Rng("numbers")
    for page in range(count // LINES_A_PAGE):
        style = Style("bangla", Font(data / rng.choice(FONTS)), latin)
        lines: list[SetLine] = []
        while len(lines) < LINES_A_PAGE:
            start = rng.randrange(len(prose) - 6)
            words = prose[start : start + 6]
            made = numbers.number("bangla" if page % 3 else "latin", rng)
            words.insert(rng.randint(0, 6), made)
            if made in (line := set_line(words, style, rng)).text:
                lines.append(line)
        ink = draw([(line, 0, round(1.6 * EM * n)) for n, line in enumerate(lines)], 2 * EM).ink
        scale = rng.choice(SIZES) / EM
        grey = cv2.resize(255 - ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        yield cv2.cvtColor(grey, cv2.COLOR_GRAY2RGB), [line.text for line in lines]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("latin_font", type=Path)
    parser.add_argument("--models", type=Path)
    parser.add_argument("--count", type=int, default=1000)
    options = parser.parse_args()
    ocr, right = OCR(models=options.models), 0
    for picture, lines in pages(options.data, Font(options.latin_font), options.count):
        read = Counter(_NUMBER.findall(ocr.read(picture).text.replace("–", "-")))
        wanted = [Counter(_NUMBER.findall(line.replace("–", "-"))) for line in lines]
        right += sum(each <= read for each in wanted)
        if missed := [number for each in wanted for number in each - read]:
            print("missed", *missed, "; read", *(read - sum(wanted, Counter())))
    print(f"{right} of {options.count} numbers are exactly right")


if __name__ == "__main__":
    main()

"""Clean A5 book pages at 300 dpi, in fonts and text that training leaves out.

python -m benchmarks.book_pages DATA OUT [--pages N]
"""

import argparse
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from dafnet.synthesis.fonts.library import EM, Font, FontLibrary
from dafnet.synthesis.fonts.typesetting import SetLine, Style, draw, set_line
from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text.corpus import Corpus
from dafnet.synthesis.text.dictionary import dictionary_word

FONTS = ("fonts/gpl/adorsho-lipi-v1.0.ttf", "fonts/gpl/sagarnormal.ttf")
TEXT = "text/literature/SukumarRay_Prose_PaglaDashu.md"
# At 300 dpi, `EM` pixels are 11.5 points.
WIDTH, HEIGHT, MARGIN = 1748, 2480, 190
PITCH = round(1.45 * EM)
_MAX_WORDS = 24 * HEIGHT // PITCH


def justified(words: list[str], style: Style, rng: Rng) -> tuple[SetLine, int]:
    """The next line, and how many of the words it used up."""
    room = WIDTH - 2 * MARGIN
    drawable = [word for word in words if set_line([word], style, rng).words]
    line = set_line(drawable, style, rng, room)
    count = len(line.words)
    space = style.space + (room - line.box[2]) / max(1, count - 1)
    line = set_line(drawable[:count], replace(style, space=min(space, EM)), rng)
    return line, count + sum(word not in drawable for word in words[:count])


def write_pages(data: Path | None, out: Path, count: int) -> None:
    """A labelled set of `count` pages. Without `data`, in the package's fonts and word lists."""
    library, rng = FontLibrary(), Rng()
    latin = library.pick("latin", rng)
    if data:
        prose, fonts = Corpus([data / TEXT]).prose, [Font(data / name) for name in FONTS]
    else:
        words = (dictionary_word("bangla", rng) for _ in range(_MAX_WORDS * count))
        prose = list(filter(None, words))
        fonts = [library.pick("bangla", rng, printed=True) for _ in range(count)]
    (out / "images").mkdir(parents=True, exist_ok=True)
    rows, at = [], 0
    for number in range(count):
        style = Style("bangla", fonts[number % len(fonts)], latin, curly_quotes=True)
        placed = []
        for row in range((HEIGHT - 2 * MARGIN) // PITCH):
            line, used = justified(prose[at : at + 24], style, rng)
            placed.append((line, 0, row * PITCH))
            at += used
        ink = draw(placed, 0).ink
        page = np.full((HEIGHT, WIDTH), 255, np.uint8)
        page[MARGIN : MARGIN + len(ink), MARGIN : MARGIN + ink.shape[1]] -= ink
        name = f"images/{number:05d}.png"
        Image.fromarray(page).save(out / name)
        rows.append({"image": name, "text": " ".join(line.text for line, _, _ in placed)})
    labels = "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows)
    (out / "labels.jsonl").write_text(labels, "utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--pages", type=int, default=20)
    options = parser.parse_args()
    write_pages(options.data, options.out, options.pages)

"""A reader for the server's workers, which a picture's first pixel tells what to do."""

import io
import os
import time
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from dafnet.results import Block, Cell, Line, Page, Word
from dafnet.writers.pdf.page import TextLayer

PLAIN, DIES, HANGS, GATED, FIGURE, TABLE = 255, 10, 20, 30, 40, 50
MARKUP = "<img/src=x/onerror=document.title=1>"
TEXTS = {"জল": 0.9, "পড়া": 0.3, "Tea": 0.5, MARKUP: 0.9}


def box(left, right, top=20, bottom=50):
    return (left, top), (right, top), (right, bottom), (left, bottom)


def file_of(*shades):
    """A PNG, or a TIFF with a page for each shade."""
    first, *others = (Image.new("L", (400, 120), shade) for shade in shades)
    options = {
        "format": "TIFF",
        "save_all": True,
        "append_images": others,
        "compression": "tiff_lzw",
    }
    first.save(file := io.BytesIO(), **options if others else {"format": "PNG"})
    return file.getvalue()


@dataclass
class StandIn:
    """A gated page notes in `folder` that it has begun, and ends when it can take a pass there."""

    folder: Path

    def __post_init__(self):
        (self.folder / f"loaded-{os.getpid()}").touch()

    def text_layer(self):
        return TextLayer()

    def read_picture(self, picture, request, max_pixels):
        shade = picture.pixels[0, 0, 0]
        if shade == DIES:
            os._exit(1)
        if shade == HANGS:
            time.sleep(600)
        if shade == GATED:
            self._wait()
        words = tuple(
            Word(box(10 + 90 * n, 90 + 90 * n), "latin" if text.isascii() else "bangla", 1, text, p)
            for n, (text, p) in enumerate(TEXTS.items())
        )
        blocks = [Block("paragraph", box(10, 360), (0,))]
        if shade == TABLE:
            blocks = [Block("table", box(10, 360), (0,), "", 1, 1, (Cell(0, 0, lines=(0,)),))]
        blocks += [Block("figure", box(10, 200, 60, 110), ())] * int(shade == FIGURE)
        height, width = picture.pixels.shape[:2]
        return Page(width, height, (Line(box(10, 360), words),), blocks=tuple(blocks))

    def _wait(self):
        (waiting := self.folder / "waiting").touch()
        while not (self.folder / "open").exists():
            if (ticket := self.folder / "pass").exists():
                waiting.unlink()
                return ticket.unlink()
            time.sleep(0.01)
        return None

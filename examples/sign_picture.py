"""Draw docs/example.jpg: a sign, the words that are found on it, and its mask.

python -m examples.sign_picture
"""

from pathlib import Path

import numpy as np

from dafnet import OCR
from dafnet.imaging.crops import resize
from dafnet.inputs import load_image
from dafnet.writers.overlay import draw_overlay
from examples.draw import save_side_by_side

HERE, WIDTH = Path(__file__).parent, 400


def main() -> None:
    sign = load_image(HERE / "pictures" / "shop.jpg")
    page = OCR().read(sign)
    parts = sign, draw_overlay(sign, page), np.dstack([np.asarray(page.mask)] * 3)
    small = [resize(each, WIDTH, WIDTH * page.height // page.width) for each in parts]
    save_side_by_side(small, "example.jpg")


if __name__ == "__main__":
    main()

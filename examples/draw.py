"""Draw the example pictures with dafnet's generator: `python examples/draw.py`."""

from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from dafnet.synthesis.effects import distortion, painting
from dafnet.synthesis.effects.backgrounds import add_clutter
from dafnet.synthesis.effects.camera import Camera
from dafnet.synthesis.fonts.library import EM, FontLibrary
from dafnet.synthesis.fonts.typesetting import Style, draw, set_line
from dafnet.synthesis.rng import Rng
from dafnet.text.normalization import normalize

FONTS = FontLibrary().families
SIZE = 800, 560
NOTICE = """\
পাঠাগারের নিয়ম
প্রতিদিন সকাল ১০টা থেকে সন্ধ্যা ৭টা পর্যন্ত
পাঠাগার খোলা থাকে। সদস্যরা একসঙ্গে তিনটি
বই নিতে পারেন। বই ফেরত দেওয়ার সময়
Library Card সঙ্গে আনুন। পড়ার ঘরে
দয়া করে নীরবতা বজায় রাখুন।"""


def save_side_by_side(pictures: Sequence[np.ndarray], name: str) -> None:
    """Write RGB pictures of one height, each in a grey frame, to `docs/NAME`."""
    framed = [np.pad(each, [(4, 4), (4, 4), (0, 0)], constant_values=170) for each in pictures]
    Image.fromarray(np.hstack(framed)).save(Path(__file__).parents[1] / "docs" / name, quality=85)


def lettering(text: str, bold: bool, centred: bool) -> np.ndarray:
    name, weight = ("Bold", 800) if bold else ("Regular", 400)
    bangla = next(f for f in FONTS["bangla"][0] if f.path.name == f"HindSiliguri-{name}.ttf")
    faces = [font for family in FONTS["latin"] for font in family]
    latin = next(
        f for f in faces if f.path.name.startswith("NotoSans[") and f.variation == {"wght": weight}
    )
    style = Style("bangla", bangla, latin)
    lines = [set_line(normalize(row).split(), style, Rng()) for row in text.split("\n")]
    return draw(
        [
            (line, -line.box[2] // 2 * centred, row * round(1.45 * EM))
            for row, line in enumerate(lines)
        ],
        EM * 2 // 3,
    ).ink


def photograph(
    ink: np.ndarray,
    colours: tuple[painting.Colour, painting.Colour],
    corners: list[list[int]],
    seed: int,
) -> np.ndarray:
    """A board before a cluttered wall. `colours` are the board's and the letters'."""
    rng = Rng(seed)
    wall = painting.shaded((165, 155, 140), SIZE, 22, rng)
    clutter = wall.copy()
    add_clutter(clutter, 14, rng)
    picture = cv2.addWeighted(wall, 0.6, cv2.GaussianBlur(clutter, (0, 0), 1.5), 0.4, 0)
    frame = distortion.corners((0, 0, *painting.size_of(ink)))
    homography = cv2.getPerspectiveTransform(frame, np.array(corners, np.float32))
    for cover, colour in zip((np.full_like(ink, 255), ink), colours, strict=True):
        paint = painting.shaded(colour, SIZE, 10, rng)
        picture = painting.blend(picture, paint, distortion.warp(cover, homography, SIZE, 1))
    return Camera(blur=1)(picture, rng, 0.5)


def main() -> None:
    shop = lettering("মায়ের দোয়া\nমিষ্টান্ন ভান্ডার\nSWEET SHOP", bold=True, centred=True)
    road = lettering("ঢাকা ১২ কিমি\nDhaka 12 km", bold=True, centred=True)
    notice = lettering(NOTICE, bold=False, centred=False)
    pictures = {
        "shop": photograph(
            shop,
            ((165, 30, 35), (255, 225, 90)),
            [[110, 50], [700, 105], [690, 470], [100, 510]],
            1,
        ),
        "road": photograph(
            road,
            ((15, 105, 70), (245, 245, 245)),
            [[170, 160], [650, 110], [660, 380], [175, 400]],
            2,
        ),
        "notice": photograph(
            notice, ((240, 234, 215), (35, 30, 30)), [[40, 70], [750, 50], [765, 480], [50, 505]], 3
        ),
    }
    folder = Path(__file__).parent / "pictures"
    folder.mkdir(exist_ok=True)
    for name, picture in pictures.items():
        Image.fromarray(picture).save(folder / f"{name}.jpg", quality=82)


if __name__ == "__main__":
    main()

"""Draw docs/word.jpg, a rendered schoolbook page beside its Word file.

python -m examples.word_picture

LibreOffice draws the Word file, so `soffice` and a Bangla font must be installed.
"""

import subprocess
import tempfile
from pathlib import Path

import cv2
import numpy as np
import pypdfium2
from PIL import Image

from dafnet.cli import main as dafnet
from dafnet.imaging.crops import resize
from dafnet.synthesis.fonts.library import EM
from examples.draw import lettering, save_side_by_side

WIDTH, HEIGHT, LEFT, RIGHT = 1240, 1754, 120, 1120
PAPER, INK = np.array([228, 240, 245]), np.array([45, 40, 40])
PROSE = """\
সূর্যের তাপে নদী ও সাগরের পানি বাষ্প হয়ে উপরে ওঠে। সেখানে ঠান্ডা হয়ে তা মেঘে পরিণত
হয় এবং বৃষ্টি হয়ে আবার মাটিতে ফিরে আসে। পানির এই চক্রাকারে ঘুরে চলাকে আমরা বলি
পানিচক্র। নিচের ছবিটি ভালো করে দেখি।"""
# Text, size in pixels, whether it is bold, the y of its middle, and its alignment or left edge.
TEXTS: list[tuple[str, int, bool, int, int | str]] = [
    ("প্রাথমিক বিজ্ঞান", 24, False, 80, LEFT),
    ("১৭", 24, False, 80, "right"),
    ("পানিচক্র", 52, True, 180, "centre"),
    *((line, 28, False, 270 + 44 * n, LEFT) for n, line in enumerate(PROSE.split("\n"))),
    ("চিত্র ৩.১: সূর্য, মেঘ ও বৃষ্টি", 26, False, 850, "centre"),
    ("পানির তিন অবস্থা", 34, True, 930, LEFT),
    ("অনুশীলনী", 34, True, 1270, LEFT),
    ("১। মেঘ কীভাবে তৈরি হয়?", 28, False, 1330, LEFT),
    ("২। পানিচক্র কাকে বলে? ছবি এঁকে বুঝিয়ে লেখ।", 28, False, 1378, LEFT),
]
TABLE = [
    ("অবস্থা", "নাম", "কোথায় দেখা যায়"),
    ("কঠিন", "বরফ", "পাহাড়ের চূড়ায়"),
    ("তরল", "পানি", "নদী ও পুকুরে"),
    ("বায়বীয়", "জলীয় বাষ্প", "বাতাসে"),
]
COLUMNS, TABLE_TOP, ROW = (LEFT, 400, 720, RIGHT), 975, 58
FIGURE = np.s_[410:810, 290:950]
# The part of each page that is shown, and its size in the picture.
SHOWN, SHOWN_SIZE = np.s_[40:1540, 70:1170], (440, 600)


def landscape() -> np.ndarray:
    """BGR: the sun over the sea, and rain on a hill."""
    sky = np.linspace((235, 190, 120), (250, 235, 215), 400)[:, None]
    picture = sky.repeat(660, 1).astype(np.uint8)
    picture[320:] = 190, 120, 40
    hill = np.array([(280, 400), (450, 215), (530, 280), (590, 235), (660, 300), (660, 400)])
    cv2.fillPoly(picture, [hill], (70, 150, 70), cv2.LINE_AA)
    cv2.circle(picture, (110, 90), 52, (50, 200, 255), -1, cv2.LINE_AA)
    for x in range(390, 570, 22):
        cv2.line(picture, (x, 130), (x - 14, 195), (190, 110, 40), 2, cv2.LINE_AA)
    for x, y, radius in ((400, 95, 36), (450, 72, 48), (510, 84, 42), (552, 102, 28)):
        cv2.circle(picture, (x, y), radius, (250, 248, 245), -1, cv2.LINE_AA)
    for x in (130, 190, 250):
        cv2.arrowedLine(picture, (x, 305), (x + 60, 175), (60, 60, 200), 3, cv2.LINE_AA)
    return picture


def scan() -> np.ndarray:
    cover = np.zeros((HEIGHT, WIDTH), np.uint8)
    cells = [
        (text, 28, False, TABLE_TOP + ROW * row + ROW // 2, left + 18)
        for row, texts in enumerate(TABLE)
        for text, left in zip(texts, COLUMNS, strict=False)
    ]
    for text, size, bold, middle, align in [*TEXTS, *cells]:
        ink = lettering(text, bold, centred=False)
        x, y, width, height = cv2.boundingRect(ink)
        ink = ink[y : y + height, x : x + width]
        width, height = width * size // EM, height * size // EM
        lefts = {"centre": (WIDTH - width) // 2, "right": RIGHT - width}
        left, top = lefts[align] if isinstance(align, str) else align, middle - height // 2
        cover[top : top + height, left : left + width] = resize(ink, width, height)
    bottom = TABLE_TOP + ROW * len(TABLE)
    cover[TABLE_TOP:bottom, [x + side for x in COLUMNS for side in (0, 1)]] = 255
    for y in range(TABLE_TOP, bottom + 1, ROW):
        cover[y : y + 2, LEFT : RIGHT + 2] = 255
    skew = cv2.getRotationMatrix2D((WIDTH / 2, HEIGHT / 4), 1.2, 1)
    page = (PAPER + cover[..., None] / 255 * (INK - PAPER)).astype(np.uint8)
    page[FIGURE] = landscape()
    page = cv2.warpAffine(page, skew, (WIDTH, HEIGHT), borderMode=cv2.BORDER_REPLICATE)
    grain = np.random.default_rng(0).normal(0, 4, (HEIGHT, WIDTH, 1))
    return (cv2.GaussianBlur(page, (0, 0), 0.6) + grain).clip(0, 255).astype(np.uint8)


def main() -> None:
    pages = [scan()]
    with tempfile.TemporaryDirectory() as folder:
        Image.fromarray(pages[0][..., ::-1]).save(f"{folder}/scan.jpg", quality=95)
        dafnet(["infer", f"{folder}/scan.jpg", "--out", folder, "--formats", "docx"])
        convert = ["soffice", "--headless", "--convert-to", "pdf", "scan.jpg.docx"]
        subprocess.run(convert, cwd=folder, check=True)
        page = pypdfium2.PdfDocument(Path(folder, "scan.jpg.pdf").read_bytes())[0]
        drawn = page.render(WIDTH / page.get_width()).to_pil().convert("RGB")
        pages.append(np.array(drawn)[..., ::-1])
    tops = [resize(each[SHOWN], *SHOWN_SIZE) for each in pages]
    save_side_by_side([each[..., ::-1] for each in tops], "word.jpg")


if __name__ == "__main__":
    main()

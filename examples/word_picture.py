"""Draw docs/word.jpg, a rendered scan beside its Word file: `python -m examples.word_picture`.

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
from examples.draw import lettering

WIDTH, HEIGHT, LEFT, RIGHT = 1240, 1754, 120, 1120
PAPER, INK = np.array([228, 240, 245]), np.array([45, 40, 40])
NOTICE = """\
আগামী মাস থেকে পাঠাগারের সময়সূচি ও সদস্যদের চাঁদার হার বদলে যাচ্ছে। পরিচালনা
কমিটির গত সভার সিদ্ধান্ত অনুযায়ী সকল সদস্যকে নিচের নিয়মগুলি মেনে চলার জন্য
অনুরোধ করা হলো।"""
# Text, size in pixels, whether it is bold, the y of its middle, and its alignment or left edge.
TEXTS: list[tuple[str, int, bool, int, int | str]] = [
    ("নদীতীর গণপাঠাগার", 48, True, 130, "centre"),
    ("কলেজ রোড, বরিশাল", 28, False, 195, "centre"),
    ("তারিখ: ১২ মাঘ ১৪৩২", 28, False, 265, "right"),
    ("বিজ্ঞপ্তি", 34, True, 330, "centre"),
    *((line, 28, False, 400 + 44 * n, LEFT) for n, line in enumerate(NOTICE.split("\n"))),
    ("১। পাঠাগার প্রতিদিন সকাল দশটা থেকে সন্ধ্যা সাতটা পর্যন্ত খোলা থাকবে।", 28, False, 555, LEFT),
    ("২। বই নেওয়ার সময় Library Card দেখাতে হবে।", 28, False, 605, LEFT),
]
TABLE = [
    ("ক্রমিক", "সদস্যের ধরন", "বইয়ের সংখ্যা", "চাঁদা (টাকা)"),
    ("০১", "শিক্ষার্থী", "তিনটি", "১২০"),
    ("০২", "সাধারণ সদস্য", "পাঁচটি", "৩৫০"),
    ("০৩", "আজীবন সদস্য", "দশটি", "২৫০০"),
]
COLUMNS, TABLE_TOP, ROW = (LEFT, 270, 620, 880, RIGHT), 670, 58
# The part of each page that is shown, and its size in the picture.
SHOWN, SHOWN_SIZE = np.s_[60:960, 70:1170], (550, 450)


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
    share = cv2.GaussianBlur(cv2.warpAffine(cover, skew, (WIDTH, HEIGHT)), (0, 0), 0.6) / 255
    grain = np.random.default_rng(0).normal(0, 4, (HEIGHT, WIDTH, 1))
    return (PAPER + share[..., None] * (INK - PAPER) + grain).clip(0, 255).astype(np.uint8)


def main() -> None:
    pages = [scan()]
    with tempfile.TemporaryDirectory() as folder:
        Image.fromarray(pages[0][..., ::-1]).save(f"{folder}/scan.jpg", quality=95)
        dafnet(["infer", f"{folder}/scan.jpg", "--out", folder, "--formats", "docx"])
        convert = ["soffice", "--headless", "--convert-to", "pdf", "scan.jpg.docx"]
        subprocess.run(convert, cwd=folder, check=True)
        page = pypdfium2.PdfDocument(Path(folder, "scan.jpg.pdf").read_bytes())[0]
        pages.append(np.array(page.render(WIDTH / page.get_width()).to_pil().convert("RGB")))
    tops = [resize(each[SHOWN], *SHOWN_SIZE) for each in pages]
    framed = [np.pad(each, [(4, 4), (4, 4), (0, 0)], constant_values=170) for each in tops]
    out = Path(__file__).parents[1] / "docs" / "word.jpg"
    Image.fromarray(np.hstack(framed)[..., ::-1]).save(out, quality=85)


if __name__ == "__main__":
    main()

"""How the memory of a run grows with the pages of a joined book. It should not.

python -m benchmarks.book_memory [--pages 30 300]

Each page has a paragraph and a photograph that compresses badly. The command line reads them all
in one process, and writes `md`, `docx`, `epub` and `pdf`.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import cv2
from PIL import Image

from dafnet.synthesis.fonts.library import EM
from dafnet.synthesis.fonts.typesetting import Style
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.documents.frame import Frame
from dafnet.synthesis.render.documents.sheet import Canvas, Typeface
from dafnet.synthesis.rng import Rng

WIDTH, HEIGHT, MARGIN, FIGURE_TOP = 580, 800, 50, 330
FORMATS = "md,docx,epub,pdf"


def write_pages(folder: Path, count: int) -> None:
    materials, rng = Materials(), Rng()
    font, latin = (
        materials.fonts.pick(script, rng, printed=True) for script in ("bangla", "latin")
    )
    face = Typeface(Style("bangla", font, latin, 0.3 * EM), 20, 1.6)
    for number in range(count):
        canvas = Canvas((WIDTH, HEIGHT), materials, rng)
        frame = Frame(canvas, face, MARGIN, WIDTH - MARGIN, MARGIN, FIGURE_TOP - 20, True)
        frame.write(frame.prose(70, 90))
        photo = materials.backgrounds.scenery(
            (WIDTH - 2 * MARGIN, HEIGHT - FIGURE_TOP - MARGIN), rng
        )
        grain = rng.arrays.integers(0, 256, photo.shape, "uint8")
        canvas.image[FIGURE_TOP:-MARGIN, MARGIN:-MARGIN] = cv2.addWeighted(
            photo, 0.7, grain, 0.3, 0
        )
        Image.fromarray(canvas.image).save(folder / f"{number}.jpg", quality=95)


def peak_megabytes(arguments: list[str]) -> float:
    """Of `dafnet infer`, on Linux."""
    process = subprocess.Popen([sys.executable, "-m", "dafnet", "infer", *arguments])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("dafnet infer failed")
    return usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, nargs="+", default=[30, 300])
    counts = parser.parse_args().pages
    print("| Pages | Figures | Results, MB | Peak memory, MB |\n|---|---|---|---|")
    with TemporaryDirectory() as name:
        write_pages(folder := Path(name), max(counts))
        for count in counts:
            out, pages = folder / f"out-{count}", [f"{folder}/{n}.jpg" for n in range(count)]
            options = ["--out", str(out), "--join", "book", "--formats", FORMATS, "--workers", "1"]
            peak = peak_megabytes([*pages, *options, "--mode", "page"])
            size = sum(path.stat().st_size for path in out.rglob("*") if path.is_file()) / 2**20
            figures = len(list(out.glob("book.figures/*")))
            print(f"| {count} | {figures} | {size:.0f} | {peak:.0f} |", flush=True)


if __name__ == "__main__":
    main()

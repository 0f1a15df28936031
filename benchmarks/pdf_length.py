"""How the cost of a page grows with its PDF's length. It should not.

python -m benchmarks.pdf_length

Each page is drawn, and has its garbage text layer judged and muted for the `pdf` format. Reading is
left out, as it sees only pixels.
"""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import pikepdf
from pikepdf import Dictionary, Name

from dafnet.inputs import list_pages, load_page
from dafnet.results import Line, Page, Word
from dafnet.writers.pdf.page import TextLayer
from dafnet.writers.pdf.writer import prepare_page

LENGTHS = (200, 2_000, 10_000)
_BOX = (80, 130), (300, 130), (300, 180), (80, 180)
_READ = Line(_BOX, (Word(_BOX, "bangla", 1, "আমাদের", 1),))
_POLICY = TextLayer("auto", "আমাদেরA")


def write_book(path: Path, length: int) -> None:
    """Small pages in one flat list, as most programs write it."""
    with pikepdf.new() as pdf:
        font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
        resources = pdf.make_indirect(Dictionary(Font=Dictionary(F=font)))
        for _ in range(length):
            page = Dictionary(Type=Name.Page, MediaBox=[0, 0, 144, 72], Resources=resources)
            page.Contents = pdf.make_stream(b"BT /F 14 Tf 20 30 Td (Avgvdi) Tj ET")
            pdf.pages.append(pikepdf.Page(page))
        pdf.save(path)


def milliseconds_a_page(path: Path) -> tuple[float, float]:
    """Processor time for drawing and for the text layer, over all pages and with the opening."""
    drawing, layer, start = 0.0, 0.0, time.process_time()
    numbers = list_pages(path).numbers
    for number in numbers:
        picture = load_page(path, number)
        drawn = time.process_time()
        page = Page(picture.pixels.shape[1], picture.pixels.shape[0], (_READ,), page=number)
        if not prepare_page(str(path), picture, page, policy=_POLICY).muting:
            raise RuntimeError(f"page {number} was not muted")
        drawing += drawn - start
        start = time.process_time()
        layer += start - drawn
    return 1000 * drawing / len(numbers), 1000 * layer / len(numbers)


def main() -> None:
    print("| Pages | Drawing, ms a page | Text layer, ms a page |\n|---|---|---|")
    with TemporaryDirectory() as folder:
        for length in LENGTHS:
            write_book(path := Path(folder, f"{length}.pdf"), length)
            drawing, layer = milliseconds_a_page(path)
            print(f"| {length:,} | {drawing:.1f} | {layer:.1f} |", flush=True)


if __name__ == "__main__":
    main()

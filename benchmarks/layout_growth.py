"""How the time for layout grows with a page's words, on ever larger sheets with exact words.

python -m benchmarks.layout_growth
"""

import time
from dataclasses import replace

import cv2
import numpy as np

from benchmarks.documents import laid_out, layout_models
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.documents import RenderedDocument, render_document
from dafnet.synthesis.rng import Rng

SIZE = 1240, 1754
KINDS = {"newspaper": 1, "forms and tables": 2}
MAX_WORDS = 20_000


def seconds_for(page: RenderedDocument, across: int, down: int) -> tuple[int, float]:
    """The words of a sheet that is tiled with the page, and the CPU seconds to lay them out."""
    words = [
        replace(word, polygon=word.polygon + np.multiply(at, SIZE))
        for at in np.ndindex(across, down)
        for word in page.words
    ]
    image = np.tile(page.image, (down, across, 1))
    start = time.process_time()
    laid_out(image, words)
    return len(words), time.process_time() - start


def main() -> None:
    cv2.setNumThreads(1)
    materials = Materials()
    layout_models()
    print("| Page | Words | CPU seconds | Microseconds a word |\n|---|---|---|---|")
    for kind, number in KINDS.items():
        page = render_document(materials, SIZE, Rng(0), number)
        most = -(-MAX_WORDS // len(page.words))
        for tiles in (1, most // 4, most):
            across = round(tiles**0.5)
            words, seconds = seconds_for(page, across, -(-tiles // across))
            print(f"| {kind} | {words:,} | {seconds:.2f} | {1e6 * seconds / words:.0f} |")


if __name__ == "__main__":
    main()

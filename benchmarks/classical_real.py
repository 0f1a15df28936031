"""Every method beside the default on the real sets of DATA/dev.

python -m benchmarks.classical_real DATA [METHOD ...]
"""

import argparse
import time
from pathlib import Path

import cv2
import numpy as np

from dafnet import OCR
from dafnet.choices import MASK_METHODS, METHODS
from dafnet.classical.components import components
from dafnet.classical.entropy import FITTED, Entropy
from dafnet.classical.headline import Headline, elongation
from dafnet.classical.reading import Reader
from dafnet.datasets import Sample, read_set
from dafnet.evaluation import evaluate
from dafnet.evaluation.matching import Matching
from dafnet.imaging import pictures
from dafnet.imaging.thresholds import otsu
from dafnet.method import Request

READERS = ("dafnet", "edge-roi", "headline", "projection")
FINDERS = tuple(method for method in METHODS if method not in MASK_METHODS)
# A set, its mode, its measure, and the methods that the measure applies to.
COLUMNS = (
    ("masks-scene", "auto", "mask_f", METHODS),
    ("masks-word", "word", "mask_f", METHODS),
    ("masks-document", "page", "mask_f", METHODS),
    ("scenes-india", "auto", "box_f", FINDERS),
    ("scenes-signboards", "auto", "read_bangla", READERS),
    ("words-scene", "word", "exact_bangla", READERS),
    ("words-print", "word", "exact_bangla", READERS),
    ("lines-old-print", "line", "character_error_rate", READERS),
    ("pages-old-print", "auto", "character_error_rate", READERS),
    ("glyphs", "glyph", "word_accuracy", ("dafnet", "edge-roi")),
)
TIMED_PHOTOS, TIMED_SIZE = 5, (1152, 864)
FITTING_CROPS = 300


def seconds(ocr: OCR, photos: list[np.ndarray]) -> float:
    """The mean processor time for words and mask."""
    ocr.read_pixels(photos[0], Request())
    start = time.process_time()
    for photo in photos:
        ocr.read_pixels(photo, Request())
    return (time.process_time() - start) / len(photos)


def elongated_share(crops: list[Sample]) -> float:
    """Of the crops' components with a headline, the share that the fitted threshold keeps."""
    system, kept = Headline(), []
    for sample in crops[:FITTING_CROPS]:
        ink = otsu(pictures.crop_at_working_size(pictures.to_grey(sample.load_image())))
        blobs = filter(system.find_headline, components(ink))
        kept += [elongation(blob) > system.least_elongation for blob in blobs]
    return float(np.mean(kept))


def words_found(system: Entropy, scenes: list[Sample]) -> str:
    matched = found = wanted = 0
    for sample in scenes:
        page = Reader(system)(sample.load_image(), Request(mask=False))
        matching = Matching(sample.words or [], page.words)
        matched += len(matching.pairs)
        found += len(matching.counted)
        wanted += len(matching.wanted)
    return f"recall {matched / wanted:.3f} of {wanted}, precision {matched / max(found, 1):.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("methods", nargs="*", metavar="METHOD", help=", ".join(METHODS))
    options = parser.parse_args()
    cv2.setNumThreads(0)
    sets = {name: read_set(options.data / "dev" / name) for name, *_ in COLUMNS}
    signs = sets["scenes-signboards"][:TIMED_PHOTOS]
    photos = [cv2.resize(sample.load_image(), TIMED_SIZE) for sample in signs]
    print("| Method |", " | ".join(f"{name} `{of}`" for name, _, of, _ in COLUMNS), "| s/MP |")
    print("|---" * (len(COLUMNS) + 2) + "|")
    for method in options.methods or METHODS:
        ocr = OCR(method, threads=1)
        cells = [
            f"{evaluate(sets[name], ocr, mode).scores[measure]:.2f}" if method in methods else ""
            for name, mode, measure, methods in COLUMNS
        ]
        print(f"| `{method}` |", " | ".join(cells), f"| {seconds(ocr, photos):.2f} |", flush=True)
    if "entropy" in (options.methods or METHODS):
        for name, system in (("fitted limits", FITTED), ("the paper's constants", Entropy())):
            print(
                f"\nOn scenes-india, entropy with {name}:",
                words_found(system, sets["scenes-india"]),
            )
    if "headline" in (options.methods or METHODS):
        words = read_set(options.data / "train" / "words-scene")
        text = elongated_share([sample for sample in words if sample.script == "bangla"])
        other = elongated_share(read_set(options.data / "train" / "words-not-text"))
        print(
            f"\nOn train, the elongation filter keeps {text:.0%} of text, {other:.0%} of the rest"
        )


if __name__ == "__main__":
    main()

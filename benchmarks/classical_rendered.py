"""The classical methods on rendered pictures, in fonts and text that training leaves out.

python -m benchmarks.classical_rendered DATA [PART ...]
"""

import argparse
import math
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import cv2
import numpy as np

from benchmarks import classical_pictures as rendered
from benchmarks.book_pages import FONTS, TEXT
from benchmarks.classical_pictures import Specimen
from dafnet import OCR
from dafnet.choices import CLASSICAL_METHODS, MASK_METHODS
from dafnet.classical import features
from dafnet.classical.cutting import Piece
from dafnet.classical.edge_roi import EdgeRoi
from dafnet.classical.entropy import FITTED, Entropy
from dafnet.classical.headline import Headline
from dafnet.classical.projection import Projection
from dafnet.classical.reading import Classifier, Reader, System
from dafnet.classical.skew import skew_by_corners, skew_by_profile
from dafnet.datasets import WordLabel, read_set
from dafnet.evaluation.matching import Matching
from dafnet.evaluation.spelling import character_errors
from dafnet.imaging import pictures
from dafnet.imaging.geometry import enclosing
from dafnet.imaging.thresholds import otsu
from dafnet.method import Request
from dafnet.results import Page, Polygon, Word
from dafnet.runtime.models import ModelStore
from dafnet.synthesis.effects.backgrounds import Backgrounds
from dafnet.synthesis.fonts.library import FontLibrary
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.characters import MARKS
from dafnet.synthesis.render.glyphs import PAPER_CLASSES, render_glyph
from dafnet.synthesis.render.piece_labels import PieceOverlaps
from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text.corpus import Corpus
from dafnet.text.alphabet import script_of

Rows = Iterator[tuple[str, str]]
PAGES, SCENES, GLYPHS_OF_A_CLASS = 20, 50, 16
# A picture counts once, as right or wrong, so a steady share takes more of them.
ENTROPY_SCENES = 200
# Chosen on pictures in training fonts, to show what the papers' own constants cost.
WIDE_HEADLINE = Headline(aspect=(0.1, 2), most_holes=20, ink_ratio=(0.15, 3))


def share(flags: Sequence[bool] | np.ndarray) -> str:
    return f"{np.mean(flags):.1%} of {len(flags)}"


def matched(truths: Sequence[np.ndarray], found: Sequence[Polygon]) -> list[bool]:
    words = [Word(polygon, "bangla", 1) for polygon in found]
    pairs = Matching([WordLabel(polygon) for polygon in truths], words).pairs
    return [number in pairs for number in range(len(truths))]


def cut(system: System, specimen: Specimen) -> tuple[list[Piece], PieceOverlaps]:
    cutting = system.cut(specimen.image, Request())
    pieces = [piece for word in cutting.words for piece in word.pieces]
    onto = np.linalg.inv(cutting.to_input) @ specimen.placing
    height, width = cutting.shape
    owners = pictures.warp(specimen.sheet.owners, onto, (width, height), 0, cv2.INTER_NEAREST)
    return pieces, PieceOverlaps(pieces, owners, specimen.sheet.characters)


def cut_right(system: System, specimens: Sequence[Specimen]) -> str:
    """Of the letters and conjuncts, and of those together with the signs that stand beside them."""
    letters, spacing = [], []
    for specimen in specimens:
        holdings = cut(system, specimen)[1]
        firsts = [symbols[0] if symbols else " " for symbols in specimen.sheet.characters]
        counted = np.array([script_of(s) == "bangla" and s not in MARKS for s in firsts])
        letters += list(holdings.cut_right(counted & [s[0].isalnum() for s in firsts]))
        spacing += list(holdings.cut_right(counted))
    return f"letters {share(letters)}; letters and signs {share(spacing)}"


def error_rate(pages: Sequence[Page], specimens: Sequence[Specimen]) -> str:
    truths = (" ".join(w.text for line in each.sheet.lines for w in line) for each in specimens)
    errors, length = np.sum(list(map(character_errors, truths, (p.text for p in pages))), axis=0)
    return f"{errors / length:.1%}"


def read_all(method: str, specimens: Sequence[Specimen]) -> list[Page]:
    ocr = OCR(method, threads=1)
    return [ocr.read_pixels(each.image, Request(mask=False)) for each in specimens]


def lines_and_words(pages: Sequence[Page], specimens: Sequence[Specimen]) -> Rows:
    lines, words = [], []
    for page, each in zip(pages, specimens, strict=True):
        boxes = [enclosing([word.box for word in line]) for line in each.sheet.lines]
        lines += matched(list(map(each.polygon, boxes)), [line.polygon for line in page.lines])
        words += matched(each.words, [word.polygon for word in page.words])
    yield "lines found", share(lines)
    yield "words found", share(words)


def projection(materials: Materials, rng: Rng) -> Rows:
    specimens = [rendered.book_page(materials, rng) for _ in range(PAGES)]
    pages = read_all("projection", specimens)
    yield from lines_and_words(pages, specimens)
    inks = [otsu(pictures.to_grey(each.image)) for each in specimens]
    angles = [
        math.degrees(math.atan2(each.placing[1, 0], each.placing[0, 0])) for each in specimens
    ]
    for rule in (skew_by_profile, skew_by_corners):
        errors = np.abs(np.array(list(map(rule, inks))) - angles)
        yield f"{rule.__name__} within 0.5°", f"{share(errors <= 0.5)}; worst {errors.max():.2f}°"
    yield "cut right", cut_right(Projection(), specimens)
    yield "character error rate", error_rate(pages, specimens)


def projection_tight(materials: Materials, rng: Rng) -> Rows:
    specimens = [rendered.tight_page(materials, rng) for _ in range(PAGES)]
    pages = read_all("projection", specimens)
    yield from lines_and_words(pages, specimens)
    yield "character error rate", error_rate(pages, specimens)


def edge_roi(materials: Materials, rng: Rng) -> Rows:
    specimens = [rendered.banner(materials, rng) for _ in range(SCENES)]
    yield "cut right", cut_right(EdgeRoi(), specimens)
    yield "cut right, by the column count alone", cut_right(EdgeRoi(matra_only=False), specimens)
    yield "character error rate", error_rate(read_all("edge-roi", specimens), specimens)


def headline(materials: Materials, rng: Rng) -> Rows:
    specimens = [rendered.framed_sign(materials, rng) for _ in range(SCENES)]
    classify = Classifier(ModelStore().load("headline"), features.chain_codes)
    tilts, right = [], []
    for each in specimens:
        onto = np.linalg.inv(Headline().cut(each.image, Request()).to_input)
        height, width = each.sheet.ink.shape
        board = pictures.project(each.polygon((0, 0, width, height)), onto)
        run, rise = (board[[1, 2]] - board[[0, 3]]).T
        tilts.append(np.degrees(np.abs(np.arctan2(rise, run))).max())
        pieces, holdings = cut(Headline(), each)
        pairs = zip(classify(pieces), holdings.labels(), strict=True)
        right += [said == label for (said, _), label in pairs if label != "_"]
    yield "edges level within 2°", share(np.array(tilts) <= 2)
    yield "cut symbols named right", share(right)
    yield "cut right", cut_right(Headline(), specimens)
    yield "cut right, with wider filters", cut_right(WIDE_HEADLINE, specimens)
    yield "character error rate", error_rate(read_all("headline", specimens), specimens)


def entropy(materials: Materials, rng: Rng) -> Rows:
    specimens = [rendered.words_among_shapes(materials, rng) for _ in range(ENTROPY_SCENES)]
    for name, system in (("", FITTED), (", with the paper's constants", Entropy())):
        right, words = [], []
        for each in specimens:
            page = Reader(system)(each.image, Request(mask=False))
            found = matched(each.words, [word.polygon for word in page.words])
            right.append(all(found) and len(found) == len(page.words))
            words += found
        yield f"pictures right{name}", f"{share(right)}; words {share(words)}"
    steps: Counter[str | None] = Counter()
    for each in specimens:
        grey = pictures.at_most(pictures.to_grey(each.image), pictures.PAPER_PIXELS)
        blobs, zoom = Entropy().extract(grey, Request()), len(each.image) / len(grey)
        boxes = [zoom * np.array(blob.box)[[[0, 1], [2, 1], [2, 3], [0, 3]],] for blob in blobs]
        pairs = Matching(list(map(WordLabel, each.words)), [Word(b, "", 1) for b in boxes]).pairs
        steps.update(Entropy().failed_step(blobs[number]) for number in pairs.values())
    yield (
        "words that the paper's constants lose, by step",
        ", ".join(f"{s}: {n}" for s, n in steps.most_common() if s),
    )


def glyphs(materials: Materials, rng: Rng) -> Rows:
    readers = {"SVM": OCR("edge-roi", threads=1), "CNN": OCR(threads=1)}
    texts = PAPER_CLASSES.split() * GLYPHS_OF_A_CLASS
    for kind, rough in (("upright", False), ("rough", True)):
        crops = [(render_glyph(text, materials, rng, rough), text) for text in texts]
        for name, ocr in readers.items():
            right = [
                ocr.read_pixels(crop, Request("glyph", mask=False)).text == text
                for crop, text in crops
                if crop is not None
            ]
            yield f"{name}, {kind}", share(right)


def speed(materials: Materials, rng: Rng) -> Rows:
    """The slowest of four pictures of 1 MP, one of each kind, in seconds of one core."""
    kinds = rendered.book_page, rendered.banner, rendered.framed_sign, rendered.words_among_shapes
    images = [cv2.resize(kind(materials, rng).image, rendered.SCENE) for kind in kinds]
    for method in (*CLASSICAL_METHODS, *MASK_METHODS):
        ocr, seconds = OCR(method, threads=1), []
        for image in images:
            start = time.process_time()
            ocr.read_pixels(image, Request())
            seconds.append(time.process_time() - start)
        yield method, f"{max(seconds):.2f} s"


PARTS: dict[str, Callable[[Materials, Rng], Rows]] = {
    part.__name__.replace("_", "-"): part
    for part in (projection, projection_tight, edge_roi, headline, entropy, glyphs, speed)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()!r}")
    cv2.setNumThreads(0)
    photos = [sample.load_image() for sample in read_set(options.data / "dev" / "no-text")]
    fonts = FontLibrary([options.data / name for name in FONTS])
    materials = Materials(fonts, Corpus([options.data / TEXT]), Backgrounds(photos))
    print("| Part | Measure | Result |\n|---|---|---|")
    for name in options.parts or PARTS:
        for measure, result in PARTS[name](materials, Rng(name)):
            print(f"| {name} | {measure} | {result} |", flush=True)


if __name__ == "__main__":
    main()

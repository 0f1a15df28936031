"""Rendered books as one flow of text: the paragraphs that are whole, and those wrongly joined.

python -m benchmarks.books [FOLDER ...] [--books N] [--seed N] [--given blocks] [--keep DIR]

The folders are searched for the fonts and the text that training leaves out. With `--given blocks`
nothing is read: the pages have their true words and blocks, without `continues`.
"""

import argparse
import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, groupby, pairwise
from pathlib import Path

import numpy as np
from rapidfuzz import fuzz

from benchmarks.documents import MATERIALS, held_out
from dafnet import OCR, Block, Document, Line, Page, Word
from dafnet.datasets import read_set
from dafnet.imaging.geometry import enclose
from dafnet.method import Request
from dafnet.results import as_polygon
from dafnet.synthesis.effects.backgrounds import Backgrounds
from dafnet.synthesis.fonts.library import EM, FontLibrary
from dafnet.synthesis.fonts.typesetting import Style
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.documents import RenderedDocument, figures, prose, scan
from dafnet.synthesis.render.documents.frame import Frame
from dafnet.synthesis.render.documents.sheet import Canvas, Typeface
from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text.corpus import Corpus

PAGES, HEIGHT, MARGIN, GUTTER = 10, 800, 55, 36
# Of a page with one column, and with two.
WIDTHS = {1: 580, 2: 820}
# Of 100. A paragraph that is this much like the book's title is a running head.
SAME_TITLE = 70
_PRIVATE_USE = 0xE000
# A page's index, and the index of one of its labelled words.
WordIndex = tuple[int, int]


@dataclass(frozen=True)
class Book:
    title: str
    pages: list[RenderedDocument]


def render_book(materials: Materials, rng: Rng) -> Book:
    """Indented or spaced paragraphs, justified or ragged, with headings and figures between."""
    script, columns = "bangla" if rng.happens(0.85) else "latin", rng.choice((1, 1, 2))
    font, latin = (materials.fonts.pick(each, rng, printed=True) for each in (script, "latin"))
    style = Style(script, font, font if script == "latin" else latin, rng.uniform(0.25, 0.4) * EM)
    _, top, _, bottom = materials.line(style, 12, rng, prose=1).box
    face = Typeface(
        style, rng.uniform(18, 22), max((bottom - top) / EM, 1.1) * rng.uniform(1.1, 1.4)
    )
    indent, gap = rng.choice(((1.5, 0), (2, 0.3), (0, 0.6)))
    justified, number_at_top, first = rng.happens(0.7), rng.happens(0.5), rng.randint(1, 200)
    canvases = [Canvas((WIDTHS[columns], HEIGHT), materials, rng) for _ in range(PAGES)]
    frames: list[Frame] = []
    title: list[str] = []
    for number, canvas in enumerate(canvases, first):
        whole = Frame(canvas, face, MARGIN, canvas.width - MARGIN, 25, HEIGHT, justified)
        title = title or whole.title_words(2, 3)
        replace(whole).block("header", title, face.sized(0.9), "centre")
        if number_at_top:
            side = "right" if number % 2 else "left"
            replace(whole).block("header", [whole.number(number)], face.sized(0.9), side)
        else:
            replace(whole, y=HEIGHT - 60).block("footer", [whole.number(number)], face, "centre")
        width = (whole.width - GUTTER * (columns - 1)) / columns
        for left in MARGIN + (width + GUTTER) * np.arange(columns):
            frames.append(replace(whole, left=left, right=left + width, y=85, bottom=HEIGHT - 80))
    while frames:
        frame = frames[0]
        if frame.fits(12) and rng.happens(0.15):
            figures.displayed(frame)
        elif frame.fits(6) and rng.happens(0.12):
            prose.heading(frame, 1.3, plain=1, words=3)
        words = frame.canvas.rasterize(frame.prose(25, 110), face)
        prose.run_through(frames, words, indent * face.em)
        if frames:
            frames[0].skip(gap * (frames[0].y > 85))
    drawn = (
        RenderedDocument(c.image, c.ink, c.words, c.blocks, c.regions, c.owners) for c in canvases
    )
    return Book(" ".join(title), [scan(page, rng) for page in drawn])


def labelled_page(drawn: RenderedDocument, number: int) -> Page:
    """The page as a faultless reader gives it, if that knows nothing of what goes on."""
    lines: list[Line] = []
    blocks = []
    for index, region in enumerate(drawn.regions):
        rows: list[list[Word]] = []
        for label in (
            w for w, owner in zip(drawn.words, drawn.owners, strict=True) if owner == index
        ):
            if not rows or label.polygon[0, 0] < rows[-1][-1].polygon[0][0]:
                rows.append([])
            rows[-1].append(Word(as_polygon(label.polygon), label.script or "", 1, label.text, 1))
        start = len(lines)
        for row in rows:
            quad = enclose([np.array(word.polygon, np.float32) for word in row])
            lines.append(Line(as_polygon(quad), tuple(row)))
        own = tuple(range(start, len(lines)))
        blocks.append(Block(region.kind, as_polygon(region.polygon), own, story=region.story))
    height, width = drawn.ink.shape
    return Page(width, height, tuple(lines), page=number, blocks=tuple(blocks))


def paragraphs_of(book: Book) -> Iterator[list[list[WordIndex]]]:
    """For each paragraph, its words in each column that it runs through."""
    pieces: list[list[WordIndex]] = []
    for page, drawn in enumerate(book.pages):
        for owner, run in groupby(enumerate(drawn.owners), lambda each: each[1]):
            if (region := drawn.regions[owner]).kind == "paragraph":
                if pieces and not region.continues:
                    yield pieces
                    pieces = []
                pieces.append([(page, index) for index, _ in run])
    yield pieces


def with_marks(book: Book, pages: Sequence[Page], marks: dict[WordIndex, str]) -> Iterator[Page]:
    """Puts each mark into the read word that is nearest to its labelled one."""
    for number, (drawn, page) in enumerate(zip(book.pages, pages, strict=True)):
        words = [word for word in page.words if word.text]
        centres = np.array([np.mean(word.polygon, 0) for word in words])
        texts = {word: word.text or "" for word in words}
        for (_, index), mark in ((key, mark) for key, mark in marks.items() if key[0] == number):
            distances = np.linalg.norm(centres - drawn.words[index].polygon.mean(0), axis=1)
            word = words[distances.argmin()]
            at = min(1, len(word.text or "") - 1)
            texts[word] = texts[word][:at] + mark + texts[word][at:]
        lines = (
            replace(line, words=tuple(replace(w, text=texts.get(w)) for w in line.words))
            for line in page.lines
        )
        yield replace(page, lines=tuple(lines))


def score(book: Book, pages: Sequence[Page]) -> Counter[str]:
    """Marks the first and last word of each piece of a paragraph, and finds them in the `md`."""
    paragraphs = list(paragraphs_of(book))
    ends = dict.fromkeys(each[n] for pieces in paragraphs for each in pieces for n in (0, -1))
    marks = dict(zip(ends, map(chr, count(_PRIVATE_USE)), strict=False))
    document = Document()
    document.add(with_marks(book, pages, marks))
    blocks = document.markdown.split("\n\n")
    block_of = {word: n for word, mark in marks.items() for n, b in enumerate(blocks) if mark in b}

    def together(*words: WordIndex) -> bool:
        return len({block_of.get(word, word) for word in words}) == 1

    def starts_column(before: WordIndex, word: WordIndex) -> bool:
        tops = (book.pages[page].words[index].polygon[0, 1] for page, index in (before, word))
        return word[0] > before[0] or next(tops) - next(tops) > HEIGHT / 4

    tally: Counter[str] = Counter()
    for pieces in (each for each in paragraphs if len(each) > 1):
        tally["crossing"] += 1
        tally["whole"] += together(*(piece[n] for piece in pieces for n in (0, -1)))
        tally["linked"] += all(together(a[-1], b[0]) for a, b in pairwise(pieces))
    for before, after in pairwise(paragraphs):
        is_joined = together(before[-1][-1], after[0][0])
        tally["pairs"] += 1
        tally["joined"] += is_joined
        if starts_column(before[-1][-1], after[0][0]):
            tally["pairs at a break"] += 1
            tally["joined at a break"] += is_joined
    tally["heads left"] = sum(
        bool(re.fullmatch(r"\W*\d+\W*", block)) or fuzz.ratio(block, book.title) > SAME_TITLE
        for block in blocks
        if not block.startswith("![")
    )
    tally["figures"] = sum(r.kind == "figure" for page in book.pages for r in page.regions)
    tally["figures written"] = sum(block.startswith("![") for block in blocks)
    return tally


def read_book(ocr: OCR, book: Book, kept: Path | None) -> list[Page]:
    if kept and kept.exists():
        return list(map(Page.from_dict, json.loads(kept.read_bytes())))
    read = (ocr.read_pixels(page.image, Request(mask=False)) for page in book.pages)
    pages = [replace(page, page=number) for number, page in enumerate(read, 1)]
    if kept:
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_text(json.dumps([page.to_dict() for page in pages]))
    return pages


def materials_in(folders: Sequence[Path]) -> Materials:
    fonts, texts, sets = (held_out(folders, names) for names in MATERIALS.values())
    photos = [sample.load_image() for folder in sets for sample in read_set(folder)]
    return Materials(FontLibrary(fonts), Corpus(texts), Backgrounds(photos))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--books", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--given", choices=["blocks"])
    parser.add_argument("--keep", type=Path, help="folder for the readings, which a rerun uses")
    options = parser.parse_args()
    materials, ocr = materials_in(options.folders), OCR(threads=1)
    total: Counter[str] = Counter()
    for name in (f"{options.seed}-{number}" for number in range(options.books)):
        book = render_book(materials, Rng(name))
        if options.given:
            pages = [labelled_page(page, number) for number, page in enumerate(book.pages, 1)]
        else:
            pages = read_book(ocr, book, options.keep and options.keep / f"{name}.json")
        total += score(book, pages)
    total["heads"] = 2 * PAGES * options.books
    print("| Measure | Count | Of | Share |\n|---|---|---|---|")
    for label, part, whole in (
        ("Crossing paragraphs that come out whole", "whole", "crossing"),
        ("Crossing paragraphs that are joined at each break", "linked", "crossing"),
        ("Paragraphs that are wrongly joined to the next", "joined", "pairs"),
        (
            "The same, where a column or page ends between them",
            "joined at a break",
            "pairs at a break",
        ),
        ("Running heads, and lone numbers, left in the text", "heads left", "heads"),
        ("Figures written", "figures written", "figures"),
    ):
        share = total[part] / max(total[whole], 1)
        print(f"| {label} | {total[part]} | {total[whole]} | {share:.1%} |")


if __name__ == "__main__":
    main()

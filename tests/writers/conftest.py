import io
from dataclasses import replace

import numpy as np
import pytest

from dafnet import Document
from dafnet.results import Block, Cell, Line, Page, Word, as_polygon
from dafnet.writers.document import OutputPage


def lay_out(rows, degrees=0, source="a.png", page=1, size=1000):
    """Rows of texts as a page, turned about its middle. None is a word that was not read."""
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))

    def polygon(left, top, right):
        corners = np.array([(left, top), (right, top), (right, top + 30), (left, top + 30)])
        return as_polygon((corners - size / 2) @ [[cosine, sine], [-sine, cosine]] + size / 2)

    lines = []
    for number, row in enumerate(rows):
        words, left, top = [], 200, 300 + 45 * number
        for text in row:
            right = left + 15 + 10 * len(text or "abc")
            script = "korean" if text is None else "latin" if text.isascii() else "bangla"
            confidence = None if text is None else 0.875
            words.append(Word(polygon(left, top, right), script, 0.99, text, confidence))
            left = right + 12
        lines.append(Line(polygon(200, top, right), tuple(words)))
    return Page(size, size, tuple(lines), source=source, page=page)


def compose(*parts, **options):
    """A page of blocks. A part is (kind, line, ...) or ("table", rows, columns, cell, ...).

    A cell is (text, row, column), and its two spans if it is merged.
    """
    rows, blocks = [], []

    def add(*texts):
        rows.extend([text] for text in texts)
        return tuple(range(len(rows) - len(texts), len(rows)))

    for kind, *content in parts:
        if kind != "table":
            blocks.append(Block(kind, (), add(*content)))
            continue
        cells = tuple(
            replace(Cell(*place), lines=add(text) if text else ()) for text, *place in content[2:]
        )
        lines = tuple(number for cell in cells for number in cell.lines)
        blocks.append(Block(kind, (), lines, "", *content[:2], cells))
    page = lay_out(rows, **options)
    for number, block in enumerate(blocks):
        first, last = (page.lines[block.lines[place]].polygon for place in (0, -1))
        blocks[number] = replace(block, polygon=first[:2] + last[2:])
    return replace(page, blocks=tuple(blocks))


@pytest.fixture(scope="session")
def page_with():
    return compose


@pytest.fixture(scope="session")
def circular():
    """A block of each kind, and a table with merged and empty cells."""
    cells = [("নাম", 0, 0, 2, 1), ("মূল্য", 0, 1, 1, 2), ("০১", 1, 1), ("", 1, 2)]
    cells += [("01", 2, 0), ("=1+1", 2, 1), ("3.50", 2, 2)]
    return compose(
        ("header", "গেজেট"),
        ("heading", "বিজ্ঞপ্তি"),
        ("paragraph", "অফিস বন্ধ", "থাকবে। See page 2"),
        ("list_item", "০১। প্রথম", "শর্ত"),
        ("list_item", "(ক) ভিতরে"),
        ("table", 3, 3, *cells),
        ("footer", "৭"),
    )


@pytest.fixture(scope="session")
def grid():
    """A table of 2 rows and 3 columns, whose texts stand where a table's do."""

    def box(left, top, right, bottom):
        return (left, top), (right, top), (right, bottom), (left, bottom)

    spans = (100, 140), (160, 580), (620, 700)
    boxes = [box(left, top, right, top + 30) for top in (100, 150) for left, right in spans]
    lines = tuple(Line(each, (Word(each, "bangla", 1, "ক", 1),)) for each in boxes)
    cells = tuple(Cell(*divmod(number, 3), lines=(number,)) for number in range(6))
    table = Block("table", box(100, 100, 700, 180), tuple(range(6)), "", 2, 3, cells)
    return Page(800, 1000, lines, source="a.png", blocks=(table,))


def write_document(format_name, pages, numbers=None):
    document = Document(pages[0].source)
    document.start_input(numbers or tuple(page.page for page in pages))
    for page in pages:
        document.append(OutputPage(page))
    document.write(format_name, file := io.BytesIO())
    return file.getvalue()


@pytest.fixture(scope="session")
def page_of():
    return lay_out


@pytest.fixture(scope="session")
def written():
    return write_document

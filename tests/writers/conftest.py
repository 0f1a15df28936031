import io

import numpy as np
import pytest

from dafnet.results import Line, Page, Word, as_polygon
from dafnet.writers.document import Document, Sheet, start_writer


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


def write_document(format_name, pages, numbers=None):
    numbers = numbers or tuple(page.page for page in pages)
    file = io.BytesIO()
    writer = start_writer(format_name, file, Document("", pages[0].source, numbers))
    for page in pages:
        writer.add(Sheet(page))
    writer.finish()
    return file.getvalue()


@pytest.fixture(scope="session")
def page_of():
    return lay_out


@pytest.fixture(scope="session")
def written():
    return write_document

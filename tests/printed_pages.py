"""Pages as a reader gives them, set from plain text: a character is 10 pixels wide and 20 high."""

import io
from dataclasses import replace

from dafnet import Block, Cell, Document, Line, Page, Word

WIDTH, HEIGHT, LEFT, TOP, PITCH = 1000, 1400, 100, 150, 26
# Lines of 40 characters, which fill a column.
FULL = [
    "The river rose in the night and by dawn,",
    "The ferry was tied to a tree on the bank",
    "Where Rahim had left it the week before,",
    "And nobody dared to cross to the market,",
]
OPEN, CLOSED = (
    "So the whole village waited there beside",
    "So the whole village waited there a day.",
)


def box(left, top, right, bottom):
    return (left, top), (right, top), (right, bottom), (left, bottom)


class Sheet:
    """Blocks are added from the top down, unless `y` says where. Leading spaces indent a line."""

    def __init__(self):
        self.lines, self.blocks, self.y = [], [], TOP

    def _line(self, text, x, y, size, confidence):
        words, at = [], 0
        for piece in text.split():
            at = text.index(piece, at)
            outline = box(
                x + round(10 * size * at),
                y,
                x + round(10 * size * (at + len(piece))),
                y + round(20 * size),
            )
            script = "bangla" if "\u0980" <= max(piece) <= "\u09ff" else "latin"
            words.append(Word(outline, script, 1, piece, confidence))
            at += len(piece)
        outline = box(*words[0].polygon[0], *words[-1].polygon[2])
        self.lines.append(Line(outline, tuple(words)))
        return len(self.lines) - 1

    def add(self, kind, *texts, x=LEFT, y=None, size=1, confidence=0.99, area=None, **fields):
        top, pitch = self.y if y is None else y, round(PITCH * size)
        own = tuple(
            self._line(t, x, top + n * pitch, size, confidence) for n, t in enumerate(texts)
        )
        if area is None:
            xs, ys = zip(*(point for n in own for point in self.lines[n].polygon), strict=True)
            area = min(xs), min(ys), max(xs), max(ys)
        is_margin = kind in ("header", "footer")
        self.blocks.append(
            Block(kind, box(*area), own, **{"story": None if is_margin else 1} | fields)
        )
        self.y = self.y if is_margin else area[3] + 8
        return self

    def text(self, *texts, **options):
        return self.add("paragraph", *texts, **options)

    def head(self, text, kind="header", **options):
        self.add(kind, text, y=60, **options).y = TOP
        return self

    def foot(self, text, kind="footer", **options):
        return self.add(kind, text, y=1300, **options)

    def table(self, *rows, x=LEFT, y=None, step=150):
        top, cells = self.y if y is None else y, []
        for row, texts in enumerate(rows):
            for column, text in enumerate(texts):
                line = self._line(text, x + step * column, top + 30 * row, 1, 0.99)
                cells.append(Cell(row, column, lines=(line,)))
        self.y = top + 30 * len(rows)
        outline, own = (
            box(x, top, x + step * len(rows[0]), self.y),
            tuple(c.lines[0] for c in cells),
        )
        self.blocks.append(
            Block("table", outline, own, "", len(rows), len(rows[0]), tuple(cells), 1)
        )
        return self

    def page(self, number=1):
        return Page(WIDTH, HEIGHT, tuple(self.lines), page=number, blocks=tuple(self.blocks))

    def with_word(self, text, **changes):
        """Changes the fields of the word with this text."""
        self.lines = [
            Line(
                line.polygon,
                tuple(replace(w, **changes) if w.text == text else w for w in line.words),
            )
            for line in self.lines
        ]
        return self


def document_of(*sheets, source=None):
    """With a `source`, each sheet is an input of its own, whose picture that is."""
    document = Document("book.pdf")
    if source is None:
        document.add(sheet.page(number) for number, sheet in enumerate(sheets, 1))
    else:
        for sheet in sheets:
            document.add([sheet.page()], source)
    return document


def blocks_of(*sheets, source=None):
    """The blocks of the Markdown."""
    return document_of(*sheets, source=source).markdown.rstrip("\n").split("\n\n")


def file_of(document, format_name):
    document.write(format_name, file := io.BytesIO())
    file.seek(0)
    return file

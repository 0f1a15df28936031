"""Kinds of documents, each put together from parts."""

import math
from collections.abc import Callable
from dataclasses import replace

from dafnet.synthesis.effects.painting import Size
from dafnet.synthesis.fonts.library import EM
from dafnet.synthesis.fonts.typesetting import Style
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.documents import figures, prose, tables
from dafnet.synthesis.render.documents.frame import Frame
from dafnet.synthesis.render.documents.scanning import RenderedDocument
from dafnet.synthesis.render.documents.sheet import Canvas, Typeface
from dafnet.synthesis.rng import Rng

# Pixels of an A4 page at 150 dpi, on which body type is 19 to 27 pixels to the em.
_A4 = 1240 * 1754
_MIN_EM = 15


def _fill(frame: Frame, weights: dict[str, float]) -> None:
    """Add parts, chosen by their weights, until the frame is full."""
    rng = frame.canvas.rng
    indent = rng.choice((0, rng.uniform(1.2, 3)))
    gap = rng.choice((0, 0.5)) if indent else rng.uniform(0.45, 1)
    parts: dict[str, Callable[[], None]] = {
        "paragraph": lambda: prose.paragraph(frame, indent, gap),
        "items": lambda: prose.items(frame, gap),
        "verse": lambda: prose.verse(frame),
        "photo": lambda: figures.photo(frame),
        "table": lambda: tables.table(frame),
        "pairs": lambda: tables.pairs(frame, rng.choice(("form", "receipt", "contents"))),
    }
    last = ""
    while frame.fits(2):
        part = rng.weighted(weights)
        tabular = {part, last} <= {"table", "pairs"}
        if frame.fits(5) and (tabular or rng.happens(0.15)):
            frame.skip(0.4)
            prose.heading(frame)
        parts[part]()
        last = part


def _circular(frame: Frame) -> None:
    canvas, rng, em = frame.canvas, frame.canvas.rng, frame.face.em
    if rng.happens(0.6):
        figures.logo(canvas, frame.left, frame.y, min(rng.uniform(3, 5) * em, frame.width / 6))
    head = frame.part(0.2, 0.8)
    prose.heading(head, rng.uniform(1.2, 1.7), "centre")
    for _ in range(rng.randint(2, 3)):
        head.block("paragraph", head.title_words(1, 4), align="centre")
    frame.y = head.y
    prose.reference(frame)
    prose.heading(frame, 1.05, "centre")
    body = replace(frame, bottom=frame.bottom - 6 * frame.face.pitch)
    _fill(body, {"paragraph": 3, "items": 2, "table": 2.5})
    frame.y = body.y
    if frame.fits(5.5):
        signed = frame.part(0.6, 1)
        figures.signature(canvas, signed.left + signed.width / 2 - 4 * em, frame.y, 8 * em, 3 * em)
        figures.seal(canvas, frame.left + rng.uniform(0, 10) * em, frame.y, 6 * em)
        signed.skip(2.4)
        for _ in range(3):
            signed.block("paragraph", signed.title_words(1, 2), align="centre")


def _newspaper(frame: Frame) -> None:
    canvas, rng = frame.canvas, frame.canvas.rng
    frame.face = frame.face.sized(max(0.85, _MIN_EM / frame.face.em))
    frame.justified, em = rng.happens(0.8), frame.face.em
    ruled, gutter = rng.happens(0.35), em * rng.uniform(0.8, 1.8)
    max_columns = max(2, min(6, int(frame.width / (9.5 * em))))
    count = rng.randint(min(3, max_columns) - rng.happens(0.3) * (max_columns > 2), max_columns)
    step = (frame.width + gutter) / count
    while frame.fits(10):
        bottom = frame.y + rng.uniform(16, 40) * frame.face.pitch
        bottom = frame.bottom if bottom > frame.bottom - 12 * frame.face.pitch else bottom
        cut = rng.choice((count, rng.randint(1, count)))
        for first, last in ((0, cut), (cut, count))[: 1 + (cut < count)]:
            left, right = frame.left + first * step, frame.left + last * step - gutter
            story = replace(frame, left=left, right=right, bottom=bottom)
            prose.heading(story, 1.3 if last - first == 1 else rng.uniform(1.5, 2.4), "centre")
            for offset in range(last - first):
                x = left + offset * step
                if ruled and first + offset:
                    canvas.rule((x - gutter / 2, story.y), (x - gutter / 2, bottom))
                column = replace(story, left=x, right=x + step - gutter)
                if rng.happens(0.15):
                    figures.photo(column)
                while column.fits(1.01):
                    prose.paragraph(column, 1.2, 0, 50)
        frame.y = bottom + 0.5 * frame.face.pitch
        if rng.happens(0.5):
            canvas.rule((frame.left, frame.y), (frame.right, frame.y), 2)
        frame.skip(0.6)


def _book(frame: Frame) -> None:
    rng, notes = frame.canvas.rng, frame.canvas.rng.happens(0.4)
    body = replace(frame, bottom=frame.bottom - 4 * notes * frame.face.pitch)
    margin = None
    if rng.happens(0.2):
        margin, body = body.part(0.84, 1), body.part(0, 0.8)
    if rng.happens(0.4):
        prose.heading(body, 1.6, "centre")
        prose.drop_cap(body)
    _fill(body, {"paragraph": 6, "verse": 1, "photo": 0.5})
    for _ in range(2):
        if margin:
            margin.skip(rng.uniform(4, 10))
            margin.block("paragraph", margin.title_words(2, 5), frame.face.sized(0.82))
    if notes:
        prose.footnotes(replace(frame, y=body.bottom + 0.6 * frame.face.pitch))


def _forms(frame: Frame) -> None:
    prose.heading(frame, 1.4, "centre")
    _fill(frame, {"table": 3, "pairs": 3, "paragraph": 1})


def _exam(frame: Frame) -> None:
    prose.heading(frame, 1.4, "centre")
    number = 1
    for column in frame.canvas.rng.choice(([frame], [frame.part(0, 0.47), frame.part(0.53, 1)])):
        while column.fits(7):
            prose.question(column, number)
            number += 1


# Taken in turn, so that a quarter of any set are newspapers.
GENRES = (_circular, _newspaper, _forms, _book, _circular, _newspaper, _forms, _exam)


def render_document(
    materials: Materials, size: Size, rng: Rng, index: int, uses: int = 1
) -> RenderedDocument:
    """A clean page; `index` picks the genre. `uses` is as for a `Canvas`."""
    canvas, (width, height) = Canvas(size, materials, rng, uses), size
    script = "bangla" if rng.happens(0.85) else "latin"
    font, latin = (materials.fonts.pick(each, rng, printed=True) for each in (script, "latin"))
    style = Style(script, font, font if script == "latin" else latin, rng.uniform(0.25, 0.4) * EM)
    em = max(_MIN_EM, rng.uniform(19, 27) * math.sqrt(width * height / _A4))
    # Fonts fill their em unequally, so the pitch follows the height of a line of this one.
    _, top, _, bottom = materials.line(style, 12, rng, prose=1).box
    face = Typeface(style, em, max((bottom - top) / EM, 1.1) * rng.uniform(1.02, 1.35))
    margin = width * rng.uniform(0.06, 0.11)
    frame = Frame(canvas, face, margin, width - margin, 0.04 * height, height, rng.happens(0.6))
    if rng.happens(0.35):
        frame.block(
            "header", frame.title_words(2, 4), face.sized(0.9), rng.choice(("left", "right"))
        )
    frame.skip(1.3)
    foot = replace(frame, y=0.96 * height - face.pitch)
    frame.bottom = foot.y - 1.3 * face.pitch
    GENRES[index % len(GENRES)](frame)
    if rng.happens(0.5):
        foot.block("footer", [foot.number(rng.randint(1, 120))], align="centre")
    if rng.happens(0.08):
        prose.sideways(foot, 0.55 * margin)
    return RenderedDocument(canvas.image, canvas.ink, canvas.words, canvas.blocks)

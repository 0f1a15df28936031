"""Kinds of documents, each put together from parts."""

import math
from collections.abc import Callable
from dataclasses import replace

from dafnet.synthesis.effects.painting import Size
from dafnet.synthesis.fonts.library import EM
from dafnet.synthesis.fonts.typesetting import Style
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.render.documents import (
    colours,
    figures,
    forms,
    letters,
    margins,
    mathematics,
    prose,
    tables,
)
from dafnet.synthesis.render.documents.frame import Frame
from dafnet.synthesis.render.documents.newspapers import Newspaper
from dafnet.synthesis.render.documents.scanning import RenderedDocument
from dafnet.synthesis.render.documents.sheet import BLACK, Canvas, Typeface
from dafnet.synthesis.rng import Rng

# Pixels of an A4 page at 150 dpi, on which body type is 19 to 27 pixels to the em.
_A4 = 1240 * 1754
_MIN_EM = 15
# A page with fewer lines is a clipping, which has nothing in its margins.
_MIN_PAGE_LINES = 20


def _fill(frame: Frame, weights: dict[str, float], headings: float = 0.15) -> None:
    """Add parts, chosen by their weights, until the frame is full."""
    rng = frame.canvas.rng
    indent = rng.choice((0, rng.uniform(1.2, 3)))
    gap = rng.choice((0, 0.5)) if indent else rng.choice((0, *[rng.uniform(0.3, 1)] * 5))
    notation, plain = 0.4 * ("formula" in weights), rng.choice((0.2, 0.7, 1))
    parts: dict[str, Callable[[], None]] = {
        "paragraph": lambda: prose.paragraph(frame, indent, gap, notation),
        "sentence": lambda: prose.sentence(frame),
        "coloured line": lambda: prose.coloured_line(frame),
        "items": lambda: prose.items(frame, rng.choice((0, gap))),
        "verse": lambda: prose.verse(frame),
        "formula": lambda: mathematics.formula(frame),
        "solution": lambda: mathematics.solution(frame),
        "blanks": lambda: forms.blanks(frame),
        "fields": lambda: forms.fields(frame),
        "questions": lambda: prose.questions(frame, rng.randint(1, 4)),
        "figure": lambda: figures.displayed(frame),
        "float": lambda: _with_float(frame, parts["paragraph"]),
        "box": lambda: _boxed(frame, {k: v for k, v in weights.items() if k != "box"}),
        "table": lambda: _captioned_table(frame),
        "fill in": lambda: tables.to_fill_in(frame),
        "pairs": lambda: tables.pairs(frame, rng.choice(("form", "receipt", "contents"))),
        "lists": lambda: _side_by_side(frame),
    }
    last = ""
    while frame.fits(2):
        part, before = rng.weighted(weights), frame.y
        if part != "paragraph":
            frame.clear()
        tabular = {part, last} <= {"table", "pairs"}
        if tabular and rng.happens(0.7):
            frame.skip(rng.uniform(0.3, 2.5))
        elif frame.fits(5) and (tabular or rng.happens(headings)):
            frame.skip(rng.uniform(0, 0.8))
            size, align = (
                rng.choice((1, 1.1, rng.uniform(1, 1.6))),
                rng.choice(("left",) * 3 + ("centre",)),
            )
            prose.heading(frame, size, align, plain)
        parts[part]()
        frame.y, last = max(frame.y, before + 0.2 * frame.face.pitch), part
    frame.clear()


def _with_float(frame: Frame, paragraph: Callable[[], None]) -> None:
    if frame.fits(10) and frame.width > 22 * frame.face.em:
        figures.floating(frame)
        paragraph()
        paragraph()


def _captioned_table(frame: Frame) -> None:
    if frame.fits(11) and frame.width > 20 * frame.face.em and frame.canvas.rng.happens(0.25):
        figures.caption(frame, "table")
    elif frame.fits(11) and frame.canvas.rng.happens(0.3):
        prose.heading(frame, 1, "centre", 0.9, 2)
        frame.skip(frame.canvas.rng.uniform(0, 0.8))
    tables.table(frame)


def _boxed(frame: Frame, weights: dict[str, float]) -> None:
    """Parts in a tinted or framed box."""
    rng, em = frame.canvas.rng, frame.face.em
    bottom = min(frame.bottom, frame.y + rng.log_uniform(5, 25) * frame.face.pitch)
    if not frame.fits(5):
        return
    fill = colours.tint(rng) if rng.happens(0.6) else None
    line = None if fill and rng.happens(0.5) else colours.strong(rng)
    area = frame.left, frame.y + em / 3, frame.right, bottom
    frame.canvas.box(area, fill, line, rng.choice((0, 1.5 * em)))
    inside = replace(frame, left=frame.left + em, right=frame.right - em, y=frame.y + em)
    inside.bottom = bottom - em / 2
    if rng.happens(0.6):
        prose.heading(inside, rng.uniform(1, 1.3), rng.choice(("left", "centre")))
    _fill(inside, weights)
    frame.y = bottom + rng.uniform(0.3, 1.2) * frame.face.pitch


def _side_by_side(frame: Frame) -> None:
    """Two short lists under their headings."""
    if frame.fits(8) and frame.width > 28 * frame.face.em:
        halves = frame.part(0, 0.46), frame.part(0.54, 1)
        for half in halves:
            prose.heading(half, 1.05, words=3)
            prose.items(half, 0, nested=True)
        frame.y = max(half.y for half in halves) + 0.6 * frame.face.pitch


def _circular(frame: Frame) -> None:
    rng = frame.canvas.rng
    if rng.happens(0.7):
        letters.letterhead(frame)
        letters.reference(frame)
        letters.opening(frame)
    room = rng.choice((0, 9, 14, rng.uniform(9, 25))) * frame.face.pitch
    body = replace(frame, bottom=frame.bottom - room)
    _fill(
        body, {"paragraph": 3, "items": 3, "table": 2, "blanks": 0.8, "pairs": 0.4, "sentence": 0.5}
    )
    frame.y = body.y
    if frame.fits(5.5):
        letters.closing(frame)


def _newspaper(frame: Frame) -> None:
    Newspaper(frame).fill()


def _magazine(frame: Frame) -> None:
    """Text that runs on through the columns, with headings and figures among it."""
    canvas, rng, em = frame.canvas, frame.canvas.rng, frame.face.em
    count = max(2, min(5, round(frame.width / (rng.uniform(13, 24) * em))))
    # The pages that a newspaper's stories go on to have a small heading over each.
    articles, gutter = count > 2 and rng.happens(0.6), rng.log_uniform(0.7, 2.2) * em
    frame.justified, indent = rng.happens(0.8), rng.choice((0, 1, 1.5)) * em
    if not articles and rng.happens(0.6):
        prose.heading(frame, rng.uniform(1.4, 3), rng.choice(("left", "centre")), words=9)
    if not articles and rng.happens(0.3):
        rng.choice((figures.displayed, lambda own: prose.paragraph(own, 0, 1)))(frame)
    step = (frame.width + gutter) / count
    starts = [frame.left + index * step for index in range(count)]
    columns = [replace(frame, left=x, right=x + step - gutter) for x in starts]
    columns[-1].bottom -= rng.choice((0, 0, rng.random())) * (frame.bottom - frame.y)
    for x in starts[1:] if rng.happens(0.25) else ():
        canvas.rule((x - gutter / 2, frame.y), (x - gutter / 2, frame.bottom))
    gap, size = rng.choice((0, 0, 0.5)), rng.uniform(1, 1.5)
    listed = not articles and rng.happens(0.3)
    while columns:
        column = columns[0]
        if column.fits(3) and rng.happens(0.4 if articles else 0.25):
            if articles:
                canvas.new_story()
            prose.heading(column, size, "centre" if articles else "left", 0.85, 4)
        elif column.fits(12) and not articles and rng.happens(0.25):
            rng.choice((figures.displayed, _captioned_table, mathematics.formula))(column)
        if listed and column.fits(2):
            prose.items(column, gap, nested=True)
            column.skip(0.1)
            continue
        prose.run_through(columns, prose.paragraph_words(column, 110), indent)
        column.skip(gap)


def _book(frame: Frame) -> None:
    canvas, rng = frame.canvas, frame.canvas.rng
    if rng.happens(0.12):
        prose.numbered_lines(frame)
        return
    notes = rng.happens(0.55) * rng.uniform(2, 4) * frame.face.pitch
    foot = replace(frame, y=frame.bottom - notes)
    body = replace(frame, bottom=foot.y - rng.choice((0.6, rng.uniform(1, 12))) * frame.face.pitch)
    margin = None
    if rng.happens(0.2):
        margin, body = body.part(0.84, 1), body.part(0, 0.8)
    if rng.happens(0.4):
        body.skip(rng.uniform(0, 4))
        prose.heading(body, rng.uniform(1.3, 2.2), "centre")
        if rng.happens(0.5):
            prose.drop_cap(body)
    _fill(
        body, {"paragraph": 6, "verse": rng.choice((0, 1, 20)), "figure": 0.4, "float": 0.4}, 0.05
    )
    if notes:
        prose.footnotes(foot)
    for _ in range(2):
        if margin:
            canvas.new_story()
            margin.skip(rng.uniform(4, 10))
            margin.block("paragraph", margin.title_words(2, 5), frame.face.sized(0.82))


def _schoolbook(frame: Frame) -> None:
    rng = frame.canvas.rng
    if rng.happens(0.2):
        for size in (rng.uniform(1.1, 1.6), rng.uniform(1.5, 2.6)):
            prose.heading(frame, size, "centre", 0.3, 4)
    weights = {"paragraph": 5, "items": 1, "figure": 1.5, "float": 1, "box": 0.8, "table": 0.6}
    weights |= {"blanks": 0.7, "questions": 0.3, "verse": 0.2, "lists": 0.2, "fill in": 0.4}
    weights |= {"sentence": 1.2, "coloured line": 0.8}
    if rng.happens(0.6):
        weights |= {"formula": rng.choice((2, 8)), "solution": rng.choice((0, 2, 10))}
    if rng.happens(0.15):
        text = replace(frame, bottom=frame.y + rng.uniform(0.1, 0.65) * (frame.bottom - frame.y))
        _fill(text, weights, 0.3)
        frame.y = text.y + rng.uniform(0.2, 1) * frame.face.pitch
        figures.at_the_foot(frame)
    _fill(frame, weights, 0.3)


def _forms(frame: Frame) -> None:
    rng = frame.canvas.rng
    if rng.happens(0.15):
        forms.blanks(frame)
    elif rng.happens(0.3):
        letters.stack(frame, 1, "right", 2)
    if frame.fits(20) and rng.happens(0.2):
        letters.reference(frame)
    if frame.fits(12) and rng.happens(0.7):
        prose.heading(frame, rng.uniform(1, 1.5), "centre", 0.85, 10)
        letters.stack(frame, rng.randint(0, 2), rng.choice(("centre", "left", "right")))
    weights = {"table": 3, "pairs": 2.5, "fields": 1.2, "paragraph": 0.9}
    _fill(
        frame,
        weights
        | {"blanks": 1.2, "items": 0.4, "fill in": 0.5, "sentence": 0.5, "coloured line": 0.4},
    )


def _exam(frame: Frame) -> None:
    rng = frame.canvas.rng
    if rng.happens(0.6):
        prose.heading(frame, 1.4, "centre")
    solved = rng.happens(0.4)
    for column in rng.choice(([frame], [frame.part(0, 0.47), frame.part(0.53, 1)])):
        prose.questions(column, 30, solved)


# Taken in turn, so that any set has them in these shares.
GENRES = (
    *(_circular, _newspaper, _forms, _book, _schoolbook, _newspaper),
    *(_circular, _magazine, _schoolbook, _newspaper, _forms, _exam),
)


def is_in_columns(index: int) -> bool:
    """Whether the genre of this index has small type in narrow columns."""
    return GENRES[index % len(GENRES)] in (_newspaper, _magazine)


def render_document(
    materials: Materials, size: Size, rng: Rng, index: int, uses: int = 1, em: float | None = None
) -> RenderedDocument:
    """A clean page; `index` picks the genre. `uses` is as for a `Canvas`.

    `em` is the body type's, in pixels. By default the page is taken for A4.
    """
    canvas, (width, height) = Canvas(size, materials, rng, uses), size
    dense = is_in_columns(index)
    em = em or max(_MIN_EM, rng.uniform(19, 27) * math.sqrt(width * height / _A4) * 0.85**dense)
    face = _body_type(materials, em, dense, rng)
    margin = width * rng.uniform(0.02, 0.06) if dense else width * rng.uniform(0.04, 0.13)
    top, bottom = (height * rng.uniform(0.01, 0.03 if dense else 0.07) for _ in range(2))
    frame = Frame(canvas, face, margin, width - margin, top, height - bottom, rng.happens(0.6))
    frame.rag = rng.uniform(0.1, 0.35) if not dense and rng.happens(0.35) else 0
    whole, genre = frame.fits(_MIN_PAGE_LINES), GENRES[index % len(GENRES)]
    if whole and genre is _newspaper and rng.happens(0.25):
        margins.masthead(frame)
    elif whole and rng.happens(0.3 if genre in (_circular, _forms) else 0.65):
        margins.running_line(frame, "header")
    elif whole:
        frame.skip(rng.uniform(0, 2))
    frame.skip(rng.uniform(0.2, 0.8 if dense else 1.8) * whole)
    foot = replace(frame, y=frame.bottom - 1.6 * face.pitch)
    frame.bottom = foot.y - rng.uniform(0.5, 1.5) * face.pitch if whole else frame.bottom
    if whole and not dense and rng.happens(0.05):
        canvas.box(
            (margin - em, frame.y - em / 3, width - margin + em, foot.y - em / 3), None, BLACK
        )
    if not dense and rng.happens(0.15):
        frame.bottom -= rng.uniform(0, 0.6) * (frame.bottom - frame.y)
    genre(frame)
    canvas.obstacles.clear()
    if whole and rng.happens(0.2 if dense else 0.55):
        margins.running_line(foot, "footer")
    if whole and not dense and rng.happens(0.12):
        margins.printers_mark(foot)
    return _document(canvas)


def render_title_page(materials: Materials, size: Size, rng: Rng, em: float) -> RenderedDocument:
    """A clean page that has few words, as a sign has."""
    canvas, (width, height) = Canvas(size, materials, rng), size
    face, top = _body_type(materials, em, False, rng), height * rng.uniform(0, 0.25)
    prose.title_page(Frame(canvas, face, em / 2, width - em / 2, top, height))
    return _document(canvas)


def _document(canvas: Canvas) -> RenderedDocument:
    return RenderedDocument(
        canvas.image, canvas.ink, canvas.words, canvas.blocks, canvas.regions, canvas.owners
    )


def _body_type(materials: Materials, em: float, dense: bool, rng: Rng) -> Typeface:
    script = "bangla" if rng.happens(0.85) else "latin"
    font, latin = (materials.fonts.pick(each, rng, printed=True) for each in (script, "latin"))
    style = Style(script, font, font if script == "latin" else latin, rng.uniform(0.25, 0.4) * EM)
    # Fonts fill their em unequally, so the pitch follows the height of a line of this one.
    _, top, _, bottom = materials.line(style, 12, rng, prose=1).box
    spacing = rng.uniform(0.95, 1.2) if dense else rng.uniform(1.02, rng.choice((1.35, 1.35, 1.9)))
    return Typeface(style, em, max((bottom - top) / EM, 1.1) * spacing)

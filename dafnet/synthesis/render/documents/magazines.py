"""Magazine pages: articles in columns, with openings, side boxes and pull quotes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from dafnet.synthesis.render.documents import (
    colours,
    figures,
    mathematics,
    prose,
)
from dafnet.synthesis.render.documents.frame import Frame
from dafnet.synthesis.render.documents.parts import boxed, captioned_table


def magazine(frame: Frame) -> None:
    canvas, rng, em = frame.canvas, frame.canvas.rng, frame.face.em
    count = max(2, min(5, round(frame.width / (rng.uniform(13, 26) * em))))
    # The pages that a newspaper's stories go on to have a small heading over each.
    articles, gutter = count > 2 and rng.happens(0.4), rng.log_uniform(0.7, 2.2) * em
    frame.justified = rng.happens(0.7)
    if not articles:
        _opening(frame)
    if not articles and rng.happens(0.35):
        _cards(frame, rng.choice((1, count, count)), gutter)
        return
    if not articles and frame.fits(24) and rng.happens(0.25):
        middle = frame.y + rng.uniform(0.25, 0.55) * (frame.bottom - frame.y)
        _columns(replace(frame, bottom=middle), count, gutter, False)
        canvas.obstacles.clear()
        own = replace(frame.part(inset := rng.uniform(0, 0.15), 1 - inset), y=middle + em / 2)
        rng.choice((_pull_quote, _pull_quote, figures.gallery))(own)
        frame.y = own.y + em / 2
    _columns(frame, count, gutter, articles)


def _columns(frame: Frame, count: int, gutter: float, articles: bool) -> None:
    """Text that runs on through the columns, with headings and figures among it."""
    canvas, rng = frame.canvas, frame.canvas.rng
    indent = rng.choice((0, 1, 1.5)) * frame.face.em
    step = (frame.width + gutter) / count
    starts = [frame.left + index * step for index in range(count)]
    columns = [replace(frame, left=x, right=x + step - gutter) for x in starts]
    side = columns.pop(rng.choice((0, -1))) if count > 2 and rng.happens(0.25) else None
    if side:
        with canvas.aside():
            boxed(side, {"paragraph": 4, "items": 2, "figure": 1}, math.inf)
    if not articles and frame.fits(24) and rng.happens(0.5):
        _inset(columns, gutter)
    columns[-1].bottom -= rng.choice((0, 0, rng.random())) * (frame.bottom - frame.y)
    for x in starts[1:] if rng.happens(0.25) and not canvas.obstacles else ():
        canvas.rule((x - gutter / 2, frame.y), (x - gutter / 2, frame.bottom))
    gap, size = rng.choice((0, 0, 0.5)), rng.uniform(1, 1.5)
    listed = not articles and rng.happens(0.3)
    while columns:
        column = columns[0]
        column.clear()
        is_free = not any(top > column.y for _, top, _, _ in canvas.obstacles)
        if is_free and column.fits(3) and rng.happens(0.4 if articles else 0.25):
            if articles:
                canvas.new_story()
            prose.heading(column, size, "centre" if articles else "left", 0.85, 4)
        elif is_free and column.fits(12) and not articles and rng.happens(0.25):
            rng.choice((figures.displayed, captioned_table, mathematics.formula))(column)
        if is_free and listed and column.fits(2):
            prose.items(column, gap, nested=True)
            column.skip(0.1)
            continue
        prose.run_through(columns, prose.paragraph_words(column, 110), indent)
        column.skip(gap)


def _cards(frame: Frame, count: int, gutter: float) -> None:
    """A grid of short pieces, each under its photo; in one column, beside it."""
    canvas, rng, pitch = frame.canvas, frame.canvas.rng, frame.face.pitch
    gap, size, share = gutter / frame.width, rng.uniform(1.1, 1.6), rng.uniform(0.2, 0.45)
    height, lines = rng.uniform(4, 11) * pitch, rng.randint(5, 12)
    while frame.y + height + 5 * pitch < frame.bottom:
        ends = []
        for column in frame.columns(count, gap):
            canvas.new_story()
            photo = text = column
            if count == 1:
                photo, text = frame.part(0, share), frame.part(share + gap, 1)
            figures.figure(photo, height, False)
            text.bottom = min(text.bottom, text.y + lines * pitch)
            prose.heading(text, size, words=5)
            prose.paragraph(text, 0, 0)
            ends += [photo.y, text.y]
        frame.y = max(ends) + rng.uniform(0.2, 1.2) * pitch


def _pull_quote(frame: Frame) -> None:
    canvas, rng = frame.canvas, frame.canvas.rng
    face = frame.face.sized(rng.uniform(1.15, 1.8), rng.happens(0.4))
    words, top = frame.prose(9, 24), frame.y
    if rng.happens(0.5):
        words[0], words[-1] = f"“{words[0]}", f"{words[-1]}”"
    frame.skip(0.5)
    with canvas.aside():
        frame.block("paragraph", words, replace(face, colour=colours.strong(rng)), "centre")
    frame.skip(0.5)
    for y in (top, frame.y) if rng.happens(0.6) else ():
        canvas.rule((frame.left, y), (frame.right, y), 2)


def _opening(frame: Frame) -> None:
    """An article's photo, headline, standfirst and byline, each of which may be missing."""
    canvas, rng = frame.canvas, frame.canvas.rng
    align = rng.choice(("left", "centre"))
    if frame.fits(30) and rng.happens(0.25):
        bleeds = rng.happens(0.5)
        own = replace(frame, left=0, right=canvas.width) if bleeds else replace(frame)
        captioned = not bleeds and rng.happens(0.5)
        figures.figure(own, rng.uniform(0.2, 0.55) * (frame.bottom - frame.y), captioned)
        frame.y = own.y + rng.uniform(0.3, 2) * frame.face.pitch
    if rng.happens(0.65):
        prose.heading(frame, rng.log_uniform(1.4, 5), align, words=9)
        if frame.fits(12) and rng.happens(0.4):
            face = frame.face.sized(rng.uniform(1.1, 1.45), rng.happens(0.3))
            frame.block("paragraph", frame.prose(14, 40), face, align)
            frame.skip(rng.uniform(0.3, 1.5))
        if frame.fits(8) and rng.happens(0.3):
            frame.block("paragraph", frame.title_words(2, 3), frame.face.sized(1, True), align)
            frame.skip(rng.uniform(0.4, 1.5))
    if rng.happens(0.3):
        rng.choice((figures.displayed, figures.gallery, lambda f: prose.paragraph(f, 0, 1)))(frame)


def _inset(columns: Sequence[Frame], gutter: float) -> None:
    """A photo or a pull quote across a gutter, for the text to flow around."""
    canvas, rng, face = columns[0].canvas, columns[0].canvas.rng, columns[0].face
    first, second = rng.choice(list(pairwise(columns)))
    inset = rng.choice((0, rng.uniform(0.4, 0.65))) * first.width
    room = first.bottom - first.y
    own = replace(first, left=first.left + inset, right=second.right - inset, justified=False)
    top = own.y = first.y + rng.uniform(0.15, 0.55) * room
    if rng.happens(0.5):
        figures.figure(own, min(rng.uniform(0.5, 1) * own.width, 0.4 * room), rng.happens(0.6))
    else:
        _pull_quote(own)
    pad = min(gutter, face.em)
    canvas.obstacles.append((own.left - pad, top - pad / 2, own.right + pad, own.y + pad / 2))

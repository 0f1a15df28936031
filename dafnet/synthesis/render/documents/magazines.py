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
    """Text that runs on through the columns, with headings and figures among it."""
    canvas, rng, em = frame.canvas, frame.canvas.rng, frame.face.em
    count = max(2, min(5, round(frame.width / (rng.uniform(13, 24) * em))))
    # The pages that a newspaper's stories go on to have a small heading over each.
    articles, gutter = count > 2 and rng.happens(0.6), rng.log_uniform(0.7, 2.2) * em
    frame.justified, indent = rng.happens(0.8), rng.choice((0, 1, 1.5)) * em
    if not articles:
        _opening(frame)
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
        large = face.sized(rng.uniform(1.15, 1.7), rng.happens(0.5))
        if is_ruled := rng.happens(0.5):
            canvas.rule((own.left, own.y), (own.right, own.y), 2)
        own.skip(0.5)
        with canvas.aside():
            own.block(
                "paragraph", own.prose(8, 22), replace(large, colour=colours.strong(rng)), "centre"
            )
        own.skip(0.5)
        if is_ruled:
            canvas.rule((own.left, own.y), (own.right, own.y), 2)
    pad = min(gutter, face.em)
    canvas.obstacles.append((own.left - pad, top - pad / 2, own.right + pad, own.y + pad / 2))

"""Filling a frame with paragraphs, lists, figures, tables and boxes."""

from collections.abc import Callable
from dataclasses import replace

from dafnet.synthesis.render.documents import (
    colours,
    entries,
    exams,
    figures,
    forms,
    mathematics,
    prose,
    tables,
)
from dafnet.synthesis.render.documents.frame import Frame


def fill(frame: Frame, weights: dict[str, float], headings: float = 0.15) -> None:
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
        "questions": lambda: exams.questions(frame, rng.randint(1, 4)),
        "marked questions": lambda: exams.marked_questions(frame, rng.randint(1, 2)),
        "terms": lambda: entries.terms(frame),
        "sections": lambda: entries.noted_sections(frame),
        "figure": lambda: figures.displayed(frame),
        "gallery": lambda: figures.gallery(frame),
        "float": lambda: _with_float(frame, parts["paragraph"]),
        "box": lambda: boxed(frame, {k: v for k, v in weights.items() if k != "box"}),
        "table": lambda: captioned_table(frame),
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


def captioned_table(frame: Frame) -> None:
    if frame.fits(11) and frame.width > 20 * frame.face.em and frame.canvas.rng.happens(0.25):
        figures.caption(frame, "table")
    elif frame.fits(11) and frame.canvas.rng.happens(0.3):
        prose.heading(frame, 1, "centre", 0.9, 2)
        frame.skip(frame.canvas.rng.uniform(0, 0.8))
    tables.table(frame)


def boxed(frame: Frame, weights: dict[str, float], lines: float = 0) -> None:
    """Parts in a tinted or framed box, which is so many `lines` high if they are given."""
    rng, em = frame.canvas.rng, frame.face.em
    bottom = min(frame.bottom, frame.y + (lines or rng.log_uniform(5, 25)) * frame.face.pitch)
    if not frame.fits(5):
        return
    tint = colours.tint(rng) if rng.happens(0.6) else None
    line = None if tint and rng.happens(0.5) else colours.strong(rng)
    area = frame.left, frame.y + em / 3, frame.right, bottom
    frame.canvas.box(area, tint, line, rng.choice((0, 1.5 * em)))
    inside = replace(frame, left=frame.left + em, right=frame.right - em, y=frame.y + em)
    inside.bottom = bottom - em / 2
    if rng.happens(0.6):
        prose.heading(inside, rng.uniform(1, 1.3), rng.choice(("left", "centre")))
    fill(inside, weights)
    if not tint and rng.happens(0.25):
        frame.canvas.reverse(area, colours.dark(rng))
    frame.y = bottom + rng.uniform(0.3, 1.2) * frame.face.pitch


def _side_by_side(frame: Frame) -> None:
    """Two short lists under their headings."""
    if frame.fits(8) and frame.width > 28 * frame.face.em:
        halves = frame.part(0, 0.46), frame.part(0.54, 1)
        for half in halves:
            prose.heading(half, 1.05, words=3)
            prose.items(half, 0, nested=True)
        frame.y = max(half.y for half in halves) + 0.6 * frame.face.pitch

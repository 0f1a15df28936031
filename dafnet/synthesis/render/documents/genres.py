"""Kinds of documents, each put together from parts."""

from dataclasses import replace

from dafnet.synthesis.render.documents import (
    entries,
    exams,
    figures,
    forms,
    letters,
    prose,
)
from dafnet.synthesis.render.documents.frame import Frame
from dafnet.synthesis.render.documents.magazines import magazine
from dafnet.synthesis.render.documents.newspapers import Newspaper
from dafnet.synthesis.render.documents.parts import fill


def circular(frame: Frame) -> None:
    rng = frame.canvas.rng
    if rng.happens(0.7):
        letters.letterhead(frame)
        letters.reference(frame)
        letters.opening(frame)
    room = rng.choice((0, 9, 14, rng.uniform(9, 25))) * frame.face.pitch
    body = replace(frame, bottom=frame.bottom - room)
    weights = {"paragraph": 3, "items": 3, "table": 2, "blanks": 0.8, "pairs": 0.4, "sentence": 0.5}
    fill(body, weights | {"sections": rng.choice((0, 0, 0, 8)), "terms": 0.2})
    frame.y = body.y
    if frame.fits(5.5):
        letters.closing(frame)


def newspaper(frame: Frame) -> None:
    Newspaper(frame).fill()


def book(frame: Frame) -> None:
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
    weights = {"paragraph": 6, "verse": rng.choice((0, 1, 20)), "figure": 0.4, "float": 0.4}
    fill(body, weights | {"terms": rng.choice((0, 0, 15))}, 0.05)
    if notes:
        prose.footnotes(foot)
    for _ in range(2):
        if margin:
            canvas.new_story()
            margin.skip(rng.uniform(4, 10))
            margin.block("paragraph", margin.title_words(2, 5), frame.face.sized(0.82))


def reference(frame: Frame) -> None:
    """A dictionary, a bibliography or an index."""
    rng, em = frame.canvas.rng, frame.face.em
    if rng.happens(0.5):
        prose.heading(frame, rng.uniform(1.2, 1.8), rng.choice(("left", "centre")), words=2)
    is_index, bold, indent = rng.happens(0.35), rng.happens(0.6), rng.uniform(0.8, 2.5)
    count = max(1, round(frame.width / (em * rng.uniform(*(11, 18) if is_index else (16, 40)))))
    gap, max_words = rng.uniform(1, 2.5) * em / frame.width, rng.choice((12, 30))
    for column in frame.columns(count, gap):
        if is_index:
            entries.index(column)
        else:
            entries.hanging(column, indent, bold, max_words)


def schoolbook(frame: Frame) -> None:
    rng = frame.canvas.rng
    if rng.happens(0.2):
        for size in (rng.uniform(1.1, 1.6), rng.uniform(1.5, 2.6)):
            prose.heading(frame, size, "centre", 0.3, 4)
    weights = {"paragraph": 5, "items": 1, "figure": 1.5, "float": 1, "box": 0.8, "table": 0.6}
    weights |= {"blanks": 0.7, "questions": 0.3, "verse": 0.2, "lists": 0.2, "fill in": 0.4}
    weights |= {"sentence": 1.2, "coloured line": 0.8, "gallery": 0.9}
    weights |= {"terms": 0.9, "marked questions": 0.4}
    if rng.happens(0.6):
        weights |= {"formula": rng.choice((2, 8)), "solution": rng.choice((0, 2, 10))}
    if rng.happens(0.15):
        text = replace(frame, bottom=frame.y + rng.uniform(0.1, 0.65) * (frame.bottom - frame.y))
        fill(text, weights, 0.3)
        frame.y = text.y + rng.uniform(0.2, 1) * frame.face.pitch
        figures.at_the_foot(frame)
    fill(frame, weights, 0.3)


def form(frame: Frame) -> None:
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
    weights = {"table": 3, "pairs": 2.5, "fields": 1.2, "paragraph": 0.9, "terms": 0.8}
    fill(
        frame,
        weights
        | {"blanks": 1.2, "items": 0.4, "fill in": 0.5, "sentence": 0.5, "coloured line": 0.4},
    )


def exam(frame: Frame) -> None:
    rng = frame.canvas.rng
    if rng.happens(0.6):
        prose.heading(frame, 1.4, "centre")
    solved, marked = rng.happens(0.4), rng.happens(0.45)
    for column in rng.choice(([frame], [frame.part(0, 0.47), frame.part(0.53, 1)])):
        if marked:
            exams.marked_questions(column, rng.choice((1, 2, 30, 30)))
        exams.questions(column, 30 * (not marked or rng.happens(0.5)), solved)


# Taken in turn, so that any set has them in these shares.
GENRES = (
    *(circular, newspaper, form, book, schoolbook, newspaper),
    *(circular, magazine, schoolbook, magazine, form, exam),
    *(reference, book),
)


def is_in_columns(index: int) -> bool:
    """Whether the genre of this index has small type in narrow columns."""
    return GENRES[index % len(GENRES)] in (newspaper, magazine)

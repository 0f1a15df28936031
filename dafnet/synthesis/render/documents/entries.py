"""Entries that no marker sets off: glossaries, plays, dictionaries, indexes and marginal notes."""

from dataclasses import replace

from dafnet.synthesis.render.documents.frame import Frame
from dafnet.synthesis.render.documents.sheet import wrapped


def terms(frame: Frame) -> None:
    """Words, speakers or dates in a narrow column, each with its text beside it."""
    canvas, rng, em = frame.canvas, frame.canvas.rng, frame.face.em
    hang, sign = rng.uniform(4.5, 10) * em, rng.choice(("", ":", ":", "-", "–", "—"))
    if frame.width < hang + 12 * em:
        return
    face, gap = frame.face.sized(1, rng.happens(0.4)), rng.choice((0, rng.uniform(0.1, 0.8)))
    dated, max_words = rng.happens(0.15), rng.choice((14, 25, 45))
    after_sign = rng.uniform(1, 2.5) * em * bool(sign)
    for _ in range(rng.randint(3, 12)):
        words = [frame.number("19##")] if dated else frame.title_words(1, 1 + (hang > 7 * em))
        term = wrapped(canvas.rasterize(words, face), face, hang - em / 2)[:1]
        if not (term and frame.fits(1.01)):
            continue
        body = replace(frame, left=frame.left + hang)
        texts = [replace(frame).put(term, face), replace(body).write(sign.split())]
        body.left += after_sign
        canvas.label("paragraph", *texts, body.write(frame.prose(2, rng.choice((6, max_words)))))
        frame.y = body.y + gap * face.pitch
    frame.skip(rng.uniform(0.2, 1))


def noted_sections(frame: Frame) -> None:
    """The sections of a law, each with its subject in the margin."""
    rng, em = frame.canvas.rng, frame.face.em
    hang, face = rng.uniform(6, 9) * em, frame.face.sized(rng.uniform(0.75, 1), rng.happens(0.3))
    gap, indent = rng.uniform(0.7, 2) * em, rng.choice((0, 1.5)) * em
    for number in range(first := rng.randint(1, 30), first + rng.randint(2, 6)):
        if not frame.fits(4) or frame.width < 3 * hang:
            return
        note, body = replace(frame, right=frame.left + hang), replace(frame)
        body.left = note.right + gap
        note.block("paragraph", frame.title_words(1, 5), face)
        marker = frame.number(f"{number}।" if frame.bangla else f"{number}.")
        frame.canvas.label("list_item", body.write([marker, *frame.prose(8, 60)], indent=indent))
        frame.y = max(note.y, body.y) + rng.uniform(0.3, 1) * frame.face.pitch


def hanging(frame: Frame, indent: float, bold: bool, max_words: int) -> None:
    """A dictionary's or a bibliography's entries, whose further lines are `indent` ems in."""
    canvas, face = frame.canvas, frame.face
    body = replace(frame, left=frame.left + indent * face.em)
    while body.fits(1.01):
        before, head = body.y, canvas.rasterize(frame.title_words(1, 1), face.sized(1, bold))
        words = [*head, *canvas.rasterize(frame.prose(2, max_words), face)]
        canvas.label("paragraph", body.flow(words, face, indent=-indent * face.em)[0])
        body.y = max(body.y, before + face.pitch)
    frame.y = body.y


def index(frame: Frame) -> None:
    """A word or two on each line, with the pages that they stand on."""
    rng = frame.canvas.rng
    while frame.fits(1.01):
        before, term = frame.y, " ".join(frame.title_words(1, 2))
        pages = [frame.number(rng.randint(1, 400)) for _ in range(rng.choice((1, 1, 2, 3)))]
        frame.block("paragraph", ", ".join([term, *pages]).split())
        frame.y = max(frame.y, before + frame.face.pitch)

"""The parts of an official letter: its head, number, address, subject and signatures."""

from dataclasses import replace

from dafnet.synthesis.render.documents import figures, prose
from dafnet.synthesis.render.documents.frame import Frame
from dafnet.synthesis.render.documents.sheet import width_of


def letterhead(frame: Frame) -> None:
    canvas, rng = frame.canvas, frame.canvas.rng
    top, side = frame.y, min(rng.uniform(3, 5) * frame.face.em, frame.width / 6)
    if rng.happens(0.6):
        figures.logo(canvas, frame.left, top, side)
        canvas.label("figure", area=(frame.left, top, frame.left + side, top + side))
    head = frame.part(0.22, 0.78)
    if rng.happens(0.4):
        head.block("paragraph", head.title_words(2, 4), align="centre")
    prose.heading(head, rng.uniform(1.1, 1.7), "centre", 0.85, 4)
    beside = replace(frame.part(0.8, 1), y=head.y)
    stack(head, rng.randint(1, 4), "centre")
    if rng.happens(0.25):
        stack(beside, rng.randint(1, 2), "right")
    frame.y = max(head.y, beside.y, top + side)


def stack(frame: Frame, count: int, align: str = "left", max_words: int = 4) -> None:
    """Short lines, each a paragraph, as in an address."""
    for _ in range(count):
        *words, last = frame.title_words(1, max_words)
        ending = frame.canvas.rng.choice(("", "", "", ",", "।" if frame.bangla else "."))
        frame.block("paragraph", [*words, last + ending], align=align)


def reference(frame: Frame) -> None:
    """A letter's number, and at the right its date in one calendar or two."""
    canvas, face = frame.canvas, frame.face
    frame.skip(0.8)
    frame.part(0, 0.58).block(
        "paragraph", [*frame.title_words(1, 2), frame.number("##.##.####.###-##")]
    )
    dates = [[frame.number("##"), *frame.title_words(1, 1), frame.number("20##")] for _ in range(2)]
    word, right = "তারিখ:" if frame.bangla else "Date:", frame.part(0.64, 1)
    if canvas.rng.happens(0.5):
        right.block("paragraph", [word, *dates[0]], align="right")
    else:
        lines = [canvas.rasterize(date, face) for date in dates]
        left = frame.right - max(width_of(line, face) for line in lines)
        label = replace(right, right=left - 0.6 * face.em).write([word], align="right")
        right = replace(right, left=left, y=frame.y - 0.55 * face.pitch)
        upper = right.put(lines[:1], face)
        canvas.rule((left, right.y + 0.05 * face.pitch), (frame.right, right.y + 0.05 * face.pitch))
        right.skip(0.1)
        canvas.label("paragraph", label, upper, right.put(lines[1:], face))
    frame.y = max(right.y, frame.y + face.pitch)
    frame.skip(0.8)


def opening(frame: Frame) -> None:
    """The address, the subject and the salutation."""
    canvas, rng, face = frame.canvas, frame.canvas.rng, frame.face
    if rng.happens(0.6):
        stack(frame, rng.randint(2, 5))
        frame.skip(rng.uniform(0.3, 1))
    if rng.happens(0.4):
        prose.heading(frame, 1.05, "centre", 0.8, 12)
    else:
        own, hang = face.sized(1, rng.happens(0.6)), rng.uniform(3, 5) * face.em
        labels = ("বিষয়:", "সূত্র:") if frame.bangla else ("Subject:", "Ref:")
        for label in labels[: rng.randint(1, 2)]:
            start = replace(frame).write([label], own)
            body = replace(frame, left=frame.left + max(hang, 4.5 * face.em * (not frame.bangla)))
            canvas.label("paragraph", start, body.write(frame.prose(4, 22), own))
            frame.y, own = body.y + rng.uniform(0, 0.8) * face.pitch, face
    if rng.happens(0.5):
        *words, last = frame.title_words(1, 2)
        frame.block("paragraph", [*words, f"{last},"])
        frame.skip(rng.uniform(0, 0.6))


def _signed(frame: Frame, align: str) -> None:
    canvas, rng, em = frame.canvas, frame.canvas.rng, frame.face.em
    if rng.happens(0.4):
        frame.block(
            "paragraph", [*frame.title_words(1, 1), f"{frame.title_words(1, 1)[0]},"], align=align
        )
    x = frame.left + (frame.width / 2 - 4 * em) * (align == "centre")
    if rng.happens(0.7):
        figures.signature(canvas, x, frame.y, 8 * em, 3 * em)
    frame.skip(2.2)
    name = " ".join(frame.title_words(2, 3))
    frame.block("paragraph", (f"({name})" if rng.happens(0.7) else name).split(), align=align)
    stack(frame, rng.randint(1, 3), align, 2)


def closing(frame: Frame) -> None:
    """Up to three signatures side by side, or one beside the list of those who get a copy."""
    canvas, rng = frame.canvas, frame.canvas.rng
    align, count = rng.choice(("centre", "centre", "left")), rng.choice((1, 1, 1, 2, 3))
    if rng.happens(0.4):
        figures.seal(
            canvas, frame.left + rng.uniform(0, 10) * frame.face.em, frame.y, 6 * frame.face.em
        )
    if count > 1:
        for index in range(count):
            _signed(frame.part(index / count, (index + 0.9) / count), align)
        return
    signed, copies = frame.part(0.66, 1), frame.part(0, 0.6)
    lead = rng.choice((-1, 1)) * rng.uniform(2, 6)
    (copies if lead > 0 else signed).skip(abs(lead) + (2 if lead > 0 else -2))
    if lead > 0:
        _signed(signed, align)
    if rng.happens(0.6):
        *words, last = frame.title_words(1, 4)
        copies.block("paragraph", [*words, f"{last}:"])
        for index in range(rng.randint(1, 6)):
            copies.block("list_item", [frame.number(f"{index + 1}."), *frame.prose(1, 6)])
    if lead < 0:
        _signed(signed, align)

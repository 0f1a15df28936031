"""The parts of a document that are running text."""

from dataclasses import replace

from dafnet.synthesis.render.documents.frame import ASCENT, Frame
from dafnet.synthesis.render.documents.sheet import width_of, wrapped

_LETTERS = {True: "কখগঘঙচছজ", False: "abcdefgh"}


def heading(frame: Frame, size: float = 1.15, align: str = "left") -> None:
    face = replace(frame.face.sized(size, bold=True), leading=min(frame.face.leading, 1.45))
    frame.block("heading", frame.title_words(2, 6), face, align)
    frame.skip(frame.canvas.rng.uniform(0.1, 0.5))


def paragraph(frame: Frame, indent: float, gap: float, max_words: int = 70) -> None:
    """`indent` is in ems, and the `gap` below in lines."""
    text = frame.write(frame.prose(12, max_words), indent=indent * frame.face.em)
    frame.canvas.label("paragraph", text)
    frame.skip(gap)


def items(frame: Frame, gap: float) -> None:
    """A numbered or lettered list, with hanging or run-in markers."""
    canvas, rng, em = frame.canvas, frame.canvas.rng, frame.face.em
    form = rng.choice(("{}.", "({})", "{})", "{}।" if frame.bangla else "{}."))
    lettered, hanging = rng.happens(0.4), rng.happens(0.7)
    inset, hang = rng.choice((0, 0, 1, 2)) * em, rng.uniform(1.9, 3.2) * em
    max_words = rng.choice((9, 25, 50))
    for index in range(rng.randint(2, 6)):
        if not frame.fits(1.01):
            return
        marker = form.format(_LETTERS[frame.bangla][index] if lettered else frame.number(index + 1))
        body, words = replace(frame, left=frame.left + inset), frame.prose(4, max_words)
        if hanging:
            start = replace(body).write([marker])
            body.left += hang
            canvas.label("list_item", start, body.write(words))
        else:
            canvas.label("list_item", body.write([marker, *words]))
        frame.y = body.y
        frame.skip(gap)


def verse(frame: Frame) -> None:
    body = frame.part(frame.canvas.rng.uniform(0.1, 0.3), 1)
    body.skip(0.6)
    for _ in range(frame.canvas.rng.randint(1, 3)):
        for _ in range(4):
            body.block("paragraph", body.prose(4, 6))
        body.skip(0.8)
    frame.y = body.y


def question(frame: Frame, number: int) -> None:
    """An exam question with four options, in one, two or four columns."""
    frame.block("list_item", [frame.number(f"{number}."), *frame.title_words(4, 9)])
    across = frame.canvas.rng.choice((1, 2, 4) if frame.width > 36 * frame.face.em else (1, 2))
    for start in range(0, 4, across):
        options = [frame.part((n + 0.1) / across, (n + 0.9) / across) for n in range(across)]
        for option, letter in zip(options, _LETTERS[frame.bangla][start:], strict=False):
            option.block(
                "list_item", [f"({letter})", *frame.title_words(1, 1 if across == 4 else 2)]
            )
        frame.y = max(option.y for option in options)
    frame.skip(0.4)


def drop_cap(frame: Frame) -> None:
    """A paragraph whose first letter is three lines high."""
    canvas, face, large = frame.canvas, frame.face, frame.face.sized(2.6 * frame.face.leading)
    letter = canvas.rng.choice("কমসবনতপ" if frame.bangla else "TOWASMB")
    (initial,) = canvas.rasterize([letter], large)
    beside = replace(frame, left=frame.left + initial.width + 0.3 * face.em)
    word_images = canvas.rasterize(frame.prose(50, 80), face)
    lines = wrapped(word_images, face, beside.width)[:3]
    if not frame.fits(5) or len(lines) < 3:
        return
    canvas.put(initial, frame.left, frame.y + (2 + ASCENT) * face.pitch, large)
    first = beside.put(lines, face)
    frame.y = beside.y
    rest = wrapped(word_images[sum(map(len, lines)) :], face, frame.width)
    canvas.label("paragraph", letter + first, frame.put(rest, face))
    frame.skip(0.5)


def footnotes(frame: Frame) -> None:
    frame.canvas.rule((frame.left, frame.y), (frame.left + 0.3 * frame.width, frame.y))
    frame.skip(0.3)
    for index in range(frame.canvas.rng.randint(1, 2)):
        words = [frame.number(index + 1), *frame.prose(5, 14)]
        frame.block("paragraph", words, frame.face.sized(0.82))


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


def sideways(frame: Frame, x: float) -> None:
    """A few words that run up the margin."""
    canvas, y = frame.canvas, 0.6 * frame.canvas.height
    texts = []
    for word_image in canvas.rasterize(frame.title_words(2, 4), frame.face):
        y -= word_image.width + frame.face.space
        texts.append(canvas.put(word_image, x - word_image.rise, y, frame.face, turns=1))
    canvas.label("paragraph", *texts)

"""The parts of a document that are running text."""

from collections.abc import Sequence
from dataclasses import replace

from dafnet.synthesis.render.documents import colours
from dafnet.synthesis.render.documents.frame import ASCENT, Frame
from dafnet.synthesis.render.documents.sheet import BLACK, WHITE, WordImage, width_of, wrapped
from dafnet.synthesis.text import formulas

LETTERS = {True: "কখগঘঙচছজ", False: "abcdefgh"}


def heading(
    frame: Frame, size: float = 1.15, align: str = "left", plain: float = 0.6, words: int = 6
) -> None:
    """With probability `plain` it is bold; else also coloured, on a bar or in another font."""
    canvas, rng = frame.canvas, frame.canvas.rng
    leading = min(frame.face.leading, rng.uniform(1.15, 1.45))
    face = replace(frame.face.sized(size, size < 1.4 or rng.happens(0.6)), leading=leading)
    text, dress = frame.title_words(1 + rng.happens(0.8), words), "plain"
    if not rng.happens(plain):
        dress = rng.choice(("colour", "colour", "bar", "tint", "rule", "font"))
        font = canvas.materials.fonts.pick(face.style.script, rng, printed=rng.happens(0.7))
        face = replace(face, style=replace(face.style, font=font), stretch=rng.uniform(0.7, 1))
    lettered = rng.choice(("{}.", "({})")).format(rng.choice(LETTERS[frame.bangla]))
    if size < 1.5 and align == "left" and rng.happens(0.4):
        text.insert(0, frame.number(rng.choice(("#.#", "#.#.#", "#.", "#।", lettered))))
    text[-1] += rng.choice(":?") * (size < 1.3 and rng.happens(0.2))
    colour = WHITE if dress == "bar" else colours.strong(rng) if dress == "colour" else BLACK
    face = replace(face, colour=colour)
    frame.clear()
    lines = wrapped(canvas.rasterize(text, face), face, frame.width)[:4]
    lines = lines[: max(0, int((frame.bottom - frame.y) / face.pitch))]
    if not lines:
        return
    left, right, bottom = frame.left, frame.right, frame.y + len(lines) * face.pitch
    if rng.happens(0.4):
        spare = max(0, frame.width - max(width_of(line, face) for line in lines) - face.em)
        left, right = (
            (left, right - spare) if align == "left" else (left + spare / 2, right - spare / 2)
        )
    if dress in ("bar", "tint"):
        fill = colours.strong(rng) if dress == "bar" else colours.tint(rng)
        canvas.box((left, frame.y, right, bottom), fill, None, rng.choice((0, 0, face.em / 2)))
    elif dress == "rule":
        canvas.rule((left, bottom), (right, bottom))
    canvas.label("heading", frame.put(lines, face, align))
    frame.skip(rng.uniform(0.05, 0.5))


def title_page(frame: Frame) -> None:
    """Centred lines of many sizes, in black and at most one colour."""
    rng = frame.canvas.rng
    colour, gap = rng.choice((BLACK, colours.strong(rng))), rng.choice((0.1, 0.1, 0.5, 2))
    count = rng.randint(4, 9)
    title = rng.randrange(2)
    for line in range(count):
        size = rng.uniform(2, 7) if line == title else rng.choice((1, 1, rng.uniform(0.8, 1.7)))
        face = replace(frame.face.sized(size, rng.happens(0.4)), leading=1.25)
        if line == title:
            frame.block("heading", frame.title_words(1, 2), replace(face, colour=colour), "centre")
        else:
            frame.block("paragraph", frame.title_words(1, 4), face, "centre")
        frame.skip(gap * rng.uniform(0, 2))


def paragraph_words(frame: Frame, max_words: int = 70, notation: float = 0) -> list[WordImage]:
    """Some paragraphs have a bold lead-in, and with probability `notation` expressions."""
    canvas, rng = frame.canvas, frame.canvas.rng
    words = frame.prose(rng.choice((3, 12, 12)), max_words)
    for _ in range(rng.randint(1, 3) * rng.happens(notation)):
        at = rng.randrange(len(words))
        words[at:at] = formulas.expression(rng).split()
    word_images = canvas.rasterize(words, frame.face)
    return [*(lead_in(frame) if rng.happens(0.1) else []), *word_images]


def lead_in(frame: Frame) -> list[WordImage]:
    """A few bold words and a colon, such as a newspaper's byline."""
    words = frame.title_words(1, 4)
    words = [*words, ":"] if frame.canvas.rng.happens(0.5) else [*words[:-1], f"{words[-1]}:"]
    return frame.canvas.rasterize(words, frame.face.sized(1, bold=True))


def paragraph(frame: Frame, indent: float, gap: float, notation: float = 0) -> None:
    """`indent` is in ems, and the `gap` below in lines."""
    rng = frame.canvas.rng
    face = replace(frame.face, colour=colours.strong(rng)) if rng.happens(0.05) else frame.face
    words = paragraph_words(replace(frame, face=face), notation=notation)
    text, _ = frame.flow(words, face, indent=indent * face.em)
    frame.canvas.label("paragraph", text)
    frame.skip(gap)


def sentence(frame: Frame) -> None:
    """One that stands alone, as an instruction or a warning does. It is no heading."""
    rng = frame.canvas.rng
    face = frame.face.sized(1, bold=rng.happens(0.3))
    face = replace(face, colour=colours.strong(rng)) if rng.happens(0.4) else face
    frame.skip(gap := rng.choice((0, rng.uniform(0.2, 1.2))))
    words = frame.prose(3, 10 if face.colour == BLACK else 20)
    align = rng.choice(("left",) * 6 + ("centre", "centre", "right"))
    # At the right it names who wrote what is above.
    frame.block(
        "paragraph", ["—", *frame.title_words(1, 3)] if align == "right" else words, face, align
    )
    frame.skip(gap * rng.uniform(0.3, 1.2))


def coloured_line(frame: Frame) -> None:
    """A whole line in another colour, such as a question, and a paragraph close below it."""
    canvas, rng = frame.canvas, frame.canvas.rng
    face = replace(frame.face, colour=colours.unlike_black(rng))
    words = rng.choice((frame.prose, frame.title_words))(20, 30)
    if frame.fits(3):
        lines = wrapped(canvas.rasterize(words, face), face, frame.width)
        canvas.label("paragraph", frame.put(lines[:1], face))
        paragraph(frame, 0, rng.uniform(0.3, 1))


def run_through(columns: list[Frame], words: Sequence[WordImage], indent: float) -> None:
    """One paragraph, which goes on in the next column. Full columns are taken off the list."""
    continues = False
    while columns and words:
        column = columns[0]
        text, words = column.flow(words, column.face, indent=0 if continues else indent)
        column.canvas.label("paragraph", text, continues=continues)
        continues |= bool(text)
        if words or not column.fits(1):
            columns.pop(0)


def items(frame: Frame, gap: float, nested: bool = False) -> None:
    """A numbered, lettered or bulleted list, with hanging or run-in markers."""
    canvas, rng, em = frame.canvas, frame.canvas.rng, frame.face.em
    form = rng.choice(("{}.", "({})", "{})", "{}।" if frame.bangla else "{}.", "•"))
    lettered, hanging = rng.happens(0.4), rng.happens(0.7)
    inset, hang = rng.choice((0, 0, 1, 2)) * em, rng.uniform(1.7, 3.8) * em
    max_words, unfinished = rng.choice((4, 9, 25, 50)), rng.happens(0.3)
    frame.clear()
    for index in range(rng.randint(2, 6)):
        if not frame.fits(1.01):
            return
        marker = form.format(LETTERS[frame.bangla][index] if lettered else frame.number(index + 1))
        body, words = replace(frame, left=frame.left + inset), frame.prose(2, max_words)
        if unfinished:
            words[-1] = words[-1][:-1] + rng.choice(("", ";"))
        if hanging:
            start = replace(body).write([marker])
            body.left += hang
            canvas.label("list_item", start, body.write(words))
        else:
            canvas.label("list_item", body.write([marker, *words]))
        body.skip(gap)
        if not nested and rng.happens(0.12) and body.width > 20 * em:
            items(body, gap / 2, nested=True)
        frame.y = body.y


def verse(frame: Frame) -> None:
    rng, align = frame.canvas.rng, frame.canvas.rng.choice(("left", "left", "centre"))
    frame.clear()
    body = frame.part(rng.uniform(0, 0.3) * (align == "left"), 1)
    body.skip(0.6)
    for _ in range(rng.randint(1, 3)):
        for _ in range(rng.choice((2, 4, 4, 6))):
            *words, last = body.prose(3, 6)
            ending = rng.choice((last[-1], ",", ""))
            body.block("paragraph", [*words, last[:-1] + ending], align=align)
        body.skip(0.8)
    frame.y = body.y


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
    rng = frame.canvas.rng
    if rng.happens(0.8):
        frame.canvas.rule((frame.left, frame.y), (frame.left + 0.3 * frame.width, frame.y))
    frame.skip(0.3)
    face, first = frame.face.sized(rng.uniform(0.7, 0.9)), rng.choice((1, 1, rng.randint(2, 30)))
    form = rng.choice(("{}", "{}", "{}.", "*"))
    for number in range(first, first + rng.randint(1, 3)):
        frame.block("paragraph", [frame.number(form.format(number)), *frame.prose(3, 16)], face)


def sideways(frame: Frame, x: float, y: float, words: Sequence[str], kind: str) -> None:
    """Words that run up the margin from this point."""
    canvas, texts = frame.canvas, []
    for word_image in canvas.rasterize(words, frame.face):
        y -= word_image.width + frame.face.space
        texts.append(canvas.put(word_image, x - word_image.rise, y, frame.face, turns=1))
    canvas.label(kind, *texts)


def numbered_lines(frame: Frame) -> None:
    """Paragraphs with the numbers of their lines in the margin, as in a draft or a law."""
    rng, face = frame.canvas.rng, frame.face
    margin = replace(frame, left=0, right=frame.left - rng.uniform(0.8, 2.5) * face.em)
    if rng.happens(0.2):
        margin = replace(frame, left=frame.right + face.em, right=frame.right + 3.2 * face.em)
    every, number = rng.choice((1, 1, 5)), rng.choice((1, 1, rng.randint(1, 300)))
    indent, gap = rng.choice(((0, 0.6), (0, 1), (2, 0)))
    small = replace(face.sized(size := rng.uniform(0.7, 1)), leading=face.leading / size)
    while frame.fits(2):
        margin.y = frame.y
        paragraph(frame, indent, 0)
        while margin.y < frame.y - 1:
            if number % every == 0:
                replace(margin).block("line_number", [frame.number(number)], small, "right")
            margin.skip(1)
            number += 1
        frame.skip(gap)

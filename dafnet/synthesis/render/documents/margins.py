"""What stands in a page's margins: running heads, mastheads, page numbers and printers' marks."""

from dataclasses import replace

from dafnet.synthesis.render.documents import colours, prose
from dafnet.synthesis.render.documents.frame import Frame
from dafnet.synthesis.render.documents.sheet import BLACK, WHITE

_SLOTS = {"left": (0, 0.36), "centre": (0.38, 0.62), "right": (0.64, 1)}


def _page_number(frame: Frame) -> list[str]:
    rng = frame.canvas.rng
    number, name = (
        frame.number(rng.randint(1, rng.choice((9, 300)))),
        "পৃষ্ঠা" if frame.bangla else "Page",
    )
    return rng.choice((*[[number]] * 5, [name, number], ["-", number, "-"], [f"{number}/{number}"]))


def running_line(frame: Frame, kind: str) -> None:
    """A `header` or `footer` of up to three parts, plain, ruled off, framed or on a band."""
    canvas, rng = frame.canvas, frame.canvas.rng
    face = frame.face.sized(rng.choice((0.8, 0.9, 1, 1, rng.uniform(0.7, 1.5))), rng.happens(0.2))
    dress = rng.choice(("plain", "plain", "plain", "rule", "tint", "frame", "bar"))
    aligns = sorted(rng.sample(list(_SLOTS), rng.choice((1, 1, 2, 2, 3))), key=_SLOTS.__getitem__)
    numbered = rng.choice(aligns) if rng.happens(0.9 if kind == "footer" else 0.6) else None
    pad, bottom = 0.2 * face.em, frame.y + face.pitch
    area = frame.left - pad, frame.y - pad, frame.right + pad, bottom + pad
    if aligns == [numbered]:
        dress = "plain"
    if dress == "rule":
        y = area[3] if kind == "header" else area[1]
        canvas.rule((frame.left, y), (frame.right, y))
    elif dress == "frame":
        canvas.box(area, None, BLACK)
    elif dress != "plain":
        area = (0, area[1], canvas.width, area[3]) if rng.happens(0.5) else area
        canvas.box(area, colours.tint(rng) if dress == "tint" else colours.strong(rng), None)
    face = replace(face, colour=WHITE if dress == "bar" else BLACK)
    for align in aligns:
        words = _page_number(frame) if align == numbered else frame.title_words(1, 5)
        own = replace(frame.part(*_SLOTS[align]), bottom=bottom + 1)
        own.block(kind, words, face, align)
    frame.y = bottom + pad


def masthead(frame: Frame) -> None:
    """A newspaper's name in large type, and its date line."""
    rng = frame.canvas.rng
    face = replace(frame.face.sized(rng.uniform(3, 8), True), leading=1.2)
    face = replace(face, colour=colours.strong(rng))
    name = replace(frame.part(0.15, 0.85), bottom=frame.y + face.pitch + 1)
    if rng.happens(0.4):
        frame.canvas.box((frame.left, frame.y, frame.right, name.bottom), colours.tint(rng), BLACK)
    name.block("header", frame.title_words(2, 3), face, "centre")
    frame.y = name.bottom + 0.3 * frame.face.em
    running_line(frame, "header")


def printers_mark(frame: Frame) -> None:
    """A year or a few words that run up the outer margin."""
    canvas, rng = frame.canvas, frame.canvas.rng
    x = rng.choice((0.6 * frame.left, frame.right + 0.6 * (canvas.width - frame.right)))
    if rng.happens(0.6):
        prose.sideways(frame, x, 0.95 * canvas.height, [frame.number("20##")], "footer")
    else:
        with canvas.aside():
            prose.sideways(frame, x, 0.6 * canvas.height, frame.title_words(2, 4), "paragraph")

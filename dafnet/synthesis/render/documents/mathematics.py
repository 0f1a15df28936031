"""The parts of a document that are notation: displayed formulas and worked solutions."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dafnet.synthesis.render.documents import colours
from dafnet.synthesis.render.documents.frame import ASCENT, Frame
from dafnet.synthesis.render.documents.sheet import WordImage, wrapped
from dafnet.synthesis.text import formulas

# A fraction's bar lies this many ems above the baseline.
_AXIS = 0.28


def formula(frame: Frame) -> None:
    """Displayed lines of notation, at times after a line that leads up to them."""
    canvas, rng, face = frame.canvas, frame.canvas.rng, frame.face
    if rng.happens(0.4):
        *words, last = frame.title_words(1, 7)
        frame.block("paragraph", [*words, last + rng.choice(":,:—")])
    frame.clear()
    frame.skip(rng.uniform(0, 0.6))
    align, in_words = rng.choice(("centre", "left")), rng.happens(0.15)
    own = frame.part(rng.uniform(0, 0.25) * (align == "left"), 1)
    face, texts = replace(face, leading=face.leading * rng.uniform(1, 1.5)), []
    for line in range(rng.choice((1, 1, 1, 2, rng.randint(2, 6)))):
        words = [rng.choice(("=", "=", "∴", "বা," if frame.bangla else "or,"))] * bool(line)
        words += formulas.expression(rng).split()
        while len(words) < 3 or rng.happens(0.25):
            words += [rng.choice("=+=→"), *formulas.expression(rng).split()]
        if in_words:
            above, below = (" ".join(frame.title_words(1, 3)) for _ in range(2))
            term = rng.choice((f"{above} × {below}", f"({above} × 100)/{below}", " ".join(words)))
            words = [*frame.title_words(1, 3), "=", *term.split()]
        level = replace(own)
        spaced = replace(
            face, style=replace(face.style, space=face.style.space * rng.choice((1, 1, 4)))
        )
        texts.append(
            own.put(
                wrapped(canvas.rasterize(words, face), spaced, 0.85 * own.width)[:1], spaced, align
            )
        )
        if rng.happens(0.1):
            texts.append(level.write([frame.number("(#)")], face, "right"))
    canvas.label("formula", *texts)
    if rng.happens(0.12) and own.y > frame.y:
        canvas.box((frame.left, frame.y - 2, frame.right, own.y + 2), None, colours.strong(rng), 8)
    frame.y = own.y + rng.uniform(0.1, 0.7) * face.pitch


def solution(frame: Frame) -> None:
    """A worked solution, set as closely as prose. Its steps are equations, or short sentences."""
    rng = frame.canvas.rng
    frame.clear()
    fractions = rng.choice((0, 0.25, 0.6))
    opening = rng.choice(("সমাধান:", "সমাধানঃ", "এখানে,") if frame.bangla else ("Solution:", "Here,"))
    words = frame.canvas.rasterize([opening], frame.face.sized(1, bold=rng.happens(0.6)))
    rest = rng.choice((_equation(frame, fractions), _words(frame, 1, 6), []))
    frame.canvas.label("paragraph", _put(frame, [*words, *rest]))
    body = frame.part(rng.choice((0, 0, rng.uniform(0, 0.15))), 1)
    for _ in range(rng.choice((1, 1, 2))):
        (_steps_in_words if rng.happens(0.35) else _steps)(body, fractions)
    if rng.happens(0.4):
        answer = ["উত্তর:" if frame.bangla else "Ans:", frame.number(rng.randint(1, 99))]
        body.block("paragraph", answer, align=rng.choice(("left", "right")))
    frame.y = body.y + rng.uniform(0, 1) * frame.face.pitch


def _steps(frame: Frame, fractions: float) -> None:
    canvas, rng, texts = frame.canvas, frame.canvas.rng, []
    usual = rng.choice(("⇒", "=", *["বা," if frame.bangla else "or,"] * 3))
    for _ in range(rng.randint(2, 5)):
        start = "∴" if rng.happens(0.15) else usual
        line = [*canvas.rasterize([start], frame.face), *_equation(frame, fractions)]
        if rng.happens(0.2):
            line += canvas.rasterize(f"[{' '.join(frame.title_words(1, 3))}]".split(), frame.face)
        texts.append(_put(frame, line))
    canvas.label("formula", *texts)


def _steps_in_words(frame: Frame, fractions: float) -> None:
    """Each is a paragraph, as the line breaks carry their meaning."""
    canvas, rng = frame.canvas, frame.canvas.rng
    for _ in range(rng.randint(2, 5)):
        number = canvas.rasterize([frame.number(rng.randint(1, 200))], frame.face)
        line = [*_words(frame, 0, 1), *number, *_words(frame, 3, 5)]
        line += [*canvas.rasterize(["="], frame.face), *_term(frame, fractions, 0.8)]
        canvas.label("paragraph", _put(frame, [*line, *_words(frame, 0, 1)]))


def _words(frame: Frame, least: int, most: int) -> list[WordImage]:
    return frame.canvas.rasterize(frame.title_words(least, most), frame.face)


def _equation(frame: Frame, fractions: float) -> list[WordImage]:
    equals = frame.canvas.rasterize(["="], frame.face)
    return [*_term(frame, fractions, 0.1), *equals, *_term(frame, fractions, 0.6)]


def _term(frame: Frame, fractions: float, numbers: float) -> list[WordImage]:
    """It is a stacked fraction, and each of its parts a plain number, with these probabilities."""
    canvas, rng = frame.canvas, frame.canvas.rng
    above, below = (
        str(rng.randint(1, 120)) if rng.happens(numbers) else formulas.polynomial(rng)
        for _ in range(2)
    )
    if rng.happens(fractions):
        face = frame.face.sized(rng.choice((0.75, 1)))
        parts = canvas.rasterize([each.replace(" ", "") for each in (above, below)], face)
        return [_stacked(parts[0], parts[1], frame.face.em)] if len(parts) == 2 else parts
    return canvas.rasterize(above.split(), frame.face)


def _stacked(above: WordImage, below: WordImage, em: float) -> WordImage:
    width, gap = max(above.width, below.width) + 2, max(1, round(0.15 * em))
    top, bottom = (
        np.pad(each.ink, ((0, 0), (spare // 2, spare - spare // 2)))
        for each, spare in ((each, width - each.width) for each in (above, below))
    )
    bar = np.pad(np.full((max(1, round(em / 20)), width), 255, np.uint8), ((gap, gap), (0, 0)))
    text = "/".join(w.text if w.text.isalnum() else f"({w.text})" for w in (above, below))
    rise = len(top) + gap + round(_AXIS * em)
    return replace(above, text=text, ink=np.vstack([top, bar, bottom]), rise=rise)


def _put(frame: Frame, words: Sequence[WordImage]) -> str:
    """What fits on one line, which is as high as its fractions need."""
    face = frame.face
    lines = wrapped(words, face, frame.width)[:1]
    if not lines or not frame.fits(2.5):
        return ""
    frame.y += max(0, max(word.rise for word in lines[0]) + 2 - ASCENT * face.pitch)
    text = frame.put(lines, face)
    depth = max(len(word.ink) - word.rise for word in lines[0])
    frame.y += max(0, depth + 2 - (1 - ASCENT) * face.pitch)
    return text

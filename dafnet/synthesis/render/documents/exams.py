"""The questions of exam papers, with their options or their marks."""

from dataclasses import replace

from dafnet.synthesis.render.documents import mathematics
from dafnet.synthesis.render.documents.frame import Frame
from dafnet.synthesis.render.documents.prose import LETTERS
from dafnet.synthesis.text import formulas


def questions(frame: Frame, count: int, solved: bool = False) -> None:
    """Exam questions with four options, in one, two or four columns; if `solved`, as in a guide."""
    rng = frame.canvas.rng
    form, sums = rng.choice(("({})", "({})", "{})", "{}.")), solved or rng.happens(0.3)
    answered, gap, width = rng.happens(0.2), rng.uniform(0, 0.6), rng.uniform(0.6, 1)
    frame.clear()
    for number in range(1, count + 1):
        if not frame.fits(6):
            return
        *words, last = frame.title_words(3, 14)
        words[1:1] = formulas.expression(rng).split() * sums
        frame.block("list_item", [frame.number(f"{number}."), *words, last + rng.choice("??-")])
        across = rng.choice((1, 2, 4) if frame.width > 36 * frame.face.em else (1, 2))
        for start in range(0, 4, across):
            row = frame.part(0, min(width, 0.85) if answered else width)
            options = [row.part((n + 0.1) / across, (n + 0.98) / across) for n in range(across)]
            for option, letter in zip(options, LETTERS[frame.bangla][start:], strict=False):
                words = frame.title_words(1, 1 if across == 4 else 2)
                words = formulas.expression(rng).split()[:3] if sums else words
                option.block("list_item", [form.format(letter), *words])
            if answered and start + across == 4:
                answer = ["উত্তর:" if frame.bangla else "Ans:", LETTERS[frame.bangla][number % 4]]
                frame.part(0.86, 1).block("paragraph", answer, align="right")
            frame.y = max(option.y for option in options)
        if solved:
            mathematics.solution(frame)
        frame.skip(gap)


def marked_questions(frame: Frame, count: int) -> None:
    """Questions in lettered parts. Their marks stand at the right, as the numbers of lines may."""
    canvas, rng, em = frame.canvas, frame.canvas.rng, frame.face.em
    form, inset = rng.choice(("({})", "{})", "{}.")), rng.uniform(0, 3) * em
    marks = rng.choice((("1", "2", "3", "4"),) * 3 + (("2", "4", "4"), ("#", "#"), ("#×2=1#",)))
    ending, gap = rng.choice(".।") if frame.bangla else ".", rng.uniform(0, 0.8)
    room = (1.5 + 0.6 * len(marks[0])) * em
    frame.clear()
    for number in range(1, count + 1):
        if not frame.fits(4) or frame.width < 14 * em:
            return
        stem = replace(frame, right=frame.right - rng.choice((0, room)))
        stem.block("list_item", [frame.number(f"{number}{ending}"), *frame.prose(4, 40)])
        part = replace(stem, left=frame.left + inset, right=frame.right - room)
        for letter, mark in zip(LETTERS[frame.bangla], marks, strict=False):
            *words, last = frame.prose(3, 12)
            ends = rng.choice((last, f"{last[:-1]}?"))
            if text := part.write([form.format(letter), *words, ends]):
                beside = replace(frame, y=part.y - frame.face.pitch)
                canvas.label("list_item", text, beside.write([frame.number(mark)], align="right"))
        frame.y = part.y + gap * frame.face.pitch

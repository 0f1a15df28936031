"""The parts of a document that leave room to write in."""

from itertools import pairwise

from dafnet.synthesis.render.documents.frame import ASCENT, Frame
from dafnet.synthesis.render.documents.sheet import width_of


def blanks(frame: Frame) -> None:
    """Sentences with a line to write on."""
    canvas, rng, face = frame.canvas, frame.canvas.rng, frame.face
    frame.clear()
    numbered, dotted = rng.happens(0.6), rng.happens(0.5)
    count = rng.choice((1, rng.randint(1, 5)))
    frame.skip(gap := rng.uniform(0, 3) * (count == 1))
    for index in range(count):
        start = [frame.number(f"{index + 1}.")] * (numbered and count > 1) + frame.title_words(1, 3)
        end = rng.choice((frame.prose, frame.title_words))(1, 3)
        end = [word.lower() for word in end]
        before, after = (canvas.rasterize(each, face) for each in (start, end))
        left = frame.left + width_of(before, face) + face.space
        right, y = left + rng.uniform(3, 12) * face.em, frame.y + ASCENT * face.pitch
        if right + width_of(after, face) + face.space > frame.right or not frame.fits(1):
            continue
        # A typist's blank can be part underscores and part dashes.
        seam = rng.choice((left, left, rng.uniform(left, right))) if dotted else right
        if seam > left:
            level = y - rng.choice((0, 0, rng.uniform(0, 0.4))) * face.em
            canvas.rule((left, level), (seam, level))
        canvas.dots(seam + 2, right, y, face.em, rng.happens(0.5))
        texts = [canvas.put_line(before, frame.left, y, face)]
        texts.append(canvas.put_line(after, right + face.space, y, face))
        canvas.label("list_item" if numbered and count > 1 else "paragraph", *texts)
        frame.skip(1.15)
    frame.skip(0.4 + gap)


def fields(frame: Frame) -> None:
    """A form's rows of labels with room to write, each often with its translation below it."""
    rng = frame.canvas.rng
    frame.clear()
    lines, gap, split = rng.choice((1, 2, 2)), rng.uniform(0.3, 1.2), rng.uniform(0.4, 0.6)
    ending, ruled = rng.choice(("", ":", ":")), rng.happens(0.4)
    for _ in range(rng.randint(2, 7)):
        if not frame.fits(lines + 1) or frame.width < 28 * frame.face.em:
            return
        edges = rng.choice(((0, split, 1), (0, split, 1), (0, 0.33, 0.66, 1), (0, 1)))
        cells = [frame.part(start, end - 0.05) for start, end in pairwise(edges)]
        for cell in cells:
            texts = [cell.write(cell.title_words(1, 3) + [ending] * bool(ending))]
            if ruled:
                y = cell.y - 0.2 * cell.face.pitch
                frame.canvas.rule((cell.right - 0.25 * cell.width, y), (cell.right, y))
            if lines > 1:
                texts.append(cell.write(f"({' '.join(cell.title_words(1, 3))})".split()))
            frame.canvas.label("paragraph", *texts)
        frame.y = max(cell.y for cell in cells) + gap * frame.face.pitch

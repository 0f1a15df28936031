"""Tables, forms, receipts and contents pages."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, pairwise

from dafnet.synthesis.render.documents.frame import ASCENT, Frame
from dafnet.synthesis.render.documents.sheet import WHITE, Typeface, WordImage, width_of, wrapped

# Width in ems of a column of each kind. Numbers are given by their form.
_WIDTHS = {"serial": 3, "name": 8, "text": 14, "#": 3.5, "##": 3.5, "#####": 5, "##,###.##": 6.5}
# One of running text also takes the room that the others leave.
_WIDTHS |= {"prose": 10}
_ALIGNS = dict.fromkeys(("serial", "name", "text"), ("centre", "left")) | {
    "prose": ("left", "justified")
}
_RULINGS = {"grid": 0.55, "rows": 0.12, "head": 0.11, "columns": 0.07, "none": 0.15}
_SHADES = ((215, 215, 215), (200, 230, 250), (240, 215, 230), (20, 90, 70), (40, 40, 40))

Point = tuple[float, float]


@dataclass
class _Cell:
    row: int
    column: int
    words: list[str]
    rows: int = 1
    columns: int = 1


def _entry(frame: Frame, kind: str, row: int, wraps: bool) -> list[str]:
    rng = frame.canvas.rng
    if kind == "serial":
        return [frame.number(row)]
    if kind == "prose":
        return frame.prose(2, rng.choice((6, 30, 70)))
    if kind in ("name", "text"):
        if kind == "text" and wraps and rng.happens(0.3):
            return frame.prose(5, 25)
        return frame.title_words(1, 7 if kind == "text" and wraps else 2)
    if rng.happens(0.12):
        return rng.choice(([], ["-"]))
    return [frame.number(kind) if rng.happens(0.9) else rng.choice("ABCDF")]


def _merge(cells: list[_Cell], rows: int, columns: int, frame: Frame) -> list[_Cell]:
    """Merge some cells: two side by side, a whole row, or two rows of a column."""
    rng, grid = frame.canvas.rng, {(cell.row, cell.column): cell for cell in cells}
    for _ in range(rng.choice((0, 0, 1, 2, 3))):
        row, column = rng.randrange(rows), rng.randrange(columns)
        down, across = rng.choice(((2, 1), (1, 2), (1, columns)))
        column = min(column, columns - across)
        positions = [(row + r, column + c) for r in range(down) for c in range(across)]
        free = all(p in grid and grid[p].rows * grid[p].columns == 1 for p in positions)
        if free and (row or down == 1):
            grid[row, column].rows, grid[row, column].columns = down, across
            for position in positions[1:]:
                del grid[position]
    return list(grid.values())


def _ruler(frame: Frame, weight: int) -> Callable[[Point, Point], None]:
    """Draws a table's rules, which are solid, dashed or dotted."""
    canvas, rng = frame.canvas, frame.canvas.rng
    if rng.happens(0.88):
        return partial(canvas.rule, weight=weight)
    period = max(3, round(rng.uniform(0.2, 0.55) * frame.face.em))
    dash = rng.choice((0, 0.5)) * period

    def broken(start: Point, end: Point) -> None:
        axis = int(start[0] == end[0])
        for at in range(int(start[axis] // period + 1) * period, int(end[axis]), period):
            ends = [(start[0], each) if axis else (each, start[1]) for each in (at, at + dash)]
            canvas.rule(ends[0], ends[1], weight)

    return broken


def table(frame: Frame) -> None:
    canvas, rng = frame.canvas, frame.canvas.rng
    face = frame.face.sized(rng.uniform(0.85, 1))
    ruling, weight = rng.weighted(_RULINGS), rng.choice((1, 1, 2))
    kinds = ["serial"] * rng.happens(0.6) + ["name"]
    kinds += rng.choices(list(_WIDTHS)[1:-1], k=rng.choice((1, 2, rng.randint(1, 10))))
    kinds = ["name"] * rng.randint(2, 4) if rng.happens(0.15) else kinds
    if wordy := ruling == "grid" and rng.happens(0.3):
        kinds = ["serial"] * rng.happens(0.4) + ["name"] * rng.happens(0.8)
        kinds += ["prose"] * rng.randint(2 - bool(kinds), 2) + ["name"] * rng.happens(0.2)
    pad = face.em * (rng.uniform(0.2, 0.6) if ruling == "grid" else rng.uniform(0.7, 1))
    while sum(_WIDTHS[kind] * face.em + 2 * pad for kind in kinds) > frame.width:
        kinds.pop()
    if len(kinds) < 2 or not frame.fits(8):
        return
    widths = [_WIDTHS[kind] * face.em + 2 * pad for kind in kinds]
    if "prose" in kinds:
        spare = (frame.width - sum(widths)) / kinds.count("prose")
        widths = [own + spare * (kind == "prose") for own, kind in zip(widths, kinds, strict=True)]
    stretch = rng.choice((1, min(rng.uniform(1.3, 3), frame.width / sum(widths))))
    left = frame.left + (frame.width - stretch * sum(widths)) / 2
    xs = list(accumulate((stretch * width for width in widths), initial=left))
    rows = rng.randint(2 if ruling == "grid" else 4, 6 if wordy else rng.choice((7, 14, 30)))
    wraps = ruling in ("grid", "rows") or rng.happens(0.3)
    cells = [
        _Cell(row, column, _entry(frame, kind, row, wraps) if row else frame.title_words(1, 4))
        for row in range(rows)
        for column, kind in enumerate(kinds)
    ]
    if ruling == "grid":
        cells = _merge(cells, rows, len(kinds), frame)
    if ruling == "grid" and rng.happens(0.15):
        # A form that is still to be filled in.
        labelled = rng.randint(0, 2)
        cells = [replace(c, words=[]) if c.row and c.column >= labelled else c for c in cells]
    shade = rng.choice(_SHADES) if rng.happens(0.55) else None
    rule = _ruler(frame, weight)
    head = replace(face, bold=rng.happens(0.6))
    head = replace(head, colour=WHITE) if shade and shade[0] < 100 else head
    lines: list[list[list[WordImage]]] = []
    heights, spacing = [1] * rows, face.em * rng.uniform(0.1, 0.7)
    for cell in cells:
        own, room = face if cell.row else head, xs[cell.column + cell.columns] - xs[cell.column]
        lines.append(wrapped(canvas.rasterize(cell.words, own), own, room - 2 * pad))
        lines[-1] = lines[-1][: 9 if wraps and cell.row else 1 + wraps]
        heights[cell.row] = max(heights[cell.row], len(lines[-1]))
    top = frame.y + face.em * rng.uniform(0.15, 1.3)
    ys = list(accumulate((n * face.pitch + spacing for n in heights), initial=top))
    rows = sum(y <= frame.bottom for y in ys[1:])
    if rows < (2 if ruling == "grid" else 3):
        return
    striped, middle = rng.happens(0.15), ruling == "grid" and rng.happens(0.5)
    for row, (top, bottom) in enumerate(pairwise(ys[: rows + 1])):
        if tint := shade if row == 0 else (225, 240, 230) if striped and row % 2 == 0 else None:
            canvas.fill(xs[0], top, xs[-1], bottom, tint)
    aligns = [rng.choice(_ALIGNS.get(kind, ("centre", "right"))) for kind in kinds]
    texts = [[""] * len(kinds) for _ in range(rows)]
    for cell, own_lines in zip(cells, lines, strict=True):
        if cell.row >= rows:
            continue
        left, right = xs[cell.column], xs[cell.column + cell.columns]
        top, bottom = ys[cell.row], ys[min(rows, cell.row + cell.rows)]
        spare = bottom - top - len(own_lines) * face.pitch if middle else spacing
        inside = replace(frame, left=left + pad, right=right - pad, y=top + spare / 2)
        own = face if cell.row else head
        texts[cell.row][cell.column] = inside.put(own_lines, own, aligns[cell.column])
        for edge, y in ((cell.row, top), (cell.row + cell.rows, bottom)):
            if ruling in ("grid", "rows") or (ruling != "none" and edge in (0, 1, rows)):
                rule((left, y), (right, y))
        for x in (left, right) if ruling in ("grid", "columns") else ():
            rule((x, top), (x, bottom))
    canvas.label_table(texts, (xs[0], ys[0], xs[-1], ys[rows]))
    frame.y = ys[rows] + rng.uniform(0.4, 1.5) * face.pitch


def to_fill_in(frame: Frame) -> None:
    """A schoolbook's ruled table without a head: numbered prompts, each beside an empty cell."""
    canvas, rng, face = frame.canvas, frame.canvas.rng, frame.face
    height, count = face.pitch * rng.uniform(1.1, 1.6), rng.randint(2, 6)
    if not frame.fits(2 * count) or frame.width < 20 * face.em:
        return
    body = frame.part(0, rng.choice((1, rng.uniform(0.6, 1))))
    xs = body.left, body.left + rng.uniform(0.3, 0.65) * body.width, body.right
    ys = [frame.y + rng.uniform(0.2, 0.8) * face.em + height * row for row in range(count + 1)]
    form, max_words, rows = rng.choice(("{}.", "{}।", "({})", "")), rng.choice((0, 3, 5)), []
    for number, y in enumerate(ys[:-1], 1):
        words = frame.number(form.format(number)).split()
        words += frame.title_words(1, max_words or 2) if max_words or not words else []
        cell = replace(
            body, left=xs[0] + 0.4 * face.em, right=xs[1], y=y + (height - face.pitch) / 2
        )
        rows.append([_one_line(cell, words, face)[0], ""])
    for y in ys:
        canvas.rule((xs[0], y), (xs[-1], y))
    for x in xs:
        canvas.rule((x, ys[0]), (x, ys[-1]))
    canvas.label_table(rows, (xs[0], ys[0], xs[-1], ys[-1]))
    frame.y = ys[-1] + rng.uniform(0.4, 1.2) * face.pitch


def _one_line(
    frame: Frame, words: list[str], face: Typeface, align: str = "left"
) -> tuple[str, float]:
    """The text of the first line, and its width."""
    lines = wrapped(frame.canvas.rasterize(words, face), face, frame.width)[:1]
    return frame.put(lines, face, align), width_of(lines[0], face) if lines else 0


def pairs(frame: Frame, kind: str) -> None:
    """Labels with their values: a `form`, a `receipt` or `contents`."""
    canvas, rng, face = frame.canvas, frame.canvas.rng, frame.face
    if not frame.fits(4):
        return
    body = frame.part(0, min(1, rng.uniform(22, 40) * face.em / frame.width))
    split, gap = rng.uniform(0.35, 0.5) if kind == "form" else 0.7, rng.uniform(0, 0.6)
    gap *= rng.choice((1, 1, 2.5))
    sign = ["৳"] * (frame.bangla and rng.happens(0.6))
    dashed, apart, rows = rng.happens(0.25), rng.happens(0.7), []
    has_colons = rng.happens(0.7)
    body.skip(0.7)
    for row in range(rng.randint(2 if kind == "form" else 4, rng.choice((5, 12)))):
        if not body.fits(1.01):
            break
        words = frame.title_words(1, 4 if apart else 2)
        words[-1] += ":" * (kind == "form" and has_colons and not apart)
        label, used = _one_line(body.part(0, split - 0.05), words, face)
        rest = body.part(split, 1)
        if kind == "form":
            colon = replace(rest).write([":"]) if apart and has_colons else ""
            rest.left += (1 + 2 * gap) * face.em
            words = frame.title_words(1, 4) if rng.happens(0.7) else [frame.number("####")]
            rows.append([f"{label} {colon}".strip(), _one_line(rest, words, face)[0]])
        else:
            price = [*sign, frame.number(rng.choice(("##.##", "###.00")))]
            words = price if kind == "receipt" else [frame.number(1 + row * row + row)]
            value, width = _one_line(rest, words, face, "right")
            rows.append([label, value])
            if kind == "contents":
                ends = body.left + used + 0.4 * face.em, body.right - width - 0.4 * face.em
                canvas.dots(*ends, body.y + ASCENT * face.pitch, face.em, dashed)
        body.skip(1 + gap)
    canvas.label_table(rows)
    frame.y = body.y + face.pitch

"""Newspaper pages: stories, photos and adverts packed onto a grid of columns."""

from collections.abc import Sequence
from dataclasses import replace

from dafnet.synthesis.render.documents import colours, figures, prose, tables
from dafnet.synthesis.render.documents.frame import Frame
from dafnet.synthesis.render.documents.sheet import BLACK, Area

# A story has at least so many lines of room.
_MIN_LINES = 7


class Newspaper:
    """Fills the highest gap with a story, until the page is full."""

    def __init__(self, frame: Frame) -> None:
        self._page, self._canvas, self._rng = frame, frame.canvas, frame.canvas.rng
        rng, em = self._rng, frame.face.em
        frame.justified = rng.happens(0.88)
        self._gutter = em * rng.log_uniform(0.55, 1.8)
        self._count = max(2, min(8, round(frame.width / (rng.log_uniform(9.5, 22) * em))))
        self._indent = rng.choice((0, 0, 1, 1.5)) * em
        self._shares = {
            name: rng.choice(values)
            for name, values in {
                "framed": (0, 0.15, 0.8),
                "ruled": (0, 0, 1),
                "captioned": (0, 0.5, 1),
                "byline": (0, 1, 1),
                "jump": (0, 0.2, 0.9),
                "plain": (0.3, 0.6, 1),
                "photo": (0.1, 0.4, 0.8),
            }.items()
        }

    def _has(self, name: str) -> bool:
        return self._rng.happens(self._shares[name])

    def fill(self) -> None:
        page, rng, pitch = self._page, self._rng, self._page.face.pitch
        step = (page.width + self._gutter) / self._count
        skyline, tallest = [page.y] * self._count, rng.choice((22, 35, 60))
        while (top := min(skyline)) < page.bottom - _MIN_LINES * pitch:
            first = last = skyline.index(top)
            while last < self._count and skyline[last] < top + 3 * pitch:
                last += 1
            span = rng.randint(1, min(last - first, rng.choice((2, 4, 8))))
            first, last = (first, first + span) if rng.happens(0.7) else (last - span, last)
            top = max(skyline[first:last])
            bottom = top + rng.uniform(_MIN_LINES + 2 * span, tallest + 2 * span) * pitch
            near = [y for y in (*skyline, page.bottom) if abs(y - bottom) < 9 * pitch]
            bottom = max(near, default=bottom) if rng.happens(0.85) else bottom
            bottom = max(bottom, top + _MIN_LINES * pitch)
            bottom = page.bottom if bottom > page.bottom - (_MIN_LINES + 1) * pitch else bottom
            left, right = page.left + first * step, page.left + last * step - self._gutter
            gap = rng.uniform(0.1, 1) * pitch
            frame = replace(page, left=left, right=right, y=top, bottom=bottom - gap)
            self._canvas.new_story()
            self._canvas.obstacles.clear()
            skyline[first:last] = [y + gap for y in self._item(frame, span)]

    def _item(self, frame: Frame, span: int) -> list[float]:
        """Gives the bottom of each of its columns."""
        rng, area = self._rng, (frame.left, frame.y, frame.right, frame.bottom)
        shape = (frame.bottom - frame.y) / frame.width
        if rng.happens(0.07):
            self._advert(frame)
        elif span > 1 and shape < 1 and rng.happens(0.25 * self._shares["captioned"]):
            figures.figure(frame, frame.bottom - frame.y, True)
            return [
                frame.y if frame.y > area[1] + _MIN_LINES * frame.face.pitch else area[3]
            ] * span
        elif self._has("framed"):
            fill = colours.tint(rng) if rng.happens(0.25) else None
            line = None if fill and rng.happens(0.5) else rng.choice((BLACK, colours.strong(rng)))
            self._canvas.box(area, fill, line, rng.choice((0, 0, frame.face.em)))
            self._story(_inset(frame, rng.uniform(0.3, 0.8)), span, False)
        else:
            if rng.happens(0.25):
                self._canvas.rule((frame.left, frame.y), (frame.right, frame.y))
                frame.skip(0.2)
            own = max(1, span + rng.choice((-1, 1))) if span > 1 and rng.happens(0.2) else span
            bottoms = self._story(frame, own, own == span)
            return bottoms if own == span else [area[3]] * span
        return [area[3]] * span

    def _advert(self, frame: Frame) -> None:
        rng = self._rng
        area = frame.left, frame.y, frame.right, frame.bottom
        self._canvas.box(area, colours.tint(rng) if rng.happens(0.7) else None, BLACK)
        frame = _inset(frame, 0.8)
        while frame.fits(3):
            part, before = rng.choice(("heading", "lines", "lines", "figure", "table")), frame.y
            if part == "heading":
                prose.heading(frame, rng.uniform(1.4, 3.2), "centre", 0.2, 4)
            elif part == "figure":
                figures.figure(frame.part(0.2, 0.8), 0.3 * frame.width, False)
                frame.y += 0.3 * frame.width + frame.face.em
            elif part == "table":
                tables.table(frame)
            else:
                face, align = frame.face.sized(rng.uniform(1, 1.7)), rng.choice(("left", "centre"))
                for _ in range(rng.randint(1, 4)):
                    frame.block("paragraph", frame.title_words(1, 4), face, align)
            frame.y = max(frame.y, before + frame.face.pitch)

    def _story(self, frame: Frame, count: int, stepped: bool) -> list[float]:
        rng, pitch, bottom = self._rng, frame.face.pitch, frame.bottom
        step = (frame.width + self._gutter) / count
        starts = [frame.left + index * step for index in range(count)]
        columns = [replace(frame, left=x, right=x + step - self._gutter) for x in starts]
        lines = (bottom - frame.y) / pitch
        place = rng.choice(("above", "beside", "top", "within", "within", "foot"))
        place = place if self._has("photo") and lines > 13 else ""
        head = replace(frame, bottom=bottom - 3 * pitch)
        if place == "above":
            figures.figure(head, rng.uniform(0.25, 0.5) * lines * pitch, self._has("captioned"))
        headed = columns
        if count > 1 and (place == "beside" or rng.happens(0.07)) and place != "above":
            cut = rng.randint(1, count - 1)
            parts = columns[:cut], columns[cut:]
            headed, others = parts[::-1] if place == "beside" and rng.happens(0.3) else parts
            head.left, head.right = headed[0].left, headed[-1].right
            if place == "beside":
                self._photo(others, frame.y, rng.choice((0.4, 0.6, 1)) * lines * pitch, False)
        self._headline(head, len(headed))
        for column in headed:
            column.y = head.y
        if stepped and count > 1 and lines > 24 and place in ("", "above") and rng.happens(0.4):
            cut, rise = rng.randint(1, count - 1), rng.uniform(8, max(8, lines / 2)) * pitch
            for column in rng.choice((columns[:cut], columns[cut:])):
                column.bottom = max(bottom - rise, column.y + 3 * pitch)
        elif place in ("top", "within", "foot") or (lines > 20 and rng.happens(0.12)):
            self._inset_item(columns, head.y, place)
        if self._has("ruled") and not self._canvas.obstacles:
            for column in columns[1:]:
                x = column.left - self._gutter / 2
                self._canvas.rule((x, column.y), (x, column.bottom))
        self._text(list(columns))
        return [column.bottom for column in columns]

    def _headline(self, frame: Frame, span: int) -> None:
        rng, room = self._rng, (frame.bottom - frame.y) / frame.face.pitch
        size = min(rng.uniform(1.15, 1.7 + 0.9 * min(span, 4)), max(1.15, room / 3.5))
        align, plain = rng.choice(("centre", "centre", "left")), self._shares["plain"]
        if room > 12 and rng.happens(0.15):
            prose.heading(frame, max(1.1, size / 2), align, plain / 2, 3)
        words = max(2, int(rng.choice((1, 1, 2)) * frame.width / (2.2 * size * frame.face.em)))
        prose.heading(frame, size, align, plain, min(10, words + (span == 1)))
        if room > 16 and rng.happens(0.15):
            prose.heading(frame, max(1.1, size / 2), align, plain / 2, 8)

    def _inset_item(self, columns: Sequence[Frame], top: float, place: str) -> None:
        """A photo, or without a `place` a quotation, over whole columns or parts of them."""
        rng, pitch = self._rng, columns[0].face.pitch
        count = rng.randint(1, min(3, len(columns)))
        start = rng.randint(0, len(columns) - count)
        over, room = columns[start : start + count], columns[0].bottom - top
        partial = rng.happens(0.45 if count > 1 or len(columns) > 1 else 0.7)
        width = over[-1].right - over[0].left
        height = min(rng.uniform(0.4, 0.9) * width * (0.7 if partial else 1), 0.7 * room)
        shares = {"top": 0.0, "foot": 1.0}
        y = top + pitch * round(shares.get(place, rng.uniform(0.1, 0.9)) * (room - height) / pitch)
        self._photo(over, y, height, partial, quotation=not place)

    def _photo(
        self, over: Sequence[Frame], y: float, height: float, partial: bool, quotation: bool = False
    ) -> None:
        rng, face = self._rng, over[0].face
        left, right, inset = over[0].left, over[-1].right, over[0].width * rng.uniform(0.4, 0.65)
        if partial:
            sides = [(1, 0), (0, 1), *[(1, 1)] * 3 * (len(over) > 1)]
            before, after = rng.choice(sides)
            left, right = left + before * inset, right - after * inset
        own = replace(over[0], left=left, right=right, y=y, bottom=min(y + height, over[0].bottom))
        if quotation:
            if rng.happens(0.7):
                self._canvas.box((left, y, right, own.bottom), colours.tint(rng), None)
            with self._canvas.aside():
                large = face.sized(rng.uniform(1.1, 1.5), rng.happens(0.5))
                _inset(own, 0.4).block("paragraph", own.prose(15, 40), large, "centre")
            own.y = own.bottom
        else:
            figures.figure(own, height, self._has("captioned"))
        pad = rng.uniform(0.3, 0.7) * face.em
        area: Area = left - pad, y - pad / 3, right + pad, own.y + pad / 3
        self._canvas.obstacles += [area] * (own.y > y)

    def _text(self, columns: list[Frame]) -> None:
        rng, last = self._rng, columns[-1]
        jumps = self._has("jump") and last.fits(3)
        last.bottom -= jumps * last.face.pitch
        words = prose.lead_in(last) if self._has("byline") else []
        indent = 0.0
        while columns:
            words += prose.paragraph_words(last, rng.choice((40, 120)))
            if len(columns) == 1 and not jumps:
                # The story ends with a sentence, about where its room does.
                room = (last.bottom - last.y) // last.face.pitch * last.width * 0.85
                total = sum(word.width + last.face.space for word in words)
                if total > room:
                    words = words[-max(1, int(len(words) * room / total)) :]
                    prose.run_through(columns, words, indent)
                    break
            prose.run_through(columns, words, indent)
            words, indent = [], self._indent
        last.bottom += jumps * last.face.pitch
        if jumps:
            note = f"({last.title_words(1, 1)[0]} {last.number('#')} {last.title_words(1, 1)[0]})"
            last.block("paragraph", note.split(), last.face.sized(0.95, rng.happens(0.6)), "right")


def _inset(frame: Frame, ems: float) -> Frame:
    pad = ems * frame.face.em
    edges = frame.left + pad, frame.right - pad, frame.y + pad, frame.bottom - pad
    return replace(frame, left=edges[0], right=edges[1], y=edges[2], bottom=edges[3])

"""Replacing recognized words with those of a trusted text layer.

The OCR's lines, blocks and tables stay, since a PDF's own order is only that of drawing.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dafnet.imaging.crops import side_lengths
from dafnet.imaging.geometry import enclose
from dafnet.layout.insertion import known_word, with_lines
from dafnet.layout.order import order_lines
from dafnet.layout.text_layer.bidi import direction_of, in_reading_order
from dafnet.layout.text_layer.overlaps import axes_of_quad, shares_of
from dafnet.layout.text_layer.shown import ShownText
from dafnet.layout.text_layer.trust import trusted_words
from dafnet.layout.text_layer.words import LayerWord
from dafnet.results import Line, Page, Polygon, Word, as_polygon

# A recognized word is replaced only if the layer covers this share of it, or nearly all.
_MIN_COVER = 0.5
# A word that the detector missed joins a line that is this many ems away or nearer.
_LINE_GAP = 2.0
# A drop cap is this much larger than the rest of its word.
_DROP_CAP = 1.8


def with_embedded_text(page: Page, text: ShownText, alphabet: str) -> Page:
    """`alphabet` is every character that the recognizer can output."""
    words, refused = trusted_words(text, page, alphabet)
    if not words:
        return page
    read = page.words
    line_of = [n for n, line in enumerate(page.lines) for _ in line.words]
    polygons = [word.polygon for word in read]
    links, blocked = (shares_of([w.quad for w in each], polygons) for each in (words, refused))
    kept = _kept_readings(read, links, {n for shares in blocked for n in shares})
    over: dict[int, list[LayerWord]] = defaultdict(list)
    missed, replaced = [], set[int]()
    for word, shares in zip(words, links, strict=True):
        if not shares:
            missed.append(word)
        elif kept.isdisjoint(shares):
            over[max(shares, key=shares.__getitem__)].append(word)
            replaced.update(shares)
    rows: list[list[Word]] = [[] for _ in page.lines]
    for index, reading in enumerate(read):
        rows[line_of[index]] += (
            _replacements(reading, over[index], page) if index in replaced else [reading]
        )
    outlines = [line.polygon for line in page.lines]
    alone = []
    for word in missed:
        tries = (shares_of([word.quad], outlines, gap)[0] for gap in (0, _LINE_GAP * word.size))
        if near := next(filter(None, tries), None):
            rows[max(near, key=near.__getitem__)].append(_as_word(word.text, word.quad, page))
        else:
            alone.append(word)
    merged = tuple(
        line if tuple(row) == line.words else _as_line(row, page) if row else Line(line.polygon, ())
        for line, row in zip(page.lines, rows, strict=True)
    )
    page = replace(page, lines=merged).filtered(lambda _: True)
    for row in order_lines([word.quad for word in alone]):
        line = _as_line([_as_word(alone[n].text, alone[n].quad, page) for n in row], page)
        page = with_lines(page, [line])
    return page


def _kept_readings(
    read: Sequence[Word], links: Sequence[dict[int, float]], kept: set[int]
) -> set[int]:
    """Recognized words not covered by trusted text, and all that share a layer word with them."""
    cover: dict[int, float] = defaultdict(float)
    for shares in links:
        for index, share in shares.items():
            cover[index] += share
    for index, share in cover.items():
        if share < _MIN_COVER:
            length, height = side_lengths(np.array(read[index].polygon))
            kept = kept | {index} if (1 - share) * length > height else kept
    while more := {n for shares in links if not kept.isdisjoint(shares) for n in shares} - kept:
        kept |= more
    return kept


def _replacements(reading: Word, words: Sequence[LayerWord], page: Page) -> Iterator[Word]:
    """The layer's words under a recognized one, joined if they are a fraction or a drop cap."""
    texts, quads = [word.text for word in words], [word.quad for word in words]
    if len(words) > 1 and (whole := _fraction(reading, words) or _with_drop_cap(words)):
        texts, quads = [whole], [np.array(reading.polygon)]
    for text, quad in zip(texts, quads, strict=True):
        word = _as_word(text, quad, page, reading.script)
        yield replace(word, style=reading.style) if reading.style else word


def _fraction(reading: Word, words: Sequence[LayerWord]) -> str | None:
    if "/" not in (reading.text or ""):
        return None
    _, down = axes_of_quad(words[0].quad)
    ys = np.array([word.quad.mean(0) @ down for word in words])
    if np.ptp(ys) < words[0].size * 0.6:
        return None
    upper = ys < (ys.min() + ys.max()) / 2
    parts = (
        "".join(w.text for w, up in zip(words, upper, strict=True) if up == side) for side in (1, 0)
    )
    return "/".join(part if part.replace(".", "").isalnum() else f"({part})" for part in parts)


def _with_drop_cap(words: Sequence[LayerWord]) -> str | None:
    first, *others = words
    dropped = len(others) == 1 and first.size > _DROP_CAP * others[0].size
    return first.text + others[0].text if dropped else None


def _as_word(text: str, quad: np.ndarray, page: Page, script: str = "latin") -> Word:
    return known_word(text, _clipped(quad, page), script)


def _as_line(words: Sequence[Word], page: Page) -> Line:
    quads = np.array([word.polygon for word in words], np.float32)
    along, _ = axes_of_quad(quads[np.ptp(quads, axis=1).max(1).argmax()])
    order = (quads.mean(1) @ along).argsort(kind="stable")
    outline = _clipped(enclose([quads[n] for n in order]), page)
    row = [words[n] for n in order]
    return Line(outline, tuple(in_reading_order(row, [direction_of(w.text or "") for w in row])))


def _clipped(quad: np.ndarray, page: Page) -> Polygon:
    corners = quad.tolist()
    return as_polygon((min(max(x, 0), page.width), min(max(y, 0), page.height)) for x, y in corners)

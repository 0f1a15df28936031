"""Reading a page: analyse it, read its phrases, and put them into blocks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from dafnet.detection.multiscale import Detection
from dafnet.imaging.geometry import runs
from dafnet.layout.analysis import Analysis, analyse
from dafnet.layout.blocks import lay_out, phrases_of
from dafnet.layout.boxes import around, corners
from dafnet.layout.order import arrange
from dafnet.layout.phrases import BlockDraft, Phrase, Row
from dafnet.pipeline.bold import with_bold
from dafnet.pipeline.candidates import read_regions
from dafnet.pipeline.drop_caps import with_drop_caps
from dafnet.pipeline.footnotes import with_references
from dafnet.pipeline.inline import read_inline, without
from dafnet.pipeline.phrases import PhraseReading, read_phrases
from dafnet.recognition.assembly import PlacedWord, as_line, parted_words
from dafnet.recognition.words import Recognizer
from dafnet.results import Block, Cell, Line, Page, as_polygon


def read_page(
    recognize: Recognizer,
    image: np.ndarray,
    found: Sequence[Detection],
    find: Callable[[np.ndarray], Sequence[Detection]],
) -> Page:
    """`found` are the words of `image`, and `find` gives those of a changed copy."""
    height, width = image.shape[:2]
    if not found:
        return Page(width, height)
    page = analyse(image, np.array([word.quad for word in found]))
    known = {}
    if inline := read_inline(recognize.reader, image, page):
        image = without(image, inline)
        slots = [replace(found[0], quad=each.slot, score=1) for each in inline]
        found, known = [*slots, *find(image)], dict(enumerate(each.words for each in inline))
        page = analyse(image, np.array([word.quad for word in found]))
    read = read_phrases(recognize, image, page, found, known)
    with_references(recognize.reader, image, page, read)
    phrases = phrases_of(page, ((each.places, each.text) for each in read))
    tall = with_drop_caps(recognize, image, page, read, phrases)
    read = with_bold(page, read, phrases)
    level = {each.places[0]: phrase for each, phrase in zip(read, phrases, strict=True)}
    sideways: dict[int, Phrase] = {}
    for each in _read_tall(recognize, image, page, found, tall):
        box = around(map(tuple, page.boxes[each.places].tolist()))
        middle = (box[1] + box[3]) / 2
        across, down = np.ptp(page.dewarping.level(each.words[0].quad[:2]), axis=0)
        size = box[3] - box[1] if across > down else 1
        phrase = Phrase(len(read), *box, each.text, (middle, middle), size)
        (level if across > down else sideways)[each.places[0]] = phrase
        read.append(each)
    return as_page(page, lay_out(page, level, sideways), read, width, height)


def _read_tall(
    recognize: Recognizer,
    image: np.ndarray,
    page: Analysis,
    found: Sequence[Detection],
    tall: Sequence[int],
) -> list[PhraseReading]:
    """The lines that the tall places make. Most run up or down the page."""
    places = list({page.sources[n]: n for n in tall if page.sources[n] >= 0}.values())
    words: list[tuple[int, PlacedWord]] = []
    for each in read_regions(recognize, image, [found[page.sources[n]] for n in places]):
        offsets = page.quads[places].mean(1) - each.place.quad.mean(0)
        place = places[int(np.hypot(*offsets.T).argmin())]
        words += [(place, word) for word in parted_words(each.word, recognize.reader.decoder)]
    cell_of = {n: (grid.box, cell) for grid in page.grids for n, cell in grid.cell_of.items()}
    lines: dict[int, PhraseReading] = {}
    for row in arrange([word.quad for _, word in words]):
        for _, group in groupby((words[n] for n in row), lambda each: cell_of.get(each[0])):
            own, placed = zip(*group, strict=True)
            line = lines.setdefault(own[0], PhraseReading([], []))
            line.places.extend(own)
            line.words.extend(placed)
    # Lines that run up are read from the left, and those that run down from the right.
    rising = [line for line in lines.values() if runs([line.words[0].quad])[0, 1] < 0]
    falling = [line for line in lines.values() if runs([line.words[0].quad])[0, 1] >= 0]
    groups = sorted(filter(None, (rising, falling)), key=lambda g: page.boxes[g[0].places[0], 0])
    return [line for group in groups for line in group]


def as_page(
    page: Analysis, drafts: list[BlockDraft], read: list[PhraseReading], width: int, height: int
) -> Page:
    lines: list[Line] = []

    def added(rows: Sequence[Row]) -> tuple[int, ...]:
        for row in rows:
            lines.append(as_line([w for p in row for w in read[p.number].words], width, height))
        return tuple(range(len(lines) - len(rows), len(lines)))

    blocks = []
    for draft in drafts:
        start = len(lines)
        added(draft.lines)
        cells = tuple(Cell(*span, added(rows)) for span, rows in draft.cells)
        points = np.array([line.polygon for line in lines[start:]], float).reshape(-1, 2)
        if draft.frame:
            points = np.r_[points, page.dewarping.back(corners(np.array([draft.frame]))[0])]
        rigid = replace(page.dewarping, curl=None, lean=None)
        level = rigid.level(points)
        outline = rigid.back(corners(np.r_[level.min(0), level.max(0)][None])[0])
        blocks.append(
            Block(
                draft.kind,
                as_polygon(outline.clip(0, (width, height)).tolist()),
                tuple(range(start, len(lines))),
                rows=max((cell.row + cell.row_span for cell in cells), default=0),
                columns=max((cell.column + cell.column_span for cell in cells), default=0),
                cells=cells,
            )
        )
    return Page(width, height, tuple(lines), blocks=tuple(blocks))

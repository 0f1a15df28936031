"""Reading a page: survey it, read its phrases, and put them into blocks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dafnet.finding.detection import Detection
from dafnet.layout.blocks import lay_out, phrases_of
from dafnet.layout.boxes import around, corners
from dafnet.layout.order import arrange
from dafnet.layout.phrases import Draft, Phrase, Row
from dafnet.layout.survey import Survey, survey
from dafnet.pipeline.candidates import read_places
from dafnet.pipeline.drop_caps import with_drop_caps
from dafnet.pipeline.phrases import Read, read_phrases
from dafnet.reading.assembly import Placed, as_line, parted_words
from dafnet.reading.recognition import Recognizer
from dafnet.results import Block, Cell, Line, Page, as_polygon


def read_page(recognize: Recognizer, image: np.ndarray, found: Sequence[Detection]) -> Page:
    height, width = image.shape[:2]
    if not found:
        return Page(width, height)
    page = survey(image, np.array([word.quad for word in found]))
    read = read_phrases(recognize, image, page, found)
    phrases = phrases_of(page, ((each.places, each.text) for each in read))
    tall = with_drop_caps(recognize, image, page, read, phrases)
    level = {each.places[0]: phrase for each, phrase in zip(read, phrases, strict=True)}
    sideways = {}
    for each in _read_sideways(recognize, image, page, found, tall):
        box = around(map(tuple, page.boxes[each.places].tolist()))
        middle = (box[1] + box[3]) / 2
        sideways[each.places[0]] = Phrase(len(read), *box, each.text, (middle, middle))
        read.append(each)
    return _as_page(page, lay_out(page, level, sideways), read, width, height)


def _read_sideways(
    recognize: Recognizer,
    image: np.ndarray,
    page: Survey,
    found: Sequence[Detection],
    tall: Sequence[int],
) -> list[Read]:
    """The lines that the tall places make."""
    places = {id(found[page.sources[n]]): n for n in tall if page.sources[n] >= 0}
    kept = read_places(recognize, image, [found[page.sources[n]] for n in places.values()])
    words: list[tuple[int, Placed]] = []
    for each in kept:
        middles = page.quads[list(places.values())].mean(1) - each.place.quad.mean(0)
        place = list(places.values())[int(np.hypot(*middles.T).argmin())]
        words += [(place, word) for word in parted_words(each.word, recognize.reader.decoder)]
    lines: dict[int, Read] = {}
    for row in arrange([word.quad for _, word in words]):
        line = lines.setdefault(words[row[0]][0], Read([], []))
        line.places.extend(words[n][0] for n in row)
        line.words.extend(words[n][1] for n in row)
    return list(lines.values())


def _as_page(page: Survey, drafts: list[Draft], read: list[Read], width: int, height: int) -> Page:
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
            points = np.r_[points, page.levelling.back(corners(np.array([draft.frame]))[0])]
        rigid = replace(page.levelling, curl=None, lean=None)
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

"""Reading a page: analyse its layout, recognize its lines, and put them into blocks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dafnet.detection.multiscale import Detection
from dafnet.layout.analysis import Analysis, TextLine, analyse
from dafnet.layout.blocks import lay_out, measure_lines
from dafnet.layout.learnt.links import OrderModel
from dafnet.layout.learnt.planes import LayoutPlanes
from dafnet.layout.phrases import BlockDraft, Row
from dafnet.layout.text_layer.shown import ShownText
from dafnet.pipeline.bold import mark_bold
from dafnet.pipeline.drop_caps import merge_drop_caps
from dafnet.pipeline.footnotes import add_footnote_references
from dafnet.pipeline.inline import erase, outside, read_inline
from dafnet.pipeline.rotated import recognize_rotated
from dafnet.pipeline.text_lines import recognize_lines
from dafnet.recognition.assembly import as_line
from dafnet.recognition.words import Recognizer
from dafnet.region import Region
from dafnet.results import Block, Cell, Line, Page, as_polygon


def read_page(
    recognize: Recognizer,
    order: OrderModel,
    image: np.ndarray,
    detections: Sequence[Detection],
    planes: LayoutPlanes,
    text: ShownText | None = None,
) -> Page:
    """`detections` are the words of the RGB `image`, and `text` is its text layer."""
    height, width = image.shape[:2]
    page = analyse(image, _regions(detections), planes)
    if inline := read_inline(recognize.reader, image, page):
        image, detections = erase(image, inline), outside(detections, inline)
        page = analyse(image, [*(each.region for each in inline), *_regions(detections)], planes)
    lines = recognize_lines(recognize, image, page, detections, text)
    lines = add_footnote_references(recognize.reader, image, page, lines)
    lines = measure_lines(lines)
    lines, rotated = merge_drop_caps(recognize, image, page, lines)
    lines = mark_bold(page, lines)
    lines += recognize_rotated(recognize, image, page, rotated, detections)
    return as_page(page, lay_out(order, page, lines), lines, width, height)


def _regions(detections: Sequence[Detection]) -> list[Region]:
    return [Region(each.quad, each.score, index) for index, each in enumerate(detections)]


def as_page(
    page: Analysis,
    drafts: Sequence[BlockDraft],
    source: Sequence[TextLine],
    width: int,
    height: int,
) -> Page:
    """The result for `drafts`, which `lay_out` made of the lines in `source`."""
    lines: list[Line] = []

    def added(rows: Sequence[Row]) -> tuple[int, ...]:
        for row in rows:
            words = [word for phrase in row for word in source[phrase.number].words]
            lines.append(as_line(words, width, height))
        return tuple(range(len(lines) - len(rows), len(lines)))

    blocks = []
    for draft in drafts:
        start = len(lines)
        added(draft.lines)
        cells = tuple(Cell(*span, added(rows)) for span, rows in draft.cells)
        points = np.array([line.polygon for line in lines[start:]], float).reshape(-1, 2)
        if draft.frame:
            points = np.r_[points, page.dewarping.quad(np.array(draft.frame))]
        rigid = replace(page.dewarping, curl=None, shear=None)
        level = rigid.to_page(points)
        outline = rigid.quad(np.r_[level.min(0), level.max(0)])
        blocks.append(
            Block(
                draft.kind,
                as_polygon(outline.clip(0, (width, height)).tolist()),
                tuple(range(start, len(lines))),
                rows=max((cell.row + cell.row_span for cell in cells), default=0),
                columns=max((cell.column + cell.column_span for cell in cells), default=0),
                cells=cells,
                story=draft.story,
                continues=draft.continues,
            )
        )
    return Page(width, height, tuple(lines), blocks=tuple(blocks))

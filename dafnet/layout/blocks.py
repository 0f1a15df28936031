"""From recognized text lines to blocks in reading order."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from dafnet.layout.analysis import Analysis, TextLine, boxes_of
from dafnet.layout.boxes import Box
from dafnet.layout.columns import columns_of
from dafnet.layout.headers_footers import group_double_dates, split_margins
from dafnet.layout.paragraphs import blocks_of
from dafnet.layout.phrases import BlockDraft, Phrase, rows_of
from dafnet.layout.tables.rows import ruled_table
from dafnet.layout.tables.unruled import group_tables
from dafnet.region import Region


def measure_lines(page: Analysis, lines: Sequence[TextLine]) -> list[TextLine]:
    """The lines with their `phrase`: their extent, the size of their type and its weight."""
    phrases = [_phrase(page, line) for line in lines]
    weights = [phrase.weight for phrase in phrases for _ in range(int(phrase.width) + 1)]
    usual = median(weights or [0])
    return [
        replace(line, phrase=replace(phrase, weight=phrase.weight / usual if usual else 1))
        for line, phrase in zip(lines, phrases, strict=True)
    ]


def _phrase(page: Analysis, line: TextLine) -> Phrase:
    boxes: list[Box] = [tuple(box) for box in boxes_of(line.regions).tolist()]
    left, right = boxes[0][0], max(box[2] for box in boxes)
    # Short words and marks say little about the size and the level of a line.
    long = [box for box in boxes if box[2] - box[0] > box[3] - box[1]] or boxes
    heights = sorted(box[3] - box[1] for box in long)
    middles = [(box[1] + box[3]) / 2 for box in long]
    size, level = heights[(len(heights) * 3) // 5], sum(middles) / len(middles)
    ends = middles[:3], middles[-3:]
    body = left, level - size / 2, right, level + 0.3 * size
    return Phrase(
        -1,
        left,
        level - size / 2,
        right,
        level + size / 2,
        line.text,
        levels=(sum(ends[0]) / len(ends[0]), sum(ends[1]) / len(ends[1])),
        size=size,
        lead=boxes[0][2] - left,
        hang=boxes[1][0] if len(boxes) > 1 else right,
        weight=page.ink.stroke_width(body),
        tone=page.ink.tone(body),
    )


def lay_out(page: Analysis, lines: Sequence[TextLine]) -> list[BlockDraft]:
    """Blocks that hold each measured line once, as a phrase whose `number` is the line's index."""
    free: dict[Region, Phrase] = {}
    rotated: dict[Region, Phrase] = {}
    for index, line in enumerate(lines):
        (rotated if line.rotated else free)[line.regions[0]] = replace(line.phrase, number=index)
    items = []
    for grid in page.grids:
        contents: list[list[Phrase]] = [[] for _ in grid.spans]
        for index, cell in grid.cell_of.items():
            region = page.regions[index]
            if phrase := free.pop(region, None) or rotated.pop(region, None):
                contents[cell].append(phrase)
        if sum(map(bool, contents)) > 1:
            items.append(
                BlockDraft("table", [], ruled_table(grid.spans, contents), grid.box).as_phrase()
            )
        else:
            items += [phrase for content in contents for phrase in content]
    rules = np.r_[page.rules.horizontal, page.leaders[:, [0, 3, 2, 3]]]
    header, items, footer = split_margins(
        group_double_dates([*items, *free.values()]), page.ink.extent
    )
    drafts = [BlockDraft("header", draft.lines) for draft in blocks_of(rows_of(header), rules)]
    for column in columns_of(items, page.gutters, page.rules.horizontal):
        drafts += blocks_of(
            list(group_tables(rows_of(column), page.rules.horizontal, page.leaders)), rules
        )
    drafts += [BlockDraft("footer", draft.lines) for draft in blocks_of(rows_of(footer), rules)]
    return drafts + [BlockDraft("paragraph", [[phrase]]) for phrase in rotated.values()]

"""From phrases that have been read to blocks in reading order."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from dafnet.layout.analysis import Analysis
from dafnet.layout.boxes import Box
from dafnet.layout.columns import columns_of
from dafnet.layout.headers_footers import running, with_double_dates
from dafnet.layout.paragraphs import blocks_of
from dafnet.layout.phrases import BlockDraft, Phrase, rows_of
from dafnet.layout.tables.rows import ruled_table
from dafnet.layout.tables.unruled import with_tables


def phrases_of(page: Analysis, read: Iterable[tuple[Sequence[int], str]]) -> list[Phrase]:
    """A phrase for each group of the analysis's places, with the text that was read there."""
    phrases = [_phrase(page, number, *each) for number, each in enumerate(read)]
    weights = [phrase.weight for phrase in phrases for _ in range(int(phrase.width) + 1)]
    usual = median(weights or [0])
    return [replace(phrase, weight=phrase.weight / usual if usual else 1) for phrase in phrases]


def _phrase(page: Analysis, number: int, places: Sequence[int], text: str) -> Phrase:
    boxes: list[Box] = [tuple(box) for box in page.boxes[list(places)].tolist()]
    left, right = boxes[0][0], max(box[2] for box in boxes)
    # Short words and marks say little about the size and the level of a line.
    long = [box for box in boxes if box[2] - box[0] > box[3] - box[1]] or boxes
    heights = sorted(box[3] - box[1] for box in long)
    middles = [(box[1] + box[3]) / 2 for box in long]
    size, level = heights[(len(heights) * 3) // 5], sum(middles) / len(middles)
    ends = middles[:3], middles[-3:]
    body = left, level - size / 2, right, level + 0.3 * size
    return Phrase(
        number,
        left,
        level - size / 2,
        right,
        level + size / 2,
        text,
        levels=(sum(ends[0]) / len(ends[0]), sum(ends[1]) / len(ends[1])),
        size=size,
        lead=boxes[0][2] - left,
        hang=boxes[1][0] if len(boxes) > 1 else right,
        weight=page.ink.stroke_width(body),
        tone=page.ink.tone(body),
    )


def lay_out(
    page: Analysis, phrases: Mapping[int, Phrase], sideways: Mapping[int, Phrase]
) -> list[BlockDraft]:
    """Blocks that hold every phrase once. Each is given under the number of its first place."""
    free, turned = dict(phrases), dict(sideways)
    items = []
    for grid in page.grids:
        contents: list[list[Phrase]] = [[] for _ in grid.spans]
        for place, cell in grid.cell_of.items():
            if phrase := free.pop(place, None) or turned.pop(place, None):
                contents[cell].append(phrase)
        if sum(map(bool, contents)) > 1:
            items.append(
                BlockDraft("table", [], ruled_table(grid.spans, contents), grid.box).as_phrase()
            )
        else:
            items += [phrase for content in contents for phrase in content]
    rules = np.r_[page.rules.level, page.leaders[:, [0, 3, 2, 3]]]
    header, items, footer = running(with_double_dates([*items, *free.values()]), page.ink.extent)
    drafts = [BlockDraft("header", draft.lines) for draft in blocks_of(rows_of(header), rules)]
    for column in columns_of(items, page.gutters, page.rules.level):
        drafts += blocks_of(
            list(with_tables(rows_of(column), page.rules.level, page.leaders)), rules
        )
    drafts += [BlockDraft("footer", draft.lines) for draft in blocks_of(rows_of(footer), rules)]
    return drafts + [BlockDraft("paragraph", [[phrase]]) for phrase in turned.values()]

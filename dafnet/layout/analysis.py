"""Layout analysis before recognition: a page's rules, ruled tables and text lines."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress, pairwise

import numpy as np

from dafnet.layout.boxes import Box, Raster, bounding_box, centres, chain_boxes, corners, padded
from dafnet.layout.dewarping import LONG_WORD, Dewarping
from dafnet.layout.ink.initials import add_drop_cap_boxes, are_drop_caps
from dafnet.layout.ink.marks import Marks, find_marks
from dafnet.layout.ink.planes import Ink
from dafnet.layout.ink.rules import Rules, find_rules
from dafnet.layout.learnt.planes import LayoutPlanes
from dafnet.layout.learnt.view import KINDS, gap_centres
from dafnet.layout.phrases import MAX_WORD_GAP, TALL_RATIO, Phrase
from dafnet.layout.tables.ruled import Grid, find_grids
from dafnet.region import Region

# A digit or a dash is recognized in a box at least this wide and high.
MIN_BOX = np.array([0.4, 0.8])
# A box with this share of its area inside another is a duplicate of it.
DUPLICATE_SHARE = 0.7
# Where a rule splits a word, the smaller piece is kept if it is this wide.
MIN_PIECE = 0.7
_CLEARANCE, _MAX_MARGIN_STEPS = 0.08, 8
# A line's margin is measured no further than this.
MAX_MARGIN = (_MAX_MARGIN_STEPS - 1) / Raster.CELLS
# Stands for a word in a script that is not read, so that its line still counts as text.
_UNREAD = "xxxx"


@dataclass(frozen=True, eq=False)
class TextLine:
    """Regions that follow each other closely on one line, and are recognized together.

    Attributes:
        regions: From the left.
        margins: The free space before and after it, in word heights.
        words: What was recognized there. They need not match `regions` one to one.
        phrase: Its extent and size, once `measure_lines` has been given the text.
        rotated: Whether it runs up or down the page.
    """

    regions: tuple[Region, ...]
    margins: tuple[float, float] = (1, 1)
    words: tuple[Region, ...] = ()
    phrase: Phrase = Phrase(-1, 0, 0, 0, 0)  # noqa: RUF009
    rotated: bool = False

    @property
    def text(self) -> str:
        return " ".join(word.text or _UNREAD for word in self.words)

    @property
    def confidence(self) -> float:
        return min((word.confidence or 0 for word in self.words), default=0)


@dataclass(frozen=True)
class Analysis:
    """A page's structure. Boxes are on the dewarped page, in word heights.

    Attributes:
        regions: The detected words, split at rules, and the marks that the detector missed.
        tall: The regions that are on no line: rotated words and drop caps.
        raised: (n, 4) boxes of raised marks, which may refer to footnotes.
        leaders: (n, 4) boxes of rows of dots or dashes.
    """

    planes: LayoutPlanes
    ink: Ink
    regions: tuple[Region, ...]
    lines: tuple[TextLine, ...]
    tall: tuple[Region, ...]
    rules: Rules
    raised: np.ndarray
    leaders: np.ndarray
    grids: list[Grid]

    @property
    def dewarping(self) -> Dewarping:
        return self.planes.dewarping


def boxes_of(regions: Iterable[Region]) -> np.ndarray:
    """(regions, 4) boxes on the dewarped page."""
    return np.array([region.box for region in regions]).reshape(-1, 4)


def analyse(image: np.ndarray, detected: Sequence[Region], planes: LayoutPlanes) -> Analysis:
    """`detected` are the words of the RGB `image`; there must be one at least."""
    quads = np.array([region.quad for region in detected])
    dewarping = planes.dewarping
    detected_boxes, levels = dewarping.boxes(quads)
    ink = Ink(image, dewarping, detected_boxes)
    boxes, sources = add_drop_cap_boxes(ink, detected_boxes)
    rules = find_rules(ink, boxes)
    marks = find_marks(ink, boxes, rules)
    rules = Rules(
        np.r_[rules.horizontal, marks.borders.horizontal],
        np.r_[rules.vertical, marks.borders.vertical],
    )
    boxes, sources, short = _word_boxes(marks, sources, rules, ink.extent)
    # A long word that is unchanged keeps its detected corners, which follow its slant.
    unchanged = ~short & (boxes == detected_boxes[sources]).all(1)
    quads = np.where(unchanged[:, None, None], quads[sources], dewarping.to_image(corners(boxes)))
    levels = np.where(unchanged[:, None], levels[sources], centres(boxes)[:, 1:])
    tall = _are_rotated(boxes) | are_drop_caps(boxes, boxes)
    in_table = np.exp(planes.kinds_at(centres(boxes))[:, KINDS.index("table")])
    grids = find_grids(rules, boxes, in_table, ink.extent)
    cell_of = {n: (table, cell) for table, g in enumerate(grids) for n, cell in g.cell_of.items()}
    regions = tuple(
        replace(
            detected[source] if source >= 0 else Region(quad),
            quad=quad,
            box=box,
            cell=cell_of.get(n),
        )
        for n, (source, quad, box) in enumerate(
            zip(sources, quads.astype(np.float32), boxes, strict=True)
        )
    )
    # One number for each cell of the page; 0 is outside all tables.
    cells = np.zeros(len(boxes), int)
    cells[list(cell_of)] = [cell * len(grids) + table + 1 for table, cell in cell_of.values()]
    ruled = np.c_[rules.vertical[:, ::2].mean(1), rules.vertical[:, 1::2]]
    walls = Raster(ink.extent).paint(np.r_[ruled[:, [0, 1, 0, 2]], _with_line(marks.leaders)])
    blanks = Raster(ink.extent).paint(_with_line(rules.horizontal))
    level = np.setdiff1d(np.flatnonzero(~tall), [n for grid in grids for n in grid.debris])
    rows = _rows(boxes[level], levels[level], cells[level], walls, planes)
    rows = [level[row].tolist() for row in rows]
    lines = tuple(
        TextLine(tuple(regions[n] for n in row), margins)
        for row, margins in zip(rows, _margins(boxes, rows, walls, blanks), strict=True)
    )
    return Analysis(
        planes,
        ink,
        regions,
        lines,
        tuple(compress(regions, tall)),
        rules,
        marks.raised,
        marks.leaders,
        grids,
    )


def _with_line(strokes: np.ndarray) -> np.ndarray:
    """Rules or leaders, grown to hold the middle of the line that is written on them."""
    return padded(strokes, 0, 0.6, 0.1)


def _word_boxes(
    marks: Marks, sources: np.ndarray, rules: Rules, extent: Box
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The (n, 4) boxes to recognize, the detection of each or -1, and which of them are short."""
    boxes = np.r_[marks.words, padded(marks.small, 0.06, 0.06)]
    sources = np.r_[sources, np.full(len(marks.small), -1)]
    kept = np.r_[~marks.dotted, np.ones(len(marks.small), bool)]
    kept &= ~_are_duplicates(boxes, extent)
    half = np.maximum(boxes[:, 2:] - boxes[:, :2], MIN_BOX) / 2
    short = (boxes[:, 2] - boxes[:, 0] < LONG_WORD * (boxes[:, 3] - boxes[:, 1])) | (sources < 0)
    boxes[short] = np.c_[centres(boxes) - half, centres(boxes) + half][short]
    boxes, origins = _split_at_rules(boxes[kept], rules)
    return boxes, sources[kept][origins], short[kept][origins]


def _are_duplicates(boxes: np.ndarray, extent: Box) -> np.ndarray:
    """Boxes that lie mostly within a larger one of like height, and would be read twice."""
    sizes = boxes[:, 2:] - boxes[:, :2]
    order = sizes.prod(1).argsort(kind="stable")
    others = order[Raster(extent).paint(boxes[order]).at(centres(boxes))]
    shared = np.minimum(boxes, boxes[others])[:, 2:] - np.maximum(boxes, boxes[others])[:, :2]
    within = shared.clip(0).prod(1) > DUPLICATE_SHARE * sizes.prod(1)
    return within & (others != np.arange(len(boxes))) & (sizes[others, 1] < 2 * sizes[:, 1])


def _are_rotated(boxes: np.ndarray) -> np.ndarray:
    """Tall words, and the shorter ones that continue their lines up or down the page."""
    widths, heights = (boxes[:, 2:] - boxes[:, :2]).T
    tall = heights > TALL_RATIO * np.maximum(widths, 0.9)
    upright = np.flatnonzero(tall | (heights > widths))
    for line in chain_boxes(boxes[upright][:, [1, 0, 3, 2]], 0.6) if tall.any() else ():
        tall[upright[line]] = tall[upright[line]].any()
    return tall


def _split_at_rules(boxes: np.ndarray, rules: Rules) -> tuple[np.ndarray, np.ndarray]:
    """Boxes that no rule runs through, and the index of the box that each was cut from."""
    order = boxes[:, 1].argsort()
    tops = boxes[order, 1]
    cuts: dict[int, list[float]] = {}
    for x0, top, x1, bottom in rules.vertical.tolist():
        near = order[tops.searchsorted(top - 0.3) : tops.searchsorted(bottom)]
        left, upper, right, lower = boxes[near].T
        xs = x0 + (x1 - x0) * ((upper + lower) / 2 - top) / (bottom - top)
        hit = (left < xs + _CLEARANCE) & (right > xs - _CLEARANCE) & (lower < bottom + 0.3)
        for index, x in zip(near[hit].tolist(), xs[hit].tolist(), strict=True):
            cuts.setdefault(index, []).append(x)
    pieces, origins = boxes.tolist(), list(range(len(boxes)))
    for index, positions in cuts.items():
        left, top, right, bottom = pieces[index]
        edges = pairwise([left - _CLEARANCE, *sorted(positions), right + _CLEARANCE])
        first, *others = sorted(edges, key=lambda span: span[0] - span[1])
        parts = [
            [start + _CLEARANCE, top, max(stop - _CLEARANCE, start + 2 * _CLEARANCE), bottom]
            for start, stop in (first, *(span for span in others if span[1] - span[0] > MIN_PIECE))
        ]
        pieces[index] = parts[0]
        pieces += parts[1:]
        origins += [index] * len(parts[1:])
    return np.array(pieces).reshape(-1, 4), np.array(origins, int)


def _rows(
    boxes: np.ndarray,
    levels: np.ndarray,
    cells: np.ndarray,
    walls: Raster,
    planes: LayoutPlanes,
) -> list[list[int]]:
    """The indices of the boxes of each text line. No line crosses a cell's side or a gutter."""
    columns, rows = walls.cell_indices(centres(boxes)).T
    crossed = (walls.cells > 0).cumsum(1, dtype=np.int32)

    def allowed(firsts: np.ndarray, seconds: np.ndarray) -> np.ndarray:
        row = rows[firsts]
        clear = crossed[row, columns[firsts]] == crossed[row, columns[seconds]]
        clear &= ~planes.is_gutter(gap_centres(boxes[firsts], boxes[seconds]))
        return (cells[firsts] == cells[seconds]) & (clear | (cells[firsts] > 0))

    return chain_boxes(boxes, MAX_WORD_GAP, levels, allowed)


def _margins(
    boxes: np.ndarray, rows: list[list[int]], walls: Raster, blanks: Raster
) -> list[tuple[float, float]]:
    """The free space at each end of a row, up to one word height or a rule, leader or word.

    A horizontal rule counts unless it runs on under the row: its end would be read as a dash.
    """
    ends = np.array([(row[0], row[-1]) for row in rows], int).reshape(-1, 2)
    steps = np.arange(_MAX_MARGIN_STEPS + 1) / Raster.CELLS
    xs = np.stack([boxes[ends[:, 0], :1] - steps, boxes[ends[:, 1], 2:3] + steps], 1)
    ys = np.broadcast_to(centres(boxes)[ends, 1][..., None], xs.shape)
    points = np.stack([xs, ys], -1)
    words = Raster(bounding_box(map(tuple, boxes.tolist())) if len(boxes) else (0, 0, 0, 0))
    owners = words.paint(boxes).at(points)
    barred = (walls.at(points) >= 0) | ((owners >= 0) & (owners != ends[..., None]))
    barred |= blanks.at(points) > blanks.at(centres(boxes)[ends])[..., None]
    barred[..., -1] = True
    return [(a, b) for a, b in ((barred.argmax(2) - 1).clip(0) / Raster.CELLS).tolist()]

"""What can be known of a page before it is read: its rules, cells, gutters and phrases."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dafnet.layout.boxes import Box, Raster, around, centres, chains, corners, padded
from dafnet.layout.dewarping import LONG_WORD, Dewarping, fit_dewarping
from dafnet.layout.gutters import find_gutters
from dafnet.layout.ink.initials import are_initials, with_initials
from dafnet.layout.ink.marks import find_marks
from dafnet.layout.ink.planes import Ink
from dafnet.layout.ink.rules import Rules, find_rules
from dafnet.layout.tables.ruled import Grid, find_grids

# Words nearer than this are one phrase, unless a rule, a leader or a gutter parts them.
PHRASE_GAP = 1.2
# A word this much higher than wide, and than the usual word, lies on its side or is a drop cap.
TALL = 1.7
# A digit or a dash is read in a box at least this wide and high.
MIN_BOX = np.array([0.4, 0.8])
# A box that has this share of its area in another is the same word.
DOUBLE = 0.7
# What a rule cuts off a word is a word too if it is this wide.
MIN_PIECE = 0.7
_CLEARANCE, _MAX_ROOM = 0.08, 8


@dataclass(frozen=True)
class Analysis:
    """Places that may hold words, and how they stand. `boxes` and `quads` have a row for each.

    Attributes:
        quads: Their corners in the picture.
        sources: The number of the found word that each came from; -1 for a stray mark.
        phrases: Places that are read together, from the left.
        rooms: For each phrase, the clear room before and after it.
        tall: Places that are in no phrase: sideways words and drop caps.
        raised: Boxes of what may be references to footnotes.
        gutters: Rows of x, top and bottom; upright rules outside tables are among them.
    """

    dewarping: Dewarping
    ink: Ink
    boxes: np.ndarray
    quads: np.ndarray
    sources: np.ndarray
    phrases: list[list[int]]
    rooms: list[tuple[float, float]]
    tall: list[int]
    rules: Rules
    leaders: np.ndarray
    raised: np.ndarray
    grids: list[Grid]
    gutters: np.ndarray


def analyse(image: np.ndarray, quads: np.ndarray) -> Analysis:
    """`quads` are the words found in the RGB `image`, (words, 4, 2); there must be one at least."""
    dewarping = fit_dewarping(quads)
    found, levels = dewarping.boxes(quads)
    ink = Ink(image, dewarping, found)
    large, sources = with_initials(ink, found)
    rules = find_rules(ink, large)
    marks = find_marks(ink, large, rules)
    boxes = np.r_[marks.words, padded(marks.small, 0.06, 0.06)]
    sources = np.r_[sources, np.full(len(marks.small), -1)]
    kept = np.r_[~marks.dotted, np.ones(len(marks.small), bool)]
    kept &= ~_are_doubles(boxes, ink.extent)
    half = np.maximum(boxes[:, 2:] - boxes[:, :2], MIN_BOX) / 2
    short = (boxes[:, 2] - boxes[:, 0] < LONG_WORD * (boxes[:, 3] - boxes[:, 1])) | (sources < 0)
    boxes[short] = np.c_[centres(boxes) - half, centres(boxes) + half][short]
    boxes, origins = _cut_at_rules(boxes[kept], rules)
    sources, short = sources[kept][origins], short[kept][origins]
    as_found = ~short & (boxes == found[sources]).all(1)
    placed = np.where(as_found[:, None, None], quads[sources], dewarping.back(corners(boxes)))
    levels = np.where(as_found[:, None], levels[sources], centres(boxes)[:, 1:])
    tall = _are_sideways(boxes) | are_initials(boxes, boxes)
    grids = find_grids(rules, boxes, ink.extent)
    cells = np.zeros(len(boxes), int)
    for number, grid in enumerate(grids):
        cells[list(grid.cell_of)] = np.array(list(grid.cell_of.values())) * len(grids) + number + 1
    tables = np.array([grid.box for grid in grids]).reshape(-1, 4)
    gutters = find_gutters(boxes[(cells == 0) & ~tall & (sources >= 0)], tables, ink.extent)
    ruled = np.c_[rules.upright[:, ::2].mean(1), rules.upright[:, 1::2]]
    walls = Raster(ink.extent).paint(
        np.r_[ruled[:, [0, 1, 0, 2]], padded(marks.leaders, 0, 0.6, 0.1)]
    )
    level = np.setdiff1d(np.flatnonzero(~tall), [n for grid in grids for n in grid.debris])
    parts = _phrases(boxes[level], levels[level], cells[level], walls, gutters, ink.extent)
    phrases = [level[part].tolist() for part in parts]
    outside = Raster(ink.extent).paint(padded(tables, 0.3, 0.3)).at(centres(rules.upright)) < 0
    return Analysis(
        dewarping,
        ink,
        boxes,
        placed.astype(np.float32),
        sources,
        phrases,
        _rooms(boxes, phrases, walls),
        np.flatnonzero(tall).tolist(),
        rules,
        marks.leaders,
        marks.raised,
        grids,
        np.r_[gutters, ruled[outside]],
    )


def _are_doubles(boxes: np.ndarray, extent: Box) -> np.ndarray:
    """Boxes that lie mostly within a larger one of like height, and would be read twice."""
    sizes = boxes[:, 2:] - boxes[:, :2]
    order = sizes.prod(1).argsort(kind="stable")
    others = order[Raster(extent).paint(boxes[order]).at(centres(boxes))]
    shared = np.minimum(boxes, boxes[others])[:, 2:] - np.maximum(boxes, boxes[others])[:, :2]
    within = shared.clip(0).prod(1) > DOUBLE * sizes.prod(1)
    return within & (others != np.arange(len(boxes))) & (sizes[others, 1] < 2 * sizes[:, 1])


def _are_sideways(boxes: np.ndarray) -> np.ndarray:
    """Tall words, and the shorter ones that continue their lines up or down the page."""
    widths, heights = (boxes[:, 2:] - boxes[:, :2]).T
    tall = heights > TALL * np.maximum(widths, 0.9)
    upright = np.flatnonzero(tall | (heights > widths))
    for line in chains(boxes[upright][:, [1, 0, 3, 2]], 0.6) if tall.any() else ():
        tall[upright[line]] = tall[upright[line]].any()
    return tall


def _cut_at_rules(boxes: np.ndarray, rules: Rules) -> tuple[np.ndarray, np.ndarray]:
    """Boxes that no rule runs through, and the number of the box that each was cut from."""
    order = boxes[:, 1].argsort()
    tops = boxes[order, 1]
    cuts: dict[int, list[float]] = {}
    for x0, top, x1, bottom in rules.upright.tolist():
        near = order[tops.searchsorted(top - 0.3) : tops.searchsorted(bottom)]
        left, upper, right, lower = boxes[near].T
        xs = x0 + (x1 - x0) * ((upper + lower) / 2 - top) / (bottom - top)
        hit = (left < xs + _CLEARANCE) & (right > xs - _CLEARANCE) & (lower < bottom + 0.3)
        for number, x in zip(near[hit].tolist(), xs[hit].tolist(), strict=True):
            cuts.setdefault(number, []).append(x)
    pieces, origins = boxes.tolist(), list(range(len(boxes)))
    for number, places in cuts.items():
        left, top, right, bottom = pieces[number]
        edges = pairwise([left - _CLEARANCE, *sorted(places), right + _CLEARANCE])
        first, *others = sorted(edges, key=lambda span: span[0] - span[1])
        parts = [
            [start + _CLEARANCE, top, max(stop - _CLEARANCE, start + 2 * _CLEARANCE), bottom]
            for start, stop in (
                first,
                *(span for span in others if span[1] - span[0] > MIN_PIECE),
            )
        ]
        pieces[number] = parts[0]
        pieces += parts[1:]
        origins += [number] * len(parts[1:])
    return np.array(pieces).reshape(-1, 4), np.array(origins, int)


def _phrases(
    boxes: np.ndarray,
    levels: np.ndarray,
    cells: np.ndarray,
    walls: Raster,
    gutters: np.ndarray,
    extent: Box,
) -> list[list[int]]:
    parting = Raster(extent).paint(gutters[:, [0, 1, 0, 2]]).cells | walls.cells
    columns, rows = walls.places(centres(boxes)).T
    crossed = (parting > 0).cumsum(1, dtype=np.int32)

    def allowed(firsts: np.ndarray, seconds: np.ndarray) -> np.ndarray:
        row = rows[firsts]
        clear = crossed[row, columns[firsts]] == crossed[row, columns[seconds]]
        return (cells[firsts] == cells[seconds]) & (clear | (cells[firsts] > 0))

    return chains(boxes, PHRASE_GAP, levels, allowed)


def _rooms(boxes: np.ndarray, phrases: list[list[int]], walls: Raster) -> list[tuple[float, float]]:
    """Up to a unit on each side of a phrase, as far as the next rule, leader or word."""
    ends = np.array([(phrase[0], phrase[-1]) for phrase in phrases], int).reshape(-1, 2)
    steps = np.arange(_MAX_ROOM + 1) / Raster.CELLS
    xs = np.stack([boxes[ends[:, 0], :1] - steps, boxes[ends[:, 1], 2:3] + steps], 1)
    ys = np.broadcast_to(centres(boxes)[ends, 1][..., None], xs.shape)
    points = np.stack([xs, ys], -1)
    words = Raster(around(map(tuple, boxes.tolist())) if len(boxes) else (0, 0, 0, 0))
    owners = words.paint(boxes).at(points)
    barred = (walls.at(points) >= 0) | ((owners >= 0) & (owners != ends[..., None]))
    barred[..., -1] = True
    return [(a, b) for a, b in ((barred.argmax(2) - 1).clip(0) / Raster.CELLS).tolist()]

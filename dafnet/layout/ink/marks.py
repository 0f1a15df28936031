"""Ink that the text detector missed: dot leaders, and lone digits, colons, dashes and dittos."""

from dataclasses import dataclass

import cv2
import numpy as np

from dafnet.layout.boxes import Raster, bounding_box, centres, chain_boxes, padded
from dafnet.layout.ink.planes import Ink
from dafnet.layout.ink.rules import Rules, rule_boxes

# Ink has this share of the text's contrast.
INK_SHARE = 0.42
# A leader is so many dots or dashes, no higher and no further apart than this.
LEADER_DOTS, DOT_HEIGHT, DOT_GAP = 6, 0.27, 0.6
# The detector's box of a word this short is often inexact, so it is grown to hold its ink.
SMALL_WORD = 1.15
# A box that holds a sign this narrow, such as a colon, and the end of a leader is cut to the sign.
MAX_SIGN_WIDTH = 0.25
# Pieces of one mark lie within this of each other, across and down.
MARK_GAPS = (0.22, 0.4)
MIN_HEIGHT, MAX_HEIGHT, MAX_WIDTH, MIN_DASH = 0.3, 1.35, 3.0, 0.17
# With more specks than this per square word height, dots and dashes cannot be told from noise.
MAX_SPECKS = 0.06
# The range of heights of a footnote's mark.
RAISED_HEIGHTS = (0.27, 0.62)
# A mark stands on clean paper: its background varies by less than this share of the contrast.
MAX_CLUTTER = 0.25
_TRANSPOSED = [1, 0, 3, 2]


@dataclass(frozen=True)
class Marks:
    """Boxes of what was found, each (n, 4).

    Attributes:
        words: The words that were given, small ones fitted to their ink.
        dotted: (words,) bool, whether each is only a piece of a leader.
        small: Marks that may be words.
        raised: Small shapes high at the ends of words, which may refer to footnotes.
        borders: Dotted and dashed rules, of which the horizontal ones are leaders too.
    """

    words: np.ndarray
    dotted: np.ndarray
    small: np.ndarray
    raised: np.ndarray
    leaders: np.ndarray
    borders: Rules


def find_marks(ink: Ink, words: np.ndarray, rules: Rules) -> Marks:
    components = _components(ink, rules)
    sizes = components[:, 2:] - components[:, :2]
    word_index = Raster(ink.extent).paint(padded(words, 0.03, 0.15))
    owners = word_index.at(centres(components))
    in_words = _are_in_letters(ink, components, words)
    leaders, in_leader = _leaders(components, in_words)
    upright, in_upright = _leaders(components[:, _TRANSPOSED], in_words)
    in_leader |= in_upright
    dots, others = (
        np.bincount(owners[each] + 1, minlength=len(words) + 1)[1:]
        for each in (in_leader, ~in_leader)
    )
    across = _with_solid_parts(leaders, rules.horizontal)
    down = _with_solid_parts(upright, rules.vertical[:, _TRANSPOSED])[:, _TRANSPOSED]
    borders = _borders(across, down, rules, words)
    free = (owners < 0) & ~in_leader
    low = sizes[:, 1] < MAX_HEIGHT
    grown = words.copy()
    small = np.r_[(words[:, 2:] - words[:, :2]).max(1) < SMALL_WORD, False]
    own = small[owners] & low & (sizes[:, 0] < 1.5 * SMALL_WORD) & ~in_leader
    np.minimum.at(grown[:, :2], owners[own], components[own, :2] - 0.06)
    np.maximum.at(grown[:, 2:], owners[own], components[own, 2:] + 0.06)
    for index in np.flatnonzero((dots > 0) & (others > 0) & (others <= 2)).tolist():
        left, top, right, bottom = bounding_box(components[(owners == index) & ~in_leader].tolist())
        if right - left < MAX_SIGN_WIDTH:
            grown[index] = left - 0.06, top - 0.06, right + 0.06, bottom + 0.06
    if len(borders.horizontal):
        corners = padded(borders.horizontal, DOT_GAP, DOT_HEIGHT)
        free &= Raster(ink.extent).paint(corners).at(centres(components)) < 0
    marks = _marks(ink, components[free & low])
    raised = _raised(ink, components, words, word_index)
    return Marks(grown, (dots > 0) & (others == 0), marks, raised, leaders, borders)


def _are_in_letters(ink: Ink, components: np.ndarray, words: np.ndarray) -> np.ndarray:
    """Whether the largest word around each has letters: higher shapes, or a printer's dot matrix.

    Such dots spread both across and down, as those of a leader or of a rule do not.
    """
    middles, count = centres(components), len(words)
    by_area = words[(words[:, 2:] - words[:, :2]).prod(1).argsort()]
    owners = Raster(ink.extent).paint(padded(by_area, 0.03, 0.15)).at(middles)
    lows, highs = np.full((count + 1, 2), np.inf), np.full((count + 1, 2), -np.inf)
    np.minimum.at(lows, owners, middles)
    np.maximum.at(highs, owners, middles)
    has_letters = (highs - lows > DOT_HEIGHT).all(1)
    has_letters[owners[components[:, 3] - components[:, 1] > DOT_HEIGHT]] = True
    return has_letters[owners] & (owners >= 0)


def _raised(ink: Ink, boxes: np.ndarray, words: np.ndarray, word_index: Raster) -> np.ndarray:
    widths, heights = (boxes[:, 2:] - boxes[:, :2]).T
    boxes = boxes[(heights > RAISED_HEIGHTS[0]) & (heights < RAISED_HEIGHTS[1]) & (widths < 0.7)]
    owners = word_index.at(boxes[:, [0, 3]] - np.array([0.3, 0]))
    _, tops, rights, bottoms = words[owners].T
    high = boxes[:, 3] < tops + 0.6 * (bottoms - tops)
    last = (owners >= 0) & high & (boxes[:, 2] > rights - 0.6)
    below = np.c_[boxes[:, 0] + 0.06, boxes[:, 3] + 0.08, boxes[:, 2], bottoms - 0.1][last]
    blank = [
        ink.darkness[ink.window(box)].max(initial=0) < INK_SHARE * ink.contrast for box in below
    ]
    digits = boxes[last][np.array(blank, bool)]
    numbers = [bounding_box(map(tuple, digits[run].tolist())) for run in chain_boxes(digits, 0.2)]
    return np.array(numbers).reshape(-1, 4)


def _components(ink: Ink, rules: Rules) -> np.ndarray:
    """Boxes of the connected components, without the rules."""
    dark = cv2.threshold(ink.darkness, INK_SHARE * ink.contrast, 255, cv2.THRESH_BINARY)[1]
    ends = np.r_[rules.horizontal, rules.vertical].reshape(-1, 2, 2)
    pixels = ((ends - ink.extent[:2]) * ink.scale).astype(np.int32)
    cv2.polylines(dark, list(pixels), False, (0,), max(3, round(0.2 * ink.scale)))
    outlines = cv2.findContours(dark, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    return ink.boxes(np.array([cv2.boundingRect(outline) for outline in outlines], float))


def _leaders(components: np.ndarray, in_words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(n, 4) boxes of rows of dots, and a boolean mask of the components in them.

    Dots that are `in_words`, among letters, are more likely broken serifs.
    """
    sizes = components[:, 2:] - components[:, :2]
    dots = np.flatnonzero((sizes[:, 1] < DOT_HEIGHT) & (sizes[:, 0] < 1.5))
    rows = chain_boxes(padded(components[dots], 0, 0.05), DOT_GAP)
    members, leaders = np.zeros(len(components), bool), []
    for row in (dots[row] for row in rows if len(row) >= LEADER_DOTS):
        # The lower dot of a colon stands in line with the blank that follows it.
        across, up = (components[row[0], :2] - components[dots, :2]).T
        row = row[int(((np.abs(across) < 0.08) & (up > 0.1) & (up < DOT_GAP)).any()) :]
        steps = np.diff(components[row, 0])
        even = (np.abs(steps - np.median(steps)) < 0.3 * np.median(steps) + 0.03).mean() > 0.6
        if even and in_words[row].mean() < 0.7:
            members[row] = True
            leaders.append([*components[row, :2].min(0), *components[row, 2:].max(0)])
    return np.array(leaders).reshape(-1, 4), members


def _with_solid_parts(leaders: np.ndarray, rules: np.ndarray) -> np.ndarray:
    """Each joined with the rules and leaders that continue it, as blur closes some of its gaps."""
    boxes = np.r_[leaders, rule_boxes(rules)]
    chains = chain_boxes(padded(boxes, 0, DOT_HEIGHT / 2), 2 * DOT_GAP) if len(leaders) else []
    joined = [bounding_box(boxes[chain].tolist()) for chain in chains if min(chain) < len(leaders)]
    return np.reshape(joined, (-1, 4))


def _borders(across: np.ndarray, down: np.ndarray, rules: Rules, words: np.ndarray) -> Rules:
    """Rules from the boxes of rows and columns of dots.

    A row is one if it runs from one vertical rule to another, and is on no line of text.
    """
    xs, ys = centres(down)[:, 0], centres(across)[:, 1]
    vertical = np.c_[xs, down[:, 1] - DOT_GAP, xs, down[:, 3] + DOT_GAP]
    walls = np.r_[vertical, rules.vertical]
    passing = (walls[:, 1] < ys[:, None] + DOT_GAP) & (walls[:, 3] > ys[:, None] - DOT_GAP)
    # Dashes that meet at a corner are no dashes, so a row may end one short of the rule.
    reach = 2 * DOT_GAP
    left, right = (np.abs(walls[:, 0] - across[:, [n]]) < reach for n in (0, 2))
    spans = (passing & left).any(1) & (passing & right).any(1)
    # The detector may take some of the dots or dashes for words.
    real = words[(words[:, 2:] - words[:, :2]).min(1) > 2 * DOT_HEIGHT]
    on_line = (np.abs(centres(real)[:, 1] - ys[:, None]) < DOT_HEIGHT).any(1)
    horizontal = np.c_[across[:, 0], ys, across[:, 2], ys][spans & ~on_line]
    return Rules(padded(horizontal, DOT_GAP / 2, 0), padded(vertical, 0, -DOT_GAP / 2))


def _marks(ink: Ink, pieces: np.ndarray) -> np.ndarray:
    """Groups of pieces that have the size of a character."""
    pieces = pieces[(pieces[:, 2:] - pieces[:, :2]).max(1) > 0.07]
    if not len(pieces):
        return pieces
    margin = np.array(MARK_GAPS) / 2 - 0.5 / Raster.CELLS
    raster = Raster(ink.extent).paint(pieces + np.r_[-margin, margin])
    raster.cells = cv2.connectedComponents((raster.cells > 0).view(np.uint8))[1]
    _, groups, counts = np.unique(raster.at(centres(pieces)), False, True, True)
    boxes = np.tile([np.inf, np.inf, -np.inf, -np.inf], (len(counts), 1))
    np.minimum.at(boxes[:, :2], groups, pieces[:, :2])
    np.maximum.at(boxes[:, 2:], groups, pieces[:, 2:])
    widths, heights = (boxes[:, 2:] - boxes[:, :2]).T
    tallest = np.zeros(len(counts))
    np.maximum.at(tallest, groups, pieces[:, 3] - pieces[:, 1])
    colon = (counts == 2) & (widths < 0.3) & (heights > MIN_HEIGHT) & (heights < 0.8)
    dash = (widths > np.maximum(MIN_DASH, 1.7 * heights)) & (widths < 1.2) & (counts == 1)
    ditto = (counts == 2) & (tallest > np.maximum(MIN_DASH, 0.8 * heights)) & (widths < 0.6)
    sized = (tallest > MIN_HEIGHT) & (heights < MAX_HEIGHT) & (widths < MAX_WIDTH)
    kept = (dash | colon | ditto | sized) & (counts <= 5)
    specks = counts[~kept].sum() / np.prod(np.subtract(ink.extent[2:], ink.extent[:2]))
    boxes = boxes[kept & sized & (tallest > 1.5 * MIN_HEIGHT) if specks > MAX_SPECKS else kept]
    return boxes[np.array([_is_on_paper(ink, box) for box in boxes], bool)]


def _is_on_paper(ink: Ink, box: np.ndarray) -> bool:
    """In a photo the background is uneven, and between white letters it is dark."""
    paper = ink.paper[ink.window(padded(box, 0.25, 0.25))]
    return paper.size > 0 and float(np.ptp(paper)) < MAX_CLUTTER * ink.contrast

"""The order network's input: features of nodes, and of the edges to their nearest neighbours."""

from dataclasses import dataclass

import numpy as np

from dafnet.layout.boxes import centres
from dafnet.layout.learnt.nodes import Backdrop, Nodes
from dafnet.layout.learnt.view import KINDS

NEIGHBOURS, NODE_FEATURES, EDGE_FEATURES = 24, 63, 35
# Among phrases, a distance along the line counts this much, so that a whole row is in reach.
_ALONG_LINES = 0.15
# Among runs, a distance up the page counts this much from a column's foot to a column's head. These
# have no other run within `_OPEN_END` below and above them.
_ACROSS_COLUMNS, _OPEN_END = 0.05, 1.0
# Neighbours are sought among so many nodes above and below, which keeps the time linear.
_WINDOW = 512


@dataclass(frozen=True)
class Graph:
    """The inputs of `order.onnx`.

    Attributes:
        nodes: (n, `NODE_FEATURES`) float32.
        edges: (n, `NEIGHBOURS`, `EDGE_FEATURES`) float32; all 0 where there is no neighbour.
        neighbours: (n, `NEIGHBOURS`) int64. A node's own index stands for a missing neighbour.
    """

    nodes: np.ndarray
    edges: np.ndarray
    neighbours: np.ndarray


def graph_of(nodes: Nodes, backdrop: Backdrop, runs: bool) -> Graph:
    """`runs` says whether the nodes are runs of phrases, or single ones."""
    neighbours = _run_neighbours(nodes.boxes) if runs else _nearest(nodes.boxes, _ALONG_LINES)
    present = neighbours != np.arange(len(nodes))[:, None]
    edges = _edge_features(nodes, neighbours, present, backdrop) * present[..., None]
    return Graph(_node_features(nodes, backdrop, runs), edges, neighbours)


def _run_neighbours(boxes: np.ndarray) -> np.ndarray:
    own, near = boxes[:, None], boxes[_nearest(boxes, 1)]
    stacked = np.minimum(own[..., 2], near[..., 2]) - np.maximum(own[..., 0], near[..., 0]) > 1
    drops = np.stack([near[..., 1] - own[..., 3], own[..., 1] - near[..., 3]])
    sides = np.stack([near[..., 3] > own[..., 3], near[..., 1] < own[..., 1]])
    return _nearest(boxes, 1, ~(stacked & sides & (drops < _OPEN_END)).any(2))


def _nearest(boxes: np.ndarray, across: float, ends: np.ndarray | None = None) -> np.ndarray:
    """`ends` is (2, n): whether each box is a column's foot, and whether it is a head."""
    order = centres(boxes)[:, 1].argsort(kind="stable")
    neighbours = np.repeat(np.arange(len(boxes))[:, None], NEIGHBOURS, 1)
    left, top, right, bottom = boxes.astype(np.float32).T
    for start in range(0, len(boxes), _WINDOW):
        own = order[start : start + _WINDOW, None]
        others = order[max(0, start - _WINDOW) : start + 2 * _WINDOW]
        xs = np.maximum(left[others] - right[own], left[own] - right[others]).clip(0)
        ys = np.maximum(top[others] - bottom[own], top[own] - bottom[others]).clip(0)
        if ends is not None:
            (feet, heads), onward = ends, left[others] > left[own]
            rising = np.where(onward, top[others] < top[own], top[others] > top[own])
            wraps = np.where(onward, feet[own] & heads[others], heads[own] & feet[others])
            ys = np.where(wraps & rising, _ACROSS_COLUMNS * ys, ys)
        distances = np.where(others == own, np.inf, across * xs + ys)
        if count := min(NEIGHBOURS, len(others) - 1):
            neighbours[own[:, 0], :count] = others[distances.argpartition(count - 1, 1)[:, :count]]
    return neighbours


def _squashed(lengths: np.ndarray) -> np.ndarray:
    """Resolves tenths of a word height near 0, and grows slowly from there."""
    return np.arcsinh(2 * lengths) / 2


def _node_features(nodes: Nodes, backdrop: Backdrop, runs: bool) -> np.ndarray:
    boxes, page = nodes.boxes, np.array(backdrop.extent)
    text = np.r_[boxes[:, :2].min(0), boxes[:, 2:].max(0)]
    shares = (boxes - np.tile(page[:2], 2)) / np.tile(page[2:] - page[:2], 2)
    lengths = np.c_[
        boxes - text,
        (boxes - page)[:, 1::2],
        boxes[:, 2:] - boxes[:, :2],
        centres(boxes)[:, 0] - text[::2].mean(),
        nodes.hangs - nodes.heads[:, 0],
        nodes.heads[:, 0] - boxes[:, 0],
        boxes[:, 2] - nodes.tails[:, 2],
    ]
    whole = np.r_[np.log1p(page[2:] - page[:2]) - 3.5, runs]
    return np.c_[
        4 * shares - 2,
        _squashed(lengths),
        4 * np.log(nodes.sizes).clip(-1, 1),
        np.log1p(nodes.counts) / 2,
        nodes.starts,
        nodes.ends,
        nodes.contents,
        nodes.styles,
        nodes.kinds[:, None] == np.arange(len(KINDS)),
        np.tile(whole, (len(nodes), 1)),
    ].astype(np.float32)


def _edge_features(
    nodes: Nodes, neighbours: np.ndarray, present: np.ndarray, backdrop: Backdrop
) -> np.ndarray:
    boxes, heads, tails = (
        each.astype(np.float32).T for each in (nodes.boxes, nodes.heads, nodes.tails)
    )
    own, other = boxes[..., None], boxes[:, neighbours]
    shifts = other - own
    after, before = other[:2] - own[2:], own[:2] - other[2:]
    middles = (shifts[:2] + shifts[2:]) / 2
    # From the end of one to the start of the other, and the other way round.
    onward, back = heads[:, neighbours] - tails[..., None], heads[..., None] - tails[:, neighbours]
    hangs = nodes.hangs.astype(np.float32)
    hanging = other[0] - hangs[:, None], own[0] - hangs[neighbours]
    lengths = np.stack([*shifts, *after, *before, *middles, *onward[:2], *back[:2], *hanging])
    shared = -np.maximum(after, before)
    overlaps = [(shared / (e[2:] - e[:2]).clip(0.1)).clip(0, 1) for e in (own, other)]
    # The nearest neighbour in each direction: right, down, left and up.
    gaps, facing = np.r_[after, before], np.tile(shared[::-1] > 0.2, (2, 1, 1))
    ahead = np.where(present & facing & (np.r_[middles, -middles] > 0.4), gaps, np.inf)
    first = (ahead < ahead.min(2, keepdims=True) + 0.3) & np.isfinite(ahead)
    ends = np.minimum(own[2:], other[2:]), np.maximum(own[:2], other[:2])
    between = np.moveaxis(np.r_[np.minimum(*ends), np.maximum(*ends)], 0, -1)
    # A rule across the space between them shows in its mean, times the space's breadth.
    ruled = backdrop.means(between, slice(4, 5))[..., 0] * np.abs(shared)
    steps = nodes.markers[neighbours] - nodes.markers[:, None]
    sizes = np.log(nodes.sizes)
    others = steps == 1, steps == -1, 3 * (sizes[neighbours] - sizes[:, None]).clip(-1, 1), present
    parts = _squashed(lengths), *overlaps, first, np.log1p(60 * ruled) / 2, others
    aligned = np.exp(
        -3 * np.abs(np.stack([shifts[0], shifts[2], middles[0], middles[1], shifts[1]]))
    )
    features = np.concatenate([*parts, aligned], dtype=np.float32, casting="unsafe")
    return np.ascontiguousarray(np.moveaxis(features, 0, -1))

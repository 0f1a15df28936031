"""Runs of blocks into stories, with their figures and captions in place."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import mean

import numpy as np

from dafnet.layout.boxes import Box, bounding_box
from dafnet.layout.learnt.links import Links, groups_of
from dafnet.layout.phrases import BlockDraft

MIN_LINK_PROBABILITY = 0.2
# A caption stands at most this far from its figure or table.
CAPTION_REACH = 3.0


@dataclass(frozen=True)
class Run:
    """Blocks of one of `KINDS` that follow each other closely, and their phrases' nodes."""

    kind: str
    nodes: list[int]
    blocks: list[BlockDraft]

    @property
    def box(self) -> Box:
        return bounding_box(block.box for block in self.blocks)


def in_reading_order(runs: Sequence[Run], links: Links) -> list[BlockDraft]:
    """The runs' blocks with their `story` and `continues`. `links` has a node for each run."""
    boxes = np.array([run.box for run in runs])
    in_flow = np.array([run.kind not in ("figure", "caption") for run in runs])
    chains = links.chains(in_flow, MIN_LINK_PROBABILITY)
    blocks = [list(run.blocks) for run in runs]
    for first, second in (pair for chain in chains for pair in pairwise(chain)):
        kinds = runs[first].kind, blocks[second][0].kind
        if kinds == ("text", "paragraph") and links.is_same_block(first, second):
            blocks[second][0] = replace(blocks[second][0], continues=True)
    floats = _attach_captions(runs, boxes, blocks)
    stories = [
        _in_one_sequence([chains[n] for n in group], boxes)
        for group in _chains_by_story(chains, links, in_flow)
    ]
    story_of = {run: index for index, story in enumerate(stories) for run in story}
    flows = [[block for run in story for block in blocks[run]] for story in stories]
    for index in sorted(floats, key=lambda index: (boxes[index, 1], boxes[index, 0])):
        odds = zip(links.same_story[index].tolist(), links.neighbours[index].tolist(), strict=True)
        logit, nearest = max((each for each in odds if each[1] in story_of), default=(0, 0))
        if logit > 0 or len(stories) == 1:
            flow = flows[story_of.get(nearest, 0)]
            place = _place_in(flow, boxes[index])
            flow[place:place] = blocks[index]
        else:
            flows.append(blocks[index])
    order = page_order([bounding_box(block.box for block in flow) for flow in flows])
    return [replace(block, story=n) for n, place in enumerate(order, 1) for block in flows[place]]


def _in_one_sequence(chains: list[list[int]], boxes: np.ndarray) -> list[int]:
    """A story's chains. One that another has skipped goes before the run that stands below it."""
    sequence: list[int] = []
    for index in page_order([bounding_box(boxes[chain].tolist()) for chain in chains]):
        last, others = boxes[chains[index][-1]], boxes[sequence]
        below = _in_column(others, last) & (others[:, 1] > last[3] - 1)
        place = int(below.argmax()) if below.any() else len(sequence)
        sequence[place:place] = chains[index]
    return sequence


def _in_column(boxes: np.ndarray, box: np.ndarray) -> np.ndarray:
    return (boxes[:, 0] < box[2]) & (boxes[:, 2] > box[0])


def _attach_captions(
    runs: Sequence[Run], boxes: np.ndarray, blocks: list[list[BlockDraft]]
) -> list[int]:
    """Move each caption into its figure's or table's `blocks`. Gives the runs outside the flow."""
    floats = [index for index, run in enumerate(runs) if run.kind == "figure"]
    anchors = np.array([run.kind in ("figure", "table") for run in runs])
    for index in (index for index, run in enumerate(runs) if run.kind == "caption"):
        gaps = np.maximum(boxes[:, :2] - boxes[index, 2:], boxes[index, :2] - boxes[:, 2:]).clip(0)
        # Of two figures that are equally near, it belongs to the one above.
        below = boxes[:, 1] > boxes[index, 1]
        distances = np.where(anchors, 2 * gaps[:, 0] + gaps[:, 1] + below, np.inf)
        anchor = int(distances.argmin())
        if distances[anchor] > CAPTION_REACH + below[anchor]:
            floats.append(index)
        elif below[anchor] and runs[anchor].kind == "table":
            blocks[anchor] = blocks[index] + blocks[anchor]
        else:
            blocks[anchor] += blocks[index]
    return floats


def _chains_by_story(chains: list[list[int]], links: Links, in_flow: np.ndarray) -> list[list[int]]:
    """Two chains are of one story if, on average, their neighbouring runs are said to be."""
    chain_of = {run: index for index, chain in enumerate(chains) for run in chain}
    logits = defaultdict(list)
    for first, second, logit in links.pairs(links.same_story, in_flow):
        logits[
            min(chain_of[first], chain_of[second]), max(chain_of[first], chain_of[second])
        ].append(logit)
    return groups_of(range(len(chains)), (pair for pair, each in logits.items() if mean(each) > 0))


def _place_in(flow: Sequence[BlockDraft], box: np.ndarray) -> int:
    """After what is above a figure, in its column or further down the text; not in a paragraph."""
    boxes = np.array([block.box for block in flow])
    in_column = _in_column(boxes, box)
    before = np.flatnonzero((boxes[:, 1] < box[1] + 1) & (in_column | ~in_column.any()))
    place = int(before[-1]) + 1 if len(before) else int(in_column.argmax())
    while place < len(flow) and place:
        is_above = boxes[place - 1, 1] < boxes[place, 1] and boxes[place, 3] < box[1]
        # Figures in rows are read from the left, row by row.
        is_beside = boxes[place, 1] < box[3] and boxes[place, 2] < box[0] + 1
        is_row_above = flow[place - 1].kind in ("figure", "caption") and boxes[place, 3] < box[1]
        is_earlier = flow[place].kind == "figure" and (is_beside or is_row_above)
        if not (is_above or is_earlier or flow[place].continues or flow[place].kind == "caption"):
            break
        place += 1
    return place


def page_order(boxes: Sequence[Box]) -> list[int]:
    """Indices such that a box follows those above it, and those beside it at its left (Breuel)."""
    left, top, right, bottom = np.reshape(boxes, (-1, 4)).T[..., None]
    stacked = np.minimum(right, right.T) - np.maximum(left, left.T) > 1
    beside = np.minimum(bottom, bottom.T) > np.maximum(top, top.T)
    precedes = np.where(stacked, top < top.T, beside & (left < left.T))
    waiting, order = precedes.sum(0).astype(float), []
    tie_break = top[:, 0].argsort().argsort() / (len(boxes) + 1)
    for _ in boxes:
        order.append(int((waiting + tie_break).argmin()))
        waiting -= precedes[order[-1]]
        waiting[order[-1]] = np.inf
    return order

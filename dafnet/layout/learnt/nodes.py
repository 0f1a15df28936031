"""The nodes of the order network's graph: phrases, runs of phrases, and figures."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import cv2
import numpy as np

from dafnet.layout import cues
from dafnet.layout.boxes import Box, centres, padded
from dafnet.layout.learnt.view import KINDS, PageView
from dafnet.layout.phrases import Phrase

STYLE_FEATURES = 5


@dataclass(frozen=True)
class Backdrop:
    """Sums over any box of the page, from the integral image of its view.

    Attributes:
        scale: (2,) pixels per word height, across and down.
        sums: (H + 1, W + 1, 5) of grey, paper, ink, saturation, and edges outside the words.
    """

    extent: Box
    origin: np.ndarray
    scale: np.ndarray
    sums: np.ndarray

    @classmethod
    def of(cls, view: PageView, phrases: np.ndarray) -> "Backdrop":
        red, green, blue = cv2.split(view.picture)
        grey, near = cv2.cvtColor(view.picture, cv2.COLOR_RGB2GRAY), np.ones((5, 5), np.uint8)
        saturation = cv2.max(cv2.absdiff(red, green), cv2.absdiff(blue, green))
        edges = cv2.morphologyEx(grey, cv2.MORPH_GRADIENT, near[:2, :2])
        covered = view.pixels(padded(phrases, 0.25, 0.15).reshape(-1, 2, 2)).round().clip(0)
        for left, top, right, bottom in covered.astype(int).reshape(-1, 4).tolist():
            edges[top:bottom, left:right] = 0
        planes = grey, cv2.dilate(grey, near), cv2.erode(grey, near[:3, :3]), saturation, edges
        sums = np.dstack([cv2.integral(plane) for plane in planes])
        return cls(view.extent, view.origin, np.full(2, view.scale), sums)

    def means(self, boxes: np.ndarray, planes: slice) -> np.ndarray:
        """(..., planes) from 0 to 1, over (..., 4) boxes."""
        pixels = (boxes - np.tile(self.origin, 2)) * np.tile(self.scale, 2)
        limits = np.tile(self.sums.shape[1::-1], 2) - 1
        left, top, right, bottom = np.moveaxis(pixels.round().astype(int).clip(0, limits), -1, 0)
        sums = self.sums[..., planes]
        total = sums[bottom, right] - sums[bottom, left] - (sums[top, right] - sums[top, left])
        return total / (255 * ((right - left) * (bottom - top)).clip(1)[..., None])


@dataclass(frozen=True)
class Nodes:
    """Each array has a row for each node.

    Attributes:
        heads: The box of its first phrase; `tails` has that of its last.
        sizes: The height of its type.
        hangs: The x where its second word starts.
        counts: Its words and its phrases.
        markers: The place of its list marker in a sequence; consecutive ones differ by 1.
        starts: The cues of its text's start; `ends` those of its end, `contents` of the whole.
        styles: Its paper, the density and the darkness of its ink, and its colour.
        kinds: An index into `KINDS`, or -1 where that is not known yet.
    """

    boxes: np.ndarray
    heads: np.ndarray
    tails: np.ndarray
    sizes: np.ndarray
    hangs: np.ndarray
    counts: np.ndarray
    markers: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    contents: np.ndarray
    styles: np.ndarray
    kinds: np.ndarray

    def __len__(self) -> int:
        return len(self.boxes)

    def __getitem__(self, indices: np.ndarray) -> "Nodes":
        return Nodes(*(getattr(self, field.name)[indices] for field in fields(self)))

    def merged(self, runs: Sequence[Sequence[int]], kinds: Sequence[int]) -> "Nodes":
        """A node for each run of indices."""
        lengths = np.array([len(run) for run in runs])
        members, starts = self[np.concatenate(runs)], lengths.cumsum() - lengths
        lasts, weights = members[starts + lengths - 1], members.counts[:, :1] + 0.1

        def mean(values: np.ndarray) -> np.ndarray:
            return np.add.reduceat(values * weights, starts) / np.add.reduceat(weights, starts)

        low, high = members.boxes[:, :2], members.boxes[:, 2:]
        return replace(
            members[starts],
            boxes=np.c_[np.minimum.reduceat(low, starts), np.maximum.reduceat(high, starts)],
            tails=lasts.tails,
            sizes=mean(members.sizes[:, None])[:, 0],
            counts=np.add.reduceat(members.counts, starts),
            ends=lasts.ends,
            contents=mean(members.contents),
            styles=mean(members.styles),
            kinds=np.array(kinds),
        )


def nodes_of(backdrop: Backdrop, phrases: Sequence[Phrase], figures: np.ndarray) -> Nodes:
    """A node for each phrase, of which there must be one, and then for each (4,) figure's box."""
    count = len(phrases)
    phrases = [*phrases, *(replace(Phrase(-1, *box), hang=box[0]) for box in figures.tolist())]
    boxes, texts = np.array([each.box for each in phrases]), [each.text for each in phrases]
    middles = centres(boxes)[:, None]
    in_figure = np.any(np.all((middles > figures[:, :2]) & (middles < figures[:, 2:]), 2), 1)
    leads = np.array([each.lead for each in phrases])
    return Nodes(
        boxes,
        boxes,
        boxes,
        np.array([each.size for each in phrases]).clip(0.1),
        np.array([each.hang for each in phrases]),
        np.array([(len(text.split()), 1) for text in texts], float),
        np.array([cues.marker_rank(text) for text in texts]),
        np.c_[[cues.start_cues(text) for text in texts], np.log1p(leads.clip(0))],
        np.array([cues.end_cues(text) for text in texts], float),
        np.c_[[cues.content_cues(text) for text in texts], in_figure],
        _styles(backdrop, boxes, count),
        np.where(np.arange(len(phrases)) < count, -1, KINDS.index("figure")),
    )


def _styles(backdrop: Backdrop, boxes: np.ndarray, count: int) -> np.ndarray:
    """Against the page's usual ones, which the long lines among the first `count` boxes give."""
    grey, paper, ink, saturation = backdrop.means(boxes, slice(4)).T
    widths = boxes[:count, 2] - boxes[:count, 0]
    values = np.c_[3 * paper, 2 * np.log(np.c_[paper - grey, paper - ink] + 0.02), 5 * saturation]
    usual = np.median(values[:count][widths >= np.median(widths)], axis=0)
    return np.c_[values - usual, 3 * saturation].clip(-3, 3)

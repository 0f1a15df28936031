"""A labelled page's phrases in their order, and the graphs with targets that are made of them."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from dafnet.layout.boxes import chain_boxes
from dafnet.layout.cues import LOWER_CASE_CUE
from dafnet.layout.learnt.graph import NEIGHBOURS, Graph, graph_of
from dafnet.layout.learnt.nodes import Backdrop, Nodes, nodes_of
from dafnet.layout.learnt.view import KINDS
from dafnet.layout.phrases import MAX_WORD_GAP, Phrase, phrase_of, rows_of
from dafnet.synthesis.rng import Rng
from dafnet.training.data.base import Batch
from dafnet.training.data.pages.labelled_page import LabelledPage

# As a node's successor: it has none, or that is not known. The latter is also an unscored target.
NONE, UNKNOWN = -2, -1
# Phrases are linked if the next starts at most this far above the last, or this far below it.
_MAX_RISE, _MAX_DROP = 1.2, 2.5
_TEXT, _HEADING, _TABLE, _FIGURE, _CAPTION, _FORMULA = map(
    KINDS.index, ("text", "heading", "table", "figure", "caption", "formula")
)
_IN_FLOW = (_TEXT, _HEADING, _TABLE, _FORMULA)


@dataclass(frozen=True)
class PageGraph:
    """The phrases, and then the figures. Each array has a value for each, or `UNKNOWN`.

    Attributes:
        regions: The index of its region.
        blocks: A number that the phrases of one paragraph, heading or table share.
        items: 1 in a list item, and 0 in a paragraph.
        following: The phrase that is read next in its story or its caption, or `NONE`.
        preceding: The one that is read before.
    """

    nodes: Nodes
    backdrop: Backdrop
    kinds: np.ndarray
    regions: np.ndarray
    blocks: np.ndarray
    stories: np.ndarray
    items: np.ndarray
    following: np.ndarray
    preceding: np.ndarray

    @classmethod
    def of(cls, page: LabelledPage, rng: Rng | None = None) -> "PageGraph":
        """With `rng`, phrases may be cut or joined at other gaps than usual."""
        phrases, owners = _phrases(page, rng)
        kinds = page.region_kinds
        figures = np.flatnonzero(kinds == _FIGURE)
        backdrop = Backdrop.of(page.view, np.array([phrase.box for phrase in phrases]))
        outlines = page.region_boxes[figures]
        if rng:
            # A figure's box may have taken in its caption, or a line of text.
            grown = rng.arrays.exponential(2, outlines.shape) * (-0.5, -1, 0.5, 1)
            outlines = outlines + grown * (rng.arrays.random(outlines.shape) < 0.1)
        nodes = nodes_of(backdrop, phrases, outlines)
        blocks, last = [], dict[int | None, int]()
        for index, region in enumerate(page.regions):
            own = UNKNOWN if region.kind in ("text", "ignore") else index
            blocks.append(last.get(region.story, own) if region.continues else own)
            if kinds[index] in _IN_FLOW:
                last[region.story] = blocks[-1]
        stories = [UNKNOWN if each.story is None else each.story for each in page.regions]
        items = [{"paragraph": 0, "list_item": 1}.get(each.kind, UNKNOWN) for each in page.regions]
        regions = np.r_[owners, figures]
        labels = [np.array([*each, UNKNOWN])[regions] for each in (blocks, stories, items)]
        labels += _links(page, phrases, owners, len(regions))
        return cls(nodes, backdrop, kinds[regions], regions, *labels)

    def augmented(self, rng: Rng) -> "PageGraph":
        """Stretched and shaken, in other type, and with some cues misread."""
        nodes, count = self.nodes, len(self.nodes)
        stretch = np.array([rng.log_uniform(0.85, 1.18), rng.log_uniform(0.92, 1.09)])
        boxes = nodes.boxes + rng.field(count, 4) * rng.uniform(0, 0.05)
        # A figure's outline is found less exactly than a line's.
        boxes += rng.field(count, 4) * 0.3 * (nodes.kinds == _FIGURE)[:, None]
        boxes[:, 2:] = np.maximum(boxes[:, 2:], boxes[:, :2] + 0.1)
        boxes *= np.tile(stretch, 2)
        misread = rng.arrays.random((count, 2)) < rng.choice((0, 0, 0.02, 0.02, 0.08, 0.08, 0.6))
        starts, styles = nodes.starts.copy(), nodes.styles * rng.arrays.uniform(0.7, 1.3, 5)
        starts[misread[:, 0], :6] = 0
        # Some people write without capitals.
        if rng.happens(0.06):
            starts[:, LOWER_CASE_CUE] = 1 - starts[:, 0]
        styles[:, 3:] *= rng.happens(0.8)
        nodes = replace(
            nodes,
            boxes=boxes,
            heads=boxes,
            tails=boxes,
            sizes=nodes.sizes * np.exp(rng.field(1, count)[0] * rng.uniform(0, 0.05)),
            hangs=nodes.hangs * stretch[0],
            markers=np.where(misread[:, 0], nodes.markers.min(), nodes.markers),
            starts=starts,
            ends=nodes.ends * ~misread[:, 1:],
            styles=styles + rng.field(*styles.shape) * rng.uniform(0, 0.08),
        )
        margins = rng.arrays.uniform(0, 3, 4) * (-1, -1, 1, 1) * rng.happens(0.3)
        extent = tuple((self.backdrop.extent * np.tile(stretch, 2) + margins).tolist())
        backdrop = replace(self.backdrop, extent=extent, scale=self.backdrop.scale / stretch)
        return replace(self, nodes=nodes, backdrop=backdrop)

    def _linked(self) -> np.ndarray:
        """Whether each phrase's successor is of its kind, and stands right after or below it."""
        boxes, sizes, after = self.nodes.boxes, self.nodes.sizes, self.following.clip(0)
        near = boxes[after, 1] > boxes[:, 1] - _MAX_RISE * sizes
        near &= boxes[after, 1] < boxes[:, 3] + _MAX_DROP * np.maximum(sizes, 1)
        alike = (self.kinds == self.kinds[after]) & (self.kinds != _TABLE)
        return (self.following >= 0) & near & alike

    def of_phrases(self) -> Batch:
        graph, linked = graph_of(self.nodes, self.backdrop, False), self._linked()
        following = np.where(
            linked, self.following, np.where(self.following == UNKNOWN, UNKNOWN, NONE)
        )
        preceding = np.where(self.preceding == UNKNOWN, UNKNOWN, NONE)
        preceding[following[linked]] = np.flatnonzero(linked)
        in_table = self.kinds == _TABLE
        following[in_table] = preceding[in_table] = UNKNOWN
        others = graph.neighbours
        scored = (others == following[:, None]) | (in_table[:, None] & in_table[others])
        return _sample(
            graph,
            np.where(self.nodes.kinds < 0, self.kinds, UNKNOWN),
            self.items,
            (following, preceding),
            (np.where(scored, _same(self.blocks, others), UNKNOWN), np.full(others.shape, UNKNOWN)),
        )

    def of_runs(self, rng: Rng | None = None) -> Batch | None:
        """With `rng`, some links are missed, and some kinds mistaken. None if there is one run."""
        missed = (
            rng.arrays.random(len(self.nodes)) < rng.choice((0, 0.01, 0.04, 0.15)) if rng else False
        )
        runs = self._runs(self._linked() & ~np.asarray(missed))
        if len(runs) < 2:
            return None
        firsts, lasts = (np.array([run[end] for run in runs]) for end in (0, -1))
        kinds = self.kinds[firsts].clip(0)
        if rng:
            mistaken = (rng.arrays.random(len(runs)) < 0.03) & (self.nodes.kinds[firsts] < 0)
            kinds = np.where(mistaken, np.where(kinds == _TEXT, _HEADING, _TEXT), kinds)
        graph = graph_of(self.nodes.merged(runs, kinds.tolist()), self.backdrop, True)
        run_of = np.full(len(self.nodes) + 2, UNKNOWN)
        run_of[np.concatenate(runs)] = np.repeat(range(len(runs)), [len(run) for run in runs])
        run_of[NONE] = NONE
        following, preceding = run_of[self.following[lasts]], run_of[self.preceding[firsts]]
        floats = ~np.isin(self.kinds[firsts], _IN_FLOW)
        following[floats] = preceding[floats] = UNKNOWN
        others, unknown = graph.neighbours, np.full(len(runs), UNKNOWN)
        blocks = np.where(
            others == following[:, None],
            _same(self.blocks[lasts], others, self.blocks[firsts]),
            UNKNOWN,
        )
        pairs = blocks, _same(self.stories[firsts], others)
        return _sample(graph, unknown, unknown, (following, preceding), pairs)

    def _runs(self, linked: np.ndarray) -> list[list[int]]:
        """Chains of linked phrases, tables, adverts and figures; no margins, and no labels."""
        joined = linked | (
            (self.following >= 0)
            & (self.kinds == _TABLE)
            & (self.regions == self.regions[self.following.clip(0)])
        )
        continued = set(self.following[joined].tolist())
        runs, adverts = [], defaultdict(list)
        for index, (kind, region) in enumerate(
            zip(self.kinds.tolist(), self.regions.tolist(), strict=True)
        ):
            if kind == UNKNOWN:
                adverts[region if region >= 0 else -1 - index].append(index)
            elif index not in continued and (
                kind in (*_IN_FLOW, _CAPTION) or self.nodes.kinds[index] >= 0
            ):
                runs.append([index])
                while joined[runs[-1][-1]]:
                    runs[-1].append(int(self.following[runs[-1][-1]]))
        return [*runs, *adverts.values()]


def _phrases(page: LabelledPage, rng: Rng | None) -> tuple[list[Phrase], np.ndarray]:
    """In the order of their first words, and each one's region."""
    cut = np.zeros(len(page.words), bool)
    if rng:
        # False gutters are found mostly in the wide spaces of headlines.
        odds = np.where(page.region_kinds[page.owners] == _HEADING, 0.15, 0.004)
        cut = rng.arrays.random(len(cut)) < odds * rng.choice((0, 0.3, 1))

    def allowed(firsts: np.ndarray, seconds: np.ndarray) -> np.ndarray:
        return (page.owners[firsts] == page.owners[seconds]) & ~cut[firsts]

    max_gap = MAX_WORD_GAP * (rng.uniform(0.75, 1.1) if rng else 1)
    rows = sorted(chain_boxes(page.words, max_gap, allowed=allowed))
    boxes = page.words.tolist()
    phrases = [
        phrase_of([boxes[n] for n in row], " ".join(page.texts[n] for n in row), index)
        for index, row in enumerate(rows)
    ]
    return phrases, page.owners[[row[0] for row in rows]]


def _links(
    page: LabelledPage, phrases: list[Phrase], owners: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    members = defaultdict(list)
    sequences: dict[tuple[int, int], list[int]] = defaultdict(list)
    for phrase, owner in zip(phrases, owners.tolist(), strict=True):
        members[owner].append(phrase)
    for index, (region, kind) in enumerate(zip(page.regions, page.region_kinds, strict=False)):
        if kind in (*_IN_FLOW, _CAPTION):
            own = (
                members[index]
                if page.in_order
                else [p for row in rows_of(members[index]) for p in row]
            )
            story = None if kind == _CAPTION else region.story
            ends = NONE if kind == _CAPTION or story is not None else UNKNOWN
            sequences[ends, -1 - index if story is None else story] += [p.number for p in own]
    following, preceding = np.full((2, count), UNKNOWN)
    for (ends, _), sequence in sequences.items():
        following[sequence] = preceding[sequence] = ends
        for first, second in pairwise(sequence):
            following[first], preceding[second] = second, first
    return following, preceding


def _same(own: np.ndarray, others: np.ndarray, theirs: np.ndarray | None = None) -> np.ndarray:
    """(n, k) whether each node's number is that of its neighbours, where both are known."""
    own, theirs = own[:, None], (own if theirs is None else theirs)[others]
    return np.where((own == UNKNOWN) | (theirs == UNKNOWN), UNKNOWN, own == theirs)


def _sample(
    graph: Graph,
    kinds: np.ndarray,
    items: np.ndarray,
    links: tuple[np.ndarray, np.ndarray],
    pairs: tuple[np.ndarray, np.ndarray],
) -> Batch:
    """A link becomes a place among the neighbours. One that leads beyond them is not scored."""
    targets = np.stack(links, 1)
    hits = graph.neighbours[:, None] == targets[..., None]
    beyond = np.where(targets == NONE, NEIGHBOURS, UNKNOWN)
    present = graph.neighbours != np.arange(len(kinds))[:, None]
    return vars(graph) | {
        "kinds": kinds,
        "items": items,
        "pointers": np.where(hits.any(2), hits.argmax(2), beyond),
        "pairs": np.where(present[:, None], np.stack(pairs, 1), UNKNOWN),
    }

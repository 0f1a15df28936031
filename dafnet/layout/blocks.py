"""From recognized text lines to blocks in reading order."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from dafnet.layout import cues
from dafnet.layout.analysis import Analysis, TextLine, boxes_of
from dafnet.layout.boxes import centres, padded
from dafnet.layout.learnt.links import Links, OrderModel, groups_of
from dafnet.layout.learnt.nodes import Backdrop, nodes_of
from dafnet.layout.learnt.view import KINDS
from dafnet.layout.phrases import BlockDraft, Phrase, Row, phrase_of, rows_of, text_of
from dafnet.layout.stories import Run, in_reading_order
from dafnet.layout.tables.rows import ruled_table
from dafnet.layout.tables.unruled import unruled_table

# How much the layout network's opinion of a phrase's kind counts, beside the order network's.
PLANE_WEIGHT = 0.5
MIN_LINK_PROBABILITY = 0.5
# A figure's label may stand this far outside its box.
LABEL_REACH = 1.0
# Line numbers are left out only if there are so many, which count up evenly.
MIN_LINE_NUMBERS = 3
# In word heights. Smaller type may be that of the body.
MIN_DISPLAY_SIZE = 1.3
_RUNNING_KINDS = [KINDS.index(name) for name in ("text", "heading", "caption", "formula")]


def measure_lines(lines: Sequence[TextLine]) -> list[TextLine]:
    """The lines with their `phrase`: their extent and the size of their type."""
    return [replace(n, phrase=phrase_of(boxes_of(n.regions).tolist(), n.text)) for n in lines]


def lay_out(order: OrderModel, page: Analysis, lines: Sequence[TextLine]) -> list[BlockDraft]:
    """Blocks that hold each measured line once, as a phrase whose `number` is the line's index.

    Only the numbers of lines, in the margin, are left out.
    """
    if not lines:
        return [
            BlockDraft("figure", frame=tuple(box), story=1) for box in page.planes.figures.tolist()
        ]
    phrases = [replace(line.phrase, number=index) for index, line in enumerate(lines)]
    backdrop = Backdrop.of(page.planes.view, np.array([phrase.box for phrase in phrases]))
    nodes = nodes_of(backdrop, phrases, page.planes.figures)
    grouping = _Grouping(page, lines, phrases, order(nodes, backdrop, runs=False))
    runs = [*grouping.ruled_tables(), *grouping.figures()]
    grouping.drop_line_numbers()
    header, footer = grouping.margins()
    rotated = grouping.rotated()
    runs += [*grouping.unruled_tables(), *grouping.running_text()]
    body = []
    if runs:
        merged = nodes.merged([run.nodes for run in runs], [KINDS.index(run.kind) for run in runs])
        body = in_reading_order(runs, order(merged, backdrop, runs=True))
    aside = 1 + max((block.story or 0 for block in body), default=0)
    return [*header, *body, *(replace(block, story=aside) for block in rotated), *footer]


class _Grouping:
    """Hands out a page's phrases. Each method takes its own from those that are left."""

    def __init__(
        self, page: Analysis, lines: Sequence[TextLine], phrases: list[Phrase], links: Links
    ) -> None:
        self._page, self._lines, self._phrases, self._links = page, lines, phrases, links
        counts = np.array([len(line.regions) for line in lines])
        words = page.planes.kinds_at(centres(boxes_of(r for line in lines for r in line.regions)))
        seen = np.add.reduceat(words, counts.cumsum() - counts) / counts[:, None]
        self._scores = links.kinds[: len(lines)] + PLANE_WEIGHT * seen
        self._kinds = np.array(KINDS)[self._scores.argmax(1)]
        self._middles = centres(np.array([phrase.box for phrase in phrases]))
        self._free = np.ones(len(lines), bool)

    def _take(self, chosen: np.ndarray) -> list[Phrase]:
        """The free phrases of a boolean mask."""
        indices = np.flatnonzero(chosen & self._free)
        self._free[indices] = False
        return [self._phrases[index] for index in indices.tolist()]

    def _within(self, box: np.ndarray) -> np.ndarray:
        return np.all((self._middles > box[:2]) & (self._middles < box[2:]), axis=1)

    def _as_nodes(self, chosen: np.ndarray) -> np.ndarray:
        """A mask of phrases as one of all nodes, among which figures come last."""
        return np.pad(chosen & self._free, (0, len(self._page.planes.figures)))

    def ruled_tables(self) -> Iterator[Run]:
        cells = np.array([line.regions[0].cell or (-1, -1) for line in self._lines])
        for index, grid in enumerate(self._page.grids):
            own = cells[:, 0] == index
            if len(np.unique(cells[own, 1])) > 1:
                contents: list[list[Phrase]] = [[] for _ in grid.spans]
                for phrase in self._take(own):
                    contents[cells[phrase.number, 1]].append(phrase)
                yield _run_of(
                    [BlockDraft("table", [], ruled_table(grid.spans, contents), grid.box)]
                )

    def figures(self) -> Iterator[Run]:
        """One without labels inside another is a part of that, and would be shown twice."""
        blocks = []
        for box in self._page.planes.figures:
            near = self._within(padded(box, LABEL_REACH, LABEL_REACH))
            labels = rows_of(self._take(near & (self._kinds == "figure")))
            lines = [[phrase] for row in labels for phrase in row]
            blocks.append(BlockDraft("figure", lines, frame=tuple(box.tolist())))
        boxes = np.array([block.box for block in blocks])
        for index, (block, box) in enumerate(zip(blocks, boxes, strict=True)):
            around = np.all((boxes[:, :2] < box[:2]) & (boxes[:, 2:] > box[2:]), axis=1)
            if block.lines or not around.any():
                yield Run("figure", [len(self._phrases) + index], [block])

    def drop_line_numbers(self) -> None:
        chosen = (self._kinds == "line_number") & [len(each.text) < 5 for each in self._phrases]
        column = sorted(
            (self._phrases[n] for n in np.flatnonzero(chosen & self._free)), key=lambda p: p.y
        )
        numbers = [int(each.text) for each in column if each.text.isdecimal()]
        # An exam's marks count up too, but begin again with each question.
        if len(set(numbers)) < max(MIN_LINE_NUMBERS, 0.75 * len(numbers)):
            return
        steps = np.diff(numbers)
        if (steps == max(1, np.median(steps))).mean() > 0.5:
            self._take(chosen)

    def margins(self) -> tuple[list[BlockDraft], list[BlockDraft]]:
        """The headers and the footers."""
        body = self._middles[self._kinds != "margin", 1]
        # A page's text may end above its middle.
        middle = min(np.mean(self._page.ink.extent[1::2]), max(body, default=np.inf))
        above = self._middles[:, 1] < middle
        header, footer = (
            [BlockDraft(kind, [[phrase]]) for row in rows_of(self._take(own)) for phrase in row]
            for kind, own in (
                ("header", above & (self._kinds == "margin")),
                ("footer", self._kinds == "margin"),
            )
        )
        return header, footer

    def rotated(self) -> list[BlockDraft]:
        chosen = self._take(np.array([line.rotated for line in self._lines]))
        return [BlockDraft("paragraph", [[phrase]]) for phrase in chosen]

    def unruled_tables(self) -> Iterator[Run]:
        members = self._as_nodes(self._kinds == "table")
        pairs = self._links.pairs(self._links.same_block, members)
        joined = [(first, second) for first, second, logit in pairs if logit > 0]
        mutual = set(joined) & {(second, first) for first, second in joined}
        for group in sorted(groups_of(np.flatnonzero(members).tolist(), mutual), key=len)[::-1]:
            box = np.array(BlockDraft("table", [[self._phrases[n] for n in group]]).box)
            inside = self._within(box) & self._free
            rows = rows_of([self._phrases[index] for index in np.flatnonzero(inside).tolist()])
            if cells := unruled_table(rows, self._page.rules.horizontal):
                self._take(inside)
                yield _run_of([BlockDraft("table", cells=cells)])

    def running_text(self) -> Iterator[Run]:
        # The network has not learnt what follows a table's cell, a figure's label or a page number.
        linkable = np.isin(self._scores.argmax(1), _RUNNING_KINDS)
        chains = self._links.chains(self._as_nodes(linkable), MIN_LINK_PROBABILITY)
        for chain in (*chains, *([n] for n in np.flatnonzero(self._free & ~linkable).tolist())):
            starts = [
                n
                for n, pair in enumerate(pairwise(chain), 1)
                if not self._links.is_same_block(*pair)
            ]
            blocks = [self._block(chain[a:b]) for a, b in pairwise([0, *starts, len(chain)])]
            for _, run in groupby(blocks, _run_kind):
                yield _run_of(list(run))

    def _block(self, indices: list[int]) -> BlockDraft:
        phrases = [self._phrases[index] for index in indices]
        lines: list[Row] = [phrases[:1]]
        for before, phrase in pairwise(phrases):
            level = abs(phrase.levels[0] - before.levels[1]) < max(before.size, phrase.size, 1) / 2
            if level and phrase.x > before.x:
                lines[-1].append(phrase)
            else:
                lines.append([phrase])
        scores = np.array([phrase.width for phrase in phrases]) @ self._scores[indices]
        kind, text = KINDS[max(_RUNNING_KINDS, key=scores.__getitem__)], text_of(lines[0])
        if kind == "text" or (kind == "heading" and _is_sentence(phrases)):
            misread = self._links.items[indices[0]] > 0 and cues.possible_marker(text)
            kind = "list_item" if (cues.marker_of(text) or misread or text) != text else "paragraph"
        return BlockDraft("paragraph" if cues.is_ornament(text_of(phrases)) else kind, lines)


def _is_sentence(phrases: list[Phrase]) -> bool:
    """Whether they end with a danda, in the type of the body and with no number before them."""
    text = text_of(phrases)
    is_small = max(phrase.size for phrase in phrases) < MIN_DISPLAY_SIZE
    return is_small and text.endswith("।") and not cues.marker_of(text)


def _run_kind(block: BlockDraft) -> str:
    return block.kind if block.kind in KINDS else "text"


def _run_of(blocks: list[BlockDraft]) -> Run:
    numbers = [phrase.number for block in blocks for phrase in block.phrases]
    return Run(_run_kind(blocks[0]), numbers, blocks)

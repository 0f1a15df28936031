"""A page's blocks as the flow needs them: without running heads, and with their places."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dafnet.imaging.crops import side_lengths
from dafnet.results import Block, Page, as_polygon
from dafnet.writers.flow.footnotes import PageNotes, find_footnotes
from dafnet.writers.flow.measures import NEIGHBOURS, ends_sentence
from dafnet.writers.flow.running_heads import MARGIN_KINDS, MAX_WORDS, MIN_GAP
from dafnet.writers.flow.survey import Survey
from dafnet.writers.placement import Placement

TEXT_KINDS = ("paragraph", "list_item")
# A line in a figure is prose and no label if it has this many words, or fewer and ends a sentence.
MIN_PROSE_WORDS, MIN_SENTENCE_WORDS = 6, 3
# In word heights: the widest gap between a paragraph's lines, and the deepest indent.
MAX_LINE_GAP, MAX_INDENT = 1.0, 4.0


@dataclass(eq=False)
class Part:
    """A block, or some lines of one.

    Attributes:
        index: Of the block on its page.
        is_aside: Whether the text goes on around it, as around a figure.
    """

    flow_page: "FlowPage"
    index: int
    block: Block
    is_aside: bool = False

    @cached_property
    def lines(self) -> np.ndarray:
        """(lines, 4) deskewed boxes."""
        return self.flow_page.placement.lines[list(self.block.lines)]

    @cached_property
    def box(self) -> np.ndarray:
        return self.flow_page.placement.boxes([self.block.polygon])[0]

    @cached_property
    def height(self) -> float:
        """Of its usual word."""
        return self.flow_page.placement.word_height(self.block.lines)

    def line_text(self, line: int) -> str:
        return self.flow_page.page.lines[self.block.lines[line]].text

    def first_word_width(self, line: int) -> float:
        words = self.flow_page.page.lines[self.block.lines[line]].words
        return side_lengths(np.array(words[0].polygon))[0] if words else 0

    @cached_property
    def column(self) -> np.ndarray | None:
        """The boxes of a few full lines of the nearest other paragraph in its column."""
        nearest, distance = None, np.inf
        for other in self.flow_page.parts:
            if other is self or other.block.kind not in TEXT_KINDS or len(other.lines) < 2:
                continue
            is_above = other.box[1] < self.box[1]
            gap = self.box[1] - other.box[3] if is_above else other.box[1] - self.box[3]
            if abs(other.box[0] - self.box[0]) < MAX_INDENT * self.height and gap < distance:
                own = other.lines[-NEIGHBOURS - 1 :] if is_above else other.lines[: NEIGHBOURS + 1]
                nearest, distance = own, gap
        return nearest

    def room(self, line: int, right: float) -> float:
        """From a line's end to `right`, or to a figure or column that stands before that."""
        _, top, end, bottom = self.lines[line]
        lefts, tops, _, bottoms = self.flow_page.boxes.T
        beside = (tops < bottom) & (bottoms > top) & (lefts > end - self.height)
        return float(min(right, (lefts[beside] - self.height).min(initial=np.inf)) - end)


class FlowPage:
    """`parts` are in reading order, and hold every line but running heads and `notes`."""

    def __init__(self, page: Page, survey: Survey) -> None:
        self.page, self.placement = page, Placement(page)
        leaving = survey.running_heads[page.page]
        blocks = {n: block for n, block in enumerate(page.blocks) if n not in leaving}
        self.notes: PageNotes = find_footnotes(page, self.placement, blocks)
        self.boxes = self.placement.boxes(block.polygon for block in blocks.values())
        self.parts: list[Part] = []
        for index, block in blocks.items():
            if block.kind == "figure":
                self.parts += self._figure(index, block)
            elif lines := tuple(line for line in block.lines if line not in self.notes.lines):
                is_aside = block.kind in ("caption", *MARGIN_KINDS) or index in self.notes.unclaimed
                is_aside = is_aside or self.placement.is_sideways(lines[0])
                self.parts.append(Part(self, index, replace(block, lines=lines), is_aside))
        for part in self.parts:
            if part.block.kind in MARGIN_KINDS and self._is_body_text(part):
                part.block, part.is_aside = replace(part.block, kind="paragraph"), False
        for part in _dialogue(self.parts):
            part.block = replace(part.block, kind="paragraph")

    def _is_body_text(self, part: Part) -> bool:
        """Whether a header or footer that stands once is long, or close to a paragraph."""
        if len(part.block.text.split()) > MAX_WORDS:
            return True
        return any(
            max(other.box[1] - part.box[3], part.box[1] - other.box[3]) < MIN_GAP * part.height
            and abs(other.box[0] - part.box[0]) < MAX_INDENT * part.height
            for other in self.parts
            if other.block.kind in TEXT_KINDS
            and not self.placement.is_sideways(part.block.lines[0])
        )

    def _figure(self, index: int, block: Block) -> Iterator[Part]:
        """Prose among a figure's labels is also written as text, as the figure may be none."""
        prose = [stack for stack in self._stacks(block.lines) if any(map(self._is_prose, stack))]
        taken = {line for stack in prose for line in stack}
        labels = tuple(line for line in block.lines if line not in taken)
        yield Part(self, index, replace(block, lines=labels), is_aside=True)
        for stack in prose:
            quads = np.array([self.page.lines[line].polygon for line in stack])
            polygon = as_polygon([*quads[0, :2], *quads[-1, 2:]])
            text = " ".join(self.page.lines[line].text for line in stack)
            paragraph = Block("paragraph", polygon, tuple(stack), text, story=block.story)
            yield Part(self, index, paragraph, is_aside=True)

    def _is_prose(self, line: int) -> bool:
        text = self.page.lines[line].text
        words = sum(
            len(word) > 1 and word[0].isalpha() and not word.isupper() for word in text.split()
        )
        return words >= (MIN_SENTENCE_WORDS if ends_sentence(text) else MIN_PROSE_WORDS)

    def _stacks(self, lines: tuple[int, ...]) -> list[list[int]]:
        """Lines that stand closely below each other."""
        stacks: list[list[int]] = []
        for line in lines:
            left, top, right, bottom = self.placement.lines[line]
            for stack in stacks:
                above = self.placement.lines[stack[-1]]
                gap = (top - above[3]) / max(bottom - top, 1)
                if above[0] < right and above[2] > left and -0.5 < gap < MAX_LINE_GAP:
                    stack.append(line)
                    break
            else:
                stacks.append([line])
        return stacks


def _dialogue(parts: list[Part]) -> list[Part]:
    """Fiction opens speech with a dash. That is no bullet, where somebody asks or exclaims."""
    items = (part for part in parts if part.block.kind == "list_item")
    dashed = [part for part in items if part.block.text.startswith(("-", "–", "—"))]
    return dashed if any(set("?!") & set(part.block.text) for part in dashed) else []

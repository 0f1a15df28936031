"""The first pass over a document: what no single page tells."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median

import numpy as np

from dafnet.results import Page
from dafnet.writers.fields import language, plain
from dafnet.writers.flow.clippings import has_layout
from dafnet.writers.flow.headings import Headings
from dafnet.writers.flow.hyphens import Vocabulary
from dafnet.writers.flow.measures import is_indented, is_spaced
from dafnet.writers.flow.running_heads import (
    Candidate,
    RunningHead,
    candidates_of,
    find_running_heads,
)
from dafnet.writers.placement import Placement

# A document indents its paragraphs if this share of those of several lines are indented.
MIN_INDENTED_SHARE = 0.4
# It marks them if this share are indented or spaced, and there are enough to tell.
MIN_MARKED_SHARE, _MIN_PARAGRAPHS = 0.6, 5
# A word's height as a share of its page's size, for a document without words.
_USUAL_WORD = 0.018
# In word heights, the widest gap between two paragraphs.
MAX_PARAGRAPH_GAP = 2.0


@dataclass(frozen=True)
class OutlineEntry:
    page: int
    level: int
    text: str


class Survey:
    """Pages go by their numbers in the document, and blocks by their indices.

    Attributes:
        running_heads: For each page, the blocks that leave the text.
        levels: Of each heading, by its page and block.
        landscape: For each page, whether it is wider than high.
        word_height: The usual one, as a share of the square root of a page's area.
        has_layout: Whether a page has one. Without, the document is of scenes.
        indents: Whether paragraphs begin with an indent.
        marks_paragraphs: Whether they begin with an indent or a gap.
        language: The BCP 47 tag of most words.
    """

    def __init__(self, pages: Iterable[Page]) -> None:
        self.vocabulary = Vocabulary()
        self.landscape: dict[int, bool] = {}
        candidates: list[Candidate] = []
        headings, heights = Headings(), []
        scripts: Counter[str] = Counter()
        indented: Counter[bool] = Counter()
        assamese, marked, self.has_layout = 0, 0, False
        for page in pages:
            placement, text = Placement(page), page.text
            self.vocabulary.add(text)
            headings.add(page)
            self.has_layout |= has_layout(page)
            self.landscape[page.page] = placement.is_landscape
            candidates += candidates_of(page, page.page, placement)
            scripts.update(
                word.script for word in page.words if any(map(str.isalpha, word.text or ""))
            )
            assamese += text.count("ৰ") - text.count("র")
            if height := placement.word_height(range(len(page.lines))):
                heights.append(height / math.sqrt(page.width * page.height))
            for block in page.blocks:
                if block.kind == "paragraph" and len(block.lines) > 1:
                    lines = placement.lines[list(block.lines)]
                    # What stands at the top of its column may go on from another.
                    if len(above := _text_above(placement, lines[0], height)):
                        indented[is_indented(lines, height)] += 1
                        nearest = above[above[:, 3].argmax()]
                        marked += is_indented(lines, height) or is_spaced(nearest, lines[0], lines)
        self.running_heads: dict[int, dict[int, RunningHead]] = defaultdict(dict)
        found = find_running_heads(candidates, len(self.landscape), headings.texts)
        for (number, index), head in found.items():
            self.running_heads[number][index] = head
            headings.texts.pop((number, index), None)
        self.levels = headings.levels()
        self.outline = [
            OutlineEntry(key[0], self.levels[key], plain(text))
            for key, text in headings.texts.items()
            if text
        ]
        self.word_height = median(heights or [_USUAL_WORD])
        self.indents = indented[True] > MIN_INDENTED_SHARE * indented.total()
        self.marks_paragraphs = marked > MIN_MARKED_SHARE * max(indented.total(), _MIN_PARAGRAPHS)
        script = max(scripts, key=scripts.__getitem__, default="")
        self.language = "as" if script == "bangla" and assamese > 0 else language(script)

    def page_number(self, page: int) -> RunningHead | None:
        """The block with the page's printed number."""
        return next((head for head in self.running_heads[page].values() if head.label), None)


def _text_above(placement: Placement, line: np.ndarray, height: float) -> np.ndarray:
    lefts, _, rights, bottoms = placement.lines.T
    near = (bottoms < line[3] - height / 2) & (bottoms > line[1] - MAX_PARAGRAPH_GAP * height)
    return placement.lines[near & (lefts < line[2]) & (rights > line[0] - 4 * height)]

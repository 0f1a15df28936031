"""Heading levels that hold through a document: by the size of type, and by numbering."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from dafnet.imaging.crops import side_lengths
from dafnet.results import Block, Page

MAX_LEVEL = 4
# Sizes that differ by less than this factor are one. Words of one type vary with their letters.
MIN_SIZE_RATIO = 1.25
_SECTION_NUMBER = re.compile(r"\d{1,2}((?:\.\d{1,2})+)(?!\d)")
_NAMED_NUMBER = re.compile(r"(\D{2,15}?)[ :-]*\d{1,3}(?![\d.]\d)")
_CHAPTER = re.compile(r"(?:\S+ )?(অধ্যায়|পরিচ্ছেদ|chapter)(?!\w)")


@dataclass(frozen=True)
class HeadingSample:
    """A heading's text, and the logarithm of its words' height as a share of the page's size."""

    text: str
    size: float


def sample_of(page: Page, block: Block) -> HeadingSample:
    words = [word for index in block.lines for word in page.lines[index].words]
    heights = [side_lengths(np.array(word.polygon))[1] for word in words]
    size = max(1, median(heights or [1])) / math.sqrt(page.width * page.height)
    return HeadingSample(block.text, math.log(size))


def heading_levels(headings: Sequence[HeadingSample]) -> list[int]:
    """From 1. Headings of one form, such as `2.1` or `Lesson 3`, get one level."""
    families = defaultdict(list)
    for index, heading in enumerate(headings):
        families[_form(heading.text) or index].append(index)
    sizes = [0.0] * len(headings)
    for members in families.values():
        size = median(headings[index].size for index in members)
        for index in members:
            sizes[index] = size
    ranks = _size_ranks(sizes)
    depths = [_depth(heading.text) for heading in headings]
    # A deeper number is a lower level, also in the same type.
    keys, above = [(rank, 0) for rank in ranks], (-1, 0)
    for depth in sorted(set(depths) - {0}):
        members = [index for index, each in enumerate(depths) if each == depth]
        above = max(keys[members[0]], (above[0], above[1] + 1))
        for index in members:
            keys[index] = above
    order = sorted(set(keys))
    return [min(order.index(key) + 1, MAX_LEVEL) for key in keys]


def with_levels(page: Page) -> Page:
    """The page with the levels that its headings have as a document of their own."""
    headings = [block for block in page.blocks if block.kind == "heading"]
    if not headings:
        return page
    levels = iter(heading_levels([sample_of(page, block) for block in headings]))
    blocks = (replace(b, level=next(levels)) if b.kind == "heading" else b for b in page.blocks)
    return replace(page, blocks=tuple(blocks))


def _depth(text: str) -> int:
    """The dots in a section's number."""
    match = _SECTION_NUMBER.match(text)
    return match[1].count(".") if match else 0


def _form(text: str) -> str:
    text = text.lower()
    if depth := _depth(text):
        return "." * depth
    match = _CHAPTER.match(text) or _NAMED_NUMBER.match(text)
    return f"{match[1]} #" if match else text.strip(" :।.")


def _size_ranks(sizes: Sequence[float]) -> list[int]:
    """From 0 for the largest. The nearest groups of sizes merge until all differ clearly."""
    groups = [[size] for size in sorted(sizes, reverse=True)]
    means = [group[0] for group in groups]
    while len(groups) > 1:
        gaps = -np.diff(means)
        nearest = int(gaps.argmin())
        if gaps[nearest] >= math.log(MIN_SIZE_RATIO) and len(groups) <= MAX_LEVEL:
            break
        groups[nearest] += groups.pop(nearest + 1)
        means[nearest : nearest + 2] = [sum(groups[nearest]) / len(groups[nearest])]
    ranks = {size: rank for rank, group in enumerate(groups) for size in group}
    return [ranks[size] for size in sizes]

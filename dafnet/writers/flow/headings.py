"""Heading levels that hold through a document: by the size of type, and by numbering."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from dafnet.imaging.crops import side_lengths
from dafnet.results import Page

MAX_LEVEL = 4
# Sizes that differ by less than this factor are one. Headings of one form may differ by more.
MIN_SIZE_RATIO, MAX_RATIO_IN_FORM = 1.17, 1.35
# How far the logarithm of a heading's measured size usually lies from that of its type.
SIZE_NOISE = 0.08
# What makes a word's box higher: letters that rise above the others, or hang below them.
_RISES = re.compile("[A-Z0-9bdfhiklt(িীৈৌইঈউঊটঠঁঐঔ]|র্")
_HANGS = re.compile("[gjpqy()ুূৃ]|[ডঢ]\u09bc")
# Without as many words to show otherwise, letters make no box higher.
_PRIOR_WORDS = 2
_SECTION_NUMBER = re.compile(r"\d{1,2}((?:\.\d{1,2})+)(?!\d)")
_MARKER = re.compile(r"(\(?)(?:(\d{1,3})|([ivx]{1,4})|[a-zক-হ])([.)।]) ")
_NAMED_NUMBER = re.compile(r"(\D{2,15}?)[ :-]*\d{1,3}(?![\d.]\d)")
_CHAPTER = re.compile(r"(?:\S+ )?(অধ্যা\u09af\u09bc|chapter)(?: \S+)?")
_SUBCHAPTER = re.compile(r"\S+ পরিচ্ছেদ")
# A page's number in the document, and a block's index.
BlockKey = tuple[int, int]


class Headings:
    """Takes a document's pages. Their paragraphs show how much of a word's height its letters make.

    Attributes:
        texts: Of each heading, in order.
    """

    def __init__(self) -> None:
        self.texts: dict[BlockKey, str] = {}
        self._words: dict[BlockKey, np.ndarray] = {}
        self._products = np.zeros((3, 3))

    def add(self, page: Page) -> None:
        for index, block in enumerate(page.blocks):
            if block.kind in ("heading", "paragraph") and len(
                words := _measured(page, block.lines)
            ):
                if block.kind == "heading":
                    self.texts[page.page, index], self._words[page.page, index] = block.text, words
                else:
                    words -= words.mean(0)
                    self._products += words.T @ words

    def levels(self) -> dict[BlockKey, int]:
        """From 1, for those in `texts`. Headings of one form, such as `2.1`, get one level."""
        keys, texts = list(self.texts), [text.lower() for text in self.texts.values()]
        prior = _PRIOR_WORDS * np.eye(2)
        gains = np.linalg.solve(self._products[:2, :2] + prior, self._products[:2, 2])
        sizes = [float(np.median(self._words[key] @ [*-gains, 1])) for key in keys]
        chapters = [n for n, text in enumerate(texts) if _CHAPTER.fullmatch(text)]
        for n, (page, block) in enumerate(keys[:-1]):
            # "Chapter 2" is set smaller than the title below it.
            is_label = n in chapters or _SUBCHAPTER.fullmatch(texts[n])
            if is_label and keys[n + 1] == (page, block + 1):
                sizes[n] = max(sizes[n : n + 2])
        sizes = _evened(sizes, texts)
        # Chapters are the first level. Larger type, as on the cover, makes no level of its own.
        least = median(sizes[n] for n in chapters) - SIZE_NOISE if len(chapters) > 1 else math.inf
        lower = iter(_size_ranks([size for size in sizes if size < least]))
        by_size = [1 + next(lower) if size < least else 0 for size in sizes]
        ranks = _with_numbering(by_size, list(map(_depth, texts)))
        order = sorted(set(ranks))
        return {
            k: min(order.index(rank) + 1, MAX_LEVEL) for k, rank in zip(keys, ranks, strict=True)
        }


def with_levels(page: Page) -> Page:
    """The page with the levels that its headings have as a document of their own."""
    if not any(block.kind == "heading" for block in page.blocks):
        return page
    headings = Headings()
    headings.add(page)
    levels = headings.levels()
    blocks = (replace(b, level=levels.get((page.page, n))) for n, b in enumerate(page.blocks))
    return replace(page, blocks=tuple(blocks))


def _measured(page: Page, lines: Iterable[int]) -> np.ndarray:
    """(words, 3): whether a word rises, whether it hangs, and its log height in page sizes."""
    size, rows = math.sqrt(page.width * page.height), []
    for word in (word for index in lines for word in page.lines[index].words):
        height, text = max(1, side_lengths(np.array(word.polygon))[1]), word.text or ""
        rows.append((bool(_RISES.search(text)), bool(_HANGS.search(text)), math.log(height / size)))
    return np.array(rows, float).reshape(-1, 3)


def _depth(text: str) -> int:
    """The dots in a section's number."""
    match = _SECTION_NUMBER.match(text)
    return match[1].count(".") if match else 0


def _form(text: str) -> str:
    if depth := _depth(text):
        return "." * depth
    if marker := _MARKER.match(text):
        return marker[1] + ("1" if marker[2] else "i" if marker[3] else "a") + marker[4]
    match = _CHAPTER.fullmatch(text) or _NAMED_NUMBER.match(text)
    return f"{match[1]} #" if match else text.strip(" :।.")


def _evened(sizes: Sequence[float], texts: Sequence[str]) -> list[float]:
    """Headings of one form get their median size, unless they are plainly in another type."""
    forms, by_form = list(map(_form, texts)), defaultdict(list)
    for form, size in zip(forms, sizes, strict=True):
        by_form[form].append(size)
    usual = {form: median(each) for form, each in by_form.items()}
    return [
        usual[form] if abs(size - usual[form]) < math.log(MAX_RATIO_IN_FORM) else size
        for form, size in zip(forms, sizes, strict=True)
    ]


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


def _with_numbering(ranks: Sequence[int], depths: Sequence[int]) -> list[tuple[int, int]]:
    """A deeper number is a lower level, also in the same type. Each is a rank and a step below."""
    numbered, above = {}, (-1, 0)
    for depth in sorted(set(depths) - {0}):
        rank = round(median(r for r, d in zip(ranks, depths, strict=True) if d == depth))
        above = numbered[depth] = max((rank, 0), (above[0], above[1] + 1))
    # A heading without a number, in the type of numbered ones, is like the deepest of them.
    deepest = {rank: (rank, step) for rank, step in numbered.values()}
    return [
        numbered[depth] if depth else deepest.get(rank, (rank, 0))
        for rank, depth in zip(ranks, depths, strict=True)
    ]

"""The measures of a page whose regions are labelled: their order, their kinds and their texts."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

from dafnet.datasets import WordLabel
from dafnet.datasets.region_labels import RegionLabel, owners_of
from dafnet.evaluation.faults import Cause, Fault
from dafnet.evaluation.spelling import comparable
from dafnet.evaluation.tally import Tally
from dafnet.results import Page, Word

# A region is of the right kind if more than this share of its words' area is in such blocks.
MIN_KIND_SHARE = 0.8
# A piece of so few words that strays from its region does not break the order.
MAX_STRAY_WORDS = 2
# Figures are compared on a copy of the page that reaches so many pixels to its farthest corner.
_FIGURE_PIXELS = 1000
# The kinds of region and of block that are scored as one.
_GROUPS = {
    **dict.fromkeys(("text", "paragraph", "list_item"), "text"),
    **dict.fromkeys(("header", "footer"), "furniture"),
    **{kind: kind for kind in ("heading", "table", "formula", "caption")},
}
# Figures and captions float, so they have no one right place in their story.
_IN_FLOW = ("text", "heading", "table", "formula")
_SPECIAL = "¹²³\u2070-\u209f√\u0391-\u03c9"
_RUN, _NOTATION = re.compile(f"[A-Za-z0-9{_SPECIAL}]+"), re.compile(f"[{_SPECIAL}]")
# A word with the kind of its block.
Placed = tuple[Word, str]


def measure_regions(regions: Sequence[RegionLabel], page: Page, tally: Tally) -> list[Fault]:
    """A word belongs to the smallest region around its centre."""
    kinds = {index: block.kind for block in page.blocks for index in block.lines}
    placed = [(word, kinds[n]) for n, line in enumerate(page.lines) for word in line.words]
    centres = np.reshape([np.mean(word.polygon, 0) for word, _ in placed], (-1, 2))
    owners, members = owners_of(centres, regions).tolist(), defaultdict(list)
    for owner, each in zip(owners, placed, strict=True):
        members[owner].append(each)
    faults = list(_measure_order(regions, owners, tally))
    for index, region in enumerate(regions):
        if region.kind in _GROUPS:
            faults += _measure_kind(region, members[index], tally)
            _measure_text(region, members[index], tally)
    _measure_figures(regions, page, tally)
    return faults


def _measure_order(
    regions: Sequence[RegionLabel], owners: Sequence[int], tally: Tally
) -> Iterator[Fault]:
    stories = defaultdict(list)
    for index, region in enumerate(regions):
        if region.story is not None and _GROUPS.get(region.kind) in _IN_FLOW:
            stories[region.story].append(index)
    scored = {index for story in stories.values() for index in story}
    sequence = _sequence([owner for owner in owners if owner in scored])
    pieces, steps = Counter(sequence), set(pairwise(sequence))
    for number, story in stories.items():
        previous, whole = None, True
        for place, index in enumerate(story, 1):
            right = pieces[index] == 1 and (previous is None or (previous, index) in steps)
            tally.add_ratio("order", right)
            if not right:
                whole, truth = False, f"region {place} of story {number}"
                result = {0: "", 1: "not after the region before it"}.get(
                    pieces[index], f"in {pieces[index]} pieces"
                )
                yield _fault(Cause.OUT_OF_ORDER, regions[index], truth, result)
            previous = index if pieces[index] else previous
        tally.add_ratio("stories", whole)


def _sequence(owners: Sequence[int]) -> list[int]:
    """The regions as they are read, one for each piece. A region's longest piece never strays."""
    pieces = [(owner, sum(1 for _ in words)) for owner, words in groupby(owners)]
    longest: Counter[int] = Counter()
    for owner, size in pieces:
        longest[owner] = max(longest[owner], size)
    kept = (owner for owner, size in pieces if size >= min(longest[owner], MAX_STRAY_WORDS + 1))
    return [owner for owner, _ in groupby(kept)]


def _measure_kind(region: RegionLabel, words: Sequence[Placed], tally: Tally) -> list[Fault]:
    group, areas = _GROUPS[region.kind], defaultdict[str, float](float)
    for word, kind in words:
        areas[kind] += cv2.contourArea(np.array(word.polygon, np.float32))
    fitting = sum(area for kind, area in areas.items() if _GROUPS.get(kind) == group)
    right = fitting > MIN_KIND_SHARE * sum(areas.values())
    tally.add_ratio(f"kind_{group}", right)
    if group == "text":
        tally.add_ratio("false_table_words", sum(kind == "table" for _, kind in words), len(words))
    found = ", ".join(sorted(areas, key=lambda kind: -areas[kind]))
    return [] if right else [_fault(Cause.WRONG_KIND, region, region.kind, found)]


def _measure_text(region: RegionLabel, words: Sequence[Placed], tally: Tally) -> None:
    if region.text is None:
        return
    texts = comparable(region.text), comparable(" ".join(word.text or "" for word, _ in words))
    wanted, found = (Counter(filter(_NOTATION.search, _RUN.findall(text))) for text in texts)
    if wanted:
        tally.add_ratio("notation", (wanted & found).total(), wanted.total())
    truth, read = (text.replace(" ", "") for text in texts)
    tally.add_ratio(f"cer_{_GROUPS[region.kind]}", Levenshtein.distance(truth, read), len(truth))


def _measure_figures(regions: Sequence[RegionLabel], page: Page, tally: Tally) -> None:
    """A picture in an advert or a masthead is neither asked for nor held against a method."""
    labelled = [(region.kind, region.polygon) for region in regions]
    found = [(block.kind, np.array(block.polygon, np.float32)) for block in page.blocks]
    reach = max([1, *(float(polygon.max()) for _, polygon in labelled + found)])

    def area_of(outlines: Sequence[tuple[str, np.ndarray]], *kinds: str) -> np.ndarray:
        plane = np.zeros((_FIGURE_PIXELS + 1,) * 2, np.uint8)
        for polygon in (polygon for kind, polygon in outlines if kind in kinds):
            cv2.fillPoly(plane, [(polygon * (_FIGURE_PIXELS / reach)).astype(np.int32)], (1,))
        return plane.view(bool)

    wanted, taken = area_of(labelled, "figure"), area_of(found, "figure")
    false = taken & ~wanted & ~area_of(labelled, "ignore", "header")
    hits, false_count, total = (int(each.sum()) for each in (taken & wanted, false, wanted))
    if total or false_count:
        tally.add_retrieval("figure", hits, hits + false_count, total)


def _fault(cause: Cause, region: RegionLabel, truth: str, result: str) -> Fault:
    outline = WordLabel(region.polygon)
    return Fault(cause, cv2.contourArea(region.polygon), (outline,), truth=truth, result=result)

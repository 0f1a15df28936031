"""Running heads and page numbers, found by what repeats or counts up from page to page.

The layout's `header` and `footer` are evidence and no verdict: a text that stands only once stays,
unless it repeats a recent heading, or shares its row with a page number that counts up.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations

import numpy as np
from rapidfuzz import fuzz

from dafnet.results import Page
from dafnet.writers.placement import Placement

MARGIN_KINDS = ("header", "footer")
# A block that the layout takes for body text is a candidate only up to this size.
MAX_WORDS, MAX_LINES = 14, 2
# A text that stands once beside a page number is a running head up to this many words.
MAX_WORDS_BESIDE_NUMBER = 8
# Pages at most this far apart are compared.
WINDOW = 6
# One place on two pages differs by at most this share of their height, and one type by this factor.
MAX_SHIFT, MAX_SIZE_RATIO = 0.04, 1.35
# Of 100. Two readings of one head are this alike.
MIN_SIMILARITY = 80
# In word heights, the gap that sets a block apart from the body.
MIN_GAP = 0.6
# A larger number that no other page confirms may be a year or an amount.
MAX_LONE_NUMBER = 999
_NUMBER = (
    r"[-–—(\[| ]*(?:(?:পৃষ্ঠা|পাতা|page)\W*)?(\d{1,4}|[ivx]{1,6})(?: ?(?:/|of) ?\d{1,4})?[-–—)\]|. ]*"
)
_ALONE = re.compile(_NUMBER, re.I)
_BESIDE_TEXT = re.compile(f"{_NUMBER} (.+)", re.I), re.compile(f"(.+?) {_NUMBER}", re.I)
_ROMAN = {
    "x" * tens + ones: 10 * tens + value
    for tens in range(4)
    for value, ones in enumerate(("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"))
}
_MAX_MISREAD_NUMBER = 4
_SHEET_NUMBER, _SHEET_PAGES = re.compile(r"\D{3,20}(\d{1,2})(?!\d)"), (4, 8, 16)


@dataclass(frozen=True, eq=False)
class Candidate:
    """A block that may be a running head or a page number.

    Attributes:
        page: The page's number in the document; `block` is the block's index.
        x: Of its middle, as a share of the page; so are `y` and its words' `height`.
        is_outermost: Whether no text of the body stands further out.
        is_apart: Whether a gap parts it from the body.
    """

    page: int
    block: int
    kind: str
    text: str
    x: float
    y: float
    height: float
    is_outermost: bool
    is_apart: bool
    is_sideways: bool

    @property
    def in_margin(self) -> bool:
        return self.kind in MARGIN_KINDS

    @cached_property
    def numbers(self) -> list[tuple[int, str, str]]:
        """For each number that may be the page's: its value, its digits and the other text."""
        if alone := _ALONE.fullmatch(self.text):
            found = [(alone[1], "")]
        else:
            before, after = (pattern.fullmatch(self.text) for pattern in _BESIDE_TEXT)
            found = [(m[n], m[3 - n]) for m, n in ((before, 1), (after, 2)) if m]
        return [
            (int(label) if label.isdecimal() else _ROMAN[label.lower()], label, rest)
            for label, rest in found
            if label.isdecimal() or label.lower() in _ROMAN
        ]


@dataclass(frozen=True)
class RunningHead:
    """A block that leaves the text.

    Attributes:
        text: Without the page's number, in the commonest of its readings.
        label: The page's number as it is printed; empty if this block has none, or it is misread.
        value: That number's value.
    """

    text: str
    is_at_top: bool
    label: str = ""
    value: int | None = None


def candidates_of(page: Page, number: int, placement: Placement) -> Iterator[Candidate]:
    """`number` is the page's in the document."""
    texts = [(n, block) for n, block in enumerate(page.blocks) if block.lines]
    if not texts:
        return
    corners = (0, 0), (page.width, 0), (page.width, page.height), (0, page.height)
    origin, end = placement.boxes([corners]).reshape(2, 2)
    boxes = placement.boxes(block.polygon for _, block in texts)
    sideways = np.array([placement.is_sideways(block.lines[0]) for _, block in texts])
    in_body = np.array([block.kind not in MARGIN_KINDS for _, block in texts]) & ~sideways
    for row, ((index, block), box) in enumerate(zip(texts, boxes, strict=True)):
        is_short = len(block.lines) <= MAX_LINES and len(block.text.split()) <= MAX_WORDS
        if block.cells or not (is_short or block.kind in MARGIN_KINDS):
            continue
        middle, height = (box[:2] + box[2:]) / 2, placement.word_height(block.lines)
        x, y = (middle - origin) / (end - origin)
        others = boxes[in_body & (np.arange(len(boxes)) != row)]
        above, below = box[1] - others[:, 3], others[:, 1] - box[3]
        outer, inner = (above, below) if y < 0.5 else (below, above)
        level = np.abs(others[:, 1::2] - box[1::2]).max(1) < height
        outermost = bool(sideways[row] or (level | (inner > -height / 2)).all())
        apart = bool(sideways[row] or (np.maximum(inner, outer)[~level] >= MIN_GAP * height).all())
        if outermost or block.kind in MARGIN_KINDS:
            shares = float(x), float(y), height / (end - origin)[1]
            flags = outermost, apart, bool(sideways[row])
            yield Candidate(number, index, block.kind, block.text, *shares, *flags)


def find_running_heads(
    candidates: Sequence[Candidate], page_count: int, headings: Mapping[tuple[int, int], str]
) -> dict[tuple[int, int], RunningHead]:
    """These and the `headings` go by the page's number and the block's index."""
    by_page, titles = defaultdict(list), defaultdict(list)
    for (page, _), title in headings.items():
        titles[page].append(title)
    for each in candidates:
        by_page[each.page].append(each)
    peers = {
        each: [
            other
            for page in range(each.page - WINDOW, each.page + WINDOW + 1)
            for other in by_page.get(page, ())
            if page != each.page and abs(other.y - each.y) <= MAX_SHIFT
        ]
        for each in candidates
    }
    numbers = {
        each: found for each in candidates if (found := _counts_up(each, peers[each], page_count))
    }
    texts = {each: numbers[each][2] if each in numbers else each.text for each in candidates}
    heads, signatures = {}, _signature_marks(candidates)
    for each in candidates:
        value, label, text = numbers.get(each, (None, "", each.text))
        twins = [other for other in peers[each] if _is_twin(each, other, text, texts[other])]
        row = [other for other in by_page[each.page] if abs(other.y - each.y) < each.height]
        if not text or _repeats(each, twins, page_count) or _is_beside_number(each, row, numbers):
            if text or each in numbers or each.in_margin:
                readings = Counter(texts[other] for other in (*twins, each))
                text = min(readings, key=lambda reading: (-readings[reading], reading))
                heads[each] = RunningHead(text, each.y < 0.5, label, value)
        elif _repeats_title(each, titles):
            heads[each] = RunningHead(text, each.y < 0.5, label, value)
        elif each in signatures or _is_printers_mark(each, peers[each]):
            heads[each] = RunningHead("", each.y < 0.5)
        elif each.in_margin and each.is_outermost and not numbers.keys() & by_page[each.page]:
            if _is_misread_number(each, [other for other in peers[each] if other in numbers]):
                heads[each] = RunningHead("", each.y < 0.5)
            elif lone := _lone_number(each, by_page[each.page]):
                heads[each] = RunningHead("", each.y < 0.5, lone[1], lone[0])
    return {(each.page, each.block): head for each, head in heads.items()}


def _is_confirmed(candidate: Candidate, witnesses: Sequence[Candidate], page_count: int) -> bool:
    """One other page is enough where the layout agrees. Else it takes two, if there are two."""
    if candidate.is_outermost and any(each.in_margin for each in witnesses):
        return True
    if candidate.is_outermost and candidate.in_margin:
        return bool(witnesses)
    pages = {each.page for each in witnesses if each.is_apart or each.in_margin}
    return (candidate.is_apart or candidate.in_margin) and len(pages) >= (
        1 if page_count == 2 else 2
    )


def _counts_up(
    candidate: Candidate, peers: Sequence[Candidate], page_count: int
) -> tuple[int, str, str] | None:
    """The one of its `numbers` that goes up with the pages."""
    for number in candidate.numbers:
        offset = number[0] - candidate.page
        witnesses = [p for p in peers if any(value - p.page == offset for value, *_ in p.numbers)]
        # "Lesson 3" at the top of its page counts up too.
        if not candidate.in_margin and (number[2] or candidate.kind == "heading"):
            witnesses = [
                each for each in witnesses if each.in_margin and _same_size(candidate, each)
            ]
        if _is_confirmed(candidate, witnesses, page_count):
            return number
    return None


def _same_size(first: Candidate, second: Candidate) -> bool:
    low, high = sorted((first.height, second.height))
    return high <= MAX_SIZE_RATIO * low


def _is_twin(candidate: Candidate, other: Candidate, text: str, other_text: str) -> bool:
    """Texts with different numbers, such as those of two invoices, are not the same."""
    if not (text and (candidate.in_margin or _same_size(candidate, other))):
        return False
    if re.findall(r"\d+", text) != re.findall(r"\d+", other_text):
        return False
    if not (candidate.in_margin or other.in_margin):
        return text == other_text
    return fuzz.ratio(text, other_text) >= MIN_SIMILARITY


def _repeats(candidate: Candidate, twins: Sequence[Candidate], page_count: int) -> bool:
    """A title that later pages repeat stays where it first stands."""
    is_first = all(each.page > candidate.page for each in twins)
    if is_first and candidate.kind == "heading" and not any(each.in_margin for each in twins):
        return False
    return _is_confirmed(candidate, twins, page_count)


def _repeats_title(candidate: Candidate, titles: Mapping[int, list[str]]) -> bool:
    """A short chapter's running head may stand only once, on a page after its title."""
    before = (titles.get(page, ()) for page in range(candidate.page - WINDOW, candidate.page))
    return (
        candidate.kind == "header"
        and candidate.is_outermost
        and any(_is_twin(candidate, candidate, candidate.text, each) for each in chain(*before))
    )


def _is_beside_number(
    candidate: Candidate, row: Sequence[Candidate], numbers: dict[Candidate, tuple[int, str, str]]
) -> bool:
    is_short = len(candidate.text.split()) <= MAX_WORDS_BESIDE_NUMBER
    is_clear = candidate.in_margin and candidate.is_outermost and candidate.is_apart
    return is_short and is_clear and any(each in numbers for each in row)


def _signature_marks(candidates: Sequence[Candidate]) -> set[Candidate]:
    """Footers whose first number counts the printer's sheets, each of 4, 8 or 16 pages."""
    marks = [
        (each, int(match[1]))
        for each in candidates
        if each.kind == "footer" and (match := _SHEET_NUMBER.match(each.text))
    ]
    return {
        each
        for (first, number), (second, later) in combinations(marks, 2)
        if second.page - first.page in [(later - number) * pages for pages in _SHEET_PAGES]
        and later > number
        and fuzz.ratio(first.text, second.text) >= MIN_SIMILARITY
        for each in (first, second)
    }


def _is_printers_mark(candidate: Candidate, peers: Sequence[Candidate]) -> bool:
    """Whether a short sideways text stands where other pages have one. These are often misread."""
    marks = [
        each
        for each in (candidate, *peers)
        if each.is_sideways and len(each.text) <= _MAX_MISREAD_NUMBER + 1
    ]
    return candidate in marks and sum(each.in_margin for each in marks) > 2


def _is_misread_number(candidate: Candidate, numbered: Sequence[Candidate]) -> bool:
    """Whether a few characters stand where other pages have their number."""
    in_place = [each for each in numbered if abs(each.x - candidate.x) <= MAX_SHIFT]
    return len(candidate.text) <= _MAX_MISREAD_NUMBER and len(in_place) > 1


def _lone_number(candidate: Candidate, on_page: Sequence[Candidate]) -> tuple[int, str, str] | None:
    """The page's only number that stands alone in a margin needs no other page."""
    alone = [
        each
        for each in on_page
        if each.in_margin and not each.is_sideways and _ALONE.fullmatch(each.text)
    ]
    is_clear = alone == [candidate] and candidate.is_apart and candidate.numbers
    return candidate.numbers[0] if is_clear and candidate.numbers[0][0] <= MAX_LONE_NUMBER else None

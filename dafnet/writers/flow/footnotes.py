"""Footnotes: the last lines of a page, whose marks also end words above them."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from dafnet.results import Block, Page
from dafnet.text.notation import CHEMICAL_FORMULA, FUNCTIONS
from dafnet.writers.placement import Placement

# A note's type is smaller than this share of the body's, where its number alone does not tell.
MAX_NOTE_SIZE = 0.93
# A reference follows a word of at least so many letters, so that x² and cm³ are none.
MIN_WORD_LETTERS = 3
_MARK = "\\d{1,3}|[⁰¹²³⁴-⁹]{1,3}|\\*{1,3}|[†‡]"
_NOTE = re.compile(f"({_MARK})(?!\\d|[.,]\\d)([.)।]?) ?(?=[^\\s*])")
_FUNCTION = re.compile(f"[a-z]?(?:{'|'.join(FUNCTIONS)})")
_REFERENCE = re.compile(f"(.*?[^\\d⁰¹²³⁴-⁹*])({_MARK})([।.,;:?!\"'’”)]*)")


@dataclass(frozen=True)
class Note:
    """Its lines, and how many characters at their start are its mark.

    Attributes:
        word: The line and the index of the word that refers to it.
        around: That word's text before and after the mark.
    """

    lines: tuple[int, ...]
    mark_length: int
    word: tuple[int, int]
    around: tuple[str, str]


@dataclass
class PageNotes:
    """`unclaimed` are the blocks that are set as notes, and that nothing refers to."""

    notes: list[Note] = field(default_factory=list)
    lines: set[int] = field(default_factory=set)
    unclaimed: set[int] = field(default_factory=set)


def find_footnotes(page: Page, placement: Placement, blocks: Mapping[int, Block]) -> PageNotes:
    found = PageNotes()
    body = {n: b for n, b in blocks.items() if b.kind not in ("figure", "header", "footer")}
    # A note's block may be taken for a footer.
    texts = {n: b for n, b in blocks.items() if b.lines and (n in body or b.kind == "footer")}
    body_lines = [line for block in body.values() for line in block.lines]
    if not body_lines:
        return found
    body_height = placement.word_height(body_lines[: (len(body_lines) + 1) // 2])
    for index, block in texts.items():
        is_small = placement.word_height(block.lines) < MAX_NOTE_SIZE * body_height
        if (
            block.cells
            or block.kind == "heading"
            or not _NOTE.match(page.lines[block.lines[0]].text)
        ):
            continue
        if not _is_at_foot(page, placement, block, body, body_height):
            continue
        above = [
            n
            for n in body_lines
            if placement.lines[n, 3] <= placement.lines[block.lines[0], 3] - body_height / 2
        ]
        taken = {note.word for note in found.notes}
        references = {
            mark: rest for mark, *rest in _references(page, above) if rest[0] not in taken
        }
        notes: list[tuple[list[int], int, list]] = []
        for line in block.lines:
            match = _NOTE.match(page.lines[line].text)
            # "2. Name the parts" is an exercise, unless it is set small.
            if match and (is_small or not match[2]) and _plain(match[1]) in references:
                notes.append(([line], match.end(), references.pop(_plain(match[1]))))
            elif notes:
                notes[-1][0].append(line)
        found.notes += [
            Note(tuple(lines), length, *reference) for lines, length, reference in notes
        ]
        found.lines.update(line for lines, *_ in notes for line in lines)
        if is_small and block.kind != "list_item":
            found.unclaimed.add(index)
    return found


def _is_at_foot(
    page: Page, placement: Placement, block: Block, body: Mapping[int, Block], body_height: float
) -> bool:
    """Whether it is in the lower half of the text, with only notes or small type below it."""
    left, top, right, _ = placement.lines[block.lines[0]]
    if top < (placement.lines[:, 1].min() + placement.lines[:, 3].max()) / 2:
        return False
    for other in body.values():
        first = placement.lines[other.lines[0]] if other.lines else None
        if first is not None and first[1] > top and first[0] < right and first[2] > left:
            is_small = placement.word_height(other.lines) < MAX_NOTE_SIZE * body_height
            if not (is_small or _NOTE.match(other.text + " ‹")):
                return False
    return True


def _references(
    page: Page, lines: list[int]
) -> Iterator[tuple[str, tuple[int, int], tuple[str, str]]]:
    for line in lines:
        for position, word in enumerate(page.lines[line].words):
            match = _REFERENCE.fullmatch(word.text or "")
            if not match or CHEMICAL_FORMULA.fullmatch(match[1]) or match[1][-1] in "-/(":
                continue
            if _ends_with_word(match[1]) and not any(map(str.isdigit, match[1])):
                yield _plain(match[2]), (line, position), (match[1], match[3])


def _ends_with_word(text: str) -> bool:
    """Not with a variable or a function, as Ans:y and sin do, whose raised digit is a power."""
    spaced = "".join(each if unicodedata.category(each)[0] in "LMC" else " " for each in text)
    *_, last = "", *spaced.split()
    return len(last) >= MIN_WORD_LETTERS and not _FUNCTION.fullmatch(last)


def _plain(mark: str) -> str:
    """The same for ১, 1 and ¹."""
    return "".join(str(unicodedata.digit(each, each)) for each in mark)

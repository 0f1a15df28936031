"""Short lines stacked at the right, as under a signature, stay together beside other text."""

from collections.abc import Sequence

from dafnet.layout import cues
from dafnet.layout.phrases import Row, box_of, text_of

MIN_LINES, MAX_WORDS = 3, 6
# Lines of one block have less white between them.
LINE_GAP = 0.9


def group_signatures(lines: Sequence[Row], middle: float) -> list[Row]:
    """The lines, with each stack right of `middle` before or after the text at its left.

    Of the two, the one that starts higher comes first.
    """
    ordered = list(lines)
    for stack in _stacks(lines, middle):
        indices = [n for n, line in enumerate(ordered) if line in stack]
        start, stop = indices[0], indices[-1] + 1
        beside = [line for line in ordered[start:stop] if line not in stack]
        left, top, _, _ = box_of(phrase for line in stack for phrase in line)
        if not beside or any(line[-1].right > left for line in beside):
            continue
        before = ordered[start - 1 : start]
        if beside[0][0].y > top + 1 and not (before and _follows(before[0], beside[0])):
            ordered[start:stop] = stack + beside
            continue
        for line in ordered[stop:]:
            if line[-1].right > left or not _follows(beside[-1], line):
                break
            beside.append(line)
        ordered[start : start + len(beside) + len(stack)] = beside + stack
    return ordered


def _stacks(lines: Sequence[Row], middle: float) -> list[list[Row]]:
    stacks: list[list[Row]] = []
    for line in (line for line in lines if line[0].left > middle):
        text = text_of(line)
        if len(text.split()) > MAX_WORDS or cues.marker_of(text) or not cues.letters_in(text):
            continue
        if stacks and _follows(stacks[-1][-1], line):
            stacks[-1].append(line)
        else:
            stacks.append([line])
    # The same words over and over, such as "Answer:" or "Member", belong to the lines beside them.
    return [s for s in stacks if len({line[0].text.split(" ")[0] for line in s}) >= MIN_LINES]


def _follows(above: Row, line: Row) -> bool:
    (left, _, right, bottom), (start, top, end, _) = box_of(above), box_of(line)
    return start < right and end > left and abs(top - bottom) < LINE_GAP

"""Lines that their author broke, as in verse or an address, and not the column's edge."""

import re

import numpy as np

from dafnet.layout.cues import marker_of
from dafnet.writers.flow.hyphens import HYPHENS
from dafnet.writers.flow.measures import ends_sentence, is_justified, would_fit
from dafnet.writers.flow.parts import MAX_INDENT, MAX_LINE_GAP, FlowPage, Part

# Of a block's lines but the last, this share end early, or else this share end in punctuation.
MIN_SHORT_SHARE, MIN_PUNCTUATED_SHARE = 0.5, 0.66
MAX_VERSE_WORDS = 10
# A line ends early if the next word had so many word heights to spare. One line alone needs more.
SPARE_ROOM, SPARE_ROOM_OF_ONE = 0.5, 2.0
# So many paragraphs of one line are a stanza, if at most this share of them end a sentence.
MIN_STANZA_LINES, MAX_SENTENCE_SHARE = 3, 0.66
_PUNCTUATION = tuple(",;।॥.?!—–")
_INNER_END = re.compile(r"(?:[^\d\s]{2}।|[a-z]{3}\.) \w")


def is_verse(part: Part) -> bool:
    """Whether a paragraph keeps its line breaks."""
    inner = range(len(part.lines) - 1)
    texts = [part.line_text(line) for line in inner]
    if not texts or max(len(text.split()) for text in texts) > MAX_VERSE_WORDS:
        return False
    punctuated = [text.endswith(_PUNCTUATION) for text in texts]
    # In prose, sentences end anywhere in a line.
    inner_ends = sum(len(_INNER_END.findall(part.line_text(n))) for n in range(len(part.lines)))
    if 2 * inner_ends > sum(punctuated) or is_justified(part.lines[:-1, 2], part.height):
        return False
    right = part.lines[:, 2].max()
    if part.column is not None and len(texts) > 1:
        right = max(right, part.column[:, 2].max())
    spare = part.height * (SPARE_ROOM if len(texts) > 1 else SPARE_ROOM_OF_ONE)
    short = [
        would_fit(part.first_word_width(line + 1) + spare, part.room(line, right), part.height)
        and not texts[line].endswith(tuple(HYPHENS))
        for line in inner
    ]
    is_rhymed = len(texts) >= MIN_STANZA_LINES and np.mean(punctuated) >= MIN_PUNCTUATED_SHARE
    return bool(is_rhymed or np.mean(short) >= MIN_SHORT_SHARE)


def is_list_in_cell(page: FlowPage, lines: tuple[int, ...]) -> bool:
    """Whether a cell's lines are entries, each with its number or its own end."""
    texts = [page.page.lines[line].text for line in lines]
    return len(texts) >= MIN_STANZA_LINES and (
        all(map(marker_of, texts)) or all(map(ends_sentence, texts))
    )


def stanzas(parts: list[Part]) -> list[list[Part]]:
    """The runs of paragraphs of one line each that belong together."""
    runs: list[list[Part]] = [[]]
    for part in parts:
        is_line = part.block.kind == "paragraph" and len(part.lines) == 1 and not part.is_aside
        # A method that gives no layout, and so no stories, makes a paragraph of every line.
        if not (is_line and part.block.story and len(part.block.text.split()) <= MAX_VERSE_WORDS):
            runs.append([])
        elif runs[-1] and _is_next_line(runs[-1], part):
            runs[-1].append(part)
        else:
            runs.append([part])
    return [
        run
        for run in runs
        if len(run) >= MIN_STANZA_LINES
        and np.mean([ends_sentence(part.block.text) for part in run]) <= MAX_SENTENCE_SHARE
    ]


def _is_next_line(run: list[Part], part: Part) -> bool:
    above, box, height = run[-1].box, part.box, part.height
    pitch = box[1] + box[3] - above[1] - above[3]
    usual = above[1] + above[3] - run[-2].box[1] - run[-2].box[3] if len(run) > 1 else pitch
    is_close = -height / 2 < box[1] - above[3] < MAX_LINE_GAP * height and pitch < usual + height
    return bool(is_close and abs(box[0] - above[0]) < MAX_INDENT * height)

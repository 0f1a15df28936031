"""Reading the phrases of a page, and telling lone digits and marks from specks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dafnet.finding.detection import Detection
from dafnet.layout.boxes import centres
from dafnet.layout.survey import Survey
from dafnet.pipeline.candidates import read_places
from dafnet.pipeline.modes import CLEAR_SCORE, RUNNING_WORDS
from dafnet.reading.assembly import Placed, parted_words
from dafnet.reading.lines import END_MARGIN, Stretch, read_lines, stretches
from dafnet.reading.recognition import Recognizer

# A stray mark that is in no table and level with no text must be read with this confidence.
LONE_MARK = 0.8
# One that is level with text within `NEAR` word heights needs less.
MARK_IN_ROW, NEAR = 0.3, 25
# Stands for a word that is named but not read, so that its phrase still counts as words.
_UNREAD = "xxxx"


@dataclass(frozen=True)
class Read:
    """Places of a survey, and the words that were read there."""

    places: list[int]
    words: list[Placed]

    @property
    def text(self) -> str:
        return " ".join(word.text or _UNREAD for word in self.words)


def read_phrases(
    recognize: Recognizer, image: np.ndarray, page: Survey, found: Sequence[Detection]
) -> list[Read]:
    """The phrases that hold text."""
    scores = np.r_[[word.score for word in found], 0][page.sources]
    in_table = {place for grid in page.grids for place in grid.cell_of}
    windows = [windows_of(page, *each) for each in zip(page.phrases, page.rooms, strict=True)]
    read = list(map(Read, page.phrases, read_lines(recognize.reader, image, windows)))
    clear = [
        (scores[each.places] > 0).sum() >= RUNNING_WORDS
        or scores[each.places].max() > CLEAR_SCORE
        or each.places[0] in in_table
        for each in read
    ]
    anchors = page.boxes[[each.places[0] for each, sure in zip(read, clear, strict=True) if sure]]
    kept = []
    for each, sure in zip(read, clear, strict=True):
        if not sure and not _is_mark(each, page.boxes[each.places[0]], anchors):
            places = [found[n] for n in dict.fromkeys(page.sources[each.places].tolist()) if n >= 0]
            words = (candidate.word for candidate in read_places(recognize, image, places))
            each = Read(
                each.places,
                [w for word in words for w in parted_words(word, recognize.reader.decoder)],
            )
        if each.words:
            kept.append(each)
    return kept


def windows_of(
    page: Survey, places: list[int], room: tuple[float, float] = (1, 1)
) -> list[Stretch]:
    """The usual margins at a phrase's ends, or less where a rule or another word is in them."""
    before, after = (
        None if free >= usual else free * page.levelling.unit
        for free, usual in zip(room, (END_MARGIN / 2, END_MARGIN + 0.15), strict=True)
    )
    return stretches(list(page.quads[places]), before, after)


def _is_mark(read: Read, box: np.ndarray, anchors: np.ndarray) -> bool:
    """Whether a place that the binarizer doubts, or did not find, reads well enough."""
    if not read.words or any(word.confidence is None for word in read.words):
        return False
    confidence = min(word.confidence or 0 for word in read.words)
    x, y = centres(box[None])[0]
    level = (anchors[:, 1] < y) & (anchors[:, 3] > y) & (np.abs(anchors[:, 0] - x) < NEAR)
    if level.any():
        return confidence > MARK_IN_ROW and read.text not in ("।", "|", ".", ",", "'")
    return confidence > LONE_MARK and read.text.isdigit()

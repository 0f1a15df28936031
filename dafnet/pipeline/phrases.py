"""Reading the phrases of a page, and telling lone digits and marks from specks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress, groupby

import numpy as np

from dafnet.detection.multiscale import Detection
from dafnet.layout.analysis import Analysis
from dafnet.layout.boxes import centres
from dafnet.pipeline.candidates import read_regions
from dafnet.pipeline.modes import CLEAR_SCORE, RUNNING_WORDS
from dafnet.recognition.assembly import PlacedWord, parted_words
from dafnet.recognition.lines import END_MARGIN, LineSegment, read_lines, stretches
from dafnet.recognition.models import RecognitionModel
from dafnet.recognition.words import Recognizer
from dafnet.text.notation import ARROWS, CHECK_BOXES

# A stray mark that is in no table and level with no text must be read with this confidence.
LONE_MARK = 0.6
# One that is level with text within `NEAR` word heights needs less.
MARK_IN_ROW, NEAR = 0.3, 25
MARK_IN_CELL = 0.15
# Signs that mean something by themselves. A lone dot, quote or stroke is a speck.
_LONE_SIGNS = frozenset("-–—:;ঃ৳$₹%*•+×=✓∴∵≤≥≠≈" + ARROWS + CHECK_BOXES)
# Stands for a word that is named but not read, so that its phrase still counts as words.
_UNREAD = "xxxx"


@dataclass(frozen=True)
class PhraseReading:
    """Places of an analysis, and the words that were read there."""

    places: list[int]
    words: list[PlacedWord]

    @property
    def text(self) -> str:
        return " ".join(word.text or _UNREAD for word in self.words)

    @property
    def confidence(self) -> float:
        return min((word.confidence or 0 for word in self.words), default=0)


def read_phrases(
    recognize: Recognizer,
    image: np.ndarray,
    page: Analysis,
    found: Sequence[Detection],
    known: Mapping[int, list[PlacedWord]],
) -> list[PhraseReading]:
    """The phrases that hold text. `known` has the words of those of `found` that are read."""
    scores = np.r_[[word.score for word in found], 0][page.sources]
    read = list(map(PhraseReading, page.phrases, _words(recognize.reader, image, page, known)))
    clear = [
        (scores[places] > 0).sum() >= RUNNING_WORDS or scores[places].max() > CLEAR_SCORE
        for places in page.phrases
    ]
    firsts = [places[0] for places in compress(page.phrases, clear)]
    cell_of = {n: (grid.box, cell) for grid in page.grids for n, cell in grid.cell_of.items()}
    filled, anchors = {cell_of.get(place) for place in firsts}, page.boxes[firsts]
    kept = []
    for each, sure in zip(read, clear, strict=True):
        cell = cell_of.get(each.places[0])
        if not sure and cell:
            sure = _is_entry(each, alone=cell not in filled)
        elif not sure:
            # Alone, ৪ and 8 share their probability, so a number that was found needs no more.
            number = each.text.isdigit() and scores[each.places].max() > 0
            sure = number or _is_mark(each, page.boxes[each.places[0]], anchors)
        words = each.words if sure else _second_opinion(recognize, image, page, found, each.places)
        if words:
            kept.append(PhraseReading(each.places, words))
    return kept


def _words(
    reader: RecognitionModel,
    image: np.ndarray,
    page: Analysis,
    known: Mapping[int, list[PlacedWord]],
) -> list[list[PlacedWord]]:
    """Those of each phrase, which is read in the runs between its known words."""
    sources = [source if source in known else None for source in page.sources.tolist()]
    runs = [
        (number, source, list(places))
        for number, phrase in enumerate(page.phrases)
        for source, places in groupby(phrase, sources.__getitem__)
    ]
    windows = [
        windows_of(page, places, _room(page, number, places)) if source is None else []
        for number, source, places in runs
    ]
    lines = read_lines(reader, image, windows, again=True)
    phrases: list[list[PlacedWord]] = [[] for _ in page.phrases]
    for (number, source, _), words in zip(runs, lines, strict=True):
        phrases[number] += words if source is None else known[source]
    return phrases


def _room(page: Analysis, number: int, places: list[int]) -> tuple[float, float]:
    """A run has its phrase's room at the phrase's ends, and little beside a known word."""
    phrase, (before, after) = page.phrases[number], page.rooms[number]
    return before if places[0] == phrase[0] else 0.2, after if places[-1] == phrase[-1] else 0.3


def _second_opinion(
    recognize: Recognizer,
    image: np.ndarray,
    page: Analysis,
    found: Sequence[Detection],
    places: list[int],
) -> list[PlacedWord]:
    """The words that the places would give in a scene, where the classifier has its say."""
    sources = [found[n] for n in dict.fromkeys(page.sources[places].tolist()) if n >= 0]
    kept = read_regions(recognize, image, sources) if sources else []
    return [word for each in kept for word in parted_words(each.word, recognize.reader.decoder)]


def _is_entry(read: PhraseReading, alone: bool) -> bool:
    """Whether a doubtful place in a table holds text. A dash stands `alone` in its cell."""
    if not any(map(str.isalnum, read.text)):
        return alone and read.text[:1] in _LONE_SIGNS
    return read.confidence > (0 if alone and read.text.isdigit() else MARK_IN_CELL)


def windows_of(
    page: Analysis, places: list[int], room: tuple[float, float] = (1, 1)
) -> list[LineSegment]:
    """The usual margins at a phrase's ends, or less where a rule or another word is in them."""
    before, after = (
        None if free >= usual else free * page.dewarping.unit
        for free, usual in zip(room, (END_MARGIN / 2, END_MARGIN + 0.15), strict=True)
    )
    return stretches(list(page.quads[places]), before, after)


def _is_mark(read: PhraseReading, box: np.ndarray, anchors: np.ndarray) -> bool:
    """Whether a place that the binarizer doubts, or did not find, reads well enough."""
    x, y = centres(box[None])[0]
    level = (anchors[:, 1] < y) & (anchors[:, 3] > y) & (np.abs(anchors[:, 0] - x) < NEAR)
    if level.any():
        sign = read.text[:1] in _LONE_SIGNS
        return read.confidence > MARK_IN_ROW and (sign or any(map(str.isalnum, read.text)))
    return read.confidence > LONE_MARK and read.text.isdigit()

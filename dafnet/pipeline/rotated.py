"""A page's tall regions, most of which are words that run up or down."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from dafnet.detection.multiscale import Detection
from dafnet.imaging.geometry import word_vectors
from dafnet.layout.analysis import Analysis, TextLine, boxes_of
from dafnet.layout.boxes import bounding_box
from dafnet.layout.order import order_lines
from dafnet.layout.phrases import Phrase
from dafnet.pipeline.scene_words import read_regions
from dafnet.recognition.assembly import split_words
from dafnet.recognition.words import Recognizer
from dafnet.region import Region

# A region of the page, and a word that was recognized in it.
_Pair = tuple[Region, Region]


def recognize_rotated(
    recognize: Recognizer,
    image: np.ndarray,
    page: Analysis,
    tall: Sequence[Region],
    detections: Sequence[Detection],
) -> list[TextLine]:
    """The measured lines that the `tall` regions make, in reading order."""
    regions = {region.detection: region for region in tall if region.detection is not None}
    pairs: list[_Pair] = []
    for each in read_regions(recognize, image, [detections[index] for index in regions]):
        centre = each.detection.quad.mean(0)
        region = min(regions.values(), key=lambda own: np.hypot(*(own.quad.mean(0) - centre)))
        pairs += [(region, word) for word in split_words(each.word, recognize.reader.decoder)]
    by_first_region: dict[Region, list[_Pair]] = {}
    for row in order_lines([word.quad for _, word in pairs]):
        for _, group in groupby((pairs[index] for index in row), lambda pair: pair[0].cell):
            run = list(group)
            by_first_region.setdefault(run[0][0], []).extend(run)
    lines = [_line(page, run) for run in by_first_region.values()]
    # Lines that run up are read from the left, and those that run down from the right.
    rising = [line for line in lines if word_vectors([line.words[0].quad])[0, 1] < 0]
    falling = [line for line in lines if line not in rising]
    groups = sorted(filter(None, (rising, falling)), key=lambda group: group[0].regions[0].box[0])
    return [line for group in groups for line in group]


def _line(page: Analysis, pairs: Sequence[_Pair]) -> TextLine:
    regions, words = zip(*pairs, strict=True)
    box = bounding_box(map(tuple, boxes_of(regions).tolist()))
    middle = (box[1] + box[3]) / 2
    across, down = np.ptp(page.dewarping.to_page(words[0].quad[:2]), axis=0)
    rotated = bool(across <= down)
    text = TextLine(regions, words=words).text
    phrase = Phrase(-1, *box, text, (middle, middle), 1 if rotated else box[3] - box[1])
    return TextLine(regions, words=words, phrase=phrase, rotated=rotated)

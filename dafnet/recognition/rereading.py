"""Test-time augmentation for lines: words of low confidence are read again in their own boxes.

A line's crop is as high as all its words together, so in handwriting or skewed print it shows a
word small and off centre.
"""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from dafnet.imaging.crops import grow, straighten
from dafnet.imaging.geometry import height_of, part
from dafnet.recognition.decoding import Decoder
from dafnet.recognition.models import RecognitionModel
from dafnet.recognition.words import ILLEGIBLE_CONFIDENCE, LOW_CONFIDENCE
from dafnet.region import Region
from dafnet.text.alphabet import script_of

# Margins of the further crops: along and across, in word heights.
MARGINS = ((0.06, 0.04), (0.06, -0.06))


def reread(
    reader: RecognitionModel, image: np.ndarray, lines: list[list[Region]]
) -> list[list[Region]]:
    """The lines, each doubtful word with the text that its line and its crops agree on."""
    quads = [word.quad for line in lines for word in line if _is_doubtful(word)]
    windows = (
        grow(quad, along * height_of(quad), across * height_of(quad))
        for quad in quads
        for along, across in MARGINS
    )
    frames = iter(reader([straighten(image, window) for window in windows]))

    def again(word: Region) -> list[Region]:
        if not _is_doubtful(word):
            return [word]
        crops = [next(frames) for _ in MARGINS]
        others = [reader.decoder.decode(crop, script=word.script).choices for crop in crops]
        return _split_at_spaces(by_vote(word, others), crops, reader.decoder) or [word]

    return [[each for word in line for each in again(word)] for line in lines]


def _split_at_spaces(word: Region, crops: Sequence[np.ndarray], decoder: Decoder) -> list[Region]:
    """The word cut at its spaces, or nothing if no crop's frames show where they are."""
    texts = (word.text or "").split()
    if len(texts) == 1:
        return [word]
    for frames in crops:
        slices = decoder.split(frames)
        if len(slices) == len(texts):
            cuts = [(a.stop + b.start) / 2 / len(frames) for a, b in pairwise(slices)]
            return [
                replace(word, quad=part(word.quad, *span), text=text)
                for text, span in zip(texts, pairwise([0, *cuts, 1]), strict=True)
            ]
    return []


def _is_doubtful(word: Region) -> bool:
    """Numbers and marks stay as the line read them: they need their neighbours."""
    if not (word.text and ILLEGIBLE_CONFIDENCE < (word.confidence or 0) < LOW_CONFIDENCE):
        return False
    # A crop is decoded in one script, which would cost SSC'র its ending.
    scripts = set(map(script_of, filter(str.isalpha, word.text)))
    return len(scripts) == 1 and not any(map(str.isdigit, word.text))


def by_vote(word: Region, others: Sequence[dict[str, float]]) -> Region:
    """The word with the likeliest text over its own choices and the `others`.

    The punctuation at its ends stays, as a word's box often leaves it out.
    """
    support: Counter[str] = Counter()
    for choices in (word.choices, *others):
        for text, probability in choices.items():
            core = _parts(text)[1]
            if any(map(str.isalpha, core)):
                support.update({core: probability})
    if not support:
        return word
    core = max(support, key=support.__getitem__)
    before, _, after = _parts(word.text or "")
    confidence = min(1.0, support[core] / (1 + len(others)))
    return replace(word, text=before + core + after, confidence=confidence)


def _parts(text: str) -> tuple[str, str, str]:
    """The punctuation before a word, the word, and the punctuation after it."""
    inner = [n for n, each in enumerate(text) if unicodedata.category(each)[0] not in "PSZ"]
    if not inner:
        return text, "", ""
    return text[: inner[0]], text[inner[0] : inner[-1] + 1], text[inner[-1] + 1 :]

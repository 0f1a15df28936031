"""Colour dropout: black print under a stamp or a signature is read again without the colour."""

from collections.abc import Sequence
from itertools import pairwise

import cv2
import numpy as np
from rapidfuzz.distance import LCSseq

from dafnet.recognition.ctc import best_path
from dafnet.recognition.models import RecognitionModel
from dafnet.text.alphabet import BLANK

# Coloured ink has this much more chroma than the paper, and covers this share of a line.
MIN_CHROMA, MIN_AREA = 60, 0.005
# Black ink is darker than this share of the paper, in every channel.
BLACK = 0.4
# The new reading needs this probability, and these shares of the old one's and of its symbols.
MIN_PROBABILITY, MIN_ODDS, MIN_LENGTH = 0.5, 0.85, 0.6
# If shorter, it keeps each symbol that was as sure as this, which may be printed in colour.
SURE = 0.9


def drop_colour(
    reader: RecognitionModel, crops: Sequence[np.ndarray], lines: Sequence[np.ndarray]
) -> None:
    """In place, give the words of `lines` better frames from their RGB `crops`."""
    blacks = {n: black for n, crop in enumerate(crops) if (black := black_ink(crop)) is not None}
    for number, new in zip(blacks, reader(list(blacks.values())), strict=True):
        old = lines[number]
        spaces = np.flatnonzero(old[:, reader.decoder.space] > SURE).tolist()
        for space, stop in pairwise([-1, *spaces, len(old)]):
            word = slice(space + 1, stop)
            if stop > space + 1 and reads_better(new[word], old[word]):
                old[word] = new[word]


def black_ink(crop: np.ndarray) -> np.ndarray | None:
    """Each pixel's brightest channel, as RGB. None unless there is both coloured and black ink."""
    red, green, blue = cv2.split(crop)
    brightest = cv2.max(cv2.max(red, green), blue)
    chroma = cv2.subtract(brightest, cv2.min(cv2.min(red, green), blue))
    if chroma.max() < MIN_CHROMA or (chroma > np.median(chroma) + MIN_CHROMA).mean() < MIN_AREA:
        return None
    is_black = brightest < BLACK * np.median(brightest)
    return cv2.cvtColor(brightest, cv2.COLOR_GRAY2RGB) if is_black.mean() > MIN_AREA else None


def reads_better(new: np.ndarray, old: np.ndarray) -> bool:
    """Of the probabilities of one word."""
    (symbols, probability), (old_symbols, old_probability) = best_path(new), best_path(old)
    path = np.where(old.max(1) > SURE, old.argmax(1), BLANK)
    sure = path[(path != BLANK) & (np.diff(path, prepend=BLANK) != 0)].tolist()
    return (
        probability > max(MIN_PROBABILITY, MIN_ODDS * old_probability)
        and len(symbols) >= MIN_LENGTH * len(old_symbols)
        and (len(symbols) >= len(old_symbols) or LCSseq.similarity(sure, symbols) == len(sure))
    )

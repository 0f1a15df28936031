"""Merging detections that are pieces of one word, where they read better together."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from dafnet.detection.multiscale import Detection
from dafnet.imaging.crops import side_lengths
from dafnet.imaging.geometry import enclose
from dafnet.layout.order import order_lines, overlapping_pairs
from dafnet.pipeline.candidates import Candidate
from dafnet.recognition.words import RecognizedRegion

# Two words that touch are merged if together they read with this score and without a space.
MERGE_SCORE = 0.95
# So are three or more short ones in a row, if they read with this score as fewer words.
SPACED_SCORE = 0.45
# Widths over heights: of each of those, and of two of them at least.
MAX_PIECE_ASPECT, MAX_SYLLABLE_ASPECT = 2.6, 1.2


def with_pieces_merged(
    kept: Sequence[Candidate], read: Callable[[Sequence[Detection]], list[Candidate]]
) -> list[Candidate]:
    pairs = overlapping_pairs([each.word.quad for each in kept])
    pairs = [pair for pair in pairs if any(kept[index].letters for index in pair)]
    groups = [*_spaced_runs(kept), *pairs]
    return _merged(kept, groups, read([_around([kept[n] for n in group]) for group in groups]))


def _spaced_runs(kept: Sequence[Candidate]) -> Iterator[tuple[int, ...]]:
    """Short detections in a row, which may be the syllables of letter-spaced Bangla words."""
    aspects = np.array([np.divide(*side_lengths(each.word.quad)) for each in kept])
    is_bangla = np.array([_is_bangla_word(each.word) for each in kept], bool)
    is_piece = is_bangla & (aspects < MAX_PIECE_ASPECT)
    for row in order_lines([each.word.quad for each in kept]) if is_piece.sum() > 2 else ():
        for are_pieces, group in groupby(row, is_piece.__getitem__):
            run = list(group)
            if are_pieces and len(run) > 2 and (aspects[run] < MAX_SYLLABLE_ASPECT).sum() > 1:
                yield tuple(run)


def _is_bangla_word(word: RecognizedRegion) -> bool:
    return word.script == "bangla" and word.reading.text[:1].isalpha()


def _around(parts: Sequence[Candidate]) -> Detection:
    quad = enclose([each.word.quad for each in parts]).astype(np.float32)
    return replace(parts[0].detection, quad=quad, score=max(each.detection.score for each in parts))


def _merged(
    kept: Sequence[Candidate], groups: Sequence[tuple[int, ...]], wholes: Sequence[Candidate]
) -> list[Candidate]:
    """Each group that reads well as fewer words gives way to its whole."""
    current = dict(enumerate(kept))
    free = set(current)
    for group, whole in zip(groups, wholes, strict=True):
        parts = [kept[index].letters for index in group]
        fewer = len(whole.word.reading.text.split()) < len(group)
        is_sure = whole.word.score >= (MERGE_SCORE if len(group) == 2 else SPACED_SCORE)
        # Each gap inside a run may hide a letter that no detection had.
        is_complete = max(parts) < whole.letters <= sum(parts) + len(group) - 2
        if fewer and is_sure and is_complete and free >= set(group):
            current[group[0]] = whole
            for index in group[1:]:
                del current[index]
            free -= set(group)
    return list(current.values())

"""Greedy and prefix beam search for CTC. Frames are probabilities, (frames, classes)."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from dafnet.text.alphabet import BLANK

Classes = tuple[int, ...]
PrefixScorer = Callable[[Classes], float]
# A sequence's score, its probability, the part of that which ends in a blank, and its classes.
Beam = tuple[float, float, float, Classes]
# A new prefix below this share of `Search.min_odds` is dropped before the language model scores it.
PREFIX_PRUNE = 0.5
# So is one below this share of the last beam's score, once the beam is full.
FULL_BEAM_PRUNE = 0.3
# No search is made where the frames' top probabilities have a geometric mean under this.
NOISE_PROBABILITY = 0.4
# For that limit and `Search.max_options`, a shorter word counts as this many frames.
_SHORT = 12


class Search(NamedTuple):
    """Bounds on a beam search's work.

    Attributes:
        min_odds: A class or a sequence with less than this share of the best one's is dropped.
        max_options: Classes that are tried for each frame, on average.
    """

    beam_width: int
    min_odds: float
    max_options: int


NARROW, WIDE = Search(5, 0.01, 3), Search(20, 0.0002, 8)


def best_paths(frames: np.ndarray, slices: Sequence[slice]) -> list[tuple[Classes, float]]:
    """For each slice of frames, its greedy sequence of classes and that sequence's probability.

    That is estimated as the chance that no frame says another symbol, and that each symbol is
    there. A frame may say a blank, or the symbol before or after it, without changing the sequence.
    """
    path = frames.argmax(1)
    steps = np.arange(len(path))
    marked = path != BLANK
    before = path[np.maximum.accumulate(steps * marked)]
    after = path[::-1][np.maximum.accumulate(steps * marked[::-1])][::-1]
    blanks = frames[:, BLANK]
    harmless = blanks + frames[steps, before] * (before != BLANK)
    harmless += frames[steps, after] * ((after != before) & (after != BLANK))
    rows = list(zip(path.tolist(), blanks.tolist(), harmless.tolist(), strict=True))
    return [_best_path(rows[each]) for each in slices]


def _best_path(rows: list[tuple[int, float, float]]) -> tuple[Classes, float]:
    classes, absences = [], []
    last, probability = BLANK, 1.0
    for label, blank, harmless in rows:
        probability *= harmless
        if label != BLANK and label != last:
            classes.append(label)
            absences.append(blank)
        elif label != BLANK:
            absences[-1] *= blank
        last = label
    return tuple(classes), min(1.0, probability * math.prod([1 - each for each in absences]))


def no_scorer(classes: Classes) -> float:
    return 1.0


def beam_search(
    frames: np.ndarray, scorer: PrefixScorer = no_scorer, search: Search = NARROW
) -> dict[Classes, tuple[float, float]]:
    """The likeliest sequences, each with its probability summed over alignments, and its odds.

    The odds are the product of `scorer` over the sequence's beginnings, and over the whole with a
    blank for its end. Sequences compete by score, which is their probability times their odds.
    """
    best = frames.max(1)
    odds: dict[Classes, float] = {(): 1.0}
    beams: list[Beam] = [(1.0, 1.0, 1.0, ())]
    # Frames that can only be blank change no beam's rank, so their factor is kept apart.
    common, closed = 1.0, True
    for frame, top in zip(_options(frames, best, search), best.tolist(), strict=True):
        if not frame:
            return {(): (0.0, 1.0)}
        if len(frame) > 1 or frame[0][0] != BLANK:
            beams, closed = _advance(beams, frame, top, odds, scorer, search), False
            continue
        common *= top
        if not closed:
            beams = [(score, total, total, prefix) for score, total, _, prefix in beams]
            closed = True
    return {
        prefix: (total * common, odds[prefix] * scorer((*prefix, BLANK)))
        for _, total, _, prefix in beams
    }


def is_noise(frames: np.ndarray) -> bool:
    """Whether the frames say so little that no search would find a likely sequence."""
    return np.log(frames.max(1) + 1e-30).sum() < max(len(frames), _SHORT) * math.log(
        NOISE_PROBABILITY
    )


def _options(frames: np.ndarray, best: np.ndarray, search: Search) -> list[list[tuple[int, float]]]:
    """For each frame, the classes that are worth trying, with their probabilities."""
    indices = (frames > search.min_odds * best[:, None]).ravel().nonzero()[0]
    spare = len(indices) - search.max_options * max(len(frames), _SHORT)
    if spare > 0:
        odds = frames.take(indices) / best[indices // frames.shape[1]]
        kept = np.argpartition(odds, spare)[spare:]
        # Among equals, a frame might lose all of its classes.
        greedy = np.arange(len(frames)) * frames.shape[1] + frames.argmax(1)
        indices = np.union1d(indices[kept], greedy)
    options: list[list[tuple[int, float]]] = [[] for _ in range(len(frames))]
    for index, p in zip(indices.tolist(), frames.take(indices).tolist(), strict=True):
        step, label = divmod(index, frames.shape[1])
        options[step].append((label, p))
    return options


def _advance(
    beams: list[Beam],
    frame: list[tuple[int, float]],
    top: float,
    odds: dict[Classes, float],
    scorer: PrefixScorer,
    search: Search,
) -> list[Beam]:
    totals: dict[Classes, float] = {}
    blanks: dict[Classes, float] = {}
    cutoff = PREFIX_PRUNE * search.min_odds * beams[0][0] * top
    if len(beams) == search.beam_width:
        cutoff = max(cutoff, FULL_BEAM_PRUNE * beams[-1][0] * top)
    for score, total, blank, prefix in beams:
        last = prefix[-1] if prefix else BLANK
        for label, p in frame:
            reach = total * p
            if label == BLANK:
                totals[prefix] = totals.get(prefix, 0.0) + reach
                blanks[prefix] = reach
                continue
            if label == last:
                totals[prefix] = totals.get(prefix, 0.0) + (total - blank) * p
                reach = blank * p
            longer = (*prefix, label)
            if longer not in odds:
                if score * reach < cutoff * total:
                    continue
                odds[longer] = odds[prefix] * scorer(longer)
            totals[longer] = totals.get(longer, 0.0) + reach
    ranked = [(p * odds[each], p, blanks.get(each, 0.0), each) for each, p in totals.items()]
    ranked.sort(reverse=True)
    del ranked[search.beam_width :]
    while ranked[-1][0] < search.min_odds * ranked[0][0]:
        ranked.pop()
    return ranked

"""Greedy and prefix beam search for CTC. Frames are probabilities, (frames, classes)."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dafnet.text.alphabet import BLANK

Classes = tuple[int, ...]
# The likeliest class of each frame as a sequence, and its probability.
GreedyPath = tuple[Classes, float]
# For a sequence, the factor of each class that may follow it. The blank stands for its end.
PrefixScorer = Callable[[Classes], Sequence[float] | Mapping[int, float]]
# A sequence's score, its probability, the part of that which ends in a blank, classes and odds.
Beam = tuple[float, float, float, Classes, float]
# A new prefix below this share of `Search.min_odds` is dropped without being scored.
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


def best_path(frames: np.ndarray) -> GreedyPath:
    """The greedy sequence of classes, and its probability.

    That is estimated as the chance that no frame says another symbol, and that each symbol is
    there. A symbol may begin or end a frame sooner or later without changing the sequence.
    """
    return _collapsed(*(each.tolist() for each in _greedy_path(frames)))


def greedy_words(frames: np.ndarray, space: int) -> list[tuple[slice, GreedyPath]]:
    """The frames of each word, between those of the class `space`, and the word's best path."""
    path, blanks, harmless = _greedy_path(frames)
    spaces = (path == space).nonzero()[0].tolist()
    labels, absent, kept = path.tolist(), blanks.tolist(), harmless.tolist()
    parts = (slice(before + 1, stop) for before, stop in pairwise([-1, *spaces, len(path)]))
    return [(n, _collapsed(labels[n], absent[n], kept[n])) for n in parts if any(labels[n])]


def frame_doubts(frames: np.ndarray) -> np.ndarray:
    """For each frame, the chance that it says another symbol, or that its own is not there."""
    path, blanks, harmless = _greedy_path(frames)
    is_start = np.concatenate(([True], path[1:] != path[:-1]))
    absences = np.multiply.reduceat(blanks, is_start.nonzero()[0])[is_start.cumsum() - 1]
    return np.maximum(1 - harmless, absences * (path != BLANK))


def _greedy_path(frames: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each frame's class, its blank's probability, and the chance that it changes nothing."""
    path = frames.argmax(1)
    steps, padded = np.arange(len(path)), np.concatenate(([BLANK], path, [BLANK]))
    before, after, blanks = padded[:-2], padded[2:], frames[:, BLANK]
    # A blank within a symbol would double it, and a symbol between two of its kind would join them.
    is_within = (before == after) & (before == path)
    may_spread = (path == BLANK) & (before != after)
    harmless = frames[steps, path] + blanks * ((path != BLANK) & ~is_within)
    for neighbour in (before, after):
        harmless += frames[steps, neighbour] * (may_spread & (neighbour != BLANK))
    return path, blanks, harmless


def _collapsed(path: list[int], blanks: list[float], harmless: list[float]) -> GreedyPath:
    classes, absences, last = [], [], BLANK
    for label, blank in zip(path, blanks, strict=True):
        if label != BLANK and label != last:
            classes.append(label)
            absences.append(blank)
        elif label != BLANK:
            absences[-1] *= blank
        last = label
    return tuple(classes), min(1.0, math.prod(harmless) * math.prod([1 - p for p in absences]))


def beam_search(
    frames: np.ndarray, scorer: PrefixScorer | None = None, search: Search = NARROW
) -> dict[Classes, tuple[float, float]]:
    """The likeliest sequences, each with its probability summed over alignments, and its odds.

    The odds are the product of `scorer`'s factors for each of the sequence's classes, and for its
    end. Sequences compete by score, which is their probability times their odds.
    """
    best, ones = frames.max(1), [1.0] * frames.shape[1]
    factors = cache(scorer) if scorer else lambda _: ones
    beams: list[Beam] = [(1.0, 1.0, 1.0, (), 1.0)]
    # Frames that can only be blank change no beam's rank, so their factor is kept apart.
    common, closed = 1.0, True
    for frame, top in zip(_options(frames, best, search), best.tolist(), strict=True):
        if not frame:
            return {(): (0.0, 1.0)}
        if len(frame) > 1 or BLANK not in frame:
            beams, closed = _advance(beams, frame, top, factors, search), False
            continue
        common *= top
        if not closed:
            beams = [(score, total, total, prefix, odds) for score, total, _, prefix, odds in beams]
            closed = True
    return {
        prefix: (total * common, odds * factors(prefix)[BLANK])
        for _, total, _, prefix, odds in beams
    }


def is_noise(frames: np.ndarray) -> bool:
    """Whether the frames say so little that no search would find a likely sequence."""
    return np.log(frames.max(1) + 1e-30).sum() < max(len(frames), _SHORT) * math.log(
        NOISE_PROBABILITY
    )


def _options(frames: np.ndarray, best: np.ndarray, search: Search) -> list[dict[int, float]]:
    """For each frame, the probabilities of the classes that are worth trying, likeliest first."""
    indices = (frames > search.min_odds * best[:, None]).ravel().nonzero()[0]
    spare = len(indices) - search.max_options * max(len(frames), _SHORT)
    if spare > 0:
        odds = frames.take(indices) / best[indices // frames.shape[1]]
        kept = np.argpartition(odds, spare)[spare:]
        # Among equals, a frame might lose all of its classes.
        greedy = np.arange(len(frames)) * frames.shape[1] + frames.argmax(1)
        indices = np.union1d(indices[kept], greedy)
    indices = indices[(-frames.take(indices)).argsort(kind="stable")]
    steps, labels = (each.tolist() for each in np.divmod(indices, frames.shape[1]))
    options: list[dict[int, float]] = [{} for _ in range(len(frames))]
    for step, label, p in zip(steps, labels, frames.take(indices).tolist(), strict=True):
        options[step][label] = p
    return options


def _advance(
    beams: list[Beam], frame: dict[int, float], top: float, scorer: PrefixScorer, search: Search
) -> list[Beam]:
    known = {beam[3]: beam for beam in beams}
    ranked = _continued(known, frame)
    cutoff = PREFIX_PRUNE * search.min_odds * beams[0][0] * top
    needed = search.min_odds * max(ranked)[0]
    if len(beams) == search.beam_width:
        cutoff = max(cutoff, FULL_BEAM_PRUNE * beams[-1][0] * top)
        needed = max(needed, min(ranked)[0])
    symbols = [each for each in frame.items() if each[0] != BLANK]
    for score, total, blank, prefix, odds in beams:
        if not symbols or score * symbols[0][1] < cutoff:
            break
        factors, last = scorer(prefix), prefix[-1] if prefix else BLANK
        for label, p in symbols:
            if score * p < cutoff:
                break
            reach, own = p * (blank if label == last else total), odds * factors[label]
            if reach * own > needed and (longer := (*prefix, label)) not in known:
                ranked.append((reach * own, reach, 0.0, longer, own))
    ranked.sort(reverse=True)
    del ranked[search.beam_width :]
    while ranked[-1][0] < search.min_odds * ranked[0][0]:
        ranked.pop()
    return ranked


def _continued(beams: dict[Classes, Beam], frame: dict[int, float]) -> list[Beam]:
    """Each beam a frame later: by a blank, by its last symbol again, or from its own beginning."""
    p_blank, continued = frame.get(BLANK, 0.0), []
    for _, total, blank, prefix, odds in beams.values():
        after = closed = total * p_blank
        if prefix and (p := frame.get(prefix[-1])):
            after += (total - blank) * p
            if parent := beams.get(prefix[:-1]):
                after += p * (parent[2] if prefix[-2:-1] == prefix[-1:] else parent[1])
        continued.append((after * odds, after, closed, prefix, odds))
    return continued

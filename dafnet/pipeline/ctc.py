"""The likely symbol sequences of CTC frames. Frames are probabilities, (frames, classes)."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from dafnet.text.alphabet import BLANK

Classes = tuple[int, ...]
Lean = Callable[[Classes], float]
# A sequence's probability, the part of it that ends in a blank, and its classes.
Beam = tuple[float, float, Classes]
BEAM_WIDTH = 5
# A class, or a sequence, is dropped if it has less than this share of the best one's probability.
LEAST_ODDS = 0.02


def best_path(frames: np.ndarray) -> tuple[Classes, float]:
    """The classes of each frame's favourite, and an estimate of that sequence's probability.

    The estimate is the chance that no frame says another symbol, and that each symbol is there.
    A frame may say a blank, or the symbol before or after it, without changing the sequence.
    """
    path = frames.argmax(1)
    steps = np.arange(len(path))
    marked = path != BLANK
    before = path[np.maximum.accumulate(np.where(marked, steps, 0))]
    after = path[np.minimum.accumulate(np.where(marked, steps, len(path) - 1)[::-1])[::-1]]
    harmless = frames[:, BLANK] + frames[steps, before] * (before != BLANK)
    harmless += frames[steps, after] * ((after != before) & (after != BLANK))
    changes = np.ones(len(path), bool)
    changes[1:] = path[1:] != path[:-1]
    starts = changes.nonzero()[0]
    symbols = marked[starts]
    absent = np.multiply.reduceat(frames[:, BLANK], starts)[symbols]
    probability = min(1.0, float(harmless.prod() * (1 - absent).prod()))
    return tuple(path[starts][symbols].tolist()), probability


def no_lean(classes: Classes) -> float:
    return 1.0


def beam_search(frames: np.ndarray, prior: Lean = no_lean) -> dict[Classes, tuple[float, float]]:
    """The likeliest sequences, each with its probability summed over alignments, and its odds.

    The odds are the product of `prior` over the sequence's beginnings, and over the whole with a
    blank for its end. Sequences compete by their probability times their odds.
    """
    floor = LEAST_ODDS * frames.max(1, keepdims=True)
    options: list[list[tuple[int, float]]] = [[] for _ in frames]
    steps, classes = np.nonzero(frames > floor)
    for step, number, p in zip(
        steps.tolist(), classes.tolist(), frames[steps, classes].tolist(), strict=True
    ):
        options[step].append((number, p))
    odds: dict[Classes, float] = {(): 1.0}
    beams: list[Beam] = [(1.0, 1.0, ())]
    for frame in options:
        if not frame:
            return {(): (0.0, 1.0)}
        if len(frame) == 1 and frame[0][0] == BLANK:
            p = frame[0][1]
            beams = [(total * p, total * p, prefix) for total, _, prefix in beams]
        else:
            beams = _advance(beams, frame, odds, prior)
    return {prefix: (total, odds[prefix] * prior((*prefix, BLANK))) for total, _, prefix in beams}


def _advance(
    beams: list[Beam], frame: list[tuple[int, float]], odds: dict[Classes, float], prior: Lean
) -> list[Beam]:
    totals: dict[Classes, float] = defaultdict(float)
    blanks = {}
    for total, blank, prefix in beams:
        for number, p in frame:
            if number == BLANK:
                totals[prefix] += total * p
                blanks[prefix] = total * p
                continue
            longer = (*prefix, number)
            if longer not in odds:
                odds[longer] = odds[prefix] * prior(longer)
            if prefix and number == prefix[-1]:
                totals[prefix] += (total - blank) * p
                totals[longer] += blank * p
            else:
                totals[longer] += total * p
    ranked = sorted([(total * odds[each], each) for each, total in totals.items()], reverse=True)
    least = LEAST_ODDS * ranked[0][0]
    return [
        (totals[prefix], blanks.get(prefix, 0.0), prefix)
        for merit, prefix in ranked[:BEAM_WIDTH]
        if merit >= least
    ]

"""Shallow fusion: the character n-gram model's factor for each step of the beam search."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache

from dafnet.recognition.ctc import Classes
from dafnet.text.alphabet import ACCENTS
from dafnet.text.letters import EDGE, CharNgramModel, codes_for

# The exponent of the model's probabilities; that of the recognizer's is 1.
MODEL_WEIGHT = 0.75
# A letter of this cost, in nats, is neither favoured nor penalized; digits and signs count so too.
NEUTRAL_COST = 3.0
# No letter costs more, so that a name or a code that is plainly written stays as it is.
MAX_COST = 10.0
# The factor of an accent. It leaves the letters around it as likely as they were.
ACCENT_ODDS = 0.3
# A lone letter that these join to a word is its ending, as in SSC'র, WHO-র and don't. The model
# knows it only as an unlikely word, so it counts as neutral.
JOINERS = ("'", "-")
_MIN_FACTOR = math.exp(MODEL_WEIGHT * (NEUTRAL_COST - MAX_COST))


class LanguageModelScorer:
    """Factors for the symbols of one recognizer. Class 0, the blank, stands for a reading's end."""

    def __init__(self, model: CharNgramModel, symbols: Sequence[str]) -> None:
        self._model, codes = model, codes_for(model.letters)
        self._codes = [EDGE, *("" if s in ACCENTS else codes.get(s.lower(), EDGE) for s in symbols)]
        self._joiners = {label for label, symbol in enumerate(symbols, 1) if symbol in JOINERS}
        self._after = lru_cache(1 << 14)(self._factors_after)

    def __call__(self, classes: Classes) -> Mapping[int, float]:
        """The factor of each class after these."""
        run = EDGE + "".join([self._codes[label] for label in classes])
        factors = self._after(run[run.rindex(EDGE) :][1 - self._model.order :])
        if len(run) > 3 and classes[-2] in self._joiners and EDGE not in (run[-3], run[-1]):
            first = min(self._model.cost(run[-2:]), MAX_COST)
            return _Factors(self._codes, {EDGE: 2 * NEUTRAL_COST - first}, 0, factors)
        return factors

    def _factors_after(self, run: str) -> "_Factors":
        """Runs with the same longest listed end share their factors."""
        if (found := self._model.listed_after(run)) is None:
            return self._after(run[1:])
        costs, backoff = found
        if run == EDGE:
            costs[EDGE] = NEUTRAL_COST
        return _Factors(self._codes, costs, backoff, self._after(run[1:]) if run else None)


class _Factors(dict[int, float]):
    """Each is computed when it is first asked for, as a search tries only a few classes."""

    __slots__ = ("_backoff", "_codes", "_costs", "_shorter")

    def __init__(
        self,
        codes: Sequence[str],
        costs: Mapping[str, float],
        backoff: float,
        shorter: "_Factors | None",
    ) -> None:
        self._codes, self._costs, self._shorter = codes, costs, shorter
        self._backoff = math.exp(-MODEL_WEIGHT * backoff)

    def __missing__(self, label: int) -> float:
        if (code := self._codes[label]) in self._costs:
            factor = math.exp(MODEL_WEIGHT * (NEUTRAL_COST - self._costs[code]))
        elif not code:
            factor = ACCENT_ODDS
        else:
            factor = 0 if self._shorter is None else self._backoff * self._shorter[label]
        self[label] = factor = factor if factor > _MIN_FACTOR else _MIN_FACTOR
        return factor

"""Shallow fusion: the character n-gram model's factor for each step of the beam search."""

import math
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache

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
# Beside one of these, a lone letter is a list's marker, an initial, or an ending as in SSC'র.
LETTER_SIGNS = frozenset("().'-")
_MIN_FACTOR = math.exp(MODEL_WEIGHT * (NEUTRAL_COST - MAX_COST))


class LanguageModelScorer:
    """Factors for the symbols of one recognizer. Class 0, the blank, stands for a reading's end."""

    def __init__(self, model: CharNgramModel, symbols: Sequence[str]) -> None:
        self._model, codes = model, codes_for(model.letters)
        self._codes = [EDGE, *("" if s in ACCENTS else codes.get(s.lower(), EDGE) for s in symbols)]
        self._signs = {label for label, symbol in enumerate(symbols, 1) if symbol in LETTER_SIGNS}
        self._after = lru_cache(1 << 14)(self._factors_after)
        self._after_first = cache(self._factors_after_first)

    def __call__(self, classes: Classes) -> Mapping[int, float]:
        """The factor of each class after these."""
        run = EDGE + "".join([self._codes[label] for label in classes])
        run = run[run.rindex(EDGE) :]
        if len(run) == 2:
            return self._after_first(run, not self._signs.isdisjoint(classes[-2:-1]))
        return self._after(run[1 - self._model.order :])

    def _factors_after_first(self, run: str, follows_sign: bool) -> "_Factors":
        """The model knows a lone letter only as a rare word. Beside a sign, that cost is repaid."""
        start, end = (min(self._model.cost(each), MAX_COST) for each in (run, run + EDGE))
        usual = self._after(run)
        lone = _Factors(self._codes, {EDGE: min(end, 2 * NEUTRAL_COST - start)}, 0, usual)
        if follows_sign:
            return lone
        factors = _Factors(self._codes, {}, 0, usual)
        factors.update({label: lone[label] for label in self._signs})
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

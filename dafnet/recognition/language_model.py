"""Shallow fusion: the character n-gram model's factor for each step of the beam search."""

import math
from collections.abc import Sequence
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


class LanguageModelScorer:
    """Factors for the symbols of one recognizer. Class 0, the blank, stands for a reading's end."""

    def __init__(self, model: CharNgramModel, symbols: Sequence[str]) -> None:
        self._model = model
        codes = codes_for(model.letters)
        self._codes = [EDGE, *(codes.get(symbol.lower(), EDGE) for symbol in symbols)]
        self._accents = {n for n, symbol in enumerate(symbols, 1) if symbol in ACCENTS}
        self._factor = lru_cache(1 << 14)(self._last_factor)

    def __call__(self, classes: Classes) -> float:
        """The factor for the last of `classes`, after the others."""
        if not self._accents.isdisjoint(classes):
            if classes[-1] in self._accents:
                return ACCENT_ODDS
            classes = tuple(each for each in classes if each not in self._accents)
        return self._factor(classes[-self._model.order :])

    def _last_factor(self, classes: Classes) -> float:
        run = EDGE + "".join([self._codes[label] for label in classes])
        run = run[run.rindex(EDGE, 0, -1) :]
        if run == 2 * EDGE:
            return 1.0
        return math.exp(MODEL_WEIGHT * (NEUTRAL_COST - min(self._model.cost(run), MAX_COST)))

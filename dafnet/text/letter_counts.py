"""Estimating a `CharNgramModel` from words, with Kneser–Ney smoothing."""

import math
from collections import defaultdict
from collections.abc import Mapping
from itertools import groupby

from dafnet.text.drawn_order import to_drawn
from dafnet.text.letters import EDGE, CharNgramModel, codes_for, is_letter

ORDER = 5
_DISCOUNT = 0.85
# A run of more than two letters that is counted less often than this is left to its shorter one.
_MIN_COUNT = 2.5
Counts = dict[str, float]


def estimate(words: Mapping[str, float], order: int = ORDER) -> CharNgramModel:
    """`words` gives each normalized word its weight; the rarest should weigh about 1."""
    spelt = [
        (list(letters), weight)
        for word, weight in words.items()
        for wanted, letters in groupby(to_drawn(word.lower()), is_letter)
        if wanted
    ]
    codes = codes_for(sorted({letter for letters, _ in spelt for letter in letters}))
    counts: list[Counts] = [defaultdict(float) for _ in range(order + 1)]
    for letters, weight in spelt:
        coded = EDGE + "".join(map(codes.__getitem__, letters)) + EDGE
        for stop in range(2, len(coded) + 1):
            run = coded[max(0, stop - order) : stop]
            counts[len(run)][run] += weight
    # A shorter run counts once for each letter that it is seen after.
    for length in range(order, 1, -1):
        for run in counts[length]:
            counts[length - 1][run[1:]] += 1
    total = sum(counts[1].values())
    costs = {code: -math.log(count / total) for code, count in counts[1].items()}
    backoffs: Counts = {}
    model = CharNgramModel(list(codes), order, costs, backoffs)
    for length in range(2, order + 1):
        own, spare = _discounted(counts[length], _MIN_COUNT if length > 2 else 0)
        for run, share in own.items():
            costs[run] = -math.log(share + spare[run[:-1]] * math.exp(-model.cost(run[1:])))
        backoffs.update((run[:-1], -math.log(spare[run[:-1]])) for run in own)
    return model


def _discounted(counts: Counts, least: float) -> tuple[Counts, Counts]:
    """Each kept run's share of what follows its start, and each start's share that is left."""
    totals: Counts = defaultdict(float)
    for run, count in counts.items():
        totals[run[:-1]] += count
    own = {
        run: (count - _DISCOUNT) / totals[run[:-1]]
        for run, count in counts.items()
        if count > max(least, _DISCOUNT)
    }
    spare = dict.fromkeys(totals, 1.0)
    for run, share in own.items():
        spare[run[:-1]] -= share
    return own, spare

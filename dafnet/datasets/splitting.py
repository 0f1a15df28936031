"""The seeded split that training and evaluation share."""

import random
from collections.abc import Sequence

from dafnet.datasets.samples import Sample
from dafnet.errors import UsageError


def split(
    samples: Sequence[Sample], holdout: float = 0.2, seed: int = 0
) -> tuple[list[Sample], list[Sample]]:
    """Shuffle whole pictures, and split them into a training set and a held-out share."""
    if not 0 <= holdout <= 1:
        raise UsageError(f"the held-out share must lie between 0 and 1, not {holdout}")
    rng = random.Random(seed)
    # `synthesis.Rng` draws these bits when it is seeded, and both must shuffle alike.
    rng.getrandbits(64)
    shuffled = list(samples)
    rng.shuffle(shuffled)
    cut = round(holdout * len(shuffled))
    return shuffled[cut:], shuffled[:cut]

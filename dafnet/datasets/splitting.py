"""The seeded split that training and evaluation share."""

import random
from collections.abc import Sequence

from dafnet.datasets.samples import Sample
from dafnet.errors import UsageError


def split(
    samples: Sequence[Sample], holdout: float = 0.2, seed: int = 0
) -> tuple[list[Sample], list[Sample]]:
    """Shuffle whole pictures, and part them into those to train on and a held-out share."""
    if not 0 <= holdout <= 1:
        raise UsageError(f"the held-out share must lie between 0 and 1, not {holdout}")
    generator = random.Random(seed)
    # The generator of `synthesis.Rng` spends these bits first; both must shuffle alike.
    generator.getrandbits(64)
    shuffled = list(samples)
    generator.shuffle(shuffled)
    cut = round(holdout * len(shuffled))
    return shuffled[cut:], shuffled[:cut]

"""Seeded random choices."""

import math
import random

import numpy as np


class Rng(random.Random):
    """Python's generator, which is fast for single numbers, with NumPy's beside it for arrays."""

    def __init__(self, seed: int | str = 0) -> None:
        super().__init__(seed)
        self.arrays = np.random.default_rng(self.getrandbits(64))

    def happens(self, probability: float) -> bool:
        return self.random() < probability

    def log_uniform(self, low: float, high: float) -> float:
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def weighted(self, weights: dict[str, float]) -> str:
        return self.choices(list(weights), list(weights.values()))[0]

    def field(self, rows: int, columns: int) -> np.ndarray:
        """`(rows, columns)` float32 independent standard normal values."""
        return self.arrays.standard_normal((rows, columns), np.float32)

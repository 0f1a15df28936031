"""The classifiers of the classical methods: from features (N, length) to scores (N, classes)."""

from collections.abc import Sequence
from itertools import pairwise

import torch
from torch import Tensor, nn


class Perceptrons(nn.Module):
    """Separate MLPs, whose outputs are concatenated. Without hidden layers they are linear."""

    def __init__(
        self, length: int, hidden: Sequence[int], outputs: Sequence[int], dropout: float
    ) -> None:
        super().__init__()
        self.parts = nn.ModuleList()
        for count in outputs:
            sizes = [length, *hidden]
            layers: list[nn.Module] = []
            for inputs, width in pairwise(sizes):
                layers += [nn.Linear(inputs, width), nn.ReLU(), nn.Dropout(dropout)]
            self.parts.append(nn.Sequential(*layers, nn.Linear(sizes[-1], count)))

    def forward(self, features: Tensor) -> Tensor:
        return torch.cat([part(features) for part in self.parts], 1)

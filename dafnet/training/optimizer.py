"""Optimizers and learning-rate schedules."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import compress
from typing import Any, Literal

import torch
from torch import Tensor, nn

# Muon's quintic Newton–Schulz step, which drives every singular value towards one.
_NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)
_MOMENTUM = 0.95
# Gives an orthogonal update the size of Adam's, so that one learning rate serves both.
_ADAM_UPDATE_RMS = 0.2
# A layer with fewer outputs is left to Adam.
_MIN_ROWS = 16


@dataclass
class Optimization:
    """How weights are updated.

    Attributes:
        method: `muon` for convolutions with Adam for the rest, or `adam` for everything.
        learning_rate: The highest rate.
        weight_decay: Decoupled decay of the weights that Muon updates.
        betas: Adam's.
        warmup_steps: Steps over which the rate rises from zero.
        hold: Share of the run for which the rate stays at its highest.
        power: The rate then falls as (1 - progress) ** power.
        freeze_norms_after: Share of the run after which batch normalization uses its running
            statistics, so that the weights settle on what inference will compute.
        output_pace: With `muon`, the last layer's rate is this many times the others'. It
            helps new and rare classes.
        linear_layers: Muon updates the weights of linear layers too.
    """

    method: Literal["muon", "adam"] = "muon"
    learning_rate: float = 2e-3
    weight_decay: float = 0.05
    betas: tuple[float, float] = (0.9, 0.99)
    warmup_steps: int = 100
    hold: float = 0.4
    power: float = 1.0
    freeze_norms_after: float = 0.93
    output_pace: float = 1.0
    linear_layers: bool = False

    def rate_factor(self, step: int, total: int) -> float:
        remaining = max(0.0, 1 - step / total) / max(1 - self.hold, 1e-9)
        return min(1, (step + 1) / (self.warmup_steps + 1)) * min(1, remaining) ** self.power

    def build(self, network: nn.Module) -> torch.optim.Optimizer:
        if self.method == "adam":
            return torch.optim.Adam(network.parameters(), self.learning_rate, self.betas)
        parameters: Iterable[Any] = network.parameters()
        if self.output_pace != 1:
            named = list(network.named_parameters())
            last = [weight for name, weight in named if name.startswith("classify.")]
            others = [weight for name, weight in named if not name.startswith("classify.")]
            parameters = [{"params": others}, {"params": last, "pace": self.output_pace}]
        group = {"lr": self.learning_rate, "betas": self.betas, "weight_decay": self.weight_decay}
        return MuonWithAdam(parameters, group | {"linear": self.linear_layers})


class MuonWithAdam(torch.optim.Optimizer):
    """Muon for convolution kernels, and Adam for all else. PyTorch's Muon takes only matrices.

    Each operation takes all weights, or all of one shape, so that a GPU does not wait for Python.
    """

    def step(self, closure: Callable[[], Any] | None = None) -> Any:
        loss = closure() if closure else None
        with torch.no_grad():
            for group in self.param_groups:
                weights = [weight for weight in group["params"] if weight.grad is not None]
                ranks = (2, 4) if group.get("linear") else (4,)
                is_kernel = [each.ndim in ranks and len(each) >= _MIN_ROWS for each in weights]
                for update, wanted in ((self._muon, True), (self._adam, False)):
                    if chosen := list(compress(weights, (own == wanted for own in is_kernel))):
                        update(chosen, [weight.grad for weight in chosen], group)
        return loss

    def _buffers(self, weights: list[Tensor], name: str) -> list[Tensor]:
        for weight in weights:
            if name not in self.state[weight]:
                self.state[weight][name] = torch.zeros_like(weight)
        return [self.state[weight][name] for weight in weights]

    def _muon(self, weights: list[Tensor], gradients: list[Tensor], group: dict[str, Any]) -> None:
        momenta = self._buffers(weights, "momentum")
        torch._foreach_lerp_(momenta, gradients, 1 - _MOMENTUM)
        nesterov = torch._foreach_lerp(gradients, momenta, _MOMENTUM)
        torch._foreach_mul_(weights, 1 - group["lr"] * group["weight_decay"])
        by_shape = defaultdict(list)
        for index, weight in enumerate(weights):
            by_shape[weight.shape].append(index)
        for indices in by_shape.values():
            rows = torch.stack([nesterov[index].movedim(1, -1) for index in indices])
            updates = _orthogonal(rows.flatten(2))
            step = -group["lr"] * _ADAM_UPDATE_RMS * max(updates.shape[1:]) ** 0.5
            kernels = updates.reshape(rows.shape).movedim(-1, 2).unbind()
            torch._foreach_add_([weights[index] for index in indices], kernels, alpha=step)

    def _adam(self, weights: list[Tensor], gradients: list[Tensor], group: dict[str, Any]) -> None:
        means, squares = self._buffers(weights, "mean"), self._buffers(weights, "square")
        for weight in weights:
            self.state[weight]["steps"] = self.state[weight].get("steps", 0) + 1
        (first, second), steps = group["betas"], [self.state[each]["steps"] for each in weights]
        torch._foreach_lerp_(means, gradients, 1 - first)
        torch._foreach_lerp_(squares, torch._foreach_mul(gradients, gradients), 1 - second)
        spreads = torch._foreach_div(squares, [1 - second**step for step in steps])
        torch._foreach_sqrt_(spreads)
        torch._foreach_add_(spreads, 1e-8)
        rates = [-group["lr"] / (1 - first**step) for step in steps]
        torch._foreach_addcdiv_(weights, means, spreads, rates)


def _orthogonal(matrices: Tensor) -> Tensor:
    """Of each of (n, rows, columns)."""
    if matrices.shape[1] > matrices.shape[2]:
        return _orthogonal(matrices.mT).mT.contiguous()
    a, b, c = _NEWTON_SCHULZ
    norms = torch.linalg.matrix_norm(matrices, keepdim=True)
    x = (matrices / (norms + 1e-12)).to(fast_dtype(matrices.device))
    for _ in range(5):
        gram = x.bmm(x.mT)
        x = x.baddbmm(gram.baddbmm(gram, gram, beta=b, alpha=c), x, beta=a)
    return x.float()


def fast_dtype(device: torch.device) -> torch.dtype:
    """bfloat16 where the hardware computes in it; emulated, it is slower than float32."""
    if device.type == "cuda":
        native = torch.cuda.is_bf16_supported(including_emulation=False)
    else:
        native = device.type == "cpu" and torch.cpu.get_capabilities().get("avx512_bf16", False)
    return torch.bfloat16 if native else torch.float32

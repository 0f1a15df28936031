"""Optimizers and learning-rate schedules."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

import torch
from torch import Tensor, nn

# Muon's quintic Newton–Schulz step, which drives every singular value towards one.
_NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)
_MOMENTUM = 0.95
# Gives an orthogonal update the size of Adam's, so that one learning rate serves both.
_ADAM_UPDATE_RMS = 0.2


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
    """Muon for convolution kernels, and Adam for all else. PyTorch's Muon takes only matrices."""

    def step(self, closure: Callable[[], Any] | None = None) -> Any:
        loss = closure() if closure else None
        with torch.no_grad():
            for group in self.param_groups:
                for weight in group["params"]:
                    if weight.grad is not None:
                        matrix = weight.ndim == 4 or (weight.ndim == 2 and group.get("linear"))
                        kernel = matrix and len(weight) >= 16
                        (self._muon if kernel else self._adam)(weight, weight.grad, group)
        return loss

    def _muon(self, weight: Tensor, gradient: Tensor, group: dict[str, Any]) -> None:
        state = self.state[weight]
        if not state:
            state["momentum"] = torch.zeros_like(weight)
        nesterov = gradient.lerp(state["momentum"].lerp_(gradient, 1 - _MOMENTUM), _MOMENTUM)
        rows = nesterov.movedim(1, -1)
        update = _orthogonal(rows.flatten(1))
        size = _ADAM_UPDATE_RMS * max(update.shape) ** 0.5
        weight.mul_(1 - group["lr"] * group["weight_decay"])
        weight.add_(update.reshape(rows.shape).movedim(-1, 1), alpha=-group["lr"] * size)

    def _adam(self, weight: Tensor, gradient: Tensor, group: dict[str, Any]) -> None:
        state = self.state[weight]
        if not state:
            state.update(steps=0, mean=torch.zeros_like(weight), square=torch.zeros_like(weight))
        state["steps"] += 1
        first, second = group["betas"]
        mean = state["mean"].lerp_(gradient, 1 - first)
        square = state["square"].lerp_(gradient.square(), 1 - second)
        spread = (square / (1 - second ** state["steps"])).sqrt_().add_(1e-8)
        weight.addcdiv_(mean, spread, value=-group["lr"] / (1 - first ** state["steps"]))


def _orthogonal(matrix: Tensor) -> Tensor:
    if len(matrix) > matrix.shape[1]:
        return _orthogonal(matrix.T).T
    a, b, c = _NEWTON_SCHULZ
    x = (matrix / (matrix.norm() + 1e-12)).to(fast_dtype(matrix.device))
    for _ in range(5):
        gram = x @ x.T
        x = torch.addmm(x, torch.addmm(gram, gram, gram, beta=b, alpha=c), x, beta=a)
    return x.float()


def fast_dtype(device: torch.device) -> torch.dtype:
    """bfloat16 where the hardware computes in it; emulated, it is slower than float32."""
    if device.type == "cuda":
        native = torch.cuda.is_bf16_supported(including_emulation=False)
    else:
        native = device.type == "cpu" and torch.cpu._is_avx512_bf16_supported()
    return torch.bfloat16 if native else torch.float32

"""Layers that the networks share."""

from torch import Tensor, nn

Pair = int | tuple[int, int]


def conv_norm(inputs: int, outputs: int, kernel: Pair = 3, stride: Pair = 1) -> nn.Sequential:
    """A convolution that keeps the size (but for its stride), and batch normalization."""
    rows, columns = (kernel, kernel) if isinstance(kernel, int) else kernel
    convolution = nn.Conv2d(inputs, outputs, kernel, stride, (rows // 2, columns // 2), bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs))


def conv_unit(inputs: int, outputs: int, kernel: Pair = 3, stride: Pair = 1) -> nn.Sequential:
    """Convolution, batch normalization and ReLU."""
    return conv_norm(inputs, outputs, kernel, stride).append(nn.ReLU(inplace=True))


class Residual(nn.Module):
    """ResNet's basic block, with a choice of kernel."""

    def __init__(self, width: int, kernel: Pair = 3) -> None:
        super().__init__()
        self.first = conv_unit(width, width, kernel)
        self.second = conv_norm(width, width, kernel)

    def forward(self, features: Tensor) -> Tensor:
        return self.second(self.first(features)).add_(features).relu_()


class Context(nn.Module):
    """A narrow residual block along a line, with dilated kernels. It starts as the identity."""

    def __init__(self, width: int, dilation: int) -> None:
        super().__init__()
        self.first = _dilated_conv_norm(width, width // 2, dilation).append(nn.ReLU(inplace=True))
        self.second = _dilated_conv_norm(width // 2, width, 2 * dilation)
        nn.init.zeros_(self.second.get_parameter("1.weight"))

    def forward(self, features: Tensor) -> Tensor:
        return self.second(self.first(features)).add_(features).relu_()


def _dilated_conv_norm(inputs: int, outputs: int, dilation: int) -> nn.Sequential:
    convolution = nn.Conv2d(inputs, outputs, (1, 3), 1, (0, dilation), (1, dilation), bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs))

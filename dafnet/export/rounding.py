"""GPTQ weight rounding: each weight's error is compensated by those rounded after it.

Neighbouring features are much alike, so this changes a layer's output far less than rounding each
weight to its nearest level.
"""

from collections.abc import Mapping

import numpy as np
import onnx
from onnx import numpy_helper

# The highest level of a 7-bit weight, as ONNX Runtime scales them.
HIGHEST = 64
# Share of the moments' mean diagonal that is added to it, for inputs that calibration lacked.
_DAMPING = 0.01


def compensated(levels: np.ndarray, moments: np.ndarray) -> np.ndarray:
    """int8 for `levels` (outputs, inputs), given the inputs' `moments` (inputs, inputs)."""
    noise = _DAMPING * moments.diagonal().mean() or 1
    inverse = np.linalg.inv(moments.astype(np.float64) + noise * np.eye(len(moments)))
    cholesky = np.linalg.cholesky(inverse).T
    columns, errors = levels.T.astype(np.float64, order="C"), np.zeros(levels.T.shape)
    for index, column in enumerate(columns):
        target = column - cholesky[:index, index] @ errors[:index]
        column[:] = target.round().clip(-HIGHEST, HIGHEST)
        errors[index] = (target - column) / cholesky[index, index]
    return columns.T.astype(np.int8)


def round_again(
    quantized: onnx.GraphProto, exact: onnx.GraphProto, moments: Mapping[str, np.ndarray]
) -> None:
    """Replace the weights of the layers that `moments` names, and keep their scales."""
    tensors = {tensor.name: tensor for tensor in (*exact.initializer, *quantized.initializer)}
    sources = {node.name: node.input[1] for node in exact.node if node.name in moments}
    producers = {node.output[0]: node for node in quantized.node}
    for layer in (node for node in quantized.node if node.name in moments):
        name, scales, *_ = producers[layer.input[1]].input
        weights = numpy_helper.to_array(tensors[sources[layer.name]])
        order = (1, 0) if layer.op_type == "MatMul" else (0, 1, 2, 3)
        weights = weights.transpose(order)
        levels = weights.reshape(len(weights), -1) / numpy_helper.to_array(tensors[scales])[:, None]
        integers = compensated(levels, moments[layer.name]).reshape(weights.shape).transpose(order)
        tensors[name].CopyFrom(numpy_helper.from_array(integers, name))

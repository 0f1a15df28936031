"""Rounding weights so that each one's error is made up for by those that are rounded after it.

Neighbouring features are much alike, so this changes a layer's output far less than rounding each
weight to its nearest level. The method is known as GPTQ.
"""

from collections.abc import Mapping

import numpy as np
import onnx
from onnx import numpy_helper

# The highest level of a 7-bit weight, as ONNX Runtime scales them.
HIGHEST = 64
# Share of the features' mean square that is added as noise, for those that calibration lacked.
_DAMPING = 0.01


def compensated(levels: np.ndarray, moments: np.ndarray) -> np.ndarray:
    """Whole numbers for `levels` (outputs, inputs), given the inputs' products (inputs, inputs)."""
    noise = _DAMPING * moments.diagonal().mean() or 1
    inverse = np.linalg.inv(moments.astype(np.float64) + noise * np.eye(len(moments)))
    shares = np.linalg.cholesky(inverse).T
    columns, errors = levels.T.astype(np.float64, order="C"), np.zeros(levels.T.shape)
    for number, column in enumerate(columns):
        wanted = column - shares[:number, number] @ errors[:number]
        column[:] = wanted.round().clip(-HIGHEST, HIGHEST)
        errors[number] = (wanted - column) / shares[number, number]
    return columns.T.astype(np.int8)


def round_again(
    rounded: onnx.GraphProto, exact: onnx.GraphProto, moments: Mapping[str, np.ndarray]
) -> None:
    """Replace the weights of the layers that `moments` names, and keep their scales."""
    tensors = {tensor.name: tensor for tensor in (*exact.initializer, *rounded.initializer)}
    sources = {node.name: node.input[1] for node in exact.node if node.name in moments}
    makers = {node.output[0]: node for node in rounded.node}
    for layer in (node for node in rounded.node if node.name in moments):
        name, scales, *_ = makers[layer.input[1]].input
        weights = numpy_helper.to_array(tensors[sources[layer.name]])
        order = (1, 0) if layer.op_type == "MatMul" else (0, 1, 2, 3)
        weights = weights.transpose(order)
        levels = weights.reshape(len(weights), -1) / numpy_helper.to_array(tensors[scales])[:, None]
        whole = compensated(levels, moments[layer.name]).reshape(weights.shape).transpose(order)
        tensors[name].CopyFrom(numpy_helper.from_array(whole, name))

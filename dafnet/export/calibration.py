"""Activation statistics of a float graph, for choosing its int8 ranges and weights."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import onnx
from numpy.lib.stride_tricks import sliding_window_view
from onnx import NodeProto, helper

from dafnet.runtime.devices import cpu_session

WEIGHTED = ("Conv", "MatMul")
# This percentage of a tensor's values is clipped at each end, for finer levels among the others.
# More would lower the mean error a little, and can lose a rare letter such as ঢ.
_CLIPPED_PERCENT = 0.004
# Roughly how many values are sampled of each tensor, and patches of each layer.
_MAX_VALUES, _MAX_PATCHES = 500_000, 20_000


@dataclass(frozen=True)
class Calibration:
    """Statistics of a graph's features.

    Attributes:
        ranges: By a tensor's name, its quantization range.
        moments: By a layer's name, (inputs, inputs) summed outer products of its input patches.
    """

    ranges: dict[str, tuple[float, float]]
    moments: dict[str, np.ndarray]


def calibrate(model: onnx.ModelProto, batches: Sequence[np.ndarray]) -> Calibration:
    layers = [node for node in model.graph.node if node.op_type in WEIGHTED]
    features = [node.output[0] for node in model.graph.node if node.op_type in ("Conv", "Relu")]
    names = list(dict.fromkeys([*features, *(layer.input[0] for layer in layers)]))
    exposed = onnx.load_model_from_string(model.SerializeToString())
    exposed.graph.output.extend(onnx.ValueInfoProto(name=name) for name in names)
    session = cpu_session(exposed.SerializeToString(), threads=1)
    rng, pixels = np.random.default_rng(0), sum(batch.size for batch in batches)
    values, patches = defaultdict(list), defaultdict(list)
    for batch in batches:
        tensors = dict(zip(names, session.run(names, {"images": batch}), strict=True))
        share = batch.size / pixels
        for name in features:
            values[name].append(rng.choice(tensors[name].ravel(), 1 + int(share * _MAX_VALUES)))
        for layer in layers:
            rows = _patches(layer, tensors[layer.input[0]])
            chosen = rng.permutation(len(rows))[: 1 + int(share * _MAX_PATCHES)]
            patches[layer.name].append(rows[chosen])
    ranges = {}
    for name, parts in values.items():
        low, high = np.percentile(
            np.concatenate(parts), (_CLIPPED_PERCENT, 100 - _CLIPPED_PERCENT)
        ).tolist()
        ranges[name] = min(low, 0), max(high, 0)
    joined = ((name, np.concatenate(parts)) for name, parts in patches.items())
    return Calibration(ranges, {name: rows.T @ rows for name, rows in joined})


def _patches(layer: NodeProto, features: np.ndarray) -> np.ndarray:
    """im2col: (positions, inputs), with the inputs in the order of a filter's weights."""
    if layer.op_type == "MatMul":
        return features.reshape(-1, features.shape[-1])
    settings = {each.name: helper.get_attribute_value(each) for each in layer.attribute}
    top, left, bottom, right = settings["pads"]
    (stride_y, stride_x), (dil_y, dil_x) = settings["strides"], settings["dilations"]
    rows, columns = settings["kernel_shape"]
    padded = np.pad(features, ((0, 0), (0, 0), (top, bottom), (left, right)))
    reach = (rows - 1) * dil_y + 1, (columns - 1) * dil_x + 1
    windows = sliding_window_view(padded, reach, (2, 3))[
        :, :, ::stride_y, ::stride_x, ::dil_y, ::dil_x
    ]
    return windows.transpose(0, 2, 3, 1, 4, 5).reshape(-1, features.shape[1] * rows * columns)

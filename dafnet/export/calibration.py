"""What the layers of a float graph are fed, for choosing its 8-bit ranges and weights."""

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
CLIPPED = 0.01
# At most about so many values of a tensor, and patches of a layer, are looked at.
_VALUES, _PATCHES = 500_000, 20_000


@dataclass(frozen=True)
class Calibration:
    """Statistics of a graph's features.

    Attributes:
        ranges: By a tensor's name, the lowest and the highest value that is worth a level.
        moments: By a layer's name, the summed outer products of the patches that it weighs.
    """

    ranges: dict[str, tuple[float, float]]
    moments: dict[str, np.ndarray]


def calibrate(model: onnx.ModelProto, batches: Sequence[np.ndarray]) -> Calibration:
    layers = [node for node in model.graph.node if node.op_type in WEIGHTED]
    features = [node.output[0] for node in model.graph.node if node.op_type in ("Conv", "Relu")]
    names = list(dict.fromkeys([*features, *(layer.input[0] for layer in layers)]))
    opened = onnx.load_model_from_string(model.SerializeToString())
    opened.graph.output.extend(onnx.ValueInfoProto(name=name) for name in names)
    session = cpu_session(opened.SerializeToString(), threads=1)
    rng, pixels = np.random.default_rng(0), sum(batch.size for batch in batches)
    values, patches = defaultdict(list), defaultdict(list)
    for batch in batches:
        tensors = dict(zip(names, session.run(names, {"images": batch}), strict=True))
        share = batch.size / pixels
        for name in features:
            values[name].append(rng.choice(tensors[name].ravel(), 1 + int(share * _VALUES)))
        for layer in layers:
            rows = _patches(layer, tensors[layer.input[0]])
            chosen = rng.permutation(len(rows))[: 1 + int(share * _PATCHES)]
            patches[layer.name].append(rows[chosen])
    ranges = {}
    for name, parts in values.items():
        low, high = np.percentile(np.concatenate(parts), (CLIPPED, 100 - CLIPPED)).tolist()
        ranges[name] = min(low, 0), max(high, 0)
    joined = ((name, np.concatenate(parts)) for name, parts in patches.items())
    return Calibration(ranges, {name: rows.T @ rows for name, rows in joined})


def _patches(layer: NodeProto, features: np.ndarray) -> np.ndarray:
    """A row for each place, in the order of one output channel's weights."""
    if layer.op_type == "MatMul":
        return features.reshape(-1, features.shape[-1])
    settings = {each.name: helper.get_attribute_value(each) for each in layer.attribute}
    top, left, bottom, right = settings["pads"]
    (down, across), (high, wide) = settings["strides"], settings["dilations"]
    rows, columns = settings["kernel_shape"]
    padded = np.pad(features, ((0, 0), (0, 0), (top, bottom), (left, right)))
    reach = (rows - 1) * high + 1, (columns - 1) * wide + 1
    windows = sliding_window_view(padded, reach, (2, 3))[:, :, ::down, ::across, ::high, ::wide]
    return windows.transpose(0, 2, 3, 1, 4, 5).reshape(-1, features.shape[1] * rows * columns)

import numpy as np
import pytest
import torch
from onnx import TensorProto, helper, numpy_helper

from dafnet.export.calibration import calibrate
from dafnet.export.rounding import HIGHEST, compensated


def test_compensation_beats_the_nearest_level_on_like_features():
    rng = np.random.default_rng(0)
    features = rng.normal(size=(2000, 5)) @ rng.normal(size=(5, 40))
    levels = rng.uniform(-HIGHEST, HIGHEST, (16, 40))
    whole = compensated(levels, features[:1000].T @ features[:1000])
    own, nearest = ((features[1000:] @ (levels - each).T).std() for each in (whole, levels.round()))
    assert own < nearest / 2
    assert np.abs(whole).max() <= HIGHEST


def test_a_layer_that_was_fed_nothing_gets_the_nearest_levels():
    assert compensated(np.array([[0.4, -2.6, 64]]), np.zeros((3, 3))).tolist() == [[0, -3, 64]]


@pytest.mark.parametrize(("strides", "dilations"), [((2, 1), (1, 1)), ((1, 1), (1, 3))])
def test_moments_are_of_the_patches_that_a_convolution_weighs(strides, dilations):
    rng = np.random.default_rng(0)
    kernel = rng.normal(size=(1, 2, 2, 3)).astype(np.float32)
    batch = rng.normal(size=(2, 2, 8, 12)).astype(np.float32)
    settings = {"strides": strides, "dilations": dilations, "pads": (0, 3, 0, 3)}
    node = helper.make_node("Conv", ["images", "w"], ["y"], "one", kernel_shape=(2, 3), **settings)
    ends = ([helper.make_tensor_value_info(n, TensorProto.FLOAT, None)] for n in ("images", "y"))
    graph = helper.make_graph([node], "g", *ends, [numpy_helper.from_array(kernel, "w")])
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 18)], ir_version=9)
    seen = calibrate(model, [batch])
    output = torch.conv2d(*map(torch.tensor, (batch, kernel)), None, strides, (0, 3), dilations)
    energy = kernel.ravel() @ seen.moments["one"] @ kernel.ravel()
    assert energy == pytest.approx(float(output.square().sum()), rel=1e-4)
    assert seen.ranges["y"] == pytest.approx((float(output.min()), float(output.max())), rel=1e-4)

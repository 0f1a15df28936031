"""A checkpoint as one self-describing ONNX file, checked against PyTorch."""

import json
import logging
import warnings
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import onnx
import torch
from onnx import helper, numpy_helper
from onnxscript import optimizer

from dafnet.errors import ModelError
from dafnet.export import quantization
from dafnet.export.rewriting import update_metadata
from dafnet.runtime.models import TWIN_KEY, TWIN_SUFFIX, Model, describe, digest
from dafnet.system.atomic import check_writable, write_whole
from dafnet.text.unicode_rules import unicode_rules
from dafnet.training.tasks.base import Task

# Largest difference from PyTorch, as a share of the output's own largest value.
TOLERANCE = 0.02
# For programs that run a recognizer without dafnet.
RULES_KEY = "to_unicode"
_OPSET = 18
_FOLDED_SIZE = 1 << 24


def export(
    task: Task, folder: Path, half: bool = True, int8: Sequence[Path] = ()
) -> tuple[Path, float]:
    """Write `KIND.onnx`; return it with the difference that its last check found.

    With `half`, kernels are stored in half precision and widened when the file is loaded.
    `int8` names pictures to calibrate on, and makes a model that computes in 8 bits. The float
    one is then kept as `KIND.float.onnx`, for a GPU.
    """
    model = _trace(task.eval())
    if half and not int8:
        _store_kernels_in_half(model.graph)
    helper.set_model_props(model, describe(task.kind, task.settings))
    if task.kind == "reader":
        update_metadata(model, {RULES_KEY: json.dumps(unicode_rules(task.settings["symbols"]))})
    check_writable(folder)
    path = folder / f"{task.kind}.onnx"
    with TemporaryDirectory() as scratch:
        draft = Path(scratch, path.name)
        draft.write_bytes(model.SerializeToString())
        difference = _difference(task, Model(draft, task.kind))
        if not difference <= TOLERANCE:
            raise ModelError(f"{path}: not written, as it differs from PyTorch by {difference:.1%}")
        if int8:
            quantized, difference = quantization.quantize(draft, task.kind, int8)
            if difference > quantization.TOLERANCE:
                raise ModelError(f"{path}: not written, as int8 changes {difference:.1%} of it")
            if half:
                _store_kernels_in_half(model.graph)
            twin, model = model.SerializeToString(), quantized
            update_metadata(model, {TWIN_KEY: digest(twin)})
            write_whole(path.with_suffix(TWIN_SUFFIX), twin)
    write_whole(path, model.SerializeToString())
    if not int8:
        path.with_suffix(TWIN_SUFFIX).unlink(missing_ok=True)
    return path, difference


def _examples(task: Task) -> list[tuple[torch.Tensor, ...]]:
    return [each if isinstance(each, tuple) else (each,) for each in task.export_inputs()]


def _trace(task: Task) -> onnx.ModelProto:
    examples = _examples(task)
    dynamic_shapes = [
        {
            axis: torch.export.Dim.DYNAMIC
            for axis, sizes in enumerate(zip(*(each.shape for each in tensors), strict=True))
            if len(set(sizes)) > 1
        }
        for tensors in zip(*examples, strict=True)
    ]
    logging.getLogger("torch.onnx").setLevel(logging.ERROR)
    with warnings.catch_warnings(), torch.no_grad():
        warnings.simplefilter("ignore")
        program = torch.onnx.export(
            task.network.to(memory_format=torch.contiguous_format),
            examples[0],
            input_names=list(task.inputs),
            output_names=list(task.outputs),
            dynamic_shapes=tuple(dynamic_shapes),
            opset_version=_OPSET,
            verbose=False,
        )
    assert program is not None
    # This multiplies the bins into their weights, so that the file holds the folded table alone.
    model = optimizer.optimize(
        program.model_proto, input_size_limit=_FOLDED_SIZE, output_size_limit=_FOLDED_SIZE
    )
    # The exporter notes each node's source file, with the paths of the machine that ran it.
    graph = model.graph
    for part in (graph, *graph.node, *graph.input, *graph.output, *graph.initializer):
        del part.metadata_props[:]
    del graph.value_info[:]
    return model


def _store_kernels_in_half(graph: onnx.GraphProto) -> None:
    for tensor in graph.initializer:
        values = numpy_helper.to_array(tensor)
        if values.dtype == np.float32 and values.ndim in (2, 4) and values.size > 4096:
            name = tensor.name
            tensor.CopyFrom(numpy_helper.from_array(values.astype(np.float16), f"{name}.half"))
            graph.node.insert(
                0, helper.make_node("Cast", [tensor.name], [name], to=onnx.TensorProto.FLOAT)
            )


def _difference(task: Task, model: Model) -> float:
    """The worst relative difference, on inputs of sizes that the export did not see."""
    differences = []
    for inputs in _examples(task)[1:]:
        with torch.no_grad():
            output = task.network(*inputs)
        expected = output if isinstance(output, tuple) else (output,)
        feed = {name: each.numpy() for name, each in zip(task.inputs, inputs, strict=True)}
        for reference, got in zip(expected, model.run(feed), strict=True):
            if reference.shape != got.shape:
                return float("inf")
            differences.append(
                np.abs(reference.numpy() - got).max() / max(1.0, float(reference.abs().max()))
            )
    return float(np.max(differences))

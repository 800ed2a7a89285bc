"""Smaller copies of a network's ONNX file."""

import logging
from pathlib import Path
from typing import Literal

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper

from harlab.storage import atomic_file

Packing = Literal["float16", "int8"]
# Smaller tensors, such as biases, would save less than their unpacking takes.
_FEWEST_WEIGHTS = 256
_LARGEST_INT8 = 127


def pack(source: Path, target: Path, packing: Packing) -> None:
    """Store the weights in fewer bits. A runtime unpacks them to float32 as it loads them."""
    model = onnx.load(source)
    graph, unpacking = model.graph, []
    for tensor in list(graph.initializer):
        weights, name = numpy_helper.to_array(tensor), tensor.name
        if weights.dtype != np.float32 or weights.ndim < 2 or weights.size < _FEWEST_WEIGHTS:
            continue
        packed, unscaled, scale = (f"{name}.{part}" for part in (packing, "unscaled", "scale"))
        if packing == "float16":
            tensor.CopyFrom(numpy_helper.from_array(weights.astype(np.float16), packed))
            unpacking.append(helper.make_node("Cast", [packed], [name], to=TensorProto.FLOAT))
            continue
        largest = np.abs(weights).max(axis=tuple(range(1, weights.ndim)), keepdims=True)
        steps = np.where(largest > 0, largest / _LARGEST_INT8, 1).astype(np.float32)
        tensor.CopyFrom(numpy_helper.from_array((weights / steps).round().astype(np.int8), packed))
        graph.initializer.append(numpy_helper.from_array(steps, scale))
        # Not DequantizeLinear, which a runtime leaves in place to run for every window.
        unpacking.append(helper.make_node("Cast", [packed], [unscaled], to=TensorProto.FLOAT))
        unpacking.append(helper.make_node("Mul", [unscaled, scale], [name]))
    for node in reversed(unpacking):
        graph.node.insert(0, node)
    with atomic_file(target) as scratch:
        onnx.save(model, scratch)


def quantise(source: Path, target: Path) -> None:
    """Dynamic quantisation: the arithmetic is in 8 bits too."""
    from onnxruntime import quantization  # It imports torch, if that is installed.

    logging.disable(logging.WARNING)  # It advises a preprocessing step that gains nothing here.
    try:
        quantization.quantize_dynamic(
            source, target, ["Conv", "MatMul", "Gemm"], weight_type=quantization.QuantType.QUInt8
        )
    finally:
        logging.disable(logging.NOTSET)

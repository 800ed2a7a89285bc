"""Turn PyTorch modules and scikit-learn estimators into ONNX graphs that start at the window."""

import io
import math
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import onnx
import torch
from onnx import compose, helper, numpy_helper
from sklearn.base import BaseEstimator
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import FeatureUnion, Pipeline
from torch import nn

from harlab.conventions import INPUT_NAME, OUTPUT_NAME
from harlab.errors import first_line
from harlab.windows.window_set import Problem

OPSET = 17
_IR_VERSION = 8
_STDOUT = 1
_FEATURES = "features"
_feature_graphs = WeakKeyDictionary[nn.Module, onnx.ModelProto]()


class NotExportable(Exception):
    """A model has no ONNX form. It can still be scored."""


@contextmanager
def _without_native_output() -> Iterator[None]:
    """When an export fails, torch's C++ prints the whole graph, and no argument stops that."""
    kept = os.dup(_STDOUT)
    try:
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), _STDOUT)
        yield
    finally:
        os.dup2(kept, _STDOUT)
        os.close(kept)


def module_graph(module: nn.Module, problem: Problem, *outputs: str) -> onnx.ModelProto:
    outputs = outputs or (OUTPUT_NAME,)
    example = torch.zeros(2, problem.samples, len(problem.channels))
    buffer = io.BytesIO()
    with warnings.catch_warnings(action="ignore"), _without_native_output():
        # The tracing exporter takes a tenth of the time of the default one, for every seed.
        torch.onnx.export(
            module.eval(),
            (example,),
            buffer,  # type: ignore[arg-type]
            dynamo=False,
            opset_version=OPSET,
            input_names=[INPUT_NAME],
            output_names=list(outputs),
            dynamic_axes={name: {0: "batch"} for name in (INPUT_NAME, *outputs)},
        )
    graph = onnx.load_from_string(buffer.getvalue())
    graph.ir_version = _IR_VERSION
    tensors = module(example) if outputs[1:] else [module(example)]
    for output, tensor in zip(graph.graph.output, tensors, strict=True):
        output.CopyFrom(_rows_of(output.name, tensor.shape[1]))
    return graph


def feature_graph(extractor: nn.Module, problem: Problem) -> onnx.ModelProto:
    """It is traced once for the check and for every fit. It has no weights to change."""
    if extractor not in _feature_graphs:
        _feature_graphs[extractor] = module_graph(extractor, problem, _FEATURES)
    return _feature_graphs[extractor]


def estimator_graph(
    extractor: nn.Module, estimator: BaseEstimator, problem: Problem
) -> onnx.ModelProto:
    """The features, then the estimator, then a column for every class, seen in training or not."""
    from skl2onnx import to_onnx  # A second to import, which networks need not pay.

    final = estimator[-1] if isinstance(estimator, Pipeline) else estimator
    options: dict[str, object] = {"zipmap": False}
    if isinstance(final, KNeighborsClassifier):
        options["optim"] = "cdist"  # Otherwise the graph loops over the training rows.
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        back = to_onnx(
            estimator,
            np.zeros((1, estimator.n_features_in_), np.float32),
            options={id(final): options},
            target_opset={"": OPSET, "ai.onnx.ml": 3},
        )
    back = compose.add_prefix(back, "estimator_")
    back.ir_version = _IR_VERSION
    domains = {each.domain: each.version for each in back.opset_import} | {"": OPSET}
    del back.opset_import[:]
    back.opset_import.extend(helper.make_opsetid(*each) for each in domains.items())
    seen = back.graph.output[1].name
    front = feature_graph(extractor, problem)
    model = compose.merge_models(
        front, back, [(_FEATURES, back.graph.input[0].name)], outputs=[seen]
    )
    placement = np.eye(len(problem.classes), dtype=np.float32)[estimator.classes_]
    model.graph.initializer.append(numpy_helper.from_array(placement, "placement"))
    model.graph.node.append(helper.make_node("MatMul", [seen, "placement"], [OUTPUT_NAME]))
    model.graph.output[0].CopyFrom(_rows_of(OUTPUT_NAME, len(problem.classes)))
    return model


def working_graph(convert: Callable[[], onnx.ModelProto], problem: Problem) -> onnx.ModelProto:
    """What `convert` makes, if ONNX Runtime can run it on batches of any size."""
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = 1, 4
    try:
        graph = convert()
        session = onnxruntime.InferenceSession(graph.SerializeToString(), options)
        for size in (1, 3):
            batch = np.ones((size, problem.samples, len(problem.channels)), np.float32)
            if session.run(None, {INPUT_NAME: batch})[0].shape[0] != size:
                raise NotExportable("its graph has a fixed batch size")
    except Exception as error:  # The converters' and ONNX Runtime's errors share no narrower base.
        raise NotExportable(first_line(error).partition(". ")[0].rstrip(".")) from None
    return graph


def check_probabilities(estimator: Any) -> None:
    if not hasattr(estimator, "predict_proba"):
        raise NotExportable(f"{type(estimator).__name__} gives no probabilities")


def check_convertible(estimator: Any) -> None:
    """Raise `NotExportable` if even the untrained estimator shows that it cannot be converted."""
    from skl2onnx import get_model_alias

    check_probabilities(estimator)
    nested = estimator.get_params().values() if hasattr(estimator, "get_params") else ()
    for part in (estimator, *(each for each in nested if isinstance(each, BaseEstimator))):
        try:
            get_model_alias(type(part))
        except RuntimeError:
            if not isinstance(part, Pipeline | FeatureUnion):
                raise NotExportable(f"skl2onnx cannot convert {type(part).__name__}") from None


def count_numbers(model: onnx.ModelProto) -> int:
    """The real numbers that a graph stores: weights, thresholds, leaves, support vectors."""
    in_tensors = sum(
        math.prod(each.dims) for each in model.graph.initializer if each.data_type == each.FLOAT
    )
    return in_tensors + sum(
        len(each.floats) for node in model.graph.node for each in node.attribute
    )


def _rows_of(name: str, width: int) -> onnx.ValueInfoProto:
    return helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, ["batch", width])

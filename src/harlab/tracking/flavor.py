"""An exported file as a folder that `mlflow.pyfunc.load_model` and `mlflow models serve` take."""

import shutil
from pathlib import Path

import mlflow.onnx
import numpy as np
import onnx
from mlflow.models import ModelSignature
from mlflow.types import Schema, TensorSpec

from harlab.conventions import INPUT_NAME, MODEL_FILE
from harlab.export.bundle import GOLDEN_FILE, METADATA_FILE, write_metadata
from harlab.export.golden import write_golden
from harlab.runtime import Graph


def save_flavor(model: Path, folder: Path) -> None:
    info = (graph := Graph(model)).info
    widths = {name: len(columns) for name, columns in info.outputs.items()}
    mlflow.onnx.save_model(
        onnx.load(model),
        str(folder),
        # The server casts JSON to the signature's type, so whole numbers are valid input too.
        signature=ModelSignature(
            Schema([_tensor(INPUT_NAME, info.window_samples, len(info.channels))]),
            Schema([_tensor(name, width) for name, width in widths.items()]),
        ),
        pip_requirements=["onnx", "onnxruntime"],
        onnx_execution_providers=["CPUExecutionProvider"],
        save_as_external_data=False,
    )
    # MLflow serialises the graph anew, and a version's checksum is that of the exported bytes.
    shutil.copyfile(model, folder / MODEL_FILE)
    write_metadata(model, folder / METADATA_FILE)
    write_golden(graph, folder / GOLDEN_FILE)


def _tensor(name: str, *shape: int) -> TensorSpec:
    return TensorSpec(np.dtype(np.float32), (-1, *shape), name)

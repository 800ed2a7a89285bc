"""The export folder: the model, its weights, metadata, golden vectors, checks and an int8 copy."""

import shutil
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from harlab.conventions import MODEL_FILE, WEIGHTS_FILE
from harlab.errors import HarlabError
from harlab.evaluation import metrics
from harlab.export.golden import write_golden
from harlab.export.latency import latencies_ms
from harlab.export.packing import Packing, pack, quantise
from harlab.export.parity import check_parity
from harlab.results import Result
from harlab.runtime import Graph
from harlab.storage import sha256_of, write_json
from harlab.windows.window_set import WindowSet

RECORD_FILE = "export.json"
METADATA_FILE = "metadata.json"
GOLDEN_FILE = "golden.json"
INT8_FILE = "model.int8.onnx"
_BATCH_SIZES = (1, 7, 256)
_LEAST_PACKED_AGREEMENT = 0.99


def write_bundle(
    result: Result,
    windows: WindowSet,
    folder: Path,
    int8: bool = False,
    packing: Packing | None = None,
    folds: Result | None = None,
    checked: np.ndarray | None = None,
    about: dict[str, Any] | None = None,
) -> None:
    """`int8` adds a quantised copy, and `packing` stores the model's own weights in fewer bits.

    A fit that held nobody out takes every score from its `folds`, and has predicted the `checked`
    windows. `about` joins the record.
    """
    folds, checked = folds or result, windows.values if checked is None else checked
    model = Path(shutil.copyfile(result.model_file, folder / MODEL_FILE))
    graph = Graph(model)
    checks = [check_parity(graph, result, checked, size) for size in _BATCH_SIZES]
    for check in checks:
        if not check.passed:
            raise HarlabError(
                f"ONNX Runtime disagrees with {result.name} at batch size {check.batch_size}: "
                f"probabilities differ by up to {check.max_difference:.2g}, and "
                f"{check.label_agreement:.2%} of labels agree"
            )
    if (weights := result.model_file.with_name(WEIGHTS_FILE)).exists():
        shutil.copyfile(weights, folder / WEIGHTS_FILE)
    packed = {"packing": _pack(model, packing, result, checked)} if packing else {}
    write_metadata(model, folder / METADATA_FILE)
    write_golden(Graph(model), folder / GOLDEN_FILE)
    test = folds.all_test_predictions()
    record: dict[str, Any] = {
        "model": result.name,
        "seed": result.seeds[0],
        "sha256": sha256_of(model),
        "size_kb": model.stat().st_size / 1000,
        "git_commit": result.git_commit,
        "git_dirty": result.git_dirty,
        "simulated": result.simulated,
        "leaky": result.leaky,
        "test_people": test["person"].nunique(),
        "test_windows": len(test),
        "test": held_out_scores(folds),
        "parity_windows": len(result.predictions(result.seeds[0])),
        "parity": [asdict(check) for check in checks],
        **packed,
        **(about or {}),
    }
    # Only a network has weights that are worth quantising.
    if int8 and result.parity == "probabilities":
        quantise(model, folder / INT8_FILE)
        record["quantisation"] = _int8_costs(folds, windows.values)
    write_json(folder / RECORD_FILE, record)


def held_out_scores(result: Result) -> dict[str, Any]:
    """The means over folds, as on the leaderboard."""
    scores = pd.DataFrame(metrics.score(result.predictions(seed)) for seed in result.seeds)
    return {str(name): mean for name, mean in scores.mean().items()}


def write_metadata(model: Path, path: Path) -> None:
    """A model's metadata as JSON, for runtimes that cannot read it from the ONNX file.

    Its `format_version` is the model's, and `sha256` lets an app check that the two belong.
    """
    info = Graph(model).info
    write_json(path, {"sha256": sha256_of(model), **info.tensor_names, **asdict(info)})


def _pack(model: Path, packing: Packing, result: Result, windows: np.ndarray) -> dict[str, Any]:
    pack(model, model, packing)
    agreement = check_parity(Graph(model), result, windows, batch_size=256).label_agreement
    if agreement < _LEAST_PACKED_AGREEMENT:
        raise HarlabError(f"as {packing}, only {agreement:.1%} of the labels stay")
    return {"weights": packing, "label_agreement": agreement}


def _int8_costs(result: Result, windows: np.ndarray) -> dict[str, Any]:
    """On the first fold's model and its test windows."""
    test = result.predictions(result.seeds[0])
    with TemporaryDirectory() as scratch:
        quantise(result.model_file, copy := Path(scratch, INT8_FILE))
        graphs = {"float32": Graph(result.model_file), "int8": Graph(copy)}
        return _costs(graphs, windows[test["window"]], test)


def _costs(graphs: dict[str, Graph], windows: np.ndarray, test: pd.DataFrame) -> dict[str, Any]:
    """Windows are run one at a time, since dynamic quantisation scales by the whole batch."""
    latencies = latencies_ms(list(graphs.values()), windows)
    return {
        name: {
            "size_kb": graph.path.stat().st_size / 1000,
            "latency_ms": latency,
            "accuracy": metrics.accuracy(
                test.assign(predicted=graph.predict(windows, 1).argmax(1))
            ),
        }
        for (name, graph), latency in zip(graphs.items(), latencies, strict=True)
    }

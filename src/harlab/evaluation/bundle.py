"""The export folder: the model, its weights, metadata, golden vectors, checks and an int8 copy."""

import shutil
from dataclasses import asdict
from pathlib import Path
from typing import Any

from harlab.conventions import MODEL_FILE, WEIGHTS_FILE
from harlab.errors import HarlabError
from harlab.evaluation.golden import write_golden
from harlab.evaluation.metadata import METADATA_FILE, write_metadata
from harlab.evaluation.parity import check_parity
from harlab.evaluation.quantise import compare, quantise
from harlab.evaluation.scores import score_table
from harlab.results import Result
from harlab.runtime import Graph
from harlab.storage import sha256_of, write_json
from harlab.windows.window_set import WindowSet

RECORD_FILE = "export.json"
GOLDEN_FILE = "golden.json"
INT8_FILE = "model.int8.onnx"
_BATCH_SIZES = (1, 7, 256)


def write_bundle(result: Result, windows: WindowSet, int8: bool, folder: Path) -> None:
    model = Path(shutil.copyfile(result.model_file, folder / MODEL_FILE))
    graph = Graph(model)
    checks = [check_parity(graph, result, windows.values, size) for size in _BATCH_SIZES]
    for check in checks:
        if not check.passed:
            raise HarlabError(
                f"ONNX Runtime disagrees with {result.name} at batch size {check.batch_size}: "
                f"probabilities differ by up to {check.max_difference:.2g}, and "
                f"{check.label_agreement:.2%} of labels agree"
            )
    if (weights := result.model_file.with_name(WEIGHTS_FILE)).exists():
        shutil.copyfile(weights, folder / WEIGHTS_FILE)
    write_metadata(model, folder / METADATA_FILE)
    write_golden(graph, windows.problem, folder / GOLDEN_FILE)
    test = result.predictions(result.seeds[0])
    record: dict[str, Any] = {
        "model": result.name,
        "seed": result.seeds[0],
        "sha256": sha256_of(model),
        "size_kb": model.stat().st_size / 1000,
        "git_commit": result.git_commit,
        "simulated": result.simulated,
        "leaky": result.leaky,
        "test_people": test["person"].nunique(),
        "test_windows": len(test),
        "test": score_table(test),
        "parity": [asdict(check) for check in checks],
    }
    # Only a network has weights that are worth quantising.
    if int8 and result.parity == "probabilities":
        quantise(model, folder / INT8_FILE)
        files = {"float32": model, "int8": folder / INT8_FILE}
        record["quantisation"] = compare(
            files, windows.values[test["window"]], test["target"].to_numpy()
        )
    write_json(folder / RECORD_FILE, record)

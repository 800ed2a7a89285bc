"""Score each file on the sets that it never saw, and write them by size."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, get_args

import numpy as np
import pandas as pd

from harlab.config import targets
from harlab.evaluation.latency import latencies_ms
from harlab.evaluation.packing import Packing, pack
from harlab.evaluation.quantise import quantise
from harlab.results import Result
from harlab.runtime import Graph
from harlab.storage import write_csv
from harlab.studies.conditions import subset
from harlab.studies.placements.protocols import TUNING_SEED
from harlab.windows.window_set import WindowSet

_FLOAT32, _ARITHMETIC = "float32", "int8 arithmetic"


def build(
    folder: Path,
    origin: Path,
    pruned: dict[str, Path],
    networks: dict[str, Path],
    windows: Path,
    pdiot: dict[str, Path],
    folds: dict[str, Any],
) -> None:
    whole = Result.load(origin)
    sets = list(_unseen(whole, WindowSet.load(windows), pdiot, folds))
    smaller = {f"{kept}% of the filters": Result.load(path) for kept, path in pruned.items()}
    with TemporaryDirectory() as scratch:
        files = {
            (name, form): file
            for name, result in ({"whole": whole} | smaller).items()
            for form, file in _forms(result.model_file, Path(scratch, name), result is whole)
        } | {(name, _FLOAT32): Result.load(path).model_file for name, path in networks.items()}
        graphs = [Graph(file) for file in files.values()]
        latencies = latencies_ms(graphs, sets[0].values)
        rows = [
            {"model": name, "weights": form, "size_kb": graph.path.stat().st_size / 1000}
            | {"latency_ms": latency, **_recalls(graph, sets, 1 if form == _ARITHMETIC else 128)}
            for (name, form), graph, latency in zip(files, graphs, latencies, strict=True)
        ]
    write_csv(folder / "size.csv", pd.DataFrame(rows).assign(simulated=whole.simulated))


def _forms(model: Path, folder: Path, with_arithmetic: bool) -> Iterator[tuple[str, Path]]:
    yield _FLOAT32, model
    for packing in get_args(Packing):
        pack(model, folder / packing, packing)
        yield packing, folder / packing
    if with_arithmetic:
        quantise(model, folder / "arithmetic")
        yield _ARITHMETIC, folder / "arithmetic"


def _unseen(
    origin: Result, windows: WindowSet, pdiot: dict[str, Path], folds: dict[str, Any]
) -> Iterator[WindowSet]:
    """Each says in `is_tuning` which of its windows are of the tuning people."""
    index = windows.index
    index["is_tuning"] = targets.build("split", folds).test_windows(index, TUNING_SEED)
    yield subset(windows, index["dataset"].isin(origin.config["split"]["test"]))
    for device in map(WindowSet.load, pdiot.values()):
        device.index["is_tuning"] = device.index["subject"].astype(int) % 2 == 0
        yield device


def _recalls(graph: Graph, sets: list[WindowSet], batch_size: int) -> dict[str, float]:
    """Mean recall and accuracy, each as a mean over the data sets."""
    rows = pd.concat(
        each.index.assign(
            right=graph.predict(each.values, batch_size).argmax(1) == each.index["target"]
        )
        for each in sets
    )
    by_set = rows.groupby(["is_tuning", "dataset", "target"])["right"].mean().groupby(level=[0, 1])
    recalls, accuracy = by_set.mean(), rows.groupby(["is_tuning", "dataset"])["right"].mean()
    return {
        "tuning_mean_recall": np.mean(recalls[True]),
        "tuning_accuracy": np.mean(accuracy[True]),
        "mean_recall": np.mean(recalls[False]),
        "accuracy": np.mean(accuracy[False]),
        **recalls[False].add_suffix("_mean_recall"),
    }

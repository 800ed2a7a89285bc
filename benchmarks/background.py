"""False minutes of a model of stairs on UCI HAR's raw recordings, by its background class."""

from pathlib import Path

import numpy as np
import pandas as pd

import harlab
from benchmarks.measure import FOLDER
from harlab.datasets.uci_har import ACTIVITIES
from harlab.experiments.preparation import Preparation
from harlab.pipeline.compose import compose
from harlab.runtime import Graph
from harlab.storage import write_csv

STAIRS, OTHER = ["upstairs", "downstairs"], "other"
HOP_MINUTES = 1.5 / 60


def called(data: harlab.Windows, y: np.ndarray, is_trained_on: np.ndarray) -> np.ndarray:
    """Each window's class, by the fold that tests its person."""
    own = harlab.Windows(
        data.X[is_trained_on], y[is_trained_on], data.people[is_trained_on], data.rate
    )
    classes = np.empty(len(data), object)
    for seed in range(5):  # One at a time, as only a result's first fold has an ONNX file.
        (result,) = harlab.evaluate(["logistic_regression"], own, seeds=[seed]).values()
        tested = np.isin(data.people, result.predictions(seed)["person"])
        probabilities = Graph(result.model_file).predict(data.X[tested])
        classes[tested] = np.array(result.classes)[probabilities.argmax(axis=1)]
    return classes


def main() -> None:
    data = harlab.load_windows(
        Path(Preparation(compose([])).archive("uci_har")),
        task="labels",
        overrides=["window.majority=true", "task.background=between"],
        pattern="**/acc_exp{recording}_user{person}.txt",
        manifest="RawData/labels.txt",
        manifest_columns={"recording": 1, "person": 2, "activity": 3, "start": 4, "end": 5},
        manifest_unit="rows",
        labels={code: ACTIVITIES.get(code) for code in range(1, 13)},
        options={"rate": 50, "gyro_units": "rad/s"},
    )
    is_stairs = np.isin(data.y, STAIRS)
    y = np.where(is_stairs, data.y, OTHER)
    backgrounds = {
        "none": is_stairs,
        "only rest": ~np.isin(data.y, ["walking", "between"]),
        "all unlabelled time": np.ones(len(data), bool),
    }
    truths = {
        "walking": data.y == "walking",
        "rest": np.isin(data.y, ["sitting", "standing", "lying"]),
    }
    rows = [
        {"background": "minutes recorded"} | {k: v.sum() * HOP_MINUTES for k, v in truths.items()}
    ]
    for name, is_trained_on in backgrounds.items():
        classes = called(data, y, is_trained_on)
        false = {key: (classes[own] != OTHER).sum() * HOP_MINUTES for key, own in truths.items()}
        rows.append({"background": name, **false, "stairs right": (classes == y)[is_stairs].mean()})
    write_csv(FOLDER / "background.csv", table := pd.DataFrame(rows).round(3))
    print(table.to_markdown(index=False))


if __name__ == "__main__":
    main()

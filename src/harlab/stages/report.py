"""Write `reports/`: tables, figures, DVC's metrics and a page to read."""

from pathlib import Path

import pandas as pd

from harlab.evaluation.report import write_report
from harlab.evaluation.tables import protocol_sentence
from harlab.export.bundle import RECORD_FILE
from harlab.paths import SOURCE_FILE
from harlab.stages import entry
from harlab.storage import read_json
from harlab.windows.splits import Splits
from harlab.windows.window_set import WindowSet


def build(
    folder: Path,
    evaluation: Path,
    export: Path,
    resampled: dict[str, Path],
    splits: Path,
    windows: Path,
    credits: dict[str, dict[str, str]],
    protocol: str,
) -> None:
    window_set = WindowSet.load(windows)
    tables = {path.stem: pd.read_csv(path) for path in evaluation.glob("*.csv")}
    index, people = window_set.index, window_set.index["person"].nunique()
    folds = Splits.load(splits, index)
    tables["splits"], tested = folds.people(index), tables["per_person"]["person"]
    sentence = protocol_sentence(protocol, folds.seeds, folds.folds, tested, people)
    datasets = {
        name: read_json(path / "tally.json") | read_json(path / SOURCE_FILE) | credits[name]
        for name, path in resampled.items()
    }
    write_report(tables, window_set, datasets, read_json(export / RECORD_FILE), sentence, folder)


if __name__ == "__main__":
    entry.main("report")

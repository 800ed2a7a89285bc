"""Write `reports/`: tables, figures, DVC's metrics and a page to read."""

from pathlib import Path

import pandas as pd

from harlab.evaluation.report import write_report
from harlab.evaluation.tables import protocol_sentence
from harlab.export.bundle import RECORD_FILE
from harlab.paths import EVALUATION, EXPORT, REPORTS, RESAMPLED, SOURCE_FILE, SPLITS, WINDOWS
from harlab.stages.entry import stage
from harlab.storage import read_json
from harlab.windows.splits import Splits
from harlab.windows.window_set import WindowSet


def build(folder: Path, credits: dict[str, dict[str, str]], protocol: str) -> None:
    window_set = WindowSet.load(WINDOWS)
    tables = {path.stem: pd.read_csv(path) for path in EVALUATION.glob("*.csv")}
    index, people = window_set.index, window_set.index["person"].nunique()
    folds = Splits.load(SPLITS, index)
    tables["splits"], tested = folds.people(index), tables["per_person"]["person"]
    sentence = protocol_sentence(protocol, folds.seeds, folds.folds, tested, people)
    datasets = {
        name: read_json(RESAMPLED / name / "tally.json")
        | read_json(RESAMPLED / name / SOURCE_FILE)
        | credit
        for name, credit in credits.items()
    }
    write_report(tables, window_set, datasets, read_json(EXPORT / RECORD_FILE), sentence, folder)


if __name__ == "__main__":
    with stage("report") as settings:
        build(REPORTS, **settings)

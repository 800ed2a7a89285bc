"""Write `reports/`: tables, figures, DVC's metrics and a page to read."""

import pandas as pd

from harlab.errors import one_line_errors
from harlab.export.bundle import RECORD_FILE
from harlab.reporting.report import write_report
from harlab.stages import entry
from harlab.stages.paths import EVALUATION, EXPORT, REPORTS, SOURCE_FILE
from harlab.storage import read_json
from harlab.windows.splits import Splits
from harlab.windows.window_set import WindowSet

if __name__ == "__main__":
    with one_line_errors():
        _, paths = entry.load()
        windows = WindowSet.load(paths.windows)
        tables = {path.stem: pd.read_csv(path) for path in EVALUATION.glob("*.csv")}
        tables["splits"] = Splits.load(paths.splits, windows.index).people(windows.index)
        datasets = {
            name: read_json(folder / "tally.json") | read_json(folder / SOURCE_FILE)
            for name, folder in paths.resampled.items()
        }
        write_report(tables, windows, datasets, read_json(EXPORT / RECORD_FILE), REPORTS)

"""Gather the scores of every variant into one table, a row for each."""

from pathlib import Path

import pandas as pd

from harlab.errors import HarlabError, one_line_errors
from harlab.stages.paths import REPORTS
from harlab.storage import write_csv
from harlab.studies.ablation import VARIANTS
from harlab.studies.transfer_conditions import PDIOT


def gather(folder: Path) -> pd.DataFrame:
    """Accuracy in each phone condition; on PDIoT, macro-F1 and the recall of walking."""
    rows = []
    for file in sorted(folder.glob("[!.]*.csv")):
        scores = pd.read_csv(file, index_col="condition")
        row = {"variant": file.stem, **scores["accuracy"].drop(list(PDIOT))}
        for name in PDIOT:
            row |= scores.loc[name, ["macro_f1", "light_recall"]].add_prefix(f"{name}_").to_dict()
        rows.append(row)
    if not rows:
        raise HarlabError(f"{folder} holds no variant; run `dvc repro studies/ablation/dvc.yaml`")
    return pd.DataFrame(rows)


if __name__ == "__main__":
    with one_line_errors():
        write_csv(REPORTS / "ablation.csv", gather(VARIANTS))

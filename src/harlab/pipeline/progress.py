"""How far a run of fits has come, and about how long is left."""

import math
from collections.abc import Mapping
from pathlib import Path

import joblib
import pandas as pd

from harlab.conventions import FIT_FILE
from harlab.paths import REPORTS, template_folder
from harlab.storage import read_json

# What predicting and exporting add to a fit, at the size of the published run.
_OVERHEAD_SECONDS = 6


def progress(fits: Mapping[Path, str]) -> str:
    """`fits` gives the name of the model for each folder in the store.

    The published leaderboard says what models cost beside each other, and the finished fits say
    how this machine and this data compare with it.
    """
    table = pd.DataFrame({"model": fits.values(), "seconds": map(_seconds_taken, fits)})
    published = _published_seconds()
    expected = (
        table["model"].map(published).fillna(published.median()).fillna(0) + _OVERHEAD_SECONDS
    )
    left = expected[[not folder.exists() for folder in fits]]
    line = f"Progress: {len(fits) - len(left)} of {len(fits)} fits"
    if left.empty or not table["seconds"].count():
        return line
    pace = table["seconds"].sum() / expected[table["seconds"].notna()].sum()
    minutes = pace * left.sum() / min(joblib.cpu_count(), len(left)) / 60
    return f"{line}, about {math.ceil(minutes)} min left"


def _seconds_taken(folder: Path) -> float:
    return read_json(folder / FIT_FILE)["total_seconds"] if folder.exists() else math.nan


def _published_seconds() -> pd.Series:
    file = template_folder() / REPORTS / "leaderboard.csv"
    return pd.read_csv(file, index_col="model")["fit_seconds"] if file.exists() else pd.Series([0])

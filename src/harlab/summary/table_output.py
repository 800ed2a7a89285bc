"""A row per window, as CSV or Parquet."""

from pathlib import Path

import pandas as pd

from harlab.storage import atomic_file
from harlab.summary.history import wall_clock
from harlab.summary.json_output import FORMAT_VERSION
from harlab.summary.summary import Entry, Summary
from harlab.summary.text_output import printable


def write_windows(summary: Summary, path: Path) -> None:
    table = pd.concat([_rows(entry, summary) for entry in summary.entries], ignore_index=True)
    with atomic_file(path) as scratch:
        if path.suffix.lower() == ".parquet":
            table.to_parquet(scratch, index=False)
        else:
            # A spreadsheet would run text that starts like a formula.
            table = table.replace(r"^([=+\-@])", r"'\1", regex=True)
            table.to_csv(scratch, index=False, lineterminator="\n")


def _rows(entry: Entry, summary: Summary) -> pd.DataFrame:
    timeline, info, start = entry.timeline, summary.model.info, entry.start
    labels = [printable(info.classes[label]) for label in timeline.labels]
    moments = [
        wall_clock(start, seconds).isoformat(timespec="milliseconds") if start else None
        for seconds in timeline.start.tolist()
    ]
    table = pd.DataFrame(
        {
            "source": printable(entry.source),
            "time": pd.array(moments, "string"),
            "start_seconds": timeline.start,
            "end_seconds": timeline.end,
            "counted_seconds": timeline.seconds,
            "class": pd.array(labels, "string"),
            **{f"p_{name}": timeline.probabilities[:, i] for i, name in enumerate(info.classes)},
        }
    )
    if info.met_values:
        table["met"] = timeline.met
    if summary.person:
        per_met = summary.person.kcal(1) * timeline.seconds
        table["gross_kcal"] = timeline.met * per_met
        table["net_kcal"] = (timeline.met - 1).clip(0) * per_met
    return table.round(6).assign(format_version=FORMAT_VERSION)

"""A row per window and per span of non-wear, as CSV or Parquet."""

from collections.abc import Iterable
from datetime import timedelta, timezone
from pathlib import Path

import numpy as np
import pandas as pd

from harlab.analysis.report.json import FORMAT_VERSION
from harlab.analysis.report.text import printable
from harlab.analysis.summary import Analysis, Summary
from harlab.inference.activities import Activities
from harlab.inference.energy import INTENSITIES, has_mets
from harlab.storage import as_text_cell, atomic_file


def write_windows(summary: Summary, path: Path) -> None:
    table = pd.concat([_rows(each, summary) for each in summary.analyses], ignore_index=True)
    with atomic_file(path) as scratch:
        if path.suffix.lower() == ".parquet":
            table.to_parquet(scratch, index=False)
        else:
            for name in table.select_dtypes(exclude="number"):
                table[name] = table[name].map(as_text_cell, na_action="ignore")
            table.to_csv(scratch, index=False, lineterminator="\n")


def _rows(analysis: Analysis, summary: Summary) -> pd.DataFrame:
    table = _windows(analysis, summary)
    if spans := analysis.not_worn:
        not_worn = pd.DataFrame(
            {
                "start_seconds": spans.starts,
                "end_seconds": spans.ends,
                "not_worn_seconds": spans.ends - spans.starts,
                "format_version": FORMAT_VERSION,
                "counted_seconds": 0.0,
            }
        )
        table = pd.concat([table, not_worn]).sort_values("start_seconds", ignore_index=True)
    moments = _moments(analysis, table["start_seconds"].to_numpy())
    table.insert(0, "source", printable(analysis.recording.source))
    table.insert(1, "time", pd.array(moments, "string"))
    return table.round(6)


def _windows(analysis: Analysis, summary: Summary) -> pd.DataFrame:
    timeline, info, classes = analysis.timeline, summary.model.info, summary.model.classes
    table = pd.DataFrame(
        {
            "start_seconds": timeline.start,
            "end_seconds": timeline.end,
            "counted_seconds": timeline.seconds,
            "class": _named(classes, timeline.labels),
            **{f"p_{name}": timeline.probabilities[:, i] for i, name in enumerate(classes)},
        }
    )
    if has_mets(info):
        table["met"] = timeline.met
    if summary.person:
        spent = timeline.seconds
        mets, net = timeline.met * spent, (timeline.met - 1).clip(0) * spent
        table["gross_kcal"] = summary.person.gross_kcal(spent, mets, net)
        table["net_kcal"] = summary.person.kcal(net)
    table = table.assign(
        format_version=FORMAT_VERSION,
        steps=analysis.cadence * timeline.seconds / 60,
        cadence=np.where(analysis.cadence > 0, analysis.cadence, np.nan),
        not_worn_seconds=0.0,
    )
    if (activities := Activities(info)).names:
        table["activity"] = _named(activities.names, activities.of(timeline))
    asleep = analysis.context_rates["sleep_seconds"] * timeline.seconds
    table["sleep_seconds"] = asleep if analysis.measurement.shows_sleep else np.nan
    if "met" in table:
        table["intensity"] = _named(INTENSITIES, timeline.intensities)
    if info.fine_activities:
        table["fine_activity"] = _named(activities.fine, timeline.fine_activities)
    return table


def _named(names: Iterable[str], numbers: np.ndarray) -> pd.api.extensions.ExtensionArray:
    """Map indices to names; -1 is blank."""
    return pd.array([*map(printable, names), None], "string")[numbers]


def _moments(analysis: Analysis, elapsed: np.ndarray) -> list[str | None]:
    """ISO times on the local clock, with their offset if the recording has a zone."""
    recording = analysis.recording
    if recording.start is None:
        return [None] * len(elapsed)
    moments = analysis.wall_clock(elapsed)
    if recording.start.tzinfo:
        offsets = recording.local_seconds(elapsed) - elapsed - recording.start.timestamp()
        moments = [
            moment.replace(tzinfo=timezone(timedelta(seconds=offset)))
            for moment, offset in zip(moments, offsets.round().tolist(), strict=True)
        ]
    return [moment.isoformat(timespec="milliseconds") for moment in moments]

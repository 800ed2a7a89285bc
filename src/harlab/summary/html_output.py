"""One page with no scripts and no requests."""

from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from harlab import __version__
from harlab.inference.sleep import HOUR
from harlab.inference.spans import Spans
from harlab.storage import write_text
from harlab.summary.day_strips import NOT_WORN, OTHER_COLOURS, class_colours, day_strips
from harlab.summary.entries import Entry
from harlab.summary.epochs import epochs_of
from harlab.summary.history import history, undated, wall_clock
from harlab.summary.json_output import FORMAT_VERSION
from harlab.summary.nights import nights_of
from harlab.summary.summary import Summary
from harlab.summary.text_output import clock, findings_lines, finer_rows, printable, time_rows

_MOST_CLASSES = 7  # With more, those that never occurred are left out.
_WIDTH = 1000


def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("harlab", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"clock": clock, "printable": printable, "time_rows": time_rows}
    return environment


def write_report(summary: Summary, path: Path) -> None:
    totals, classes = summary.totals, summary.model.info.classes
    shown = [name for name in classes if totals.seconds[name] or len(classes) <= _MOST_CLASSES]
    colours = class_colours(shown)
    periods = history(summary)
    page = (
        templates()
        .get_template("summary/report.html.jinja")
        .render(
            summary=summary,
            totals=totals,
            colours=colours
            | ({NOT_WORN: OTHER_COLOURS[NOT_WORN]} if totals.not_worn_seconds else {}),
            strip_colours=colours | OTHER_COLOURS,
            days=day_strips(epochs_of(summary.entries, 60), 2)
            if totals.spanned_seconds > HOUR
            else {},
            nights=nights_of(summary.entries),
            parts=finer_rows(totals, summary.model),
            hours=periods.pop("hour", {}),
            periods=periods,
            undated_seconds=undated(summary).spanned_seconds,
            charts=[_chart(entry, classes) for entry in summary.entries],
            width=_WIDTH,
            version=__version__,
            format_version=FORMAT_VERSION,
        )
    )
    write_text(path, page)


def _chart(entry: Entry, classes: list[str]) -> dict[str, Any]:
    recording, duration, envelope = (
        entry.recording,
        entry.measured.duration,
        entry.measured.envelope,
    )
    top = max(float(np.ceil(np.nanmax(envelope))), 1.0)
    marks = np.linspace(0, duration, 3).round()
    spelling = "%H:%M:%S" if duration < 12 * 3600 else "%d %b %H:%M"
    return {
        "recording": recording,
        "findings": findings_lines(entry.found),
        "top": top,
        "signal": _signal_path(100 - envelope / top * 100),
        "bands": _bands(entry, classes),
        "marks": [f"{moment:{spelling}}" for moment in wall_clock(recording, marks)]
        if recording.start
        else [clock(each) for each in marks],
    }


def _signal_path(heights: np.ndarray) -> str:
    """An outline around each run of bins that have samples."""
    centres = (np.arange(len(heights)) + 0.5) * _WIDTH / len(heights)
    outlines = []
    for is_gap, run in groupby(range(len(heights)), lambda row: bool(np.isnan(heights[row, 0]))):
        if not is_gap:
            rows = list(run)
            points = [(centres[row], heights[row, 1]) for row in rows]
            points += [(centres[row], heights[row, 0]) for row in reversed(rows)]
            outlines.append("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points) + "Z")
    return "".join(outlines)


def _bands(entry: Entry, classes: list[str]) -> list[dict[str, Any]]:
    """Runs of the class, or the non-wear, that fills most of each column of the chart."""
    ends, labels = entry.timeline.end, entry.timeline.labels
    starts = ends - entry.timeline.seconds
    spans = [Spans(starts[labels == n], ends[labels == n]) for n in range(len(classes))]
    names = [*classes, NOT_WORN]
    edges = np.linspace(0, entry.measured.duration, _WIDTH + 1)
    spent = np.array([each.overlap(edges[:-1], edges[1:]) for each in [*spans, entry.not_worn]])
    leaders = np.where(spent.sum(axis=0) > edges[1] / 4, spent.argmax(axis=0), -1)
    bands, left = [], 0
    for leader, run in groupby(leaders.tolist()):
        width = len(list(run))
        if leader >= 0:
            bands.append({"name": names[leader], "left": left, "width": width})
        left += width
    return bands

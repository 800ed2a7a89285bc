"""The result as one HTML page, with no scripts and no requests."""

from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from harlab import __version__
from harlab.analysis.epochs import epochs_of
from harlab.analysis.guideline import weeks_of
from harlab.analysis.history import history
from harlab.analysis.nights import nights_of
from harlab.analysis.report.actogram import (
    NOT_WORN,
    OTHER_COLOURS,
    Run,
    class_colours,
    day_strips,
    runs_of_cells,
)
from harlab.analysis.report.json import FORMAT_VERSION
from harlab.analysis.report.levels import Levels
from harlab.analysis.report.text import clock, findings_lines, finer_rows, printable
from harlab.analysis.summary import Analysis, Summary
from harlab.inference.energy import GUIDELINE_MINUTES
from harlab.inference.sleep import HOUR
from harlab.inference.spans import runs_of
from harlab.storage import write_text

_MOST_CLASSES = 7  # With more, those that never occurred are left out.
_WIDTH = 1000


def write_html(path: Path, template: str, **values: object) -> None:
    """Fill a template, which is named by its path in `harlab.analysis`."""
    environment = Environment(
        loader=PackageLoader("harlab.analysis", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"clock": clock, "printable": printable}
    constants = {"version": __version__, "guideline_minutes": GUIDELINE_MINUTES}
    write_text(path, environment.get_template(template).render(**constants, **values))


def write_report(summary: Summary, path: Path) -> None:
    totals, levels = summary.totals, Levels.of(summary.model.info)
    spent, is_few = levels.rows(totals), len(levels.names) <= _MOST_CLASSES
    shown = [name for name in levels.names if spent[name] or is_few]
    colours = class_colours(shown)
    periods = history(summary)
    is_long = totals.spanned_seconds > HOUR
    write_html(
        path,
        "report/page.html.jinja",
        summary=summary,
        totals=totals,
        levels=levels,
        weeks=weeks_of(periods.get("day", {}), summary.undated),
        colours=colours | ({NOT_WORN: OTHER_COLOURS[NOT_WORN]} if totals.not_worn_seconds else {}),
        strip_colours=colours | OTHER_COLOURS,
        days=day_strips(epochs_of(summary.analyses, 60), 2, levels) if is_long else {},
        nights=nights_of(summary.analyses),
        parts=finer_rows(totals, summary.model),
        hours=periods.pop("hour", {}),
        periods=periods,
        undated_seconds=summary.undated.spanned_seconds,
        charts=[_chart(each, levels) for each in summary.analyses],
        width=_WIDTH,
        format_version=FORMAT_VERSION,
    )


def _chart(analysis: Analysis, levels: Levels) -> dict[str, Any]:
    recording, duration, envelope = analysis.recording, analysis.duration, analysis.envelope
    top = max(float(np.ceil(np.nanmax(envelope))), 1.0)
    marks = np.linspace(0, duration, 3).round()
    spelling = "%H:%M:%S" if duration < 12 * 3600 else "%d %b %H:%M"
    return {
        "recording": recording,
        "findings": findings_lines(analysis.found),
        "top": top,
        "signal": _signal_path(100 - envelope / top * 100),
        "bands": _bands(analysis, levels),
        "marks": [f"{moment:{spelling}}" for moment in analysis.wall_clock(marks)]
        if recording.start
        else [clock(each) for each in marks],
    }


def _signal_path(heights: np.ndarray) -> str:
    """An SVG path that outlines each run of bins that have samples."""
    centres = (np.arange(len(heights)) + 0.5) * _WIDTH / len(heights)
    outlines = []
    for rows in map(range, *runs_of(~np.isnan(heights[:, 0]))):
        points = [(centres[row], heights[row, 1]) for row in rows]
        points += [(centres[row], heights[row, 0]) for row in reversed(rows)]
        outlines.append("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points) + "Z")
    return "".join(outlines)


def _bands(analysis: Analysis, levels: Levels) -> list[Run]:
    """Runs of the level, or the non-wear, that fills most of each column of the chart."""
    timeline, numbers = analysis.timeline, levels.of_windows(analysis.timeline)
    spans = [timeline[numbers == number].spans for number in range(len(levels.names))]
    edges = np.linspace(0, analysis.duration, _WIDTH + 1)
    spent = np.array([each.overlap(edges[:-1], edges[1:]) for each in [*spans, analysis.not_worn]])
    leaders = np.where(spent.sum(axis=0) > edges[1] / 4, spent.argmax(axis=0), -1)
    return runs_of_cells([*levels.names, NOT_WORN], leaders)

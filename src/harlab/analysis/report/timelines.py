"""Charts of the signal under each moment's class: one for each day, or for each short recording."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from harlab.analysis.epochs import QUARTER_SECONDS
from harlab.analysis.report.actogram import NOT_WORN, Run, runs_of_cells
from harlab.analysis.report.findings import MOST_LISTED
from harlab.analysis.report.text import clock
from harlab.analysis.summary import Analysis, Summary
from harlab.inference.sleep_periods import HOUR
from harlab.inference.spans import runs_of
from harlab.recordings.zones import DAY

WIDTH = 1000
# Dated recordings that last longer together are drawn by day.
_MOST_SECONDS = 6 * HOUR


class _Part(NamedTuple):
    """A span of a recording, in its own seconds. `shift` puts them on the chart's axis."""

    analysis: Analysis
    start: float
    end: float
    shift: float = 0


@dataclass(frozen=True)
class Chart:
    title: str
    top: float
    signal: str
    bands: list[Run]
    marks: list[str]


def charts_of(summary: Summary) -> list[Chart]:
    analyses, classes = summary.analyses, summary.model.classes
    dated, charts = [each for each in analyses if each.recording.start], []
    if len(dated) > MOST_LISTED or sum(each.duration for each in dated) > _MOST_SECONDS:
        days = sorted(_by_day(dated).items())
        charts = [_chart(day + summary.zone_mark, parts, classes) for day, parts in days]
        analyses = [each for each in analyses if not each.recording.start]
    for each in analyses:
        source, start = each.recording.source, each.recording.start
        shift = float(each.recording.local_seconds(np.array(0.0)) % DAY) if start else 0
        title = f"{source}, {start:%d %b %Y %Z}" if start else source
        charts.append(_chart(title, [_Part(each, 0, each.duration, shift)], classes))
    return charts


def _by_day(analyses: list[Analysis]) -> dict[str, list[_Part]]:
    """The parts of each local day on which anything was measured."""
    days = defaultdict(list)
    for each in analyses:
        # Midnight and the changes of a zone's clock fall on quarters of an hour.
        first = -each.recording.local_seconds(np.array(0.0)) % QUARTER_SECONDS
        edges = np.unique([0, *np.arange(first, each.duration, QUARTER_SECONDS), each.duration])
        middles = (edges[:-1] + edges[1:]) / 2
        numbers, local = np.divmod(each.recording.local_seconds(middles), DAY)
        shifts, measured = (local - middles).round(), each.timeline.spans | each.not_worn
        firsts = np.flatnonzero(np.diff(shifts, prepend=np.inf))
        starts, ends = edges[firsts], edges[np.r_[firsts[1:], len(middles)]]
        for n in np.flatnonzero(measured.overlap(starts, ends)):
            day = date(1970, 1, 1) + timedelta(numbers[firsts[n]])
            days[str(day)].append(_Part(each, starts[n], ends[n], shifts[firsts[n]]))
    return days


def _chart(title: str, parts: list[_Part], classes: list[str]) -> Chart:
    first = min(part.start + part.shift for part in parts)
    last = max(part.end + part.shift for part in parts)
    edges = np.linspace(first, last, WIDTH + 1)
    spent, outlines = np.zeros((len(classes) + 1, WIDTH)), []
    for analysis, start, end, shift in parts:
        timeline = analysis.timeline
        timeline = timeline[(timeline.end > start) & (timeline.start < end)]
        numbers, own = timeline.labels, (edges - shift).clip(start, end)
        spans = [timeline[numbers == number].spans for number in range(len(classes))]
        spent += [each.overlap(own[:-1], own[1:]) for each in [*spans, analysis.not_worn]]
        envelope = analysis.envelope
        centres = (np.arange(len(envelope)) + 0.5) * analysis.duration / len(envelope)
        is_shown = (centres >= start) & (centres <= end) & ~np.isnan(envelope[:, 0])
        places = (centres + shift - first) / (last - first) * WIDTH
        # A day of short recordings has many bins to a point of the chart.
        stride = int(len(envelope) * (last - first) / analysis.duration / WIDTH) + 1
        for rows in map(slice, *runs_of(is_shown)):
            outlines.append(_outline(places[rows], envelope[rows], stride))
    top = max([1.0, *(float(np.ceil(each[:, 1].max())) for each in outlines)])
    # Each column of the chart shows the class, or the non-wear, that fills most of it.
    leaders = np.where(spent.sum(axis=0) > (edges[1] - first) / 4, spent.argmax(axis=0), -1)
    signal = "".join(
        "M" + " ".join(f"{x:.1f},{100 - g / top * 100:.1f}" for x, g in each) + "Z"
        for each in outlines
    )
    is_dated, marks = parts[0].analysis.recording.start, np.linspace(first, last, 3)
    texts = [clock(each % DAY).zfill(8) if is_dated else clock(each) for each in marks.round()]
    return Chart(title, top, signal, runs_of_cells([*classes, NOT_WORN], leaders), texts)


def _outline(places: np.ndarray, envelope: np.ndarray, stride: int) -> np.ndarray:
    """The points along the greatest values and back along the least, as `[point, 2]`."""
    firsts = np.arange(0, len(places), stride)
    least = np.minimum.reduceat(envelope[:, 0], firsts)
    greatest = np.maximum.reduceat(envelope[:, 1], firsts)
    return np.vstack([np.c_[places[firsts], greatest], np.c_[places[firsts], least][::-1]])

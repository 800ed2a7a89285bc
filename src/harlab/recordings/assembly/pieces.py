"""Assemble a device's converted samples: first as pieces, then their recordings' metadata."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import numpy as np

from harlab.recordings.assembly.corrections import correction_notes, dated, is_correction
from harlab.recordings.assembly.sampling import SamplingStats
from harlab.recordings.formats.device import DeviceInfo
from harlab.recordings.limits import MAX_SPAN_DAYS, SET_BACK_SECONDS, check_span
from harlab.recordings.options import ReadOptions
from harlab.recordings.recording import Findings, Piece, Reading, Recording
from harlab.recordings.series import Series, blank_values
from harlab.recordings.timebase import Timebase
from harlab.recordings.zones import OUT_OF_SEASON, UNIVERSAL, ClockChanges, is_out_of_season


@dataclass
class _Run:
    """The time between two clock resets. `last` is a raw timestamp; `shift` undoes corrections."""

    first: float
    last: float = -np.inf
    shift: float = 0
    corrections: ClockChanges = ()
    stats: SamplingStats = field(default_factory=SamplingStats)

    @property
    def duration(self) -> float:
        return self.last + self.shift - self.first


def assemble_pieces(
    source: str, pieces: Iterator[Series], info: DeviceInfo, options: ReadOptions
) -> Reading:
    runs: list[_Run] = []
    has_gyroscope = False
    for piece in pieces:
        run = _run_of(float(piece.time[0]), runs, info.rate)
        if len(piece := piece[np.searchsorted(piece.time, run.last, side="right") :]):
            run.last, run.stats = float(piece.time[-1]), run.stats + SamplingStats.of(piece.time)
            check_span(run.duration)
            np.subtract(piece.time, run.first - run.shift, out=piece.time)
            has_gyroscope |= piece.values.shape[1] == 6
            yield Piece(len(runs) - 1, piece, info.device, _idle(info, run), info.expected_samples)
    begins = datetime(1970, 1, 1) + timedelta(seconds=np.clip(runs[0].first, 0, 2**33))
    if not info.is_universal and is_out_of_season(info.zone, options.zone, begins):
        info.zone, info.notes = None, [*info.notes, OUT_OF_SEASON]
    notes = list(info.notes)
    if len(runs) > 1:
        notes.append(f"the clock starts {len(runs)} times")
    notes += [note for run in runs for note in correction_notes(run.corrections)]
    found = Findings(
        dialect=info.device,
        columns=("x", "y", "z"),
        units="g",
        sign=options.sign or "android",
        has_gravity=options.gravity != "removed",
        gyro_columns=("x", "y", "z") if has_gyroscope else (),
        gyro_units="deg/s" if has_gyroscope else None,
        time_base="the device's clock",
        rate_hz=round(max((run.stats for run in runs), key=lambda stats: stats.steps).rate, 2),
        notes=tuple(notes),
    )
    origin = datetime(1970, 1, 1, tzinfo=UNIVERSAL if info.is_universal else info.zone)
    timebase = Timebase(found.time_base, origin, info.zone if info.is_universal else None)
    for run in runs:
        recording = Recording(source, np.empty(0), blank_values(0, 6), found, idle=_idle(info, run))
        first = run.first if run is runs[0] else None
        recording = dated(recording, timebase, first, run.corrections, options.zone)
        yield recording.with_skin(info.skin)


def _run_of(moment: float, runs: list[_Run], rate: float) -> _Run:
    """The run that this timestamp continues, or a new one if the clock was reset."""
    back = runs[-1].last - moment if runs else np.inf
    if back > SET_BACK_SECONDS and runs and is_correction(back, runs[-1].duration):
        run = runs[-1]
        run.shift, run.last = run.shift + back + 1 / rate, -np.inf
        run.corrections += ((moment + run.shift, -run.shift),)
    elif back > SET_BACK_SECONDS:
        runs.append(_Run(moment))
    return runs[-1]


def _idle(info: DeviceInfo, run: _Run) -> tuple[tuple[float, float], ...]:
    """The device's idle spans that begin within a run or as it ends, in seconds from its start."""
    settings = [(0.0, 0.0), *run.corrections]
    ends, spans = [*(moment for moment, _ in run.corrections), np.inf], []
    for start, end in info.idle:
        # Idle spans use the same clock. If a correction repeats a time, the first one is meant.
        by = next(by for (_, by), until in zip(settings, ends, strict=True) if start - by < until)
        spans.append((start - by - run.first, end - by - run.first))
    longest = MAX_SPAN_DAYS * 86400
    return tuple((a, b) for a, b in spans if 0 <= a <= run.duration + 2 and a < b < longest)

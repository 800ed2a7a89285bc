"""From the converted rows of an export's devices to recordings."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.assembly.corrections import correction_notes, dated, undo_corrections
from harlab.recordings.assembly.order import put_in_order
from harlab.recordings.assembly.sampling import SamplingStats
from harlab.recordings.labels import LabelColumns, Labels, trials_in
from harlab.recordings.limits import LEAST_STILL_HZ, MIN_RATE_HZ, PLAINLY_STILL_G, check_rate
from harlab.recordings.options import ReadOptions
from harlab.recordings.recording import Findings, Recording
from harlab.recordings.series import Series
from harlab.recordings.units.conversion import Motion
from harlab.recordings.words import counted, listed


def assemble(
    source: str,
    motions: dict[str, Motion],
    options: ReadOptions,
    columns: LabelColumns | None,
    notes: list[str],
) -> list[Recording]:
    """A recording for each device, each person or trial, and each start of the clock."""
    is_dated = all(each.track.timebase.origin for each in motions.values())
    # Only dates let the time that two devices share be counted once.
    if len(motions) > 1 and not (is_dated or (columns and columns.names)):
        raise HarlabError(
            f"it holds several devices ({listed(list(motions))}) and no dates; "
            "choose one with --device"
        )
    recordings: list[Recording] = []
    for name, motion in motions.items():
        own = [*notes]
        if len(motions) > 1:
            own.append(f"{name} is one of {len(motions)} devices: choose with --device")
        recordings += _of_device(source, motion, options, columns, own)
    return recordings


def findings_of(motion: Motion, series: Series, notes: list[str]) -> Findings:
    """Complete the findings with the sampling rate of `series` and the notes of every step."""
    stats, stretches = SamplingStats.of(series.time), series.values[: len(series) // 16 * 16, :3]
    # A phone slows its sensor while it rests.
    is_slow = LEAST_STILL_HZ <= stats.rate < MIN_RATE_HZ
    if not (is_slow and (stretches.reshape(-1, 16, 3).std(1) < PLAINLY_STILL_G).all(1).any()):
        check_rate(stats.rate)
    track, found = motion.track, motion.found
    notes = [*track.layout.notes, *track.timebase.notes, *notes, *found.notes, *stats.notes]
    return replace(found, rate_hz=round(stats.rate, 2), notes=tuple(dict.fromkeys(notes)))


def _of_device(
    source: str,
    motion: Motion,
    options: ReadOptions,
    columns: LabelColumns | None,
    notes: list[str],
) -> Iterator[Recording]:
    track, usable, labels, trials = motion.track, motion.is_usable, None, []
    if lost := len(usable) - np.count_nonzero(usable):
        notes.append(f"{lost:,} empty or unreadable rows left out")
    if columns:
        labels = Labels.of_table(len(usable), track.labels, list(track.label_groups), columns)
        parts = list(trials_in(track.series, usable, labels, columns.apart, track.layout.time.rate))
    else:
        parts = [track.series.keep(usable)]
    is_dated = bool(track.timebase.origin)
    for own in parts:
        corrections = undo_corrections(own) if is_dated else ()
        notes += correction_notes(corrections)
        pieces = [each for each in put_in_order(own, notes, is_dated) if len(each) > 1]
        trials.append((pieces, corrections))
    if not (everything := [piece for pieces, _ in trials for piece in pieces]):
        raise HarlabError("fewer than two rows have a time of their own and usable values")
    if lone := sum(len(own) for own, (pieces, _) in zip(parts, trials, strict=True) if not pieces):
        notes.append(f"{counted(lone, 'row')} left out, as alone in a recording")
    found = findings_of(motion, max(everything, key=len), notes)
    for pieces, corrections in trials:
        for piece in pieces:
            origin = float(piece.time[0])
            np.subtract(piece.time, origin, out=piece.time)
            own_labels = labels.of(piece) if labels else None
            recording = Recording(
                source, piece.time, piece.values, found, None, own_labels, origin=origin
            )
            first = origin if piece is pieces[0] else None
            yield dated(recording, track.timebase, first, corrections, options.zone)

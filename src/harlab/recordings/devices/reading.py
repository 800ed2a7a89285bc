"""From a device's file to recordings."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.devices import actigraph, axivity, geneactiv
from harlab.recordings.exports import Member
from harlab.recordings.gravity import measure_pull
from harlab.recordings.limits import MAX_SPAN_DAYS
from harlab.recordings.options import ReadOptions
from harlab.recordings.ordering import check_rate, check_span, rate_of
from harlab.recordings.recording import Findings, Recording, recordings_of
from harlab.recordings.timing.timebase import Timebase

_PARSERS = {"actigraph": actigraph.read, "axivity": axivity.read, "geneactiv": geneactiv.read}


def device_recordings(name: str, member: Member, options: ReadOptions) -> list[Recording]:
    """A device's file states all but the zone, so the flags for tables do not apply."""
    with member.open() as stream:
        packets = _PARSERS[str(member.maker)](stream)
    pieces = packets.series()
    check_rate(packets.rate)
    notes = list(packets.notes)
    if packets.damaged:
        notes.append(f"{packets.damaged:,} damaged part{'s' * (packets.damaged > 1)} left out")
    total = sum(map(len, pieces))
    # Exact zeros are a logger that is docked, not a free fall.
    pieces = [piece.keep(np.asarray(piece.values[:, :3].any(axis=1))) for piece in pieces]
    if zeros := total - sum(map(len, pieces)):
        notes.append(f"{zeros:,} samples of exact zeros left out")
    pieces = [piece for piece in pieces if len(piece) > 1]
    if not pieces:
        raise HarlabError(f"the {packets.device} file holds fewer than two usable samples")
    if pieces[1:]:
        notes.append(f"the clock starts {len(pieces)} times")
    for piece in pieces:
        check_span(piece)
        if options.sign == "ios":
            piece.values[:, :3] *= -1
    longest = max(pieces, key=len)
    if not measure_pull(longest.values[:, :3], packets.rate).is_ever_gravity:
        raise HarlabError(f"the {packets.device} file is damaged: its values never show gravity")
    found = Findings(
        dialect=packets.device,
        columns=("x", "y", "z"),
        units="g",
        sign=options.sign or "android",
        has_gravity=True,
        gyro_columns=("x", "y", "z") * packets.has_gyroscope,
        gyro_units="deg/s" if packets.has_gyroscope else None,
        time_base="the device's clock",
        rate_hz=round(rate_of(longest.time), 2),
        notes=tuple(notes),
    )
    firsts = [float(piece.time[0]) for piece in pieces]
    timebase = Timebase(found.time_base, datetime(1970, 1, 1, tzinfo=packets.zone))
    recordings = recordings_of(name, pieces, found, timebase, options.zone)
    return [
        replace(recording, idle=_idle_spans(packets.idle, first, recording.time[-1]))
        for recording, first in zip(recordings, firsts, strict=True)
    ]


def _idle_spans(
    spans: list[tuple[float, float]], first: float, duration: float
) -> tuple[tuple[float, float], ...]:
    """Those that begin in a recording or as it ends."""
    own = ((start - first, end - first) for start, end in spans)
    longest = MAX_SPAN_DAYS * 86400
    return tuple(
        (start, end) for start, end in own if 0 <= start <= duration + 2 and start < end < longest
    )

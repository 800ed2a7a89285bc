"""What each method says of each 30 s of a night."""

import warnings
from collections.abc import Iterator

import numpy as np

from harlab.datasets.session import Session
from harlab.errors import HarlabError
from harlab.inference import Model
from harlab.inference.sleep import EPOCH_SECONDS, LEAST_INACTIVE_SECONDS, TURN_DEGREES
from harlab.inference.slots import SLOT_SECONDS
from harlab.inference.smoothing import DEFAULT_SMOOTHING
from harlab.inference.spans import Spans
from harlab.recordings import Findings, Recording
from harlab.signals import resample
from harlab.summary.entries import Entry
from harlab.summary.summary import Summary

PEER = "scikit-digital-health"
# The peer's scale for its activity index depends on the sensor, so these are tried too.
PEER_SCALES = [0.243 * 1.15**step for step in range(-4, 12)]
_PEER_RATE = 20


def middles_of(session: Session) -> np.ndarray:
    return np.arange(EPOCH_SECONDS / 2, session.time[-1], EPOCH_SECONDS)


def as_predicted(session: Session, model: Model) -> Entry:
    """By the same code as `harlab predict`, on a clock that starts at 0."""
    time, summary = session.time - session.time[0], Summary(model, DEFAULT_SMOOTHING)
    found = Findings("", (), "g", "android", True, (), None, "", len(time) / time[-1])
    summary.add(Recording(session.subject, time, session.values[:, :3], found))
    return summary.entries[0]


def sleep_of(entry: Entry) -> Spans:
    windows = entry.timeline[entry.rates["sleep_seconds"]]
    return Spans(windows.end - windows.seconds, windows.end)


def by_the_rule_of_2015(entry: Entry) -> Spans:
    """Five minutes in which the angle of z changes by no more than five degrees at a time."""
    x, y, z = entry.measured.slots["pose"].T
    changes = abs(np.diff(np.degrees(np.arctan2(z, np.hypot(x, y))))) > TURN_DEGREES
    moves = (np.flatnonzero(changes) + 1) * SLOT_SECONDS
    return Spans(moves[:-1] + 1, moves[1:]).longer_than(LEAST_INACTIVE_SECONDS)


def by_the_peer(session: Session) -> Iterator[tuple[float | None, Spans]]:
    """As it comes, and then over the whole night at each of `PEER_SCALES`."""
    try:
        from skdh.sleep import Sleep
        from skdh.sleep.sleep_classification import compute_sleep_predictions
        from skdh.sleep.utility import compute_activity_index
    except ImportError:
        raise HarlabError(f"this study compares with {PEER}: install harlab[peers]") from None
    values = resample(session.time, session.values, _PEER_RATE).astype(float)
    time, whole = 1.6e9 + np.arange(len(values)) / _PEER_RATE, np.array([[0, len(values) - 1]])
    peer = Sleep(min_day_hours=0, save_per_minute_results=True)
    with warnings.catch_warnings(action="ignore"):
        peer.predict(time=time, accel=values, fs=_PEER_RATE, wear=whole, day_ends={(12, 24): whole})
    asleep, found = Spans(), peer.sleep_aux
    for minutes, (first, stop) in zip(found["rest predictions"], found["tso indices"], strict=True):
        asleep |= _of_minutes(minutes) & Spans([first * 60], [stop * 60])
    yield None, asleep
    index = compute_activity_index(_PEER_RATE, values)
    for scale in PEER_SCALES:
        yield scale, _of_minutes(compute_sleep_predictions(index, sf=scale))


def _of_minutes(is_asleep: np.ndarray) -> Spans:
    starts = np.flatnonzero(is_asleep) * 60
    return Spans(starts, starts + 60)

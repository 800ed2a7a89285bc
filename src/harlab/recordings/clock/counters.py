"""Numeric timestamps: their unit, their epoch, and the overflow of their counter."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.limits import MIN_RATE_HZ
from harlab.recordings.options import TIME_UNITS
from harlab.recordings.zones import UNIVERSAL

UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UNIVERSAL)
_SCALES = TIME_UNITS | {"100 ns": 1e-7, "100 us": 1e-4}
_BELIEVABLE = (9.4e8, 4.2e9)  # Unix seconds from 2000 to 2100
# From a resting phone's to below 1,000, so that rows counted 1, 2, 3 are not taken for ms.
_SLOWEST_GUESS_HZ, _FASTEST_GUESS_HZ = 4.5, 900
_PERIODS = (
    [2.0**bits for bits in range(8, 33)]
    + [2.0**bits / per_tick for bits in (31, 32) for per_tick in (1e3, 1e6)]
    + [86400 * per_second for per_second in (1, 1e3, 1e6)]
)
# Counters that wrap each second, minute or hour. A restart after a round time looks the same.
_ROUND_PERIODS = (1e3, 6e4, 3.6e6, 1e6, 1e9)


@dataclass(frozen=True)
class TimeEpoch:
    """A convention for numeric timestamps. `at_1970` is its value at the Unix epoch."""

    unit: str
    at_1970: float
    origin: datetime

    def fits(self, count: float) -> bool:
        return _BELIEVABLE[0] < self.seconds(count) < _BELIEVABLE[1]

    def seconds(self, count: float) -> float:
        return (count - self.at_1970) * _SCALES[self.unit]


_LOCAL = datetime(1970, 1, 1)
_EPOCHS = (
    *(TimeEpoch(unit, 0, UNIX_EPOCH) for unit in ("s", "ms", "us", "ns")),
    TimeEpoch("days", 25569, _LOCAL),  # spreadsheets
    TimeEpoch("days", 0, _LOCAL),  # R and Matplotlib
    TimeEpoch("days", 719529, _LOCAL),  # MATLAB
    TimeEpoch("days", 2440587.5, UNIX_EPOCH),  # Julian
    TimeEpoch("100 ns", 621355968e9, _LOCAL),  # .NET
    TimeEpoch("100 ns", 116444736e9, UNIX_EPOCH),  # Windows
)


def seconds_in(unit: str) -> float:
    return _SCALES[unit]


def epoch_of(count: float, unit: str) -> TimeEpoch | None:
    return next((each for each in _EPOCHS if each.unit == unit and each.fits(count)), None)


def unix_seconds(count: float) -> float | None:
    """What a lone number means if it is Unix time, in any unit."""
    return next((each.seconds(count) for each in _EPOCHS[:4] if each.fits(count)), None)


def _typical_step(head: np.ndarray) -> float:
    if np.mean(np.diff(head, prepend=head[0]) < 0) > 0.2:
        head = np.sort(head)
    elif (steps := np.diff(head)).min(initial=0) < 0 < steps.max():  # Trials restart the clock.
        head = np.cumsum(np.r_[0, steps[steps > -5 * np.median(steps[steps > 0])]])
    # Over many rows, because stamps come in bursts or are rounded.
    lag = max(1, min(len(head) // 4, 250))
    step = np.median(head[lag:] - head[:-lag]) / lag if len(head) > 1 else 0
    if (step := step or np.ptp(head) / len(head)) <= 0:
        raise HarlabError("time does not advance; give --rate or --time-column")
    return float(step)


def ticks_a_second(head: np.ndarray, rate: float | None) -> float | None:
    """The frequency of a sample counter or a crystal's ticks, inferred from the stated `rate`."""
    if not rate or len(head) < 2 or unix_seconds(head[0]):
        return None
    usual = [rate, 100, 10**4, 10**5, *(2**bits for bits in range(10, 21))]
    implied = rate * _typical_step(head)
    return next((each for each in usual if abs(implied / each - 1) < 0.005), None)


def guess_unit(head: np.ndarray, usual: str | None) -> str:
    """Guess the time unit. Units differ a thousandfold, so at most one gives a plausible rate."""
    step, typical = _typical_step(head), float(np.median(head))
    for unit in ("days", "100 ns"):
        if epoch_of(typical, unit) and 1 / _FASTEST_GUESS_HZ < step * _SCALES[unit] < 300:
            return unit
    if step * _SLOWEST_GUESS_HZ < 1:
        return "s"
    # Fractions, or whole multiples of the step, are Unix seconds and no uptime in ms.
    if epoch_of(typical, "s") and step < 1000 and (head.max() % 1 or not (head % step).any()):
        return "s"
    for unit in filter(None, (usual, "ms", "us", "ns")):
        if _SLOWEST_GUESS_HZ < 1 / (step * _SCALES[unit]) < _FASTEST_GUESS_HZ:
            return unit
    if unit := next((each.unit for each in _EPOCHS[:4] if each.fits(typical)), usual or ""):
        return unit
    raise HarlabError(
        f"time advances by {step:.3g} a row, so the rate is under {MIN_RATE_HZ:g} Hz; "
        "if the column counts something else, give --time-unit or --rate"
    )


def unwrap(ticks: np.ndarray) -> int:
    """Unwrap an overflowing counter in place, and return the number of overflows."""
    if not (ticks[1:] < ticks[:-1]).any():
        return 0
    rows = np.flatnonzero(np.isfinite(ticks))
    steps = np.diff(ticks[rows])
    usual = np.median(steps[:100_000])
    falls = steps[steps < -3 * usual]
    if usual < 0 or not len(falls):
        return 0
    is_mid_count = len(falls) > 2 or ticks[rows[0]] > 3 * usual
    periods = [*_PERIODS, *(_ROUND_PERIODS if is_mid_count else ())]
    # The step across an overflow is an ordinary one, less the period.
    period = min(periods, key=lambda each: abs(np.median(falls) + each - usual))
    slack = 3 * usual + period / 2000
    is_within = abs(np.median(ticks[rows[:100_000]])) <= period
    if not is_within or np.mean((falls + period >= 0) & (falls + period <= slack)) <= 0.5:
        return 0
    # A row that comes late from before an overflow goes back across it.
    turns = (steps < -period / 2).astype(np.int8) - (abs(steps - period) <= slack)
    ticks[rows[1:]] += np.cumsum(turns) * period
    return int(turns.sum())

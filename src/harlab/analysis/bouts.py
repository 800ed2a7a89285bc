"""Each day's bouts of activity and of sitting, and its best cadence."""

import numpy as np

from harlab.analysis.epochs import Epochs, dates_of, merged
from harlab.inference.energy import INTENSITIES
from harlab.inference.epochs import SHORT_EPOCH_SECONDS
from harlab.inference.spans import runs_of
from harlab.inference.totals import INTENSITY
from harlab.runtime import ModelInfo

_MINUTE = 60 // SHORT_EPOCH_SECONDS
ACTIVE_MINUTES, SEDENTARY_MINUTES, PEAK_MINUTES = (1, 5, 10), 30, 30
_LEAST_ACTIVE_SHARE = 0.8
COUNTS = "sedentary_bouts", "sedentary_breaks"
COLUMNS = (
    *(f"mvpa_bout_{minutes}_minutes" for minutes in ACTIVE_MINUTES),
    "sedentary_bout_minutes",
    *COUNTS,
    "peak_cadence",
)


def bouts_by_day(epochs: Epochs, info: ModelInfo) -> dict[str, dict[str, float]]:
    """Each date's `COLUMNS`, from 5 s epochs. A bout over midnight is split between its days."""
    if not epochs:
        return {}
    dates, days = np.unique(dates_of(epochs), return_inverse=True)
    # A gap ends any bout, so it is shortened to the length of the longest kind.
    steps = np.diff(epochs["unix"], prepend=epochs["unix"][0]) // SHORT_EPOCH_SECONDS
    places = np.cumsum(np.minimum(steps, SEDENTARY_MINUTES * _MINUTE))

    def dense(values: np.ndarray) -> np.ndarray:
        return np.bincount(places, values)

    active = dense(np.sum([epochs[INTENSITY + name] for name in INTENSITIES[2:]], axis=0))
    sitting = dense(epochs["daytime_sedentary_seconds"])
    awake = dense(epochs["wear_seconds"] - epochs["sleep_period_seconds"])
    amounts = [active / 60 * _in_active_bouts(active, each) for each in ACTIVE_MINUTES]
    amounts += _sedentary_bouts(sitting, awake)
    sums = [np.bincount(days, each[places]) for each in amounts] if info.met_values else []
    peaks = _peak_cadences(merged({name: epochs[name] for name in ("local", "unix", "steps")}, 60))
    return {
        str(date): dict(zip(COLUMNS, (float(each[day]) for each in sums), strict=False))
        | {"peak_cadence": peaks[day]}
        for day, date in enumerate(dates)
    }


def _fills_most(seconds: np.ndarray) -> np.ndarray:
    return seconds > SHORT_EPOCH_SECONDS / 2


def _long_runs(is_set: np.ndarray, least: int) -> np.ndarray:
    firsts, stops = runs_of(is_set)
    is_long = stops - firsts >= least
    return _covered(firsts[is_long], stops[is_long], len(is_set))


def _covered(firsts: np.ndarray, stops: np.ndarray, length: int) -> np.ndarray:
    opened, closed = (np.bincount(each, minlength=length + 1) for each in (firsts, stops))
    return np.cumsum(opened - closed)[:-1] > 0


def _in_active_bouts(seconds: np.ndarray, minutes: int) -> np.ndarray:
    """Which epochs are in a bout: active at both ends and 80%, with no pause over a minute."""
    is_active, length = _fills_most(seconds), minutes * _MINUTE
    firsts = np.arange(max(len(seconds) - length + 1, 0))

    def count(is_set: np.ndarray) -> np.ndarray:
        sums = np.r_[0, np.cumsum(is_set)]
        return sums[firsts + length] - sums[firsts]

    fits = is_active[firsts] & is_active[firsts + length - 1]
    fits &= count(is_active) >= _LEAST_ACTIVE_SHARE * length
    fits &= count(_long_runs(~is_active, _MINUTE + 1)) == 0
    return _covered(firsts[fits], firsts[fits] + length, len(seconds))


def _sedentary_bouts(sitting: np.ndarray, awake: np.ndarray) -> list[np.ndarray]:
    """For each epoch: its minutes in a sedentary bout, and whether a bout or a break begins.

    A break must last at least a minute.
    """
    is_awake, length = _fills_most(awake), len(awake)
    is_break = _long_runs(is_awake & ~_fills_most(sitting), _MINUTE)
    is_sitting = _long_runs(is_awake & ~is_break, _MINUTE)
    in_bout = _long_runs(is_sitting, SEDENTARY_MINUTES * _MINUTE)
    begins = np.bincount(runs_of(in_bout)[0], minlength=length)
    return [sitting / 60 * in_bout, begins, is_break & np.r_[False, is_sitting[:-1]]]


def _peak_cadences(minutes: Epochs) -> list[float]:
    """The mean steps of each day's best minutes, which need not follow one another."""
    dates = dates_of(minutes)
    best = (np.sort(minutes["steps"][dates == date])[-PEAK_MINUTES:] for date in np.unique(dates))
    return [float(each.sum() / PEAK_MINUTES) for each in best]

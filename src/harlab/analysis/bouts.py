"""Each day's bouts of activity and of sitting, and its best cadence."""

import numpy as np

from harlab.analysis.epochs import Epochs, dates_of, merged
from harlab.inference.energy import INTENSITIES, has_mets
from harlab.inference.epochs import SHORT_EPOCH_SECONDS
from harlab.inference.spans import runs_of
from harlab.inference.totals import INTENSITY
from harlab.runtime import ModelInfo

_MINUTE = 60 // SHORT_EPOCH_SECONDS
ACTIVE_MINUTES, SEDENTARY_MINUTES, PEAK_MINUTES = (1, 5, 10), 30, 30
# A phone stops its sensor now and then. A sedentary bout goes on through a gap this long.
GAP_MINUTES = 5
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
    # A long gap ends any bout, so it is shortened to the length of the longest kind.
    steps = np.diff(epochs["unix"], prepend=epochs["unix"][0]) // SHORT_EPOCH_SECONDS
    places = np.cumsum(np.minimum(steps, SEDENTARY_MINUTES * _MINUTE))

    def dense(values: np.ndarray) -> np.ndarray:
        return np.bincount(places, values)

    active = dense(np.sum([epochs[INTENSITY + name] for name in INTENSITIES[2:]], axis=0))
    sitting = dense(epochs["daytime_sedentary_seconds"])
    awake = dense(epochs["wear_seconds"] - epochs["sleep_period_seconds"])
    # A longer bout may have more pauses than a shorter one, so each kind includes the longer.
    in_bouts = [_in_active_bouts(active, each) for each in ACTIVE_MINUTES]
    worn = dense(epochs["wear_seconds"]) / 60
    amounts = [worn * np.any(in_bouts[n:], axis=0) for n in range(len(in_bouts))]
    amounts += _sedentary_bouts(sitting, awake)
    sums = [np.bincount(days, each[places]) for each in amounts] if has_mets(info) else []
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
    """Which epochs are in a bout, its pauses included, by the rule of GGIR's `g.getbout`.

    Any stretch of this length counts that is 80% active, and has no epoch that is over half a
    minute from an active one. It is then trimmed to its first and last active epoch.
    """
    is_active, length, reach = _fills_most(seconds), minutes * _MINUTE, _MINUTE // 2
    firsts, active = np.arange(max(len(seconds) - length + 1, 0)), np.flatnonzero(is_active)
    is_near = _covered((active - reach).clip(0), active + reach + 1, len(seconds) + reach)
    before, near = (np.r_[0, np.cumsum(each)] for each in (is_active, is_near))
    fits = before[firsts + length] - before[firsts] >= _LEAST_ACTIVE_SHARE * length
    firsts = firsts[fits & (near[firsts + length] - near[firsts] == length)]
    return _covered(active[before[firsts]], active[before[firsts + length] - 1] + 1, len(seconds))


def _sedentary_bouts(sitting: np.ndarray, awake: np.ndarray) -> list[np.ndarray]:
    """For each epoch: its minutes in a sedentary bout, and whether a bout or a break begins.

    A break must last at least a minute. A short gap is a part of its bout, but adds no minutes.
    """
    length, is_awake = len(awake), _fills_most(awake)
    seen = np.flatnonzero(is_awake | _long_runs(~is_awake, GAP_MINUTES * _MINUTE + 1))
    is_break = _long_runs((is_awake & (sitting <= awake / 2))[seen], _MINUTE)
    is_sitting = _long_runs(is_awake[seen] & ~is_break, _MINUTE)
    firsts, stops = runs_of(is_sitting)
    firsts, stops = seen[firsts], seen[stops - 1] + 1
    is_long = stops - firsts >= SEDENTARY_MINUTES * _MINUTE
    in_bout = _covered(firsts[is_long], stops[is_long], length)
    begins = firsts[is_long], seen[1:][is_break[1:] & is_sitting[:-1]]
    return [sitting / 60 * in_bout, *(np.bincount(each, minlength=length) for each in begins)]


def _peak_cadences(minutes: Epochs) -> list[float]:
    """The mean steps of each day's best minutes, which need not follow one another."""
    dates = dates_of(minutes)
    best = (np.sort(minutes["steps"][dates == date])[-PEAK_MINUTES:] for date in np.unique(dates))
    return [float(each.sum() / PEAK_MINUTES) for each in best]

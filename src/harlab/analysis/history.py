"""Totals by hour of the day, day, week, month and year, on each recording's own wall clock."""

import numpy as np

from harlab.analysis.epochs import QUARTER_SECONDS, epochs_of, summed
from harlab.analysis.summary import Summary
from harlab.inference import Totals

PERIODS = {"hour": "%H", "day": "%Y-%m-%d", "week": "%G-W%V", "month": "%Y-%m", "year": "%Y"}


def history(summary: Summary) -> dict[str, dict[str, Totals]]:
    """The totals of all dated time, by kind of period and its name; empty without dates."""
    if not (epochs := epochs_of(summary.analyses, QUARTER_SECONDS, float)):
        return {}
    periods = {}
    for period, spelling in PERIODS.items():
        starts = epochs["local"].astype("M8[s]").astype("M8[h]" if period == "hour" else "M8[D]")
        moments, places = np.unique(starts, return_inverse=True)
        spelt = [f"{each:{spelling}}" for each in moments.tolist()]
        names, groups = np.unique(spelt, return_inverse=True)
        sums = summed(epochs, groups[places])
        rows = [
            Totals.of_epoch({n: each[row] for n, each in sums.items()}) for row in range(len(names))
        ]
        # A period is left out if all its time is counted for another recording's clock.
        periods[period] = {
            name: totals
            for name, totals in zip(names.tolist(), rows, strict=True)
            if totals.spanned_seconds > 1e-3
        }
    return periods

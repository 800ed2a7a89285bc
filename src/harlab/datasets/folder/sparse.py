"""A column of labels that only some rows have: one a second, or one where each bout begins."""

import math

import numpy as np

from harlab.errors import HarlabError

_FEWEST_REGULAR_MARKS = 5


def held(is_marked: np.ndarray, codes: np.ndarray, time: np.ndarray, lasts: object) -> np.ndarray:
    """The row whose label each row has. A label lasts `lasts` seconds, or until the `next`.

    Labels that repeat at a steady pace need no such setting, and nor do those on every row.
    """
    rows, marks = np.arange(len(time)), np.flatnonzero(is_marked)
    if lasts is None:
        if not len(marks) or np.mean(np.diff(marks, append=-1) == 1) > 0.1:
            return rows
        steps, repeats = np.diff(time[marks]), codes[marks[1:]] == codes[marks[:-1]]
        seconds = np.median(steps) if len(marks) >= _FEWEST_REGULAR_MARKS else math.nan
        if not np.sum(repeats & (abs(steps - seconds) < 0.2 * seconds)) > 0.6 * len(steps):
            raise HarlabError(
                "its labels stand on single rows; say how long one lasts, "
                "as in label_lasts: next or label_lasts: 2.5"
            )
        ends = np.where(np.r_[steps, math.inf] < 1.5 * seconds, math.inf, time[marks] + seconds)
    elif lasts == "next" or (isinstance(lasts, int | float) and lasts > 0):
        ends = time[marks] + (math.inf if isinstance(lasts, str) else lasts)
    else:
        raise HarlabError(f"label_lasts is {lasts!r}, not next or a number of seconds")
    latest = np.cumsum(is_marked)
    return np.where(time < np.r_[-math.inf, ends][latest] - 1e-6, np.r_[0, marks][latest], rows)

"""What a data set reader yields, and its account of what it left out."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from harlab.conventions import CHANNELS


@dataclass(frozen=True)
class Trial:
    """One person doing one thing: `time` in seconds, `values` as `[sample, channel]`.

    The label is an activity, or `activity/breathing`. Three channels mean no gyroscope.
    `placement` is where the device was carried, if the reader knows.
    """

    subject: str
    label: str
    time: np.ndarray
    values: np.ndarray
    channels: tuple[str, ...] = CHANNELS
    placement: str = ""


@dataclass
class Tally:
    """Rows read, rows dropped by reason, and quirks that were mended without loss."""

    read: int = 0
    dropped: Counter[str] = field(default_factory=Counter)
    mended: Counter[str] = field(default_factory=Counter)

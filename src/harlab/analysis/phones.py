"""Tell a phone from a device that is worn, as only that can show sleep."""

import re

import numpy as np

from harlab.recordings.formats.apps import APPS
from harlab.recordings.limits import LEAST_FILLED_HZ, PAUSE_SECONDS
from harlab.recordings.words import words_in

PHONE_NOTE = "no sleep is looked for on a phone"
_PHONE_APPS = r"Sensor Logger$|SensorLog|Physics Toolbox|AndroSensor|Beiwe|AWARE|phyphox"
# A phone samples fast in use and slowly at rest, for at least these shares of the time.
_THROTTLED_SHARES = 0.05, 0.25
_EVERY = 101


class Throttling:
    """Whether a sensor's rate goes up and down, judged by some of the steps between its samples."""

    def __init__(self) -> None:
        self._fast_and_slow = np.zeros(2)

    def push(self, time: np.ndarray) -> None:
        steps = time[1::_EVERY] - time[:-1:_EVERY]
        steps = steps[steps < PAUSE_SECONDS]
        self._fast_and_slow += np.bincount(steps > 1 / LEAST_FILLED_HZ, steps, 2)

    @property
    def is_throttled(self) -> bool:
        return all(self._fast_and_slow > np.multiply(_THROTTLED_SHARES, self._fast_and_slow.sum()))


def is_phone(dialect: str, source: str = "", is_throttled: bool = False) -> bool:
    """By the app, or a plain table by its path or its throttled sensor; never a named watch."""
    words = words_in(" ".join(source.split("/")[-2:]))
    shows = dialect == APPS[-1].name and (is_throttled or re.search(r"\b(i|smart)?phone", words))
    return bool((shows or re.match(_PHONE_APPS, dialect)) and not re.search("watch|wrist", words))

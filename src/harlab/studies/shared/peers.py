"""Other projects' methods, run on the same recordings as harlab."""

import warnings
from collections.abc import Iterator
from importlib.util import find_spec

import numpy as np
import pandas as pd

from harlab.datasets.session import Session
from harlab.errors import HarlabError
from harlab.inference.spans import Spans
from harlab.signals import resample
from harlab.studies.shared.days import NO_PREDICTION, Day, with_predictions

ACTI_MOTUS, SKDH = "acti-motus", "scikit-digital-health"
# The scale of SKDH's activity index depends on the sensor, so these are tried too.
SKDH_SCALES = [0.243 * 1.15**step for step in range(-4, 12)]
_SKDH_RATE = 20
_ACTIVITIES = {
    **dict.fromkeys(["lie", "sit", "kneel", "squat", "stand", "shuffle"], "still"),
    **dict.fromkeys(["slow-walk", "walk", "fast-walk"], "walking"),
    "run": "running",
    "stairs": "stairs",
    "bicycle": "cycling",
}
# acti-motus's rules are for a sensor on the front of the thigh, and the SENS set's is on the side.
_SIDE_TO_FRONT = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])
_START = pd.Timestamp("2020-01-01", tz="UTC")


def check_installed(peer: str) -> None:
    if not find_spec({ACTI_MOTUS: "actimotus", SKDH: "skdh"}[peer]):
        raise HarlabError(f"this study compares with {peer}: install harlab[peers]")


def by_acti_motus(day: Day, class_by_activity: dict[str, str]) -> pd.DataFrame:
    """The day's seconds with the predictions of its rules for a thigh."""
    from actimotus import Activities, Features

    session, is_sens = day.session, day.source == "sens"
    values = session.values @ _SIDE_TO_FRONT.T if is_sens else session.values
    dates = _START + pd.to_timedelta(session.time, "s").round("us")
    table = pd.DataFrame(values, dates, ["acc_x", "acc_y", "acc_z"], np.float32)
    rules = Activities(vendor="Sens" if is_sens else "Other", orientation=True)
    found, _ = rules.compute(Features(calibrate=False).compute(table))
    activities = found["activity"].astype(str).map(_ACTIVITIES).fillna(NO_PREDICTION)
    predictions = {"predicted_activity": activities, "predicted": activities.map(class_by_activity)}
    starts = (found.index - _START).total_seconds().to_numpy()
    return with_predictions(day, pd.DataFrame(predictions), starts, starts + 1)


def sleep_by_skdh(session: Session) -> Iterator[tuple[str, Spans]]:
    """Its sleep with default settings, and then over the whole night at each of `SKDH_SCALES`."""
    from skdh.sleep import Sleep
    from skdh.sleep.sleep_classification import compute_sleep_predictions
    from skdh.sleep.utility import compute_activity_index

    values = resample(session.time, session.values, _SKDH_RATE).astype(float)
    time, whole = 1.6e9 + np.arange(len(values)) / _SKDH_RATE, np.array([[0, len(values) - 1]])
    peer = Sleep(min_day_hours=0, save_per_minute_results=True)
    with warnings.catch_warnings(action="ignore"):
        peer.predict(time=time, accel=values, fs=_SKDH_RATE, wear=whole, day_ends={(12, 24): whole})
    asleep, found = Spans(), peer.sleep_aux
    for minutes, (first, stop) in zip(found["rest predictions"], found["tso indices"], strict=True):
        asleep |= _of_minutes(minutes) & Spans([first * 60], [stop * 60])
    yield SKDH, asleep
    index = compute_activity_index(_SKDH_RATE, values)
    for scale in SKDH_SCALES:
        yield f"{SKDH} {scale}", _of_minutes(compute_sleep_predictions(index, sf=scale))


def _of_minutes(is_asleep: np.ndarray) -> Spans:
    starts = np.flatnonzero(is_asleep) * 60
    return Spans(starts, starts + 60)

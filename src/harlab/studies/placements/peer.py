"""What acti-motus, a set of rules for a thigh, says of the same seconds."""

import numpy as np
import pandas as pd

from harlab.errors import HarlabError
from harlab.studies.days import NO_ANSWER, Day, with_answers
from harlab.windows.task import Task

NAME = "acti-motus"
_ACTIVITIES = {
    **dict.fromkeys(["lie", "sit", "kneel", "squat", "stand", "shuffle"], "still"),
    **dict.fromkeys(["slow-walk", "walk", "fast-walk"], "walking"),
    "run": "running",
    "stairs": "stairs",
    "bicycle": "cycling",
}
# The rules are for a sensor on the front of the thigh, and the SENS set's is on the side.
_SIDE_TO_FRONT = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])
_EPOCH = pd.Timestamp("2020-01-01", tz="UTC")


def check_installed() -> None:
    try:
        import actimotus  # noqa: F401
    except ImportError:
        raise HarlabError(f"this study compares with {NAME}: install harlab[peers]") from None


def classified(day: Day, task: Task) -> pd.DataFrame:
    from actimotus import Activities, Features

    session, is_sens = day.session, day.source == "sens"
    values = session.values @ _SIDE_TO_FRONT.T if is_sens else session.values
    dates = _EPOCH + pd.to_timedelta(session.time, "s").round("us")
    table = pd.DataFrame(values, dates, ["acc_x", "acc_y", "acc_z"], np.float32)
    rules = Activities(vendor="Sens" if is_sens else "Other", orientation=True)
    found, _ = rules.compute(Features(calibrate=False).compute(table))
    activities = found["activity"].astype(str).map(_ACTIVITIES).fillna(NO_ANSWER)
    answers = pd.DataFrame(
        {"said_activity": activities, "said_class": activities.map(task.class_by_activity)}
    )
    starts = (found.index - _EPOCH).total_seconds().to_numpy()
    return with_answers(day, answers, starts, starts + 1)

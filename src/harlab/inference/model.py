"""An exported model, checked to be able to classify one device's recording."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from harlab.channels import triads
from harlab.conventions import CHANNELS, MODEL_FILE
from harlab.errors import HarlabError, first_line
from harlab.inference.energy import classes_of
from harlab.paths import SHIPPED_FOLDER
from harlab.runtime import Graph

SHIPPED_MODEL = SHIPPED_FOLDER / MODEL_FILE
_ACTIVITY_KEYS = {"class", "met", "steps", "bout_seconds", "log_prior"}
_FINE_KEYS = {*_ACTIVITY_KEYS, "activity", "reported_as"}
_THREADS = min(os.cpu_count() or 1, 4)


class Model(Graph):
    """The ONNX file at `path`, or the shipped model."""

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        super().__init__(path or SHIPPED_MODEL)
        try:
            self._check()
        except HarlabError as error:
            raise HarlabError(f"{self.path}: {error}") from None
        except Exception as error:  # ONNX Runtime's errors share no narrower base.
            raise HarlabError(f"{self.path}: not a usable model ({first_line(error)})") from None

    @property
    def classes(self) -> list[str]:
        """What time is reported under: the four intensities, or the model's other classes."""
        return classes_of(self.info)

    def check_gravity(self, has_gravity: bool, source: str) -> None:
        if not (has_gravity or self.info.accepts_no_gravity):
            raise HarlabError(
                f"{source}: gravity is removed from its acceleration, and this model needs it; "
                "if it is included after all, give --gravity included"
            )

    def _check(self) -> None:
        info = self.info
        sensors = triads(info.channels)
        if 3 * len(sensors) != len(info.channels) or sensors != triads(CHANNELS)[: len(sensors)]:
            raise HarlabError(
                f"the model takes {len(info.channels)} channels from several devices or other "
                "sensors, and a recording has one accelerometer and at most one gyroscope"
            )
        if not (info.rate_hz > 0 and info.hop_samples > 0):
            raise HarlabError("its metadata has no positive rate and hop")
        if info.met_values and set(info.met_values) != set(info.classes):
            raise HarlabError("its metadata lacks the MET value of a class")
        window = np.ones((1, info.window_samples, len(CHANNELS)))
        self.predict(window)
        if info.activities:
            self.predict_activities(window)
            if any(
                _ACTIVITY_KEYS - each.keys() or each["class"] not in info.classes
                for each in info.activities.values()
            ) or any(_FINE_KEYS - each.keys() for each in info.fine_activities.values()):
                raise HarlabError("its metadata describes an activity only in part")
            self.predict_finest(window)


class ThreadedModel(Model):
    """A `Model` for long recordings, which runs whole batches in parallel with the same results."""

    def _each(self, run: Callable[[int], np.ndarray], firsts: range) -> list[np.ndarray]:
        if len(firsts) <= 1:
            return super()._each(run, firsts)
        with ThreadPoolExecutor(_THREADS) as pool:
            return list(pool.map(run, firsts))

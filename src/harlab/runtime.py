"""An exported file: what it says about itself, and the one way that harlab runs it."""

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, fields
from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np

from harlab.conventions import ACTIVITY_OUTPUT_NAME, FINE_OUTPUT_NAME, INPUT_NAME, OUTPUT_NAME
from harlab.errors import HarlabError, first_line

MODEL_FORMAT_VERSION = 1
UNITS = "acceleration in g with gravity and Android's sign; gyroscope in rad/s, zeros if absent"
BATCH_WINDOWS = 128


@dataclass(frozen=True)
class ModelInfo:
    """Each field is one metadata property, whose value is JSON."""

    task: str
    classes: list[str]
    rate_hz: float
    window_samples: int
    hop_samples: int
    channels: list[str]
    # Whether acceleration with gravity removed is valid input too.
    accepts_no_gravity: bool = False
    # The MET value of each class; empty when the classes are not intensities.
    met_values: dict[str, float] = field(default_factory=dict)
    # What the parts of a class such as "sitting/coughing" mean; empty for plain classes.
    class_parts: list[str] = field(default_factory=list)
    provenance: dict[str, Any] = field(default_factory=dict)
    units: str = UNITS
    # A longer step between two samples cuts a recording, as `window.max_gap` did in training.
    # The default is for files that were exported without it.
    max_gap_seconds: float = 1.0
    format_version: int = MODEL_FORMAT_VERSION
    # The columns of the second output, if there is one: each activity's `class`, and what
    # `harlab.windows.task.Activity` says of it.
    activities: dict[str, dict[str, Any]] = field(default_factory=dict)
    # The same for the columns of the finest output, each with the `activity` that it is a part of,
    # the name that it is `reported_as`, and its curves of METs. Files of 1.0.0 have none.
    fine_activities: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def outputs(self) -> dict[str, list[str]]:
        """The columns of each output, from the coarsest to the finest."""
        outputs, fine = {OUTPUT_NAME: self.classes}, list(self.fine_activities)
        if self.activities:
            outputs[ACTIVITY_OUTPUT_NAME] = list(self.activities)
            if fine and fine != list(self.activities):
                outputs[FINE_OUTPUT_NAME] = fine
        return outputs

    @property
    def tensor_names(self) -> dict[str, str]:
        keys = ("output_name", "activity_output_name", "fine_output_name")
        return {"input_name": INPUT_NAME, **dict(zip(keys, self.outputs, strict=False))}

    def to_properties(self) -> dict[str, str]:
        return {name: json.dumps(value) for name, value in asdict(self).items()}

    @classmethod
    def from_properties(cls, properties: Mapping[str, str]) -> Self:
        try:
            version = json.loads(properties["format_version"])
            if version > MODEL_FORMAT_VERSION:
                raise HarlabError(f"the model has format {version}; upgrade harlab to run it")
            known = [each.name for each in fields(cls) if each.name in properties]
            return cls(**{name: json.loads(properties[name]) for name in known})
        except (KeyError, TypeError, ValueError):
            raise HarlabError("the model lacks harlab's metadata") from None


class Graph:
    """The file under ONNX Runtime, on one thread: small networks gain little from more."""

    def __init__(self, path: str | PathLike[str]) -> None:
        import onnxruntime

        self.path = Path(path)
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.log_severity_level = 4
        try:
            content = self.path.read_bytes()
            self.session = onnxruntime.InferenceSession(content, options, ["CPUExecutionProvider"])
            self.info = ModelInfo.from_properties(self.session.get_modelmeta().custom_metadata_map)
        except HarlabError as error:
            raise HarlabError(f"{self.path}: {error}") from None
        except OSError as error:
            raise HarlabError(f"{self.path}: {error.strerror}") from None
        except Exception as error:  # ONNX Runtime's errors share no narrower base.
            raise HarlabError(f"{self.path}: not a usable model ({first_line(error)})") from None

    def predict(self, windows: np.ndarray, batch_size: int = BATCH_WINDOWS) -> np.ndarray:
        """Probabilities `[window, class]` for `[window, sample, channel]` at the model's rate."""
        return self._in_batches(windows, batch_size, OUTPUT_NAME, len(self.info.classes))

    def predict_activities(
        self, windows: np.ndarray, batch_size: int = BATCH_WINDOWS
    ) -> np.ndarray:
        """The same as `[window, activity]`, for a model that has activities."""
        return self._in_batches(
            windows, batch_size, ACTIVITY_OUTPUT_NAME, len(self.info.activities)
        )

    def predict_finest(self, windows: np.ndarray, batch_size: int = BATCH_WINDOWS) -> np.ndarray:
        """The same for the last of `info.outputs`."""
        name, columns = list(self.info.outputs.items())[-1]
        return self._in_batches(windows, batch_size, name, len(columns))

    def run(self, batch: np.ndarray, output: str = OUTPUT_NAME) -> np.ndarray:
        return self.session.run([output], {INPUT_NAME: batch})[0]

    def _in_batches(self, windows: np.ndarray, size: int, output: str, width: int) -> np.ndarray:
        def run(first: int) -> np.ndarray:
            batch = windows[first : first + size, :, : len(self.info.channels)]
            return self.run(np.ascontiguousarray(batch, np.float32), output)

        answers = self._each(run, range(0, len(windows), size))
        return np.concatenate([np.empty((0, width), np.float32), *answers])

    def _each(self, run: Callable[[int], np.ndarray], firsts: range) -> list[np.ndarray]:
        return list(map(run, firsts))

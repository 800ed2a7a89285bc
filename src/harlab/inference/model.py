"""An exported model, run by ONNX Runtime and described by its own metadata."""

from os import PathLike
from pathlib import Path

import numpy as np

from harlab.errors import HarlabError, first_line
from harlab.inference.metadata import INPUT_NAME, OUTPUT_NAME, ModelInfo
from harlab.signals import CHANNELS

SHIPPED_MODEL = Path(__file__).parent / "shipped" / "model.onnx"
BATCH_WINDOWS = 128


class Model:
    """The file at `path`, or the shipped model."""

    def __init__(self, path: str | PathLike[str] | None = None) -> None:
        import onnxruntime

        self.path = Path(path or SHIPPED_MODEL)
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1  # Small networks gain little from more.
        options.log_severity_level = 4
        try:
            content = self.path.read_bytes()
            self._session = onnxruntime.InferenceSession(content, options, ["CPUExecutionProvider"])
            self.info = ModelInfo.from_properties(self._session.get_modelmeta().custom_metadata_map)
            self._check()
        except HarlabError as error:
            raise HarlabError(f"{self.path}: {error}") from None
        except OSError as error:
            raise HarlabError(f"{self.path}: {error.strerror}") from None
        except Exception as error:  # ONNX Runtime's errors share no narrower base.
            raise HarlabError(f"{self.path}: not a usable model ({first_line(error)})") from None

    def predict(self, windows: np.ndarray) -> np.ndarray:
        """Probabilities `[window, class]` for `[window, sample, 6]` at the model's rate."""
        batches = [np.empty((0, len(self.info.classes)), np.float32)]
        for first in range(0, len(windows), BATCH_WINDOWS):
            batch = windows[first : first + BATCH_WINDOWS, :, : len(self.info.channels)]
            inputs = {INPUT_NAME: np.ascontiguousarray(batch, np.float32)}
            batches.append(self._session.run([OUTPUT_NAME], inputs)[0])
        return np.concatenate(batches)

    def check_gravity(self, has_gravity: bool, source: str) -> None:
        if not (has_gravity or self.info.accepts_no_gravity):
            raise HarlabError(
                f"{source}: gravity is removed from its acceleration, and this model needs it"
            )

    def _check(self) -> None:
        info = self.info
        if len(info.channels) > len(CHANNELS):
            raise HarlabError(
                f"the model takes {len(info.channels)} channels from several devices at once, "
                "and a recording is of one device"
            )
        if not (info.rate_hz > 0 and info.hop_samples > 0):
            raise HarlabError("its metadata has no positive rate and hop")
        if info.met_values and set(info.met_values) != set(info.classes):
            raise HarlabError("its metadata lacks the MET value of a class")
        self.predict(np.ones((1, info.window_samples, len(CHANNELS))))

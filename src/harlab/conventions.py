"""Names and units that training, the stored files and prediction all share.

A device has six channels: acceleration in g, with gravity and Android's sign (a phone lying on
its back reads z = +1), then rotation in rad/s, zero when there is no gyroscope.
"""

from collections.abc import Sequence

CHANNELS = ("acc_x", "acc_y", "acc_z", "gyro_x", "gyro_y", "gyro_z")
STANDARD_GRAVITY = 9.80665
UNKNOWN_PLACEMENT = "unknown"

# The tensors of an ONNX file.
INPUT_NAME = "window"
OUTPUT_NAME = "probabilities"
ACTIVITY_OUTPUT_NAME = "activity_probabilities"
FINE_OUTPUT_NAME = "fine_activity_probabilities"

# The files of one fit.
FIT_FILE = "fit.json"
MODEL_FILE = "model.onnx"
WEIGHTS_FILE = "weights.safetensors"
PREDICTIONS_FILE = "predictions.parquet"
# A final fit holds nothing out, so its predictions are of these windows.
CHECKED_FILE = "checked.npy"
# The one key of the weights' metadata, as safetensors writes several keys in no fixed order.
WEIGHTS_NOTE = "harlab"

# The role of a window in a split.
TRAIN, VALIDATION, TEST = ROLES = ("train", "validation", "test")
# Stored predictions also have the test windows under a random rotation.
ROTATED = "rotated"


def probability_columns(classes: Sequence[str]) -> list[str]:
    return [f"p_{name}" for name in classes]

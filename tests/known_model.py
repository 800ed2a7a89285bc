"""A model whose predictions are known, and simulated motion to give it."""

from dataclasses import replace

import numpy as np
import onnx
import pytest

from harlab.conventions import CHANNELS
from harlab.inference import Model
from harlab.runtime import ModelInfo

MET_VALUES = {"sedentary": 1.2, "light": 2.5, "moderate": 4.5, "vigorous": 8.0}
INFO = ModelInfo("met", list(MET_VALUES), 50, 150, 75, list(CHANNELS), True, MET_VALUES)
# Class k is the one whose z axis has a standard deviation nearest to k / 5.
GRAPH = """
<ir_version: 8, opset_import: ["" : 17]>
spread (float[batch, {samples}, {channels}] window) => (float[batch, 4] probabilities)
<int64[1] axis = {{2}}, float[4] centres = {{0, 0.2, 0.4, 0.6}}, float sharpness = {{-500}}> {{
    picked = Gather<axis = 2>(window, axis)
    mean = ReduceMean<axes = [1]>(picked)
    centred = Sub(picked, mean)
    squared = Mul(centred, centred)
    variance = ReduceMean<axes = [1], keepdims = 0>(squared)
    deviation = Sqrt(variance)
    distance = Sub(deviation, centres)
    penalty = Mul(distance, distance)
    logits = Mul(penalty, sharpness)
    probabilities = Softmax(logits)
}}"""


# The second output splits the moderate class. A ride is what sways from side to side.
_ACTIVITIES = """
    sideways = Gather<axis = 2>(window, x)
    size = Abs(sideways)
    sway = ReduceMean<axes = [1], keepdims = 0>(size)
    is_ride = Greater(sway, least_sway)
    shares = Where(is_ride, of_a_ride, on_foot)
    repeated = Gather<axis = 1>(probabilities, owners)
    activity_probabilities = Mul(repeated, shares)
"""
_ACTIVITY_CONSTANTS = (
    "int64[1] x = {0}, float least_sway = {0.05}, int64[5] owners = {0, 1, 2, 2, 3}, "
    "float[5] of_a_ride = {1, 1, 0, 1, 1}, float[5] on_foot = {1, 1, 1, 0, 1}, "
)
ACTIVITIES = {
    name: {"class": owner, "met": met, "steps": steps, "bout_seconds": seconds, "log_prior": 0}
    for name, owner, met, steps, seconds in [
        ("still", "sedentary", None, "none", 30),
        ("walking", "light", 2.8, "all", 30),
        ("stairs", "moderate", 4.0, "all", 30),
        ("cycling", "moderate", 6.0, "none", 375),
        ("running", "vigorous", 7.0, "clear", 30),
    ]
}


# The third output splits stairs and running. A device that leans goes down, or plays.
_FINE = """
    forward = Gather<axis = 2>(window, y)
    lean = ReduceMean<axes = [1], keepdims = 0>(forward)
    leans = Greater(lean, least_sway)
    parts = Where(leans, leaning, upright)
    wholes = Gather<axis = 1>(activity_probabilities, whole_of)
    fine_activity_probabilities = Mul(wholes, parts)
"""
_FINE_CONSTANTS = (
    "int64[1] y = {1}, int64[7] whole_of = {0, 1, 2, 2, 3, 4, 4}, "
    "float[7] leaning = {1, 1, 0, 1, 1, 0, 1}, float[7] upright = {1, 1, 1, 0, 1, 1, 0}, "
)
FINE_ACTIVITIES = {
    name: ACTIVITIES[whole] | {"activity": whole, "reported_as": whole} | own
    for name, whole, own in [
        ("still", "still", {}),
        ("walking", "walking", {"met_by_cadence": [[80, 2], [160, 8]]}),
        ("upstairs", "stairs", {"met": 7}),
        ("downstairs", "stairs", {"met": 3.5}),
        ("cycling", "cycling", {}),
        ("running", "running", {}),
        ("sport", "running", {"reported_as": "sport", "met_by_size": [[0.3, 3.5], [0.9, 14]]}),
    ]
}
_OUTPUTS = {
    "float[batch, 5] activity_probabilities": (_ACTIVITY_CONSTANTS, _ACTIVITIES),
    "float[batch, 7] fine_activity_probabilities": (_FINE_CONSTANTS, _FINE),
}


def _with_outputs(text, count):
    for output, (constants, nodes) in list(_OUTPUTS.items())[: count - 1]:
        text = text.replace("probabilities)\n<", f"probabilities, {output})\n<{constants}")
        text = text.removesuffix("}") + nodes + "}"
    return text


@pytest.fixture(scope="session")
def model_file(tmp_path_factory):
    def write(**changes):
        info = replace(INFO, **changes)
        text = GRAPH.format(samples=info.window_samples, channels=len(info.channels))
        graph = onnx.parser.parse_model(_with_outputs(text, len(info.outputs)))
        onnx.helper.set_model_props(graph, info.to_properties())
        path = tmp_path_factory.mktemp("model") / "model.onnx"
        onnx.save(graph, path)
        return path

    return write


@pytest.fixture(scope="session")
def model(model_file):
    return Model(model_file())


@pytest.fixture(scope="session")
def motion():
    """Time and acceleration for a list of (class number, seconds)."""

    def simulate(*spans, rate=50):
        size = np.concatenate([np.full(round(s * rate), k / 5 * 2**0.5) for k, s in spans])
        time = np.arange(len(size)) / rate
        bounce = 1 + size * np.sin(2 * np.pi * 2 * time)
        return time, np.column_stack([0.01 * np.sin(time), 0 * time, bounce])

    return simulate

"""The shipped model on its golden vectors, and on real exports in HARLAB_RECORDINGS."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
import yaml

from harlab.datasets.simulated.motion import GAITS, simulate, traits_of
from harlab.inference import Model, classify
from harlab.inference.model import SHIPPED_MODEL
from harlab.recordings import read_recordings

# File: its rate in Hz, whether it has gravity, and the class of the activity that its owner stated.
REAL = {
    "androsensor_walking": (100, True, "light"),
    "phyphox_cycling_10hz": (10, True, "moderate"),
    "phyphox_running_10hz": (10, True, "vigorous"),
    "phyphox_sitting_without_gravity": (100, False, "sedentary"),
    "phyphox_walking_10hz": (10, True, "light"),
    "physicstoolbox_gforce": (505, True, None),
    "physicstoolbox_three_sensors": (81, True, None),
    "sensorlog_ios": (17, True, "light"),
    "sensorlogger_walking_without_gravity": (249, False, "light"),
}
MISSED = {"androsensor_walking": "a quarter of the walk reads as stairs"}


@pytest.fixture
def recording(name):
    if not (folder := os.environ.get("HARLAB_RECORDINGS")):
        pytest.skip("HARLAB_RECORDINGS is not set")
    (only,) = read_recordings(Path(folder) / f"{name}.csv")
    return only


def test_golden_vectors():
    golden = json.loads(SHIPPED_MODEL.with_name("golden.json").read_text())
    model = Model()
    assert golden["classes"] == model.info.classes
    probabilities = model.predict(np.array([case["window"] for case in golden["cases"]]))
    expected = [case["probabilities"] for case in golden["cases"]]
    np.testing.assert_allclose(probabilities, expected, atol=golden["tolerance"])
    probabilities = model.predict_activities(np.array([case["window"] for case in golden["cases"]]))
    expected = [case["activity_probabilities"] for case in golden["cases"]]
    np.testing.assert_allclose(probabilities, expected, atol=golden["tolerance"])
    assert np.shape(expected)[1] == 7
    probabilities = model.predict_finest(np.array([case["window"] for case in golden["cases"]]))
    expected = [case["fine_activity_probabilities"] for case in golden["cases"]]
    np.testing.assert_allclose(probabilities, expected, atol=golden["tolerance"])


@pytest.mark.parametrize(
    ("activity", "cadence"), [("walking", 80), ("walking", 135), ("running", 220)]
)
def test_a_simulated_gait_keeps_its_activity_at_any_real_pace(activity, cadence):
    model = Model()
    for person in range(4):
        speed = cadence / 60 / (GAITS[activity][0] * traits_of(person)[0])
        values = simulate(activity, person, 50 / speed, 30 * speed)[:, :3]
        values += (values - values.mean(axis=0)) * (speed - 1)  # Slower steps are softer too.
        timeline = classify(np.arange(len(values)) / 50, values, model)
        assert set(timeline.activities) == {list(model.info.activities).index(activity)}


def test_the_manuals_formula_gives_the_golden_mets(checkout):
    manual = (checkout / "docs/deployment.md").read_text("utf-8")
    exec(manual.partition("```python\n")[2].partition("```")[0], formula := {})
    golden = json.loads(SHIPPED_MODEL.with_name("golden.json").read_text())
    described = json.loads(SHIPPED_MODEL.with_name("metadata.json").read_text())["fine_activities"]
    assert len({case["met"] for case in golden["mets"]}) > 15
    for case in golden["mets"]:
        met = formula["met"](described[case["activity"]], case["cadence"], case["size"])
        assert met == pytest.approx(case["met"], abs=0.0051)


@pytest.mark.real_data
@pytest.mark.parametrize("name", REAL)
def test_real_exports_are_read_with_no_flag(name, recording):
    assert (round(recording.found.rate_hz), recording.found.has_gravity) == REAL[name][:2]


@pytest.mark.real_data
@pytest.mark.parametrize("name", [name for name, facts in REAL.items() if facts[2]])
def test_real_exports_get_their_class(name, recording, request):
    if name in MISSED:
        reason = f"a known miss, stated in docs/prediction.md: {MISSED[name]}"
        request.applymarker(pytest.mark.xfail(reason=reason, raises=AssertionError, strict=True))
    model = Model()
    timeline = classify(recording.time, recording.values, model, as_trained=True)
    right = timeline.seconds[timeline.labels == model.info.classes.index(REAL[name][2])]
    assert right.sum() / recording.time[-1] >= 0.8


def test_open_terms_has_only_confirmed_licences_and_the_card_links_to_cc_by(checkout):
    experiment = yaml.safe_load((checkout / "conf/experiment/open_terms.yaml").read_text())
    for name in experiment["defaults"][0]["override /dataset"]:
        terms = yaml.safe_load((checkout / f"conf/dataset/{name}.yaml").read_text())[name]["terms"]
        assert terms.startswith(("MIT", "CC BY")), name
    card = SHIPPED_MODEL.with_name("MODEL_CARD.md").read_text("utf-8")
    assert "https://creativecommons.org/licenses/by/4.0/" in card

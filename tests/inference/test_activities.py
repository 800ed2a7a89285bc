"""Activities under the classes, from a model whose predictions are known, on simulated motion."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from known_model import ACTIVITIES

from harlab.cli import main
from harlab.errors import HarlabError
from harlab.inference import Model, StreamingClassifier, Timeline, Tracker, classify
from harlab.inference.smoothing import SMOOTHERS, Smoothing

SECONDS = {"still": 30, "walking": 30, "stairs": 30, "cycling": 60, "running": 0}


@pytest.fixture(scope="module")
def finer(model_file):
    return Model(model_file(activities=ACTIVITIES))


@pytest.fixture(scope="module")
def outing(motion):
    time, values = motion((0, 30), (1, 30), (2, 90))
    values[time >= 90, 0] += 0.1
    return time, values


def totals_of(model, time, values, **options):
    tracker = Tracker(model, **options)
    tracker.push(time, values)
    tracker.flush()
    return tracker.totals


@pytest.mark.parametrize("smoothing", SMOOTHERS)
def test_activities_add_up_to_the_intensities_of_their_mets(finer, outing, smoothing):
    totals = totals_of(finer, *outing, smoothing=smoothing)
    by_activity = totals.seconds_by_activity
    assert by_activity == pytest.approx(SECONDS, abs=3.1)
    assert [*totals.seconds.values()] == [by_activity[name] for name in list(SECONDS)[:4]]


def test_a_ride_has_no_steps_and_a_met_value_of_its_own(finer, model, outing):
    totals, without = totals_of(finer, *outing), totals_of(model, *outing)
    assert (totals.steps, without.steps) == pytest.approx((120, 240), abs=5)
    assert totals.met_seconds == pytest.approx(30 * (1.2 + 2.8 + 4) + 60 * 6, rel=0.02)
    assert without.seconds_by_activity == {}


@given(sizes=st.lists(st.integers(1, 900), min_size=1, max_size=4))
def test_chunks_do_not_matter(finer, outing, sizes):
    time, values = (each[::2] for each in outing)
    classifier, cuts = StreamingClassifier(finer), np.cumsum(np.resize(sizes, 30))
    chunks = zip(np.split(time, cuts), np.split(values, cuts), strict=True)
    parts = [classifier.push(*chunk) for chunk in chunks]
    assert (classifier.label, classifier.activity) == ("vigorous", "cycling")
    live, whole = Timeline.join([*parts, classifier.flush()]), classify(time, values, finer)
    np.testing.assert_array_equal(live.activities, whole.activities)
    np.testing.assert_allclose(live.probabilities, whole.probabilities, atol=1e-5)


@pytest.mark.parametrize(("activity", "goes_on"), [("cycling", True), ("stairs", False)])
def test_a_long_activity_outlasts_a_doubt_that_ends_a_short_one(finer, activity, goes_on):
    column = list(ACTIVITIES).index(activity)
    raw = np.eye(5)[[column] * 24]
    raw[10:14] = 0.02 * raw[0] + 0.98 * np.eye(5)[0]
    activities = Smoothing("markov", finer.info)(raw)[2]
    assert (activities == column).all() == goes_on


def test_a_half_described_activity_is_refused(model_file):
    with pytest.raises(HarlabError, match="only in part"):
        Model(model_file(activities=ACTIVITIES | {"cycling": {"class": "moderate"}}))


def test_predict_its_page_and_cohort_show_them(finer, outing, tmp_path, capsys):
    time, values = outing
    table = pd.DataFrame(values, columns=["x (g)", "y (g)", "z (g)"])
    table.insert(0, "time", pd.Timestamp("2026-03-02 09:00") + pd.to_timedelta(time, "s"))
    (tmp_path / "people").mkdir()
    table.to_csv(file := tmp_path / "people/p1.csv", index=False)
    model = ["--model", str(finer.path)]
    main(["predict", str(file), *model, "--json", "--html", str(tmp_path / "page.html")])
    result = json.loads(capsys.readouterr().out)
    assert result["seconds_by_activity"] == pytest.approx(SECONDS, abs=3.1)
    assert "cycling" in (tmp_path / "page.html").read_text()
    main(["predict", str(file), *model])
    assert "cycling" in capsys.readouterr().out
    main(["cohort", str(tmp_path / "people"), *model, "--out", str(tmp_path / "days.csv")])
    assert pd.read_csv(tmp_path / "days.csv")["cycling_minutes"][0] == pytest.approx(1, abs=0.05)

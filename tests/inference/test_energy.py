"""METs and intensities, from a model whose activities are known, on simulated motion."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from known_model import ACTIVITIES, FINE_ACTIVITIES, MET_VALUES

from harlab.cli import main
from harlab.errors import HarlabError
from harlab.inference import Model, Person, StreamingClassifier, Timeline, Tracker, classify
from harlab.inference.energy import intensities_of, on_curve
from harlab.inference.prediction import predict
from harlab.inference.smoothing import SMOOTHERS


@pytest.fixture(scope="module")
def paced(model_file):
    return Model(model_file(activities=ACTIVITIES, fine_activities=FINE_ACTIVITIES))


def gait(*bouts, rate=25):
    """For each (class number, steps a minute, seconds, lean), a bounce that the model knows."""
    rows = np.concatenate([np.tile(each, (each[2] * rate, 1)) for each in bouts])
    phase = 2 * np.pi * np.cumsum(rows[:, 1] / 60) / rate
    bounce = 1 + rows[:, 0] / 5 * 2**0.5 * np.sin(phase)
    return np.arange(len(rows)) / rate, np.column_stack([0 * phase, rows[:, 3], bounce])


def test_the_bounds_of_the_intensities_and_a_curve():
    mets = np.array([1.5, 1.51, 2.99, 3, 5.99, 6, np.nan])
    assert intensities_of(mets).tolist() == [0, 1, 1, 2, 2, 3, -1]
    assert on_curve([[80, 2], [160, 8]], np.array([0, 120, 200])).tolist() == [2, 4, 8]


def test_a_met_is_a_kilocalorie_for_each_kilogram_and_hour():
    assert Person(70).kcal(3600) == 70


def test_a_walk_is_light_or_moderate_by_its_cadence(paced):
    totals = predict(*gait((1, 90, 60, 0), (1, 120, 60, 0)), paced).totals
    assert totals.seconds_by_activity["walking"] == totals.classified_seconds
    expected = {"sedentary": 0, "light": 60, "moderate": 60, "vigorous": 0}
    assert totals.seconds == totals.seconds_by_intensity == pytest.approx(expected, abs=3)
    assert totals.met_hours == pytest.approx((2 * 2**0.25 + 4) / 60, rel=0.02)


def test_stairs_keep_their_name_in_both_directions_and_sport_has_its_own(paced):
    time, values = gait((2, 100, 30, 0), (2, 100, 30, 0.1), (3, 100, 30, 0.1))
    prediction = predict(time, values, paced)
    middles = prediction.timeline[np.array([8, 28, 48])]
    # The bounce's standard deviation is nearly 0.6, which the curve of sport has at 7 METs.
    assert middles.met == pytest.approx([7, 3.5, 7], abs=0.25)
    assert [list(ACTIVITIES)[each] for each in middles.activities] == ["stairs"] * 2 + ["running"]
    spent = prediction.totals.seconds_by_activity
    assert list(spent) == [*ACTIVITIES, "sport"]
    assert [spent[n] for n in ("stairs", "running", "sport")] == pytest.approx([60, 0, 30], abs=3.1)


@settings(max_examples=8)
@pytest.mark.parametrize("smoothing", SMOOTHERS)
@given(sizes=st.lists(st.integers(1, 400), min_size=1, max_size=3))
def test_live_input_gets_the_mets_of_a_file_whatever_the_chunks(paced, smoothing, sizes):
    time, values = gait((1, 90, 20, 0), (1, 130, 20, 0), (0, 0, 10, 0), (1, 110, 20, 0))
    time = time + 5 * (time > 58)
    tracker, cuts = Tracker(paced, smoothing), np.cumsum(np.resize(sizes, 60))
    chunks = zip(np.split(time, cuts), np.split(values, cuts), strict=True)
    live = Timeline.join([*(tracker.push(*chunk) for chunk in chunks), tracker.flush()])
    whole = predict(time, values, paced, smoothing)
    assert len(set(live.intensities)) == 3
    np.testing.assert_allclose(live.met, whole.timeline.met, atol=0.011)
    np.testing.assert_allclose(live.met, classify(time, values, paced, smoothing).met, atol=0.011)
    assert tracker.totals.seconds_by_intensity == pytest.approx(whole.totals.seconds_by_intensity)


def test_the_newest_window_shows_the_latest_cadence_that_is_known(paced):
    classifier = StreamingClassifier(paced)
    classifier.push(*gait((1, 120, 20, 0)))
    assert (classifier.label, classifier.intensity) == ("moderate", "moderate")
    assert classifier.activity == "walking" and classifier.probabilities["moderate"] > 0.9
    assert classifier.held.met == pytest.approx(4, abs=0.1)


def test_five_brisk_half_hours_meet_the_guideline_everywhere(paced, tmp_path, capsys):
    time, values = gait((1, 120, 1800, 0), rate=10)
    (folder := tmp_path / "people/p1").mkdir(parents=True)
    for day in range(2, 7):
        table = pd.DataFrame(values + day / 1000, columns=["x (g)", "y (g)", "z (g)"]).round(4)
        table.insert(0, "time", pd.Timestamp(2026, 3, day, 9) + pd.to_timedelta(time, "s"))
        table.to_csv(folder / f"{day}.csv", index=False)
    model, page, windows = ["--model", str(paced.path)], tmp_path / "p.html", tmp_path / "w.csv"
    main(["predict", str(folder), *model, "--html", str(page), "--windows", str(windows)])
    text = capsys.readouterr().out
    assert "2026-W10, worn on 5 of 7 days: 150 moderate + 2 × 0 vigorous = 150" in text
    assert text.index("\nintensity") < text.index("\nactivity") < text.index("guideline")
    assert "\nclass" not in text and "150 of 150" in page.read_text()
    rows = pd.read_csv(windows)
    assert (rows["class"] == rows["intensity"]).all() and rows["class"].mode()[0] == "moderate"
    assert rows["p_moderate"].median() > 0.9

    main(["predict", str(folder), *model, "--json", "--weight", "70"])
    result = json.loads(capsys.readouterr().out)
    for totals, walks in ((result, 5), (result["history"]["day"]["2026-03-02"], 1)):
        assert totals["mvpa_seconds"] == pytest.approx(1800 * walks, rel=0.01)
        assert totals["seconds"]["moderate"] == totals["mvpa_seconds"]
        assert totals["met_hours"] == pytest.approx(2 * walks, rel=0.02)
        assert totals["kcal"]["gross"] == pytest.approx(70 * totals["met_hours"], abs=0.01)

    out = ["--out", str(tmp_path / "days.csv"), "--valid-hours", "0.4", "--epochs", "hour"]
    main(["cohort", str(folder.parent), *model, *out])
    day = pd.read_csv(tmp_path / "days.csv").iloc[0]
    active = ["walking_minutes", "mpa_minutes", "mvpa_minutes", "mvpa_bout_10_minutes"]
    assert day[active].tolist() == pytest.approx([30] * 4, abs=0.2)
    assert day[["lpa_minutes", "vpa_minutes", "met_hours"]].tolist() == pytest.approx(
        [0, 0, 2], abs=0.2
    )
    assert pd.read_csv(tmp_path / "days.epochs.csv")["mpa_minutes"].sum() == pytest.approx(
        150, abs=1
    )
    assert not {"light_minutes", "moderate_minutes", "vigorous_minutes"} & {*day.index}
    assert list(day.index[5:9]) == [f"{n}_minutes" for n in ("sedentary", "lpa", "mpa", "vpa")]
    mean = pd.read_csv(tmp_path / "days.people.csv")["mean_mpa_minutes"][0]
    page = (tmp_path / "days.html").read_text()
    assert "1 of the 1 included reach" in page and f"<td>moderate<td>{mean:.1f}" in page


def test_a_model_of_classes_alone_has_its_classes_as_intensities(model, motion):
    totals = predict(*motion((0, 9), (1, 9), (2, 9), (3, 9)), model).totals
    assert totals.seconds_by_intensity == totals.seconds


def test_a_class_that_is_named_after_an_intensity_goes_by_its_mets(model_file, motion):
    own = Model(model_file(met_values=MET_VALUES | {"light": 3.5}))
    totals = predict(*motion((0, 9), (1, 30)), own).totals
    assert totals.seconds == {"sedentary": 9, "light": 0, "moderate": 30, "vigorous": 0}
    assert totals.steps == pytest.approx(60, abs=2)


def test_a_model_with_other_classes_reports_those(model_file):
    names = dict(zip(MET_VALUES, ["rest", "stroll", "climb", "run"], strict=True))
    fine, activities = (
        {name: each | {"class": names[each["class"]]} for name, each in own.items()}
        for own in (FINE_ACTIVITIES, ACTIVITIES)
    )
    mets = {names[name]: met for name, met in MET_VALUES.items()}
    described = {"activities": activities, "fine_activities": fine, "met_values": mets}
    other = Model(model_file(classes=list(mets), **described))
    totals = predict(*gait((1, 120, 60, 0)), other).totals
    assert other.classes == list(totals.seconds) == list(mets)
    assert totals.seconds["stroll"] == totals.seconds_by_intensity["moderate"] == 58.5


def test_the_classes_of_the_task_can_still_be_scored(paced):
    walk = gait((1, 120, 60, 0))
    reported, trained = classify(*walk, paced), classify(*walk, paced, as_trained=True)
    assert (set(reported.labels), set(trained.labels)) == ({2}, {1})
    np.testing.assert_allclose(reported.probabilities.sum(axis=1), 1)
    np.testing.assert_array_equal(reported.met, trained.met)
    assert trained.probabilities[:, 1].min() > 0.9


@pytest.mark.parametrize(("sex", "a_day"), [("male", 1673.75), ("female", 1507.75)])
def test_gross_kcal_are_a_personal_resting_rate_and_the_same_net_kcal(sex, a_day, model, motion):
    totals, person = predict(*motion((3, 60)), model).totals, Person(70, 175, 25, sex)
    assert totals.net_kcal(person) == totals.net_kcal(Person(70)) == pytest.approx(7 * 70 / 60)
    assert totals.gross_kcal(person) == pytest.approx(a_day / 1440 + 7 * 70 / 60)


@pytest.mark.parametrize(
    ("body", "cause"), [((175, 25), "all three"), ((175, 25, "m"), "not male or female")]
)
def test_a_resting_rate_needs_the_whole_person(body, cause):
    with pytest.raises(HarlabError, match=cause):
        Person(70, *body)

"""Labelled recordings as people keep them, from the files to the windows and their account."""

import zipfile

import numpy as np
import pandas as pd
import pytest

from harlab.datasets import folder
from harlab.datasets.names import tidy_label
from harlab.datasets.trial import Tally
from harlab.errors import HarlabError
from harlab.pipeline import targets
from harlab.pipeline.compose import compose
from harlab.windows.few_people import FewPeople

BY_COLUMN = {"pattern": "{person}.csv", "columns": {"activity": "label"}}
AXES = ["acc_x", "acc_y", "acc_z"]


def counts(windows, by="label"):
    return windows.index[by].value_counts().to_dict()


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("Lying Back", "lying_back"), ("lyingBack", "lying_back"), ("cycling (sit)", "cycling_sit"),
        ("level-1", "level_1"), ("1.0", "1"), ("-1", "-1"), ("ramp +10", "ramp +10"),
        ("Ramp -10", "ramp -10"), ("ramp_-10", "ramp_-10"), ("1.5 kg", "1.5 kg"), ("A-", "a-"),
        ("<", "<"), ("A", "A"), ("चलना", "चलना"), ("เดิน", "เดิน"), ("Straße", "straße"),
    ],
)  # fmt: skip
def test_a_label_stays_as_its_owner_knows_it(written, read):
    assert tidy_label(written) == read


def test_codes_and_people_are_one_whether_or_not_they_are_floats(data, table, cut):
    for name, kind in (("a", int), ("b", float)):
        rows = table(("sitting", 4), ("walking", 4)).assign(label=np.repeat([1, 2], 100), who=7)
        rows.astype({"label": kind, "who": kind}).to_csv(data / f"{name}.csv", index=False)
    windows, account = cut(columns={"person": "who", "activity": "label"})
    assert (counts(windows), counts(windows, "subject")) == ({"1": 6, "2": 6}, {"7": 12})
    assert "taken as one: 7 = 7.0, 1 = 1.0 and 2 = 2.0" in account


@pytest.mark.parametrize("blank", ["", "NA", "NaN", "null", "stumble"])
def test_no_window_bridges_unlabelled_rows(data, table, cut, blank):
    rows = table(("walking", 4), ("sitting", 0.8), ("walking", 4))
    rows.replace("sitting", blank).to_csv(data / "p1.csv", index=False)
    windows, account = cut(**BY_COLUMN, labels={"stumble": None})
    np.testing.assert_allclose(windows.index["start"], [0, 1, 2, 4.8, 5.8, 6.8])
    np.testing.assert_allclose(windows.values[3, :, :3], rows[AXES][120:170], atol=1e-5)
    assert "left out 1 s (not labelled)" in account


def test_windows_slide_across_labels_in_the_order_of_time(data, table, cut):
    rows = table(("sitting", 3.2), ("walking", 3), ("standing", 3), ("sitting", 2.8))
    rows.replace("standing", "").sort_values("label", kind="stable").to_csv(data / "p1.csv")
    windows, _ = cut({"background": "other"}, majority=True, **BY_COLUMN)
    expected = ["sitting"] * 3 + ["walking"] * 3 + ["other"] * 3 + ["sitting"] * 2
    assert list(windows.index["label"]) == expected
    np.testing.assert_allclose(windows.index["start"], range(11), atol=1e-9)
    np.testing.assert_allclose(windows.values[6, :, :3], rows[AXES][150:200], atol=1e-5)
    np.testing.assert_allclose(windows.timeline["end"], [3.2, 6.2, 9.2, 12])
    assert list(windows.timeline["target"]) == [1, 2, 0, 1]
    without, _ = cut(majority=True, **BY_COLUMN)
    np.testing.assert_allclose(without.index["start"], [0, 1, 2, 3, 4, 5, 9, 10], atol=1e-9)


def test_a_class_without_a_window_stops_the_run(data, table, cut):
    rows = table(("sitting", 5), ("walking", 1.2), ("sitting", 5))
    rows.replace("walking", "Get up").to_csv(data / "p1.csv", index=False)
    with pytest.raises(
        HarlabError, match=r"is get_up.*window.seconds=1.2 or 'task.ignore=\[get_up"
    ):
        cut(**BY_COLUMN)
    windows, account = cut({"ignore": ["Get up"]}, **BY_COLUMN)
    assert counts(windows) == {"sitting": 8} and "1 s (ignored: get_up)" in account


def test_the_account_has_each_class_and_person_and_every_file(data, table, cut):
    table(("sitting", 5), ("walking", 3)).to_csv(data / "p1.csv", index=False)
    table(("sitting", 3), ("walking", 1)).to_csv(data / "p2.csv", index=False)
    (data / "docs").mkdir()
    for name in ("docs/MANUAL.txt", "notes.pdf"):
        (data / name).write_text("Words.")
    assert cut(**BY_COLUMN, skip=["MANUAL.txt"])[1].splitlines() == [
        "8 windows of 2 people",
        "         p1  p2",
        "sitting   4   2",
        "walking   2   0",
        "lab: read 300 rows, left out 1 s (shorter than a window: walking)",
        "  skipped: docs/MANUAL.txt",
        "  not read, as no recording: notes.pdf",
    ]
    with pytest.raises(HarlabError, match=r"notes\.pdf matches the pattern, but is in no format"):
        cut(**BY_COLUMN | {"pattern": "{person}.*"}, skip=["docs"])


@pytest.mark.parametrize(("step", "settings"), [(25, {}), (1000, {"label_lasts": "next"})])
def test_a_sparse_label_lasts(data, table, cut, step, settings):
    rows = table(("sitting", 6), ("walking", 6))
    is_kept = (rows.index % step == 0) | (rows.index == 150)
    rows.assign(label=rows["label"].where(is_kept)).to_csv(data / "p1.csv", index=False)
    assert counts(cut(**BY_COLUMN, **settings)[0]) == {"sitting": 5, "walking": 5}
    if settings:
        assert counts(cut(**BY_COLUMN, label_lasts=3)[0]) == {"sitting": 2, "walking": 2}
        with pytest.raises(HarlabError, match="label_lasts: next"):
            cut(**BY_COLUMN)


@pytest.mark.parametrize("channels", [None, AXES])
def test_people_whose_rows_take_turns_keep_their_pace(data, table, cut, channels):
    people = [table((name, 6)).assign(who=name) for name in ("sitting", "walking", "lying_back")]
    pd.concat(people).sort_index(kind="stable").drop(columns="time").to_csv(data / "all.csv")
    columns = {"person": "who", "activity": "label"}
    windows, _ = cut(columns=columns, options={"rate": 25}, channels=channels)
    assert set(counts(windows).values()) == {5}
    np.testing.assert_allclose(windows.values[5, :, :3], people[1][AXES][:50], atol=1e-5)


@pytest.mark.parametrize("channels", [None, AXES])
def test_trials_that_each_begin_at_zero_are_recordings(data, table, cut, channels):
    trials = [table((name, 3)) for name in ["sitting", "sitting", "walking"] * 4]
    pd.concat(trials).to_csv(data / "all.csv", index=False)
    windows, _ = cut(person="me", columns={"activity": "label"}, channels=channels)
    assert counts(windows) == {"sitting": 16, "walking": 8}
    assert (windows.index["recording"].nunique(), counts(windows, "subject")) == (12, {"me": 24})


def test_one_device_has_one_scale(data, table, cut):
    for name, gain in (("sitting", 1), ("jogging", 1.4)):
        in_mg = (table((name, 8))[AXES] * 1000 * gain).round().astype(int)
        in_mg.to_csv(data / f"{name}.csv", index=False)
        if gain > 1:
            expected = in_mg[:50] / 1000
    windows, _ = cut(person="me", pattern="{activity}.csv", options={"rate": 25})
    np.testing.assert_allclose(windows.values[0, :, :3], expected, atol=1e-5)


def test_a_device_of_another_range_keeps_its_scale(data, table, cut):
    for name, per_g in (("sitting", 2048), ("walking", 4096)):
        counts_of = (table((name, 8))[AXES] * per_g).round().astype(int)
        counts_of.to_csv(data / f"{name}.csv", index=False)
    windows, _ = cut(person="me", pattern="{activity}.csv", options={"rate": 25})
    np.testing.assert_allclose(windows.values[-1, :, :3], counts_of[-50:] / 4096, atol=1e-5)


def test_one_gyroscope_has_one_unit_and_none_may_be_missing(data, table, cut):
    rotation = {"gyro_x": 0.5, "gyro_y": 0.25}
    table(("sitting", 4)).assign(**rotation, gyro_z=1.8).to_csv(data / "p1.csv", index=False)
    table(("walking", 4)).assign(**rotation, gyro_z=180).to_csv(data / "p2.csv", index=False)
    np.testing.assert_allclose(cut(**BY_COLUMN)[0].values[[0, -1], 0, 5], [np.pi / 100, np.pi])
    table(("walking", 4)).to_csv(data / "p3.csv", index=False)
    with pytest.raises(HarlabError, match=r"p3\.csv gives no gyroscope.*gyroscope: false"):
        cut(**BY_COLUMN)
    assert not cut(**BY_COLUMN, gyroscope=False)[0].values[..., 3:].any()


@pytest.mark.parametrize("zeros", ["p0.csv", "p2.csv"])
def test_a_phone_without_a_gyroscope_leaves_everyone_the_accelerometer(data, table, cut, zeros):
    """The app writes zeros for it."""
    axes = [f"gyro_{axis} (rad/s)" for axis in "xyz"]
    for name in ("p1.csv", zeros):
        rows = table(("walking", 4))
        rows[axes] = 0.0 if name == zeros else 0.5
        rows.to_csv(data / name, index=False)
    windows, account = cut(**BY_COLUMN)
    assert counts(windows, "subject") == {"p1": 3, zeros[:2]: 3}
    assert windows.values[..., :3].any() and not windows.values[..., 3:].any()
    assert f"no gyroscope is used, as it reads only zeros in {zeros}" in account
    assert "gyroscope" not in cut(**BY_COLUMN, skip=["p1.csv"])[1]


def test_an_activity_that_could_end_in_two_places_is_asked_about(data, table, cut):
    for name in ("A-bench-heavy2-rpe8_1.csv", "B-bench-heavy_1.csv"):
        table(("walking", 3)).to_csv(data / name, index=False)
    with pytest.raises(HarlabError, match="may be bench or bench-heavy2"):
        cut(pattern="{person}-{activity}-*_*.csv")
    assert counts(cut(pattern="{person}-{activity:short}-*_*.csv")[0]) == {"bench": 4}


@pytest.mark.parametrize(
    ("name", "file", "width", "label_at", "label", "channels"),
    [
        ("dsads", "data/a09/p{}/s01.txt", 45, None, "walking", 45),
        ("pamap2", "PAMAP2_Dataset/Protocol/subject10{}.dat", 54, 1, "walking", 28),
        ("mhealth", "MHEALTHDATASET/mHealth_subject{}.log", 24, 23, "walking", 23),
    ],
)
def test_a_public_archive_is_one_yaml_file(tmp_path, name, file, width, label_at, label, channels):
    delimiter = {"dsads": ",", "pamap2": " ", "mhealth": "\t"}[name]
    with zipfile.ZipFile(tmp_path / "set.zip", "w") as archive:
        archive.writestr("README.txt", "About the data.")
        for person in (1, 2):
            rows = pd.DataFrame(np.random.default_rng(person).normal(5, 1, (300, width)))
            if label_at:
                rows[label_at] = np.repeat([0, 4], [100, 200])
            if name == "pamap2":
                rows[0], rows[2] = 8.38 + rows.index / 100, rows[2].where(rows.index % 11 == 0)
            text = rows.to_csv(sep=delimiter, na_rep="NaN", header=False, index=False)
            archive.writestr(file.format(person), text)
    read = targets.factory("reader", compose([f"dataset=[{name}]"]).dataset[name].reader)
    trials = list(read(tmp_path / "set.zip", Tally()))
    assert [each.values.shape for each in trials] == [(300, channels)] * 2
    assert [each.label for each in trials[1].bouts()] == ["", label][not label_at :]
    assert np.isfinite(trials[1].values).all() and trials[0].subject != trials[1].subject
    assert trials[0].values[:, 0].mean() == pytest.approx(5 / 9.81, abs=0.03)


def test_a_folder_that_names_nobody_says_how(data, table):
    table(("walking", 3)).to_csv(data / "walk.csv")
    with pytest.raises(HarlabError, match="person: NAME"):
        list(folder.read(data, Tally(), pattern="{activity}.csv"))


def test_a_split_in_time_shares_no_sample_across_labels(data, table, cut):
    table(*[("sitting", 9), ("walking", 9)] * 3).to_csv(data / "p1.csv", index=False)
    index = cut(majority=True, **BY_COLUMN)[0].index
    protocol = FewPeople(
        strangers_from=3, test_share=0.3, overlap=0.5, validation_share=0.2, shuffle_seed=0
    )
    roles, starts = protocol.roles(index, 0), index["start"].to_numpy()
    assert abs(starts[roles == "train", None] - starts[roles == "test"]).min() > 1.99


@pytest.mark.parametrize("channels", [None, AXES])
def test_like_files_are_read_as_each_is_alone(data, table, channels):
    files = {f"p{number}.csv": table(("sitting", 2), ("walking", 2)) for number in range(7)}
    files["p2.csv"].loc[30, "acc_y"] = np.nan
    files["p3.csv"]["time"] = files["p3.csv"]["time"] * 1000 + 0.5
    files["p4.csv"]["time"] += 1.7e9
    if not channels:
        files["p5.csv"][AXES] *= 9.81
    for name, rows in files.items():
        rows.to_csv(data / name, index=False, encoding="utf-16" if name == "p6.csv" else "utf-8")
    settings = BY_COLUMN | {"channels": channels}
    for trial in folder.read(data, Tally(), **settings):
        others = [name for name in files if name != trial.recording]
        (alone,) = folder.read(data, Tally(), **settings, skip=others)
        np.testing.assert_allclose(trial.time, alone.time)
        np.testing.assert_allclose(trial.values, alone.values)
        assert list(trial.label) == list(alone.label)


def test_a_gesture_that_hides_gravity_has_the_scale_and_gravity_of_the_others(data, table, cut):
    for take in range(10):
        counts_of = (table(("sitting", 3))[AXES] * 256).round().astype(int)
        counts_of.to_csv(data / f"rest_{take}.csv", index=False)
    angle = np.linspace(0, 2 * np.pi, 50)
    swing = np.c_[np.sin(angle), np.cos(angle), 0 * angle] * (1 + 0.6 * np.sin(4 * angle))[:, None]
    pd.DataFrame((swing * 256).round().astype(int), columns=AXES).to_csv(
        data / "wave_0.csv", index=False
    )
    windows, _ = cut(person="me", pattern="{activity}_*.csv", options={"rate": 25})
    np.testing.assert_allclose(windows.values[-1, :, :3], swing, atol=0.003)

"""A folder's columns, taken as channels as they are."""

import numpy as np
import pandas as pd
import pytest

from harlab.datasets.folder import read
from harlab.datasets.trial import Tally
from harlab.errors import HarlabError

VALUES = np.random.default_rng(0).normal(size=(60, 45)).round(4)
PATTERN = "{person}/{activity}.csv"


@pytest.fixture
def trials(tmp_path):
    def of(table, header=True, pattern=PATTERN, **settings):
        (tmp_path / "p1").mkdir(exist_ok=True)
        pd.DataFrame(table).to_csv(tmp_path / "p1/row.csv", index=False, header=header)
        return list(read(tmp_path, Tally(), pattern=pattern, **settings))

    return of


def test_a_table_without_a_header_gives_all_its_columns_or_the_named_ones(trials):
    (whole,) = trials(VALUES, header=False, channels="all", options={"rate": 25})
    assert (whole.values == VALUES).all() and whole.time[25] == 1
    assert (whole.subject, whole.label, whole.channels[-1]) == ("p1", "row", "channel_45")
    named = {"pressure": 45, "acc_x": 1, "acc_y": 2, "acc_z": 3}
    (some,) = trials(VALUES, header=False, channels=named, options={"rate": 25, "units": "mg"})
    np.testing.assert_allclose(some.values, VALUES[:, [44, 0, 1, 2]] / [1, 1000, 1000, 1000])


@pytest.mark.parametrize(
    "time", [np.arange(60) * 40 + 5000, pd.date_range("2024-05-01", periods=60, freq="40ms")]
)
def test_all_leaves_out_the_time_and_whatever_tells_the_class(trials, time):
    labels = {"subject_id": 7, "label": np.repeat([1, 2], 30), "note": "x"}
    table = {"timestamp": time, "Pressure": VALUES[:, 0], **labels}
    settings = {"pattern": "{person}/*.csv", "columns": {"activity": "label"}}
    one, two = trials(table, channels="all", **settings)[0].bouts()
    assert (one.label, two.label, two.channels) == ("1", "2", ("pressure",))
    np.testing.assert_allclose(two.time, np.arange(30, 60) / 25, atol=1e-9)
    assert (two.values == VALUES[30:, :1]).all()


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ({"channels": "all"}, "no time column; give options.rate"),
        ({"channels": "some"}, "channels takes all"),
        ({"channels": ["light"], "options": {"rate": 25}}, "no column 'light'"),
        ({"channels": "all", "options": {"rate": 25}}, "acc_x is not in g; give options.units"),
        ({"channels": "all", "options": {"sign": "ios"}}, "options has no sign"),
    ],
)
def test_faults_are_named(trials, settings, fault):
    with pytest.raises(HarlabError, match=fault):
        trials({"acc_x": VALUES[:, 0], "acc_y": VALUES[:, 1], "acc_z": 9.8}, **settings)


def test_no_timed_row_is_lost_to_a_clock_that_restarts(trials):
    time = np.r_[np.arange(30), np.nan, np.arange(-29, 0)] / 25
    found = trials({"time": time, "a": VALUES[:, 0]}, channels="all")
    assert [len(each.values) for each in found] == [30, 29]


def test_files_may_order_their_channels_differently_but_not_lack_one(trials, tmp_path):
    settings = {"channels": "all", "options": {"rate": 25}}
    trials({"b": VALUES[:, 0], "a": VALUES[:, 2]}, **settings)
    (tmp_path / "p1/row.csv").rename(tmp_path / "p1/first.csv")
    _, second = trials({"a": 2.0, "b": VALUES[:, 1]}, **settings)
    assert second.channels == ("b", "a") and (second.values[:, 1] == 2).all()
    with pytest.raises(HarlabError, match=r"row\.csv: only one of it and p1/first\.csv has b"):
        trials({"a": 2.0, "c": VALUES[:, 1]}, **settings)


def test_a_slow_channel_is_filled_in_and_the_others_keep_every_row(trials):
    pulse = np.where(np.arange(60) % 11 == 0, 60 + np.arange(60.0), np.nan)
    (trial,) = trials({"a": VALUES[:, 0], "pulse": pulse}, channels="all", options={"rate": 25})
    assert (trial.values[:, 0] == VALUES[:, 0]).all()
    np.testing.assert_allclose(trial.values[:, 1], np.minimum(60 + np.arange(60), 115))


def test_counts_are_converted(trials):
    table = {"acc_x": 512, "acc_y": 0, "acc_z": np.arange(60)}
    (trial,) = trials(table, channels="all", options={"rate": 25, "counts_per_g": 512})
    assert trial.values[0].tolist() == [1, 0, 0]


@pytest.mark.parametrize("code", [np.repeat([4, 5, 6], 20), np.repeat([0, 0, 1], 20)])
def test_a_channel_that_tells_the_label_is_refused(trials, code):
    table = {"a": VALUES[:, 0], "b": 1, "y": np.repeat(["sit", "lie", "run"], 20), "kind": code}
    settings = {"pattern": "{person}/*", "columns": {"activity": "y"}, "options": {"rate": 25}}
    with pytest.raises(HarlabError, match="the channel kind tells the label"):
        trials(table, channels="all", **settings)
    assert trials(table, channels=["a", "b"], **settings)

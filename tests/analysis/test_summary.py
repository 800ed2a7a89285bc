"""On simulated recordings."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from harlab.analysis.history import history
from harlab.analysis.report.windows import write_windows
from harlab.analysis.summary import Summary
from harlab.recordings import Findings, Recording

FOUND = Findings("simulated", ("x", "y", "z"), "g", "android", True, (), None, "s", 10)
NOON = datetime(2024, 3, 5, 12, tzinfo=UTC)
LONDON = ZoneInfo("Europe/London")


@pytest.fixture
def recording(motion):
    def simulate(*spans, start=NOON, rate=10, **more):
        time, values = motion(*spans, rate=rate)
        values = np.column_stack([values, 0 * values]).astype(np.float32)
        return Recording("simulated", time, values, FOUND, start, **more)

    return simulate


@pytest.fixture
def summarise(model):
    def add_all(*recordings):
        summary = Summary(model, "none")
        for each in recordings:
            summary.add(each)
        return summary

    return add_all


def spanned(summary, period):
    return {name: round(each.spanned_seconds) for name, each in history(summary)[period].items()}


def test_stillness_goes_on_through_files_split_by_hour(recording, summarise):
    first, second, apart = (
        recording((0, 3600), start=NOON + timedelta(hours=hours)) for hours in (0, 1, 3)
    )
    summary = summarise(second, apart, first)
    assert [round(each.totals.not_worn_seconds) for each in summary.analyses] == [3600, 0, 3600]
    assert summary.totals.seconds["sedentary"] == pytest.approx(3600, abs=2)


def test_a_phone_on_a_table_does_not_hide_a_worn_watch(recording, summarise):
    watch = recording((1, 60), start=NOON + timedelta(minutes=9), rate=50)
    totals = summarise(recording((0, 6000)), watch).totals
    assert (totals.seconds["light"], round(totals.steps)) == (60, 120)
    assert totals.not_worn_seconds == pytest.approx(5940, abs=0.1)


def test_a_clock_with_no_zone_is_taken_to_be_in_that_of_the_others(recording, summarise):
    zoned = recording((1, 30), rate=50, start=NOON.replace(tzinfo=ZoneInfo("Asia/Tokyo")))
    bare = recording((2, 30), rate=50, start=NOON.replace(tzinfo=None))
    assert spanned(summarise(zoned, bare), "hour") == {"12": 30}


@pytest.mark.parametrize("idle", [70, 2 * 3600, 30 * 3600])
def test_idle_sleep_is_stillness_and_needs_no_samples(idle, recording, summarise):
    summary = summarise(recording((1, 30), idle=((30, 30 + idle),)))
    totals, lost = summary.totals, idle * (idle > 90 * 60)
    assert (totals.not_worn_seconds, totals.idle_seconds) == pytest.approx((lost, lost), abs=0.2)
    assert totals.all_idle_seconds == pytest.approx(idle, abs=0.2)
    assert totals.seconds["sedentary"] == pytest.approx(idle - lost, abs=3)
    assert any("in idle sleep" in note for note in summary.analyses[0].found.notes) == bool(lost)


def test_without_the_wear_check_idle_time_has_a_class(recording, model):
    between = recording((1, 30), (1, 30), idle=((30, 5 * 3600 + 30),))
    between.time[300:] += 5 * 3600
    (summary := Summary(model, "none", checks_wear=False)).add(between)
    assert summary.totals.seconds["sedentary"] == pytest.approx(5 * 3600, abs=3)
    assert (summary.totals.not_worn_seconds, round(summary.totals.all_idle_seconds)) == (
        0,
        5 * 3600,
    )


@pytest.mark.parametrize(("dialect", "idle"), [("ActiGraph", 30), ("simulated", 0)])
def test_an_actigraph_sleeps_for_short_spells_too(recording, summarise, dialect, idle):
    napping = replace(recording((1, 90)), found=replace(FOUND, dialect=dialect))
    napping.values[300:600] = napping.values[300]
    assert summarise(napping).totals.all_idle_seconds == pytest.approx(idle)


@pytest.mark.parametrize(
    ("start", "changes", "hours", "last_time"),
    [
        (datetime(2024, 3, 31, 0, 59, 30, tzinfo=LONDON), (), ["00", "02"], "02:00:27.000+01:00"),
        (datetime(2024, 10, 27, 1, 59, 30, tzinfo=LONDON), (), ["01"], "01:00:27.000+00:00"),
        (
            datetime(2024, 5, 1, 10, 7, tzinfo=timezone(timedelta(hours=2))),
            ((30, 12600),),
            ["10", "13"],
            "13:37:57.000+05:30",
        ),
    ],
)
def test_hours_follow_the_clock(recording, summarise, tmp_path, start, changes, hours, last_time):
    summary = summarise(recording((1, 60), rate=50, start=start, clock_changes=changes))
    assert spanned(summary, "hour") == dict.fromkeys(hours, 60 / len(hours))
    write_windows(summary, tmp_path / "windows.csv")
    assert pd.read_csv(tmp_path / "windows.csv")["time"].iloc[-1].endswith(last_time)


@pytest.mark.parametrize(("eve", "hours"), [((2024, 3, 30), 23), ((2024, 10, 26), 25)])
def test_a_day_runs_from_midnight_to_midnight(recording, summarise, eve, hours):
    walks = recording((1, 120), rate=50, start=datetime(*eve, 23, 59, 30, tzinfo=LONDON))
    summary = summarise(replace(walks, time=walks.time + (walks.time >= 60) * (hours * 3600 - 60)))
    assert list(spanned(summary, "day").values()) == [30, hours * 3600, 30]
    assert [round(each.steps) for each in history(summary)["day"].values()] == [60, 120, 60]


def test_all_time_is_in_the_history_or_noted(recording, summarise):
    gappy = recording((1, 61), rate=50)
    summary = summarise(
        replace(gappy, time=gappy.time + 5000 * (gappy.time > 30)),
        recording((2, 100), start=NOON + timedelta(seconds=10), rate=50),
        recording((3, 20), start=None, rate=50),
    )
    assert spanned(summary, "hour") == {"12": 3600, "13": 1461}
    assert summary.totals.spanned_seconds == pytest.approx(5081)
    assert summary.undated.spanned_seconds == pytest.approx(20)
    assert "20.0 s left out of the history" in summary.analyses[2].found.notes[0]

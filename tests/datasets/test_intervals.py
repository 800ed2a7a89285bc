"""Tables of intervals, under the usual headings and on every kind of clock."""

import numpy as np
import pandas as pd
import pytest

from harlab.datasets import folder
from harlab.datasets.trial import Tally
from harlab.errors import HarlabError

START = pd.Timestamp("2024-05-31 23:59:50")
UNIX = START.timestamp()
# Every table says this, in seconds from the first of thirty.
BOUTS = [("sit", 4, 12), ("walk", 14, 20)]
CLOCKS = {
    "zero": lambda time: time,
    "uptime": lambda time: time + 5000,
    "dates": lambda time: START + pd.to_timedelta(time, "s"),
    "unix": lambda time: (time + UNIX) * 1000,
}


@pytest.fixture
def bouts(data, table):
    def of(text, clock="zero", file="labels.csv", **settings):
        rows = table(("sitting", 13), ("walking", 17)).drop(columns="label")
        rows.assign(time=CLOCKS[clock](rows["time"])).to_csv(data / "p1.csv", index=False)
        (data / file).write_text(text)
        settings = {"pattern": "{person}.csv", "manifest": file} | settings
        (trial,) = folder.read(data, Tally(), **settings)
        spans = [(b.label, b.time[0], b.time[-1] + 0.04) for b in trial.bouts() if b.label]
        return [(label, round(start, 2), round(end, 2)) for label, start, end in spans]

    return of


def rows(write, delimiter=","):
    return "".join(f"\n{write(a)}{delimiter}{write(b)}{delimiter}{name}" for name, a, b in BOUTS)


def date(seconds):
    return START + pd.Timedelta(seconds=seconds)


@pytest.mark.parametrize(
    ("headings", "write", "clock", "settings"),
    [
        ("start_time,end_time", str, "zero", {}),
        ("Start (sec),Stop (sec)", str, "uptime", {}),
        ("onset,offset", lambda s: s + 5000, "uptime", {}),
        ("start_ms,end_ms", lambda s: s * 1000, "zero", {}),
        ("from,to", lambda s: s * 1000, "zero", {"manifest_unit": "ms"}),
        ("start_sample,end_sample", lambda s: s * 25, "dates", {}),
        ("Begin Time - ss.msec,End Time - ss.msec", "{}.000".format, "zero", {}),
        ("Begin Time - msec,End Time - msec", lambda s: s * 1000, "zero", {}),
        ("Begin Time - hh:mm:ss.ms,End Time - hh:mm:ss.ms", "00:00:{:02}.000".format, "zero", {}),
        ("start,end", "0:{:02}".format, "zero", {}),
        ("start,end", date, "dates", {}),
        (
            "start,end",
            lambda s: date(s).strftime("%d/%m/%Y %H:%M:%S"),
            "dates",
            {"options": {"date_order": "dmy"}},
        ),
        ("start,end", lambda s: date(s).strftime("%H:%M:%S"), "dates", {}),
        ("start,end", lambda s: date(s).strftime("%I:%M:%S %p"), "dates", {}),
        ("start,end", lambda s: UNIX + s, "unix", {}),
        ("start,end", lambda s: int(UNIX + s) * 1000, "unix", {}),
        ("start,end", lambda s: f"{date(s + 7200)}+02:00", "unix", {}),
        ("start,end", lambda s: date(s + 7200), "unix", {"options": {"timezone": "Europe/Paris"}}),
        ("début,fin", str, "zero", {"manifest_columns": {"start": "début", "end": 2}}),
    ],
)
def test_times_are_read_on_any_clock(bouts, headings, write, clock, settings):
    assert bouts(f"{headings},label{rows(write)}", clock, **settings) == BOUTS


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("start,duration,class\n4,8,sit\n14,6,walk", {}),
        ("time start,activity\n4,sit\n12,NA\n14,walk\n20,NA", {}),
        ("start,end,label\n101,300,sit\n351,500,walk", {"manifest_unit": "rows"}),
        ("start,end,label\n4,12,sit\n6,16,\n14,20,walk", {}),
        ("start,end,label\n4,10,sit\n4.2,12,Sit\n14,20,walk", {}),
        ("subject,start,end,label\nP01,4,12,sit\np2,0,9,run\np_1,14,20,walk", {}),
        ("file,start,end,label\np1,4,12,sit\nP1.mp4,14,20,walk", {}),
        ("Begin Time - ss.msec\tEnd Time - ss.msec\tDuration - ss.msec\tdefault\n"
         "4\t12\t8\tsit\n14\t20\t6\twalk", {}),
        (rows(str, "\t")[1:], {"manifest_columns": {"start": 1, "end": 2, "activity": 3}}),
        ("tier\t\t4.0\t12.0\t8.0\tsit\ntier\t\t14.0\t20.0\t6.0\twalk",
         {"manifest_columns": {"start": 3, "end": 4, "activity": 6}}),
    ],
)  # fmt: skip
def test_tables_are_read_in_any_layout(bouts, text, settings):
    assert bouts(text, **settings) == BOUTS


def test_times_of_day_with_no_ends_pass_midnight(bouts):
    text = "start,label\n23:59:54,sit\n00:00:02,NA\n00:00:04,walk\n00:00:10,NA"
    assert bouts(text, "dates") == BOUTS


def test_a_table_with_no_rows_leaves_its_recording_unlabelled(bouts):
    assert bouts("start,end,label\n", file="p1.txt", manifest="{stem}.txt") == []


def test_a_table_may_lie_beside_each_recording(bouts):
    text = f"start,end,label{rows(str)}"
    assert bouts(text, file="p1_labels.csv", manifest="{stem}_labels.csv") == BOUTS


@pytest.mark.parametrize(
    ("text", "clock", "message"),
    [
        (f"start,end,label{rows(lambda s: s * 1000)}", "zero", "give manifest_unit"),
        (f"start,end,label{rows(lambda s: s * 25)}", "zero", "give manifest_unit"),
        (f"start_frame,end_frame,label{rows(str)}", "zero", "count frames"),
        ("file,label,début,fin\np1.csv,sit,4,12", "zero", "début and fin look like times"),
        ("file,label,start,fin\np1.csv,sit,4,12", "zero", "start and fin look like times"),
        (f"start,end,label{rows(date)}", "zero", "it has no date"),
        (f"start,end,label{rows(date)}", "unix", "give options.timezone"),
        (f"start,end,label{rows(lambda s: date(s + 99))}", "dates", "has no samples from"),
        (f"start,duration,label\n{UNIX * 1000:.0f},8000,sit", "unix", "is ambiguous; give ends"),
        (rows(str)[1:], "zero", "manifest_columns"),
    ],
)
def test_times_that_could_mislabel_are_refused(bouts, text, clock, message):
    with pytest.raises(HarlabError, match=message):
        bouts(text, clock)


def test_times_that_fit_two_clocks_need_their_origin(bouts, monkeypatch):
    monkeypatch.setitem(CLOCKS, "late", lambda time: time + 3)
    text = f"start,end,label{rows(lambda s: s + 3)}"
    with pytest.raises(HarlabError, match="manifest_origin: first_sample or time_column"):
        bouts(text, "late")
    assert bouts(text, "late", manifest_origin="time_column") == BOUTS


@pytest.mark.parametrize("channels", [None, "all"])
def test_minutes_that_could_be_a_time_of_day_need_their_origin(data, table, channels):
    samples = table(("sitting", 150)).drop(columns="label")
    clock = pd.Timestamp("2024-05-31 01:29:30") + pd.to_timedelta(samples["time"], "s")
    samples.assign(time=clock).to_csv(data / "p1.csv", index=False)
    (data / "labels.csv").write_text("start,end,label\n01:30,01:31,sit")
    settings = {"pattern": "{person}.csv", "manifest": "labels.csv", "channels": channels}
    with pytest.raises(HarlabError, match="manifest_origin: first_sample or midnight"):
        list(folder.read(data, Tally(), **settings))
    for origin, span in (("first_sample", [90, 90.96]), ("midnight", [30, 89.96])):
        (trial,) = folder.read(data, Tally(), **settings, manifest_origin=origin)
        np.testing.assert_allclose(trial[trial.label == "sit"].time[[0, -1]], span)


def test_sample_numbers_count_unreadable_rows_too(data, table):
    samples = table(("sitting", 8)).drop(columns="label")
    samples.loc[10:19, "acc_x"] = np.nan
    samples.to_csv(data / "p1.csv", index=False)
    (data / "labels.csv").write_text("start_index,end_index,label\n50,100,sit")
    (trial,) = folder.read(data, Tally(), pattern="{person}.csv", manifest="labels.csv")
    np.testing.assert_allclose(trial[trial.label == "sit"].time, np.arange(50, 100) / 25)

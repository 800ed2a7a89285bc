"""The cases that users of other tools report, on simulated days and on real ones spliced."""

from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from harlab.analysis.history import history
from harlab.analysis.nights import nights_of
from harlab.analysis.report.html import write_report
from harlab.analysis.report.json import summary_object
from harlab.analysis.report.text import summary_text
from harlab.analysis.summary import Summary
from harlab.datasets import ichi14, selfback
from harlab.datasets.trial import Tally
from harlab.inference import Model, Person
from harlab.recordings import Findings, Recording
from harlab.recordings.series import Series
from harlab.recordings.zones import UNIVERSAL

RATE, HOUR = 10, 3600
FOUND = Findings("spliced", ("x", "y", "z"), "g", "android", True, (), None, "s", RATE)
EVENING = datetime(2024, 3, 5, 18)


def turning(hours, seconds_between_turns, seed):
    random, count = np.random.default_rng(seed), round(hours * HOUR * RATE)
    turns = np.cumsum(random.random(count) < 1 / (seconds_between_turns * RATE))
    orientations = random.normal(size=(turns[-1] + 1, 3))
    orientations /= np.linalg.norm(orientations, axis=1, keepdims=True)
    return orientations[turns] + random.normal(0, 0.004, (count, 3))


def simulated():
    return {"day": turning(2, 8, 0), "night": turning(8, 900, 1)}


def real(mirror):
    """A wrist's scripted day from selfBACK, and a night from ICHI14's development set."""
    if not Path(mirror, "ichi14.zip").exists():
        pytest.skip("HARLAB_MIRROR lacks ichi14.zip")
    sessions = ichi14.read_sessions(Path(mirror, "ichi14.zip"), Tally())
    night = next(each for each in sessions if each.subject == "14")
    asleep = [night.values[night.rows(each)] for each in night.bouts if each.label == ichi14.ASLEEP]
    trials = list(selfback.read(Path(mirror, "selfback.zip"), Tally(), "raw/9_class/wrist34"))
    day = [each.values[::10, :3] for each in trials if each.label != "lying"]
    np.random.default_rng(0).shuffle(day)
    return {"day": np.vstack(day), "night": np.vstack(asleep)[:: ichi14.RATE // RATE]}


@pytest.fixture(
    scope="module", params=["simulated", pytest.param("real", marks=pytest.mark.real_data)]
)
def measured(request, model):
    is_real = request.param == "real"
    sources = real(request.getfixturevalue("real_mirror")) if is_real else simulated()
    sources["off"] = turning(1, np.inf, 2)
    sources["hum"] = sources["off"] + 0.03 * np.sin(np.arange(HOUR * RATE) * 2.1)[:, None]
    sources["seat"] = turning(1, np.inf, 3)
    sources["restless"] = np.vstack([turning(0.5, 900, 4), turning(0.25, 70, 5)])

    def measure(*parts, start=EVENING, files=1, celsius=()):
        """`celsius` has the skin's temperature in each part."""
        values = np.vstack(
            [np.resize(sources[kind], (round(h * HOUR * RATE), 3)) for kind, h in parts]
        )
        summary = Summary(Model() if is_real else model, "markov")
        for number, own in enumerate(np.split(values.astype(np.float32), files)):
            begins = start + timedelta(seconds=number * len(own) / RATE)
            time, skin = np.arange(len(own)) / RATE, None
            if celsius:
                minutes = np.repeat(celsius, [round(60 * hours) for _, hours in parts])
                skin = Series(60.0 * np.arange(len(minutes)) + 30 - number * time[-1], minutes)
            summary.add(Recording(request.param, time, own, FOUND, begins, skin=skin))
        return summary

    return measure


def assert_night(night, date, onset, waking, valid=True):
    assert (night.date, night.valid) == (date, valid)
    for found, expected in ((night.onset, onset), (night.waking, waking)):
        late = datetime.fromisoformat(found) - datetime.fromisoformat(f"2024-03-{expected}")
        assert abs(late) < timedelta(minutes=30)


@pytest.mark.parametrize("files", [1, 16])
def test_a_night_is_a_part_of_sedentary_time(measured, files, tmp_path):
    summary = measured(("day", 5), ("night", 8), ("day", 3), files=files)
    (night,) = nights_of(summary.analyses)
    assert_night(night, "2024-03-05", "05 23:00", "06 07:00")
    result = summary_object(summary)
    assert 6.3 * HOUR < result["sleep_seconds"] == pytest.approx(night.sleep_seconds, abs=0.01)
    awake = result["seconds"]["sedentary"] - result["sleep_seconds"]
    assert result["waking_sedentary_seconds"] == pytest.approx(awake, abs=0.01)
    assert 0 < history(summary)["day"]["2024-03-05"].sleep_seconds <= HOUR + 300
    write_report(summary, tmp_path / "a.html")
    assert (tmp_path / "a.html").read_text().count('class="strip"') == 2


def test_a_day_sleeper(measured):
    parts = [("day", 2), ("night", 8), ("day", 16), ("night", 7), ("day", 2)]
    first, second = nights_of(measured(*parts, start=datetime(2024, 3, 5, 6)).analyses)
    assert_night(first, "2024-03-04", "05 08:00", "05 16:00")
    assert_night(second, "2024-03-05", "06 08:00", "06 15:00")


def test_a_night_broken_by_an_hour_awake(measured):
    summary = measured(("day", 5), ("night", 3), ("day", 1), ("night", 4), ("day", 2))
    (night,) = nights_of(summary.analyses)
    assert_night(night, "2024-03-05", "05 23:00", "06 07:00")
    assert 4.5 * HOUR < night.sleep_seconds < 7.05 * HOUR


@pytest.mark.parametrize("nap", [0, 3.5])
def test_a_night_with_the_device_off_has_no_sleep(measured, nap):
    summary = measured(("night", nap), ("day", 5), ("off", 8), ("day", 3))
    assert (nights_of(summary.analyses), summary.totals.sleep_seconds) == ([], 0)
    assert summary.totals.not_worn_seconds == pytest.approx(8 * HOUR, abs=60)


def test_days_of_non_wear_before_the_first_night(measured):
    (night,) = nights_of(measured(("off", 48), ("day", 5), ("night", 8), ("day", 1)).analyses)
    assert_night(night, "2024-03-07", "07 23:00", "08 07:00")


def test_a_file_that_ends_in_the_night(measured):
    (night,) = nights_of(
        measured(("day", 9), ("night", 2), start=datetime(2024, 3, 5, 14)).analyses
    )
    assert_night(night, "2024-03-05", "05 23:00", "06 01:00", valid=False)


def test_a_clock_change_in_the_night(measured):
    start = datetime(2024, 3, 30, 21, tzinfo=ZoneInfo("Europe/London"))
    (night,) = nights_of(measured(("day", 2), ("night", 8), ("day", 1), start=start).analyses)
    assert_night(night, "2024-03-30", "30 23:00", "31 08:00")
    assert night.period_seconds == pytest.approx(8 * HOUR, abs=HOUR * 0.7)


def test_a_still_sleeper_wears_it_and_a_table_by_day_does_not(measured):
    night = [("night", 2), ("off", 2), ("night", 4)]
    summary = measured(("day", 1), ("off", 2), ("day", 3), *night, ("day", 1))
    assert summary.analyses[0].not_worn.starts == pytest.approx([HOUR], abs=60)
    assert summary.totals.not_worn_seconds == pytest.approx(2 * HOUR, abs=60)
    assert summary.totals.sleep_seconds > 6.5 * HOUR


@pytest.mark.parametrize("parts", [[("hum", 6)], [("hum", 0.25), ("off", 0.25)] * 12])
def test_a_shelf_that_hums_is_not_worn(measured, parts):
    summary = measured(("day", 0.3), *parts, ("day", 0.3))
    assert nights_of(summary.analyses) == []
    assert summary.totals.not_worn_seconds == pytest.approx(6 * HOUR, abs=60)


@pytest.mark.parametrize("up", [0.02, 0.33])
def test_a_table_after_waking_is_not_sleep(measured, up):
    summary = measured(("day", 5), ("night", 8), ("day", up), ("off", 3), ("day", 1))
    assert_night(*nights_of(summary.analyses), "2024-03-05", "05 23:00", "06 07:00")
    assert summary.totals.not_worn_seconds == pytest.approx(3 * HOUR, abs=60)


def test_a_day_on_a_desk_does_not_displace_the_night(measured):
    desk = [("off", 0.73), ("day", 0.02)] * 12
    summary = measured(*desk, ("day", 5), ("night", 7), ("day", 1), start=EVENING.replace(hour=9))
    assert_night(*nights_of(summary.analyses), "2024-03-05", "05 23:00", "06 06:00")


def test_a_quiet_day_does_not_join_two_nights(measured):
    day = [("day", 0.3), ("seat", 0.7)] * 15
    summary = measured(("day", 5), ("night", 8), *day, ("day", 1), ("night", 8), ("day", 1))
    first, second = nights_of(summary.analyses)
    assert_night(first, "2024-03-05", "05 23:00", "06 07:00")
    assert_night(second, "2024-03-06", "06 23:00", "07 07:00")


def test_sleep_that_begins_around_noon_has_a_date_each(measured):
    parts = [("day", 1), ("night", 6), ("day", 19), ("night", 6), ("day", 1)]
    nights = nights_of(measured(*parts, start=datetime(2024, 3, 5, 10, 15)).analyses)
    assert [each.date for each in nights] == ["2024-03-04", "2024-03-05"]


@pytest.mark.parametrize(
    ("dialect", "source", "is_throttled", "sleeps"),
    [
        ("phyphox", "a.csv", False, False),
        ("plain table", "android_phone_acceleration/a.csv", False, False),
        ("plain table", "a.csv", True, False),
        ("plain table", "phone_study/wrist.csv", True, True),
        ("ActiGraph", "phone_study/a.csv", False, True),
    ],
)
def test_a_phone_does_not_sleep(model, dialect, source, is_throttled, sleeps):
    values, summary = turning(4, 900, 1).astype(np.float32), Summary(model, "none")
    time = np.cumsum(np.where(is_throttled & (np.arange(len(values)) > 50_000), 0.2, 0.1))
    summary.add(Recording(source, time - time[0], values, replace(FOUND, dialect=dialect)))
    assert summary.totals.unclassified_seconds < 0.01 * time[-1]
    assert bool(summary.totals.sleep_seconds) == sleeps
    assert (summary_object(summary)["sleep_seconds"] is None) != sleeps


def test_without_gravity_there_is_neither_sleep_nor_enmo(model):
    values, summary = (
        turning(5, 900, 0).astype(np.float32) / 100,
        Summary(model, "none", None, False),
    )
    found = replace(FOUND, has_gravity=False)
    summary.add(Recording("simulated", np.arange(len(values)) / RATE, values, found))
    assert (summary.totals.sleep_seconds, summary.totals.enmo_mg) == (0, None)
    assert summary_object(summary)["sleep_seconds"] is None


def test_sleep_is_one_met_and_adds_no_net_kcal(measured):
    summary = measured(("day", 0.5), ("night", 6), ("day", 0.5), start=EVENING.replace(hour=23))
    (analysis,), totals = summary.analyses, summary.totals
    is_asleep = analysis.context_rates["sleep_seconds"]
    assert totals.sleep_seconds > 4 * HOUR and set(analysis.timeline.met[is_asleep]) == {1}
    awake = analysis.timeline[~is_asleep]
    net = (awake.met - 1) @ awake.seconds * 70 / HOUR
    assert awake.met.min() > 1.1 and totals.net_kcal(Person(70)) == pytest.approx(net)


@pytest.mark.parametrize("zone", [None, UNIVERSAL])
@pytest.mark.parametrize("quiet", [("night", 3.5), ("restless", 6)])
def test_a_quiet_afternoon_is_no_night(measured, quiet, zone):
    start = datetime(2024, 3, 5, 8, tzinfo=zone)
    summary = measured(("day", 4), quiet, ("day", 9 - quiet[1]), start=start)
    assert (nights_of(summary.analyses), summary.totals.sleep_seconds) == ([], 0)


@pytest.mark.parametrize(("hour", "awake"), [(20, 4), (2, 9)])
def test_poor_sleep_counts_at_night_or_within_a_whole_day(measured, hour, awake):
    parts = ("day", awake), ("restless", 6), ("day", awake)
    (night,) = nights_of(measured(*parts, start=EVENING.replace(hour=hour)).analyses)
    assert night.valid and 0.3 < night.efficiency < 0.65


@pytest.mark.parametrize("files", [1, 8])
def test_a_cold_watch_is_not_worn_and_does_not_sleep(measured, files):
    parts = ("day", 1), ("night", 6), ("day", 1)
    worn, carried = (measured(*parts, files=files, celsius=[each] * 3) for each in (33, 24))
    assert worn.totals.not_worn_seconds == 0 and worn.totals.sleep_seconds > 4 * HOUR
    assert carried.totals.not_worn_seconds == pytest.approx(8 * HOUR, abs=70)
    assert nights_of(carried.analyses) == [] and "colder than skin" in summary_text(carried)


@pytest.mark.parametrize(
    ("part", "is_worn"),
    [(("day", 1), True), (("day", 4.5), False), (("seat", 0.3), True), (("seat", 0.75), False)],
)
def test_a_winter_walk_or_a_brief_chill_is_worn(measured, part, is_worn):
    summary = measured(("day", 0.1), part, ("day", 0.1), celsius=[33, 24, 33])
    expected = 0 if is_worn else part[1] * HOUR
    assert summary.totals.not_worn_seconds == pytest.approx(expected, abs=60)


def test_a_night_in_unix_time_is_shown_as_utc(measured):
    start = EVENING.replace(hour=23, tzinfo=UNIVERSAL)
    text = summary_text(measured(("day", 0.5), ("night", 6), ("day", 0.5), start=start))
    assert [line for line in text.splitlines() if "2024-" in line and "UTC" not in line] == []
    assert "night of 2024-03-05" in text

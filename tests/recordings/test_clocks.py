"""Time is true elapsed seconds, and the wall clock is local, however a file writes them."""

from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from harlab.errors import HarlabError

START = datetime(2024, 3, 5, 10)
UNIX = int(START.replace(tzinfo=UTC).timestamp())
LOCAL = "%Y-%m-%d %H:%M:%S.%f"
CHANGES = {
    "Europe/London": ["2024-03-31 01:00", "2024-10-27 01:00"],
    "Europe/Berlin": ["2023-10-29 01:00", "2024-03-31 01:00"],
    "America/Chicago": ["2024-03-10 08:00", "2024-11-03 07:00"],
    "Australia/Sydney": ["2024-04-06 16:00", "2024-10-05 16:00"],
}


def around(changes, walk, zone, before=5):
    firsts = (datetime.fromisoformat(f"{each}Z") - timedelta(seconds=before) for each in changes)
    return [(at + timedelta(seconds=s)).astimezone(zone) for at in firsts for s in walk.time]


def assert_keeps_time(recording, moments):
    unix = np.array([each.timestamp() for each in moments])
    wall = [each.replace(tzinfo=UTC).timestamp() for each in moments]
    np.testing.assert_allclose(recording.time, unix - unix[0], rtol=0, atol=1e-4)
    np.testing.assert_allclose(recording.local_seconds(recording.time), wall, rtol=0, atol=1e-4)
    assert recording.start.replace(tzinfo=None) == moments[0].replace(tzinfo=None)
    if recording.start.tzinfo:
        assert recording.start.utcoffset() == moments[0].utcoffset()


@pytest.fixture
def stamped(walk, table):
    def text(moments, spelling=LOCAL, header="time"):
        values = np.resize(walk.acceleration, (len(moments), 3))
        return table(f"{header},x,y,z", [each.strftime(spelling) for each in moments], values)

    return text


@pytest.mark.parametrize("zone", CHANGES)
@pytest.mark.parametrize("which", [slice(0, 1), slice(1, 2), slice(0, 2)])
@pytest.mark.parametrize("told", ["", "flag", "%z", " %Z", " {}", "%z [{}]", ",{}", ",%z"])
def test_daylight_saving(zone, which, told, walk, stamped, read):
    moments = around(CHANGES[zone][which], walk, ZoneInfo(zone))
    spelling = LOCAL + told.removeprefix("flag").format(zone)
    text = stamped(moments, spelling, "time,timezone" if "," in told else "time")
    recording = read(text, timezone=zone if told == "flag" else None)
    assert_keeps_time(recording, moments)
    np.testing.assert_allclose(recording.values[:500, :3], walk.acceleration, atol=1e-5)
    assert bool(recording.start.tzinfo) == (
        told != "" and (zone, told) != ("America/Chicago", " %Z")
    )


@pytest.mark.parametrize(
    "times", [["00:10", "03:00"], ["00:40", "01:10"], ["02:00"], ["00:00", "01:00", "02:00"]]
)
def test_gaps_around_the_repeated_hour(times, walk, stamped, read):
    moments = around([f"2024-10-27 {each}" for each in times], walk, ZoneInfo("Europe/London"))
    assert_keeps_time(read(stamped(moments), timezone="Europe/London"), moments)


@pytest.mark.parametrize(("day", "offset"), [("2024-03-31", 0), ("2024-10-27", 1)])
def test_a_clock_that_ignores_daylight_saving(day, offset, walk, stamped, read):
    times = [f"{day} {each}" for each in ("00:00", "01:00", "01:30", "02:30")]
    moments = around(times, walk, timezone(timedelta(hours=offset)))
    recording = read(stamped(moments), timezone="Europe/London")
    assert_keeps_time(recording, [each.astimezone(ZoneInfo("Europe/London")) for each in moments])


def test_a_pause_of_an_hour_on_another_night_stays(walk, stamped, read):
    moments = around(["2024-03-24 00:59:55", "2024-03-24 02:00:05"], walk, UTC)
    assert_keeps_time(read(stamped(moments)), moments)


@pytest.mark.parametrize("first", [5000, UNIX])
def test_offsets_beside_a_clock_of_numbers(first, walk, stamped, read):
    moments = around(["2024-10-27 01:00"], walk, ZoneInfo("Europe/Rome"))
    header, *rows = stamped(moments, f"{LOCAL}%z", "loggingTime").splitlines()
    first = moments[0].timestamp() if first == UNIX else first
    rows = [f"{first + seconds},{row}" for seconds, row in zip(walk.time, rows, strict=True)]
    assert_keeps_time(read("\n".join([f"accelerometerTimestamp,{header}", *rows])), moments)


@pytest.mark.parametrize("order", [list, reversed])
def test_a_journey_through_offsets(order, walk, stamped, read):
    moments = [
        each.astimezone(timezone(timedelta(hours=[5.5, -8, 1][row // 200])))
        for row, each in enumerate(around(["2024-06-01 12:00"], walk, UTC))
    ]
    assert_keeps_time(read(stamped(list(order(moments)), f"{LOCAL}%z")), moments)


@pytest.mark.parametrize(
    ("spelling", "zone"),
    [
        (f"{LOCAL} CET", "+01:00"),
        (f"{LOCAL} PST", "-08:00"),
        (f"{LOCAL} GMT+8", "+08:00"),
        (f"{LOCAL} UTC-03:30", "-03:30"),
        (f"{LOCAL} +0100 (CET)", "+01:00"),
        (f"{LOCAL} America/Argentina/Salta", "-03:00"),
        ("%Y-%m-%d %I:%M:%S.%f %p AEDT", "+11:00"),
        ("%a %b %d %H:%M:%S.%f EST %Y", "-05:00"),
        ("%Y%m%d%H%M%S%f", ""),
        ("%H:%M:%S.%f %Y-%m-%d", ""),
        ("%Y%m%dT%H%M%S.%fZ", "+00:00"),
        ("%Y年%m月%d日 %H:%M:%S.%f", ""),
        ("%d. Mär %Y %H:%M:%S.%f", ""),
    ],
)
def test_spellings(spelling, zone, walk, stamped, read, assert_is_walk):
    recording = read(stamped([START + timedelta(seconds=each) for each in walk.time], spelling))
    assert_is_walk(recording)
    assert recording.start.isoformat() == START.isoformat() + zone


@pytest.mark.parametrize(
    ("spelling", "flag"),
    [(f"{LOCAL} IST", "--timezone"), ("%y/%m/%d %H:%M:%S.%f", "--date-order ymd")],
)
def test_doubts_are_told(spelling, flag, walk, stamped, read):
    text = stamped([START + timedelta(days=10, seconds=each) for each in walk.time], spelling)
    assert flag in read(text).found.notes[0]
    recording = read(text, timezone="Asia/Kolkata", date_order="ymd")
    assert (recording.start.isoformat(), recording.found.notes) == ("2024-03-15T10:00:00+05:30", ())


def test_a_date_column_is_read_in_every_row(walk, stamped, read):
    moments = around(["2024-03-15 10:00", "2024-03-18 09:00"], walk, UTC)
    assert_keeps_time(read(stamped(moments, "%d/%m/%Y,%H:%M:%S.%f", "Date,Time")), moments)


@pytest.mark.parametrize(
    ("stated", "written"),
    [
        ("yy/MM/dd", "24/03/05"),
        ("yyyy-MM-dd", "2024-03-05"),
        ("yyyy/dd/MM", "2024/05/03"),
        ("dd-MMM-yy", "05-Mar-24"),
        ("yy-MMM-dd", "24-mrt-05"),
        ("MMM d, yyyy", "Mar 5, 2024"),
        ("M.d.yy", "3.5.24"),
        ("d. M. yyyy.", "5. 3. 2024."),
        ("ddMMyyyy", "05032024"),
        ("ddd MM/dd/yy", "Tue 03/05/24"),
        ("dddd, MMMM d, yyyy", "Tuesday, March 5, 2024"),
        ("d.M.yyyy 'г.'", "5.3.2024 г."),
        ("%m/%d/%y", "03/05/24"),
    ],
)
def test_a_stated_date_format(stated, written, walk, table, read):
    preamble = f"date format {stated} at 50 Hz\nStart Time 10:00:00\nStart Date {written}\n"
    assert read(preamble + table("x,y,z", walk.acceleration)).start == START


@pytest.mark.parametrize(
    ("preamble", "zone"),
    [
        ("@ Date: Tue Mar 05 10:00:00 GMT+01:00 2024, Sampling Time: 20ms\n\nx,y,z", "+01:00"),
        ("OutputRate:,50Hz\nStartTime: ,2024-03-05_10:00:00_000 GMT+8\n\nx,y,z", "+08:00"),
        (
            "# Sample rate (Hz): 50\n# Start: 2024-03-05T10:00:00\n# Time zone: Asia/Tokyo\nx,y,z",
            "+09:00",
        ),
        (f"{UNIX}.0, {UNIX}.0, {UNIX}.0\n50.0, 50.0, 50.0", "+00:00"),
        (f"{START},{START},{START}\n50.0,50.0,50.0", "+00:00"),
    ],
)
def test_start_and_rate_above_the_table(preamble, zone, walk, table, read, assert_is_walk):
    recording = read(table(preamble, walk.acceleration))
    assert_is_walk(recording)
    assert recording.start.isoformat() == START.isoformat() + zone


def test_a_start_that_cannot_be_read_is_told(walk, table, read):
    recording = read(table("Rate: 50 Hz\nStart: 45/45/2024 10:00:00\nx,y,z", walk.acceleration))
    assert recording.start is None
    assert "dates left out" in recording.found.notes[0]


def test_counts_for_each_epoch_are_no_samples(walk, table, read):
    preamble = "-- ActiGraph at 30 Hz --\nEpoch Period (hh:mm:ss) 00:01:00\n"
    with pytest.raises(HarlabError, match="export the raw samples"):
        read(preamble + table("", (walk.acceleration * 999).astype(int)))
    with pytest.raises(HarlabError, match="under the 8 Hz"):
        read(table("time,x,y,z", UNIX + np.arange(500) * 60, walk.acceleration))


@pytest.mark.parametrize(
    ("per_second", "period", "lowest"),
    [
        (10**6, 2**32, 0),
        (10**6, 2**32, -(2**31)),
        (10**6, 2**24, 0),
        (10**3, 2**32, 0),
        (10**3, 2**16, 0),
        (10**3, 2**8, 0),
        (10**3, 1000, 0),
        (10**9, 10**9, 0),
        (10**3, 60_000, 0),
        (10**3, 86_400_000, 0),
        (1, 86400, 0),
        (1, 2**32 / 10**6, 0),
    ],
)
def test_counters_that_wrap(per_second, period, lowest, walk, table, read, assert_is_walk):
    ticks = np.round((walk.time - 4.01) * per_second, 6) % period + lowest
    recording = read(table("time,x,y,z", ticks, walk.acceleration))
    assert_is_walk(recording)
    assert recording.start is None
    assert "overflows" in recording.found.notes[0]


@pytest.mark.parametrize("per_second", [50, 10_000, 32768])
def test_a_stated_rate_gives_the_length_of_a_tick(per_second, walk, table, read):
    ticks = np.round(walk.time * per_second).astype(int)
    recording = read(table("// Update Rate: 50.0Hz\nSampleTime,x,y,z", ticks, walk.acceleration))
    np.testing.assert_allclose(recording.time, walk.time, atol=1e-3)


def test_timestamps_outrank_a_rate_that_was_only_asked_for(walk, table, read, assert_is_walk):
    assert_is_walk(read(table("Rate: 100 Hz\ntime,x,y,z", walk.time * 1000, walk.acceleration)))


def test_a_unix_clock_that_is_corrected_does_not_overflow(walk, table, read_all):
    time = (UNIX + walk.time - (walk.time >= 5)) * 1000
    notes = read_all(table("time,x,y,z", time, walk.acceleration))[0].found.notes
    assert notes[0] == "rows sorted"


@pytest.mark.parametrize("days_at_1970", [0, 25569, 719529])
@pytest.mark.parametrize("unit", [None, "days"])
def test_numbers_of_days(days_at_1970, unit, walk, table, read, assert_is_walk):
    days = [f"{each:.11f}" for each in days_at_1970 + (UNIX + walk.time) / 86400]
    recording = read(table("", days, walk.acceleration), time_unit=unit)
    assert_is_walk(recording)
    assert recording.start == START


def test_dotnet_ticks(walk, table, read, assert_is_walk):
    ticks = (UNIX + 62135596800) * 10**7 + np.arange(500) * 200_000
    recording = read(table("time,x,y,z", ticks, walk.acceleration))
    assert_is_walk(recording)
    assert abs(recording.start - START) < timedelta(milliseconds=1)


@pytest.mark.parametrize("header", ["timestamp,local time", "epoch (ms),time (-0700)"])
def test_local_time_beside_unix_time_gives_the_offset(header, walk, table, read):
    local = [(START + timedelta(hours=-7, seconds=each)).strftime(LOCAL) for each in walk.time]
    recording = read(table(f"{header},x,y,z", (UNIX + walk.time) * 1000, local, walk.acceleration))
    assert recording.start.isoformat() == "2024-03-05T03:00:00-07:00"


def test_a_column_named_utc_is_converted(walk, stamped, read):
    text = stamped([START + timedelta(seconds=each) for each in walk.time], header="UTC time")
    assert read(text, timezone="Asia/Tokyo").start.isoformat() == "2024-03-05T19:00:00+09:00"


def test_dates_are_not_lost_without_a_note(walk, table, read_all):
    time = UNIX + np.r_[walk.time, walk.time + 1.003]
    first, second = read_all(table("t,x,y,z", time, np.vstack([walk.metric, -walk.metric])))
    assert (first.start.timestamp(), second.start) == (UNIX, None)
    assert "dates left out" in second.found.notes[-1]


@pytest.mark.parametrize(
    ("header", "spelling", "zone"),
    [
        ("Time (MM/dd/yyyy HH:mm:ss.fff)", "%m/%d/%Y %H:%M:%S.%f", ""),
        ("yy/MM/dd hh:mm:ss", "%y/%m/%d %H:%M:%S.%f", ""),
        ("# Timestamp format: dd/MM/yyyy HH:mm:ss\ntime", "%d/%m/%Y %H:%M:%S.%f", ""),
        ("time (Europe/Paris)", LOCAL, "+01:00"),
        ("Time (UTC+2)", LOCAL, "+02:00"),
        ("timestamp_EST", LOCAL, "-05:00"),
        ("year,month,day,hour,minute,second", "%Y,%m,%d,%H,%M,%S.%f", ""),
    ],
)
def test_what_a_header_states(header, spelling, zone, walk, stamped, read, assert_is_walk):
    moments = [START + timedelta(seconds=each + 55) for each in walk.time]
    recording = read(stamped(moments, spelling, header))
    assert_is_walk(recording)
    assert (recording.start.isoformat(), recording.found.notes) == (
        moments[0].isoformat() + zone,
        (),
    )


def test_a_date_format_in_the_row_of_units(walk, stamped, read):
    text = stamped([START + timedelta(seconds=each) for each in walk.time], "%d/%m/%Y %H:%M:%S.%f")
    recording = read(text.replace("\n", "\ndd/mm/yyyy hh:mm:ss.000,g,g,g\n", 1))
    assert (recording.start, recording.found.notes) == (START, ())


def test_dates_that_belie_their_stated_format_are_not_guessed(walk, stamped, read):
    moments = [START + timedelta(seconds=each) for each in walk.time]
    recording = read(stamped(moments, "%m/%d/%Y %H:%M:%S.%f", "time (yyyy-MM-dd)"))
    assert recording.start is None
    assert "--date-order" in recording.found.notes[0]


@pytest.mark.parametrize(
    ("name", "per_hour"),
    [("utc_offset", 60), ("timezone", 1), ("tz offset", 3600), ("offset", 3_600_000)],
)
def test_offsets_as_numbers(name, per_hour, walk, table, read):
    moments = around(["2024-11-03 07:00"], walk, ZoneInfo("America/Chicago"))
    offsets = [each.utcoffset() // timedelta(hours=1) * per_hour for each in moments]
    unix = [each.timestamp() for each in moments]
    assert_keeps_time(read(table(f"time,{name},x,y,z", unix, offsets, walk.metric)), moments)


@pytest.mark.parametrize(
    ("header", "cell"), [("t,timezoneOffset", -60), ("Time zone: Romance Time\nt,n", 1)]
)
def test_a_zone_that_cannot_be_read_is_told(header, cell, walk, table, read):
    recording = read(table(f"{header},x,y,z", UNIX + walk.time, [cell] * 500, walk.metric))
    assert recording.start == START.replace(tzinfo=UTC)
    assert "give --timezone" in recording.found.notes[0]


def test_whole_seconds_beside_their_fraction(walk, table, read, assert_is_walk):
    seconds, nanoseconds = np.divmod(np.arange(500) * 20_000_000, 10**9)
    recording = read(
        table("stamp.sec,stamp.nanosec,x,y,z", UNIX + seconds, nanoseconds, walk.metric)
    )
    assert_is_walk(recording)
    assert recording.start.timestamp() == UNIX


@pytest.mark.parametrize("per_second", [10**4, 10**6])
def test_xsens_counts_time_in_two_ways(per_second, walk, table, read, assert_is_walk):
    ticks = np.arange(500) * per_second // 50
    assert_is_walk(read(table("SampleTimeFine,Acc_X,Acc_Y,Acc_Z", ticks, walk.metric)))


def test_a_stated_unit_of_time_is_held_against_the_rate(walk, table, read, assert_is_walk):
    text = table("time (ms),x,y,z", walk.time, walk.metric)
    with pytest.raises(HarlabError, match=r"50,000 Hz.*--time-unit"):
        read(text)
    assert_is_walk(read(text, time_unit="s"))


@pytest.mark.parametrize(("name", "scale"), [("time", 1), ("time (ms)", 1e3)])
def test_the_highest_rate_that_the_manual_states_is_read(name, scale, walk, table, read):
    values = np.repeat(walk.acceleration, 14, axis=0)
    recording = read(table(f"{name},x,y,z", np.arange(7000) / 7000 * scale, values))
    assert recording.found.rate_hz == pytest.approx(7000, abs=0.1)

"""Clocks as they are in the field: stamps on arrival, corrections, and sensors that slow down."""

import io
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from harlab.errors import HarlabError
from harlab.inference.steps import find_cadence
from harlab.recordings import read_live
from harlab.recordings.assembly.order import put_in_order
from harlab.recordings.clock.bursts import MOST_MOVED_SECONDS
from harlab.recordings.series import Series

UNIX = 1709632800


def gait(time):
    """At 108 steps a minute, with noise so that no row comes twice."""
    noise = np.random.default_rng(0).normal(0, 0.01, (len(time), 3))
    return np.sin(2 * np.pi * np.outer(time, [0.9, 1.8, 1.8])) * [0.1, 0.3, 0.1] + [0, 1, 0] + noise


def on_arrival(time, size, within=0.001, jitter=0.1):
    """Each packet arrives late by up to the share `jitter` of its own length."""
    ends = time[size - 1 :: size]
    ends = ends + np.random.default_rng(size).uniform(0, jitter * size * time[1], len(ends))
    return (ends[:, None] + np.arange(size) * within).ravel() + UNIX


@pytest.mark.parametrize(("rate", "size"), [(25, 20), (50, 2), (50, 10), (100, 12), (25, 100)])
@pytest.mark.parametrize("within", [0, 0.001])
def test_packets_are_spread_evenly(rate, size, within, table, read):
    time = np.arange(60 * size) / rate
    recording = read(table("t,x,y,z", on_arrival(time, size, within), gait(time)))
    # The first packet has no stamp before it, so it shares the time of the second.
    np.testing.assert_allclose(np.diff(recording.time)[2 * size :], 1 / rate, rtol=0.005)
    np.testing.assert_allclose(recording.values[:, :3], gait(time), atol=1e-5)
    assert recording.found.notes == (
        f"rows came in packets of {size}, stamped on arrival, and are spread evenly",
    )


def test_jitter_is_not_taken_for_packets(table, read):
    time = np.cumsum(np.random.default_rng(0).exponential(1 / 500, 100_000))
    recording = read(table("t,x,y,z", time, gait(time)))
    assert not [note for note in recording.found.notes if "packets" in note]


def test_a_lost_packet_is_a_gap_and_a_late_one_is_not(table, read):
    time = np.arange(2000) / 25
    stamps, kept = on_arrival(time, 20), np.r_[0:600, 640:2000]
    stamps[1200:1220] += 0.75
    recording = read(table("t,x,y,z", stamps[kept], gait(time)[kept]))
    np.testing.assert_allclose(recording.time[40:], time[kept][40:] - 0.76, atol=0.08)


# A rate, a packet's size, seconds, and the stall before them, whose samples may come as a backlog.
SPELLS = st.tuples(
    st.sampled_from([5.5, 25, 50, 200]),
    st.sampled_from([1, 1, 2, 10, 37]),
    st.integers(4, 60),
    st.sampled_from([0, 0, 0.4, 3, 12, 40]),
    st.booleans(),
)


def phone_stamps(spells):
    """Milliseconds that repeat and bunch, and never go back."""
    random, parts, now = np.random.default_rng(0), [], 0
    for rate, size, seconds, stall, has_backlog in [
        (50, 1, 5, 0, False),
        *spells,
        (50, 1, 5, 0, 0),
    ]:
        rows = np.arange(0 if has_backlog else int(stall * rate), int((stall + seconds) * rate))
        arrivals = np.maximum((rows // size + 1) * size / rate, stall)
        parts.append(now + arrivals + random.uniform(0, 0.002, len(rows)))
        now += arrivals[-1]
    return UNIX + np.maximum.accumulate(np.concatenate(parts)).round(3)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(spells=st.lists(SPELLS, min_size=1, max_size=6))
def test_stamps_that_never_go_back_give_one_dated_recording_within_them(spells, table, read):
    stamps = phone_stamps(spells)
    values = gait(stamps - UNIX)
    values[:, 0] = np.arange(len(stamps)) * 2e-6  # Each row can be found again.
    recording = read(table("t,x (g),y (g),z (g)", stamps, values))
    moments = recording.start.timestamp() + recording.time
    assert stamps[0] - 1e-3 <= moments[0] < moments[-1] <= stamps[-1] + 1e-3
    rows = (recording.values[:, 0].astype(float) / 2e-6).round().astype(int)
    assert (np.diff(rows) > 0).all() and recording.clock_changes == ()
    assert abs(moments - stamps[rows]).max() <= MOST_MOVED_SECONDS + 1e-3


@settings(max_examples=10, derandomize=True, deadline=None)
@given(spells=st.lists(SPELLS, min_size=8, max_size=12))
def test_a_table_gives_the_same_as_its_parts(spells, table, read, read_all):
    stamps = phone_stamps(spells)
    rows = np.column_stack([stamps, gait(stamps - UNIX)])
    rows[stamps % 20 < 8, 1:] = 0.6  # It rests now and then, so that no part is refused as slow.
    files = np.split(rows, np.searchsorted(stamps, [stamps[[0, -1]].mean()]))
    whole = read(table("t,x (g),y (g),z (g)", rows))
    parts = read_all({f"{n}.csv": table("t,x (g),y (g),z (g)", own) for n, own in enumerate(files)})

    def sampled_seconds(*recordings):
        return {int(t) for own in recordings for t in own.start.timestamp() + own.time}

    # Only a backlog at the cut can differ, as the later file has no time before its first stamp.
    assert len(sampled_seconds(whole) ^ sampled_seconds(*parts)) <= MOST_MOVED_SECONDS + 1


def test_a_backlog_fills_its_stall(table, read):
    time = np.arange(3000) / 50
    recording = read(table("t,x,y,z", UNIX + np.where(abs(time - 30) < 4, 34, time), gait(time)))
    np.testing.assert_allclose(recording.time, time, atol=0.05)


def test_a_sensor_that_is_switched_on_and_off_keeps_its_gaps(table, read):
    time = (np.arange(12)[:, None] * 10 + np.arange(200) / 100).ravel()
    recording = read(table("t,x,y,z", time, gait(time)))
    np.testing.assert_allclose(recording.time, time, atol=1e-5)
    assert recording.found.notes == ()


def test_packets_from_a_pipe_keep_their_steps(table):
    class Trickle(io.BytesIO):
        def seekable(self):
            return False

        def read1(self, size):
            return super().read1(333)

    time = np.arange(1500) / 25
    text = table("t,x,y,z", on_arrival(time, 20), gait(time))
    times, values, _ = zip(*read_live(Trickle(text.encode())), strict=True)
    cadence = find_cadence(np.concatenate(times), np.vstack(values))
    assert cadence.per_minute.sum() / 60 == pytest.approx(108, rel=0.04)


@pytest.mark.parametrize("corrections", [{30: 0.3}, {30: 2}, {3: 2}, {59: 4}, {20: 2, 40: 11}])
@pytest.mark.parametrize("is_text", [False, True])
def test_a_clock_that_is_set_back_keeps_its_dates(corrections, is_text, table, read):
    time = np.arange(1500) / 25
    wall = UNIX + time - sum(back * (time >= at) for at, back in corrections.items())
    texts = [f"{datetime.fromtimestamp(each, UTC):%F %T.%f}" for each in wall]
    recording = read(table("t,x,y,z", texts if is_text else wall, gait(time)))
    np.testing.assert_allclose(recording.time, time, atol=1e-4)
    np.testing.assert_allclose(recording.values[:, :3], gait(time), atol=1e-5)
    np.testing.assert_allclose(recording.local_seconds(recording.time), wall, rtol=0, atol=1e-4)
    (note,) = recording.found.notes
    assert f"set back by {sum(corrections.values()):g} s" in note


def test_a_correction_and_daylight_saving_add_up(table, read):
    time, start = np.arange(1500) / 25, datetime(2024, 3, 31, 0, 59, 20, tzinfo=UTC)
    text = table("t,x,y,z", start.timestamp() + time - 2 * (time >= 20), gait(time))
    last = read(text, timezone="Europe/London").local_seconds(np.array(59.0))
    assert datetime.fromtimestamp(float(last), UTC) == start + timedelta(seconds=59 - 2 + 3600)


def test_rows_that_come_late_or_twice_are_no_correction(table, read):
    time, order = np.arange(1500) / 25, np.r_[0:500, 550:600, 500:550, 600:900, 850:1500]
    recording = read(table("t,x,y,z", UNIX + time[order], gait(time)[order]))
    np.testing.assert_allclose(recording.time, time, atol=1e-4)
    assert recording.clock_changes == ()


@pytest.mark.parametrize(("slow", "seconds"), [(5, 100), (5, 2000), (1, 300), (0.5, 100)])
def test_time_that_is_too_slow_is_noted(slow, seconds, table, read):
    time = np.r_[np.arange(1000) / 50, 20 + np.arange(slow * seconds + 1) / slow]
    found = read(table("t,x (g),y (g),z (g)", UNIX + time, gait(time))).found
    assert found.rate_hz == 50
    assert found.notes == (
        f"{seconds:,} s are at about {slow:g} Hz, too slow to classify unless still",
    )


@pytest.mark.parametrize(
    "header", ["time,axis1,axis2,axis3,steps", "time,Axis 1,Axis 2,Axis 3,VM", "time,x,y,z,lux"]
)
def test_counts_for_each_minute_are_called_that(header, table, read):
    counts = np.random.default_rng(0).integers(0, 3000, (120, 4))
    with pytest.raises(HarlabError, match=r"^(?!.*--).*counts for each epoch"):
        read(table(header, UNIX + 60 * np.arange(120), counts))


def test_raw_samples_under_such_names_are_not(walk, table, read):
    with pytest.raises(HarlabError, match="--columns"):
        read(table("time,axis1,axis2,axis3", walk.time, walk.metric))


@pytest.mark.parametrize(
    "starts", [(5000, 3), (70, 3), (9000, 5000, 0), (UNIX, 3), (UNIX, 946_684_800)]
)
def test_a_device_that_reboots_to_an_earlier_time_begins_a_new_recording(starts, table, read_all):
    lengths = [1000, 500, 250][: len(starts)]
    time = np.concatenate([at + np.arange(n) / 25 for at, n in zip(starts, lengths, strict=True)])
    values = gait(np.arange(len(time)) / 25)
    recordings = read_all(table("timestamp,x,y,z", np.round(time * 1000).astype(int), values))
    assert [round(each.time[-1] * 25) + 1 for each in recordings] == lengths
    joined = np.vstack([each.values[:, :3] for each in recordings])
    np.testing.assert_allclose(joined, values, atol=1e-5)


@pytest.mark.parametrize(
    "order",
    [np.r_[700:1500, :700], np.r_[:300, 1000:1500, 300:1000], np.r_[300:600, 1000:1500, :300]],
)
def test_misplaced_rows_around_a_pause_are_no_reboot(order, table, read):
    time = 100 + np.arange(1500) / 25 + 600 * (np.arange(1500) >= 1000)
    recording = read(table("t,x,y,z", time[order], gait(time)[order]))
    np.testing.assert_allclose(recording.time, np.sort(time[order]) - 100, atol=1e-4)


def test_rows_with_no_stamp_yet_are_no_reboot(table, read):
    time = 5000 + np.arange(1500) / 25
    stamps = np.where((time >= 5020) & (time < 5020.1), 0, time)
    assert read(table("t,x,y,z", stamps, gait(time))).time[-1] == pytest.approx(59.96)


def test_dated_files_that_are_joined_out_of_order_are_sorted():
    time = np.r_[86400 + np.arange(500) / 25, np.arange(500) / 25]
    (ordered,) = put_in_order(Series(time.copy(), gait(time)), [], is_dated=True)
    np.testing.assert_array_equal(ordered.time, np.sort(time))

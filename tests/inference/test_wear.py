"""On simulated sensors."""

import numpy as np
import pytest

from harlab.inference.spans import Spans
from harlab.inference.wear import Wear, idle_and_stuck, resolution_of, wear_epochs
from harlab.recordings.series import Series

HOUR = 3600


def resting(seconds, rate=10, noise=0.003, resolution=1e-4):
    time = np.arange(round(seconds * rate)) / rate
    values = np.random.default_rng(0).normal([0.15, 0.25, 0.95], noise, (len(time), 3))
    return time, (values / resolution).round() * resolution


def wear_of(time, values, idle=()):
    resolution = resolution_of(series := Series(time, values))
    repeated, stuck = idle_and_stuck(series, resolution, repeats_when_idle=False)
    return Wear(wear_epochs(series, resolution), repeated | Spans.of(idle), stuck)


def found(spans):
    return [(round(start), round(end)) for start, end in spans]


def test_spans_are_sets():
    some, others = Spans([5, 0, 2], [9, 2, 3]), Spans([1, 8], [6, np.inf])
    assert list(some) == [(0, 3), (5, 9)]
    assert list(some | others) == [(0, np.inf)]
    assert list(some - others) == [(0, 1), (6, 8)]
    assert list(some & others) == [(1, 3), (5, 6), (8, 9)]
    assert some.overlap(np.array([-1, 2.5]), np.array([1, 20])).tolist() == [1, 4.5]


@pytest.mark.parametrize(
    "sensor",
    [
        {"noise": 0.012},
        {"noise": 0.017, "rate": 100},
        {"resolution": 1 / 64},
        {"resolution": 0.1},
        {"noise": 0},
    ],
)
def test_a_device_on_a_table_is_not_worn(sensor):
    wear = wear_of(*resting(1.6 * HOUR, **{"rate": 30} | sensor))
    assert found(wear.not_worn) == [(0, 5760)]
    assert not wear.idle and not wear.stuck


def test_a_sleeper_who_turns_every_80_minutes_wears_it():
    time, values = resting(8 * HOUR)
    values[time % 4800 < 2, 0] += 0.1
    assert not wear_of(time, values).not_worn


@pytest.mark.parametrize(
    ("gap", "tilt", "expected"), [(300, 0, [(0, 7500)]), (300, 0.2, []), (HOUR, 0, [])]
)
def test_stillness_crosses_a_short_gap_if_nothing_moved(gap, tilt, expected):
    time, values = resting(2 * HOUR - 0.01, rate=100)
    later = time > HOUR + 0.005
    values[later, 0] += tilt
    assert found(wear_of(time + gap * later, values).not_worn) == expected


def test_a_repeated_row_is_idle_sleep_only_in_a_sensor_that_shows_noise():
    time, values = resting(1000)
    values[1000:7000] = values[1000]
    wear = wear_of(time, values)
    assert (found(wear.idle), found(wear.not_worn)) == ([(100, 700)], [])
    assert not wear_of(time, (values * 64).round() / 64).idle


def test_idle_sleep_is_judged_like_other_stillness():
    assert not wear_of(*resting(100), idle=[(20, 57)]).not_worn
    assert found(wear_of(*resting(100), idle=[(100, 5600)]).not_worn) == [(100, 5600)]


def test_an_axis_sticks_at_its_limit_or_while_the_others_move():
    time, values = resting(120, rate=25)
    values[250:500, 1] -= 8
    values[1500:, 2] += 0.3 * np.sin(12 * time[1500:])
    values[2000:2500, 0] = 0.15
    assert found(wear_of(time, values).stuck) == [(10, 20), (80, 100)]


def test_a_clipped_run_a_coarse_rest_and_an_unused_axis_are_not_stuck():
    time, values = resting(120, rate=25, noise=0.001, resolution=1 / 16)
    running = np.clip(1 + 3 * np.sin(17 * time), -2, 2)
    assert not wear_of(time, values).stuck
    assert not wear_of(time, np.column_stack([0 * time, running, running / 2])).stuck
    # A gap between two clipped peaks.
    assert not wear_of(time + 9 * (time > 0.1), np.column_stack([running] * 3)).stuck

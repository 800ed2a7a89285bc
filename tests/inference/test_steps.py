"""On simulated gait."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from harlab.inference import StepCounter
from harlab.inference.steps import Cadence, find_cadence

# In g, of the stride's first four harmonics, forward and upward. The second is the step.
PLACEMENTS = {
    "trunk": ([0, 0.1, 0, 0.02], [0, 0.3, 0, 0.05]),
    "pocket": ([0.3, 0.2, 0.2, 0.2], [0.1, 0.35, 0.25, 0.25]),
    "swinging arm": ([0.35, 0.05, 0.03, 0], [0.1, 0.25, 0.05, 0.03]),
}
TURN = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]


def gait(cadence=112, seconds=60, rate=50, placement="trunk", gravity=1, size=None):
    random, count = np.random.default_rng(0), round(seconds * rate)
    time = (np.arange(count) + random.uniform(0, 0.3, count)) / rate
    waves = np.sin(np.outer(np.pi * cadence / 60 * time, [1, 2, 3, 4]) + np.arange(4))
    forward, upward = np.array(PLACEMENTS[placement]) @ waves.T * (size or (cadence / 112) ** 3)
    values = np.column_stack([forward, 0 * time, gravity + upward])
    return time, (values + random.normal(0, 0.01, values.shape)) @ TURN


def steps(time, values):
    return find_cadence(time, values).per_minute.sum() / 60


@pytest.mark.parametrize("gravity", [1, 0])
@pytest.mark.parametrize("rate", [10, 50, 400])
@pytest.mark.parametrize("placement", PLACEMENTS)
def test_a_minute_of_walking(placement, rate, gravity):
    assert steps(*gait(112, 60, rate, placement, gravity)) == pytest.approx(112, abs=2)


@pytest.mark.parametrize("placement", PLACEMENTS)
@pytest.mark.parametrize("cadence", [40, 48, 60])
def test_a_slow_walk_counts_where_a_model_sees_one(cadence, placement):
    time, values = gait(cadence, 120, 12.5, placement, size=0.3)
    counted = find_cadence(time, values, unclear=True).per_minute.sum() / 120
    assert counted == pytest.approx(cadence, rel=0.05)


@pytest.mark.parametrize("cadence", [70, 99, 135, 165, 200])
def test_from_a_stroll_to_a_run(cadence):
    assert np.median(find_cadence(*gait(cadence)).per_minute) == pytest.approx(cadence, abs=1)


def test_steps_end_where_the_walk_does():
    time, values = gait(120, 30)
    values[(time < 10) | (time > 20)] = TURN[2]
    assert steps(time, values) == pytest.approx(20, abs=2)


def test_busy_hands_take_no_steps():
    time = np.arange(6000) / 50
    random = np.random.default_rng(0)

    def shaking(hz, *size):
        return np.outer(np.sin(2 * np.pi * hz * time), size)

    brushing, clapping = shaking(3.4, 0.4, 0, 0.2), shaking(2.5, 0.5, 0, 0.2)
    tremor, fidgeting = shaking(1.8, 0, 0, 0.02), random.normal(0, 0.2, (6000, 3))
    for motion in (brushing, clapping, tremor, fidgeting):
        assert steps(time, motion + np.array([0, 0, 1])) < 4


@given(
    rate=st.sampled_from([10, 50, 128]),
    sizes=st.lists(st.integers(1, 500), min_size=1, max_size=4),
    gap=st.sampled_from([0, 0.5, 40]),
)
def test_chunks_do_not_matter(rate, sizes, gap):
    time, values = gait(112, 40, rate, "pocket")
    time = 1.7e9 + time + gap * (time > 17)
    counter, cuts = StepCounter(), np.cumsum(np.resize(sizes, 150))
    chunks = zip(np.split(time, cuts), np.split(values, cuts), strict=True)
    live = Cadence.join([*(counter.push(*chunk) for chunk in chunks), counter.flush()])
    whole = find_cadence(time, values)
    assert len(whole.start) > 35
    np.testing.assert_array_equal(live.start, whole.start)
    np.testing.assert_array_equal(live.per_minute, whole.per_minute)


def test_a_second_is_settled_within_seven_more():
    time, values = gait(seconds=30)
    assert StepCounter().push(time, values).start[-1] + 1 >= time[-1] - 7

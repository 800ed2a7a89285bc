import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from harlab.datasets.resampled import resample_trial
from harlab.datasets.trial import Tally, Trial
from harlab.signals import cut_windows, gapless_runs, oversampling, resample, sample_grid

seeds = st.integers(0, 2**16)


def tone(time, hertz):
    return np.sin(2 * np.pi * hertz * time)[:, None]


@given(st.floats(20, 450), seeds)
def test_a_slow_tone_survives_any_jittered_rate(rate, seed):
    time = np.cumsum(np.random.default_rng(seed).uniform(0.7, 1.3, int(rate * 5)) / rate)
    regular = resample(time, tone(time, 1.5), 50)
    expected = tone(time[0] + np.arange(len(regular)) / 50, 1.5)
    assert len(regular) == int((time[-1] - time[0]) * 50) + 1
    assert np.abs(regular - expected)[10:-10].max() < 0.06


@pytest.mark.parametrize("rate", [100, 128, 200, 450])
def test_a_tone_above_the_new_nyquist_loses_30_decibels(rate):
    time = np.arange(5 * rate) / rate
    assert np.abs(resample(time, tone(time, 47), 50)[10:-10]).max() < 10 ** (-30 / 20)


def test_a_signal_already_on_the_grid_is_unchanged():
    values = np.random.default_rng(0).normal(size=(333, 6))
    np.testing.assert_allclose(resample(np.arange(333) / 50, values, 50), values, atol=1e-6)


@given(st.floats(10, 300), st.integers(1, 99))
def test_resampling_in_two_pieces_equals_one(rate, cut):
    time = np.arange(int(3 * rate)) / rate
    values, factor = tone(time, 3), oversampling(rate, 50)
    pieces = [sample_grid(time, values, 50, part, factor) for part in (range(cut), range(cut, 100))]
    whole = sample_grid(time, values, 50, range(100), factor)
    np.testing.assert_allclose(np.vstack(pieces), whole, atol=1e-6)


@given(st.lists(st.sampled_from([0.02, 0.5, 3.0, 0.0, -7.0]), min_size=1))
def test_stretches_cover_all_samples_and_break_exactly_at_bad_steps(steps):
    time = np.cumsum([0, *steps])
    found = gapless_runs(time, 1.0)
    assert np.concatenate([time[each] for each in found]).tolist() == time.tolist()
    assert len(found) == 1 + sum(not 0 < step <= 1 for step in steps)


def test_nothing_is_interpolated_across_a_gap_and_each_fault_is_counted():
    time = np.array([0, 0.5, 0.5, 1, 5, 5.5, 6, 2, 2.5])
    values = np.array([1, 1, 9, 1, 2, np.nan, 2, 3, 3])[:, None] * np.ones(3)
    tally = Tally()
    segments = list(resample_trial(Trial("1", "walking", time, values), 50, 1.0, tally))
    assert [(len(s.values), set(s.values[:, 0])) for s in segments] == [
        (51, {1}),
        (51, {2}),
        (26, {3}),
    ]
    assert not segments[0].values[:, 3:].any()
    assert tally.dropped == {"repeated timestamp": 1, "missing value": 1}
    assert tally.mended == {"cut at a gap": 1, "cut where time jumps back": 1}


@given(st.integers(0, 400), st.integers(1, 150), st.integers(1, 150))
def test_windows_are_exactly_the_slices_that_fit(count, length, hop):
    signal = np.arange(count * 2).reshape(count, 2)
    expected = [signal[at : at + length].tolist() for at in range(0, count - length + 1, hop)]
    assert cut_windows(signal, length, hop).tolist() == expected

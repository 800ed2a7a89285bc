from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from harlab.conventions import CHANNELS
from harlab.features.basic import BasicFeatures
from harlab.features.extraction import apply_in_chunks
from harlab.features.gravity_filtered import GravityFilteredFeatures
from harlab.features.tsfresh_minimal import MinimalFeatures
from harlab.features.wisdm import WisdmFeatures
from harlab.windows.window_set import Problem

PROBLEM = Problem("met", ["a", "b"], list(CHANNELS), 50, 150, 75)


@pytest.fixture
def window():
    return np.random.default_rng(0).normal(0.3, 1, (150, 6)).astype(np.float32)


def test_the_36_equal_a_direct_calculation(window):
    magnitudes = np.linalg.norm(window.reshape(150, 2, 3), axis=2)
    jerk = np.diff(magnitudes[:, :1], axis=0) * 50
    expected = [
        statistic(values, axis=0)
        for values in (np.hstack([window, magnitudes]), jerk)
        for statistic in (np.mean, np.std, np.min, np.max)
    ]
    (actual,) = apply_in_chunks(BasicFeatures(PROBLEM), window[None])
    assert len(actual) == 36
    np.testing.assert_allclose(actual, np.concatenate(expected), rtol=1e-4, atol=1e-4)


def test_the_43_equal_a_direct_calculation(window):
    axes = window[:, :3].T
    expected = [
        axes.mean(1),
        axes.std(1),
        np.abs(axes - axes.mean(1, keepdims=True)).mean(1),
        [np.diff(signal.find_peaks(axis)[0]).mean() * 20 for axis in axes],
        *(np.histogram(axis, 10)[0] / 150 for axis in axes),
        [np.linalg.norm(axes, axis=0).mean()],
    ]
    (actual,) = apply_in_chunks(WisdmFeatures(PROBLEM), window[None])
    assert len(actual) == 43
    np.testing.assert_allclose(actual, np.concatenate(expected), rtol=1e-4)


def test_the_gravity_filter_equals_the_recursion(window):
    memory, gravity, rows = np.exp(-2 * np.pi * 0.25 / 50), window[:, :3].mean(0), []
    for sample in window[:, :3]:
        gravity = memory * gravity + (1 - memory) * sample
        rows.append([*(sample - gravity), np.linalg.norm(sample - gravity)])
    linear = np.array(rows)
    centred = linear - linear.mean(0)
    expected = [
        linear.mean(0),
        linear.std(0),
        np.abs(centred).mean(0),
        np.subtract(*np.quantile(linear, [0.75, 0.25], axis=0, method="nearest")),
        (np.diff(np.sign(centred), axis=0) != 0).mean(0) * 50,
        (linear**2).mean(0),
        np.diff(linear, axis=0).std(0) * 50,
        [np.abs(linear[:, :3]).sum(1).mean()],
    ]
    (actual,) = apply_in_chunks(GravityFilteredFeatures(PROBLEM, 0.25), window[None])
    np.testing.assert_allclose(actual, np.concatenate(expected), rtol=1e-3, atol=1e-5)


@pytest.mark.parametrize("samples", [75, 150])
def test_the_minimal_set_equals_a_direct_calculation(window, samples):
    values = window[:samples]
    expected = [
        *(statistic(values, axis=0) for statistic in (np.sum, np.median, np.mean)),
        [samples] * 6,
        values.std(0),
        values.var(0),
        np.sqrt((values**2).mean(0)),
        values.max(0),
        np.abs(values).max(0),
        values.min(0),
    ]
    (actual,) = apply_in_chunks(MinimalFeatures(replace(PROBLEM, samples=samples)), values[None])
    np.testing.assert_allclose(actual, np.concatenate(expected), rtol=1e-4)

"""Calibration, ENMO and clipping, on simulated sensors."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from analysis.test_sleep import FOUND, RATE, turning

from harlab.analysis.summary import Summary
from harlab.datasets import ichi14
from harlab.datasets.trial import Tally
from harlab.inference.epochs import clipped_seconds, short_epochs
from harlab.recordings import Recording
from harlab.recordings.series import Series


def enmo(values):
    return 1000 * np.maximum(np.linalg.norm(values, axis=1) - 1, 0).mean()


def measured(model, values):
    summary, time = Summary(model, "none", checks_wear=False), np.arange(len(values)) / RATE
    summary.add(Recording("simulated", time, values.astype(np.float32), FOUND))
    return summary.totals.enmo_mg, summary.analyses[0].measurement.calibration


@pytest.fixture(scope="module")
def day():
    values = turning(6, 120, 0)
    time = np.arange(len(values)) / RATE
    return values * (1 + 0.4 * (time % 900 < 200) * np.sin(11 * time))[:, None]


def test_calibration_gives_back_the_true_enmo(model, day):
    skewed = day * [1.04, 0.97, 1.02] + [0.03, -0.04, 0.02]
    found, calibration = measured(model, skewed)
    assert enmo(skewed) > 1.3 * enmo(day)
    assert found == pytest.approx(enmo(day), rel=0.01)
    assert calibration.error_mg < 2 < 20 < calibration.error_before_mg


@pytest.mark.parametrize("skew", [lambda day: day, lambda day: abs(day) * 1.05])
def test_a_good_sensor_or_one_that_never_turned_over_is_left_alone(skew, model, day):
    found, calibration = measured(model, skew(day))
    assert found == pytest.approx(enmo(skew(day)), rel=1e-3)
    assert calibration.error_mg == calibration.error_before_mg


@pytest.mark.parametrize(("limit", "share"), [(2, 0.39), (8, 0)])
def test_clipping(limit, share):
    time = np.arange(6000) / 100
    values = np.outer(1 + 3 * np.sin(17 * time), [0, 0, 1]).clip(-2.5, limit).astype(np.float32)
    assert clipped_seconds(short_epochs(Series(time, values))) == pytest.approx(60 * share, abs=0.5)


@pytest.mark.real_data
def test_a_real_wrist_agrees_with_actipy(model, real_mirror):
    from actipy import processing as actipy

    if not (archive := Path(real_mirror, "ichi14.zip")).exists():
        pytest.skip("HARLAB_MIRROR lacks ichi14.zip")
    night = next(each for each in ichi14.read_sessions(archive, Tally()) if each.subject == "12")
    values = night.values[:: ichi14.RATE // RATE]
    dates = pd.date_range("2024-01-01", periods=len(values), freq="100ms")
    table, told = actipy.calibrate_gravity(pd.DataFrame(values.copy(), dates, list("xyz")))
    found, calibration = measured(model, values)
    assert told["CalibNumIters"] > 0 and calibration.is_applied
    assert found == pytest.approx(enmo(table.to_numpy()), rel=0.01)

"""On simulated motion, which bounces twice a second."""

import tracemalloc

import numpy as np
import pytest

from harlab.errors import HarlabError
from harlab.inference import Model, Tracker
from harlab.inference import tracker as tracking


def tracked(model, time, values, chunk=10**9, **options):
    tracker = Tracker(model, **options)
    for first in range(0, len(time), chunk):
        tracker.push(time[first : first + chunk], values[first : first + chunk])
    tracker.flush()
    return tracker.totals


@pytest.mark.parametrize("chunk", [3001, 10**9])
def test_a_walk_then_a_table_then_a_walk(model, motion, chunk):
    totals = tracked(model, *motion((1, 600), (0, 15000), (1, 600), rate=10), chunk)
    assert totals.not_worn_seconds == pytest.approx(15000, abs=20)
    assert totals.classified_seconds == pytest.approx(1200, abs=20)
    assert totals.spanned_seconds == pytest.approx(16200, abs=0.1)
    assert totals.steps == pytest.approx(2400, abs=12)
    assert totals.brisk_seconds == pytest.approx(1200, abs=6)


def test_the_wear_check_can_be_turned_off(model, motion):
    totals = tracked(model, *motion((0, 6000), rate=10), checks_wear=False)
    assert totals.seconds["sedentary"] == pytest.approx(6000, abs=2)


def test_a_sedentary_class_has_no_steps(model_file, motion):
    seated = Model(model_file(met_values=dict.fromkeys("abcd", 1.2), classes=list("abcd")))
    assert tracked(seated, *motion((1, 30))).steps == 0
    assert round(tracked(Model(model_file(met_values={})), *motion((1, 30))).steps) == 60


def test_bad_samples_and_a_clock_that_restarts(model, motion):
    time, values = motion((1, 30))
    values[100], time[200] = np.nan, time[198]
    totals = tracked(model, np.r_[time, 1e9, time], np.r_[values, values[:1], values], 777)
    assert (round(totals.steps), totals.classified_seconds) == (120, 60)
    assert totals.spanned_seconds == pytest.approx(60, abs=0.1)
    with pytest.raises(HarlabError, match="rows of 3 or 6"):
        Tracker(model).push(time, values[1:])


def test_memory_stays_constant(model, motion, monkeypatch):
    monkeypatch.setattr(tracking, "_OPEN_SECONDS", 3600)
    time, values = motion((1, 1800), rate=10)
    tracker, sizes = Tracker(model), []
    tracemalloc.start()
    for number in range(16):
        tracker.push(time + 1800 * number, values)
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert sizes[-1] < 1.1 * sizes[9]

"""Files, live input and `predict` from Python give the same totals, on simulated recordings."""

import numpy as np
import pytest
from analysis.test_sleep import FOUND, HOUR, RATE, turning
from matplotlib.colors import is_color_like

from harlab.analysis.report.actogram import class_colours
from harlab.analysis.summary import Summary
from harlab.errors import HarlabError
from harlab.inference import Tracker
from harlab.inference.prediction import predict
from harlab.recordings import Recording

SECONDS_BETWEEN_TURNS = {"day": 8, "night": 900, "still": np.inf}
STILL_NIGHT = ("night", 2), ("still", 100 / 60), ("night", 140 / 60)


def simulated(*parts):
    values = [turning(hours, SECONDS_BETWEEN_TURNS[k], n) for n, (k, hours) in enumerate(parts)]
    values = np.vstack(values).astype(np.float32)
    return np.arange(len(values)) / RATE, values


def of_a_file(model, time, values):
    (summary := Summary(model, "markov")).add(Recording("simulated", time, values, FOUND))
    return summary.totals


def tracked(model, time, values, chunk):
    tracker = Tracker(model)
    for first in range(0, len(time), chunk):
        tracker.push(1.7e9 + time[first : first + chunk], values[first : first + chunk])
        if first == 7 * chunk:
            assert tracker.totals.spanned_seconds > 0  # Looking must change nothing.
    tracker.flush()
    return tracker.totals


def assert_same(found, expected):
    for name, value in vars(expected).items():
        assert getattr(found, name) == pytest.approx(value, rel=1e-4, abs=0.01), name


@pytest.mark.parametrize("chunk", [1999, 10**9])
def test_a_sleeper_who_lies_still_for_100_minutes_wears_the_device(model, chunk):
    night = simulated(*STILL_NIGHT)
    totals = tracked(model, *night, chunk)
    assert (round(totals.classified_seconds / 60), totals.not_worn_seconds) == (360, 0)
    assert totals.sleep_seconds > 5 * HOUR
    assert_same(totals, of_a_file(model, *night))


def test_days_that_have_left_the_trackers_memory_were_counted_alike(model):
    day = [("day", 6), ("still", 2), ("day", 10), *STILL_NIGHT]
    days = simulated(*day * 3, ("day", 4))
    expected = of_a_file(model, *days)
    assert expected.not_worn_seconds == pytest.approx(6 * HOUR, abs=200)
    assert_same(tracked(model, *days, 50_001), expected)


def test_a_gap_in_the_night_and_idle_sleep(model):
    time, values = simulated(*STILL_NIGHT)
    time[30_000:] += 900
    values[80_000:110_000] = values[80_000]
    expected = of_a_file(model, time, values)
    assert expected.all_idle_seconds == pytest.approx(3000, abs=1)
    assert_same(tracked(model, time, values, 1999), expected)


def test_a_tracker_finds_no_sleep_without_gravity(model):
    time, values = simulated(*STILL_NIGHT)
    totals = tracked(model, time, values / 50, 10**9)
    assert (totals.sleep_seconds, totals.enmo_mg) == (0, None)


def test_predict_gives_a_files_totals_and_refuses_disorder(model):
    time, values = simulated(("day", 1), *STILL_NIGHT)
    assert_same(predict(time + 50, values, model).totals, of_a_file(model, time, values))
    with pytest.raises(HarlabError, match="rising times"):
        predict(time[::-1], values, model)


def test_any_number_of_classes_has_colours_for_matplotlib():
    colours = set(class_colours([str(number) for number in range(44)]).values())
    assert len(colours) == 44 and all(map(is_color_like, colours))

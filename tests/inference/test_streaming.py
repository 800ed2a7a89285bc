import gc
import tracemalloc
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from harlab.errors import HarlabError
from harlab.inference import Person, StreamingClassifier, Timeline, classify
from harlab.inference.smoothing import SMOOTHERS, HiddenMarkov
from harlab.signals import cut_windows, resample


@given(
    rate=st.sampled_from([10, 50, 54.9, 100, 417]),
    smoothing=st.sampled_from(list(SMOOTHERS)),
    sizes=st.lists(st.integers(1, 700), min_size=1, max_size=5),
    gap=st.sampled_from([0, 0.5, 40]),
)
def test_streaming_agrees_with_batch(model, motion, rate, smoothing, sizes, gap):
    time, values = motion((0, 4), (2, 5), (1, 2), (3, 6), rate=rate)
    time = 1.7e9 + time + gap * (time > 8) + np.random.default_rng(0).random(len(time)) / rate / 2
    batch = classify(time, values, model, smoothing)
    stream = StreamingClassifier(model, smoothing)
    cuts = np.cumsum(np.resize(sizes, 300))
    chunks = zip(np.split(time, cuts), np.split(values, cuts), strict=True)
    live = Timeline.join([*(stream.push(*chunk) for chunk in chunks), stream.flush()])
    assert len(batch) >= 7
    np.testing.assert_array_equal(live.labels, batch.labels)
    np.testing.assert_array_equal(live.start, batch.start)
    np.testing.assert_allclose(live.probabilities, batch.probabilities, atol=1e-5)
    np.testing.assert_allclose(live.met, batch.met, atol=1e-4)
    assert stream.label == "vigorous"
    total = stream.totals.classified_seconds + stream.totals.unclassified_seconds
    assert total == pytest.approx(time[-1] - time[0] + 0.02)


@pytest.mark.parametrize("rate", [10, 50, 128])
def test_windows_are_those_of_training(model, motion, rate):
    time, values = motion((0, 400), (3, 111), (1, 900), rate=rate)
    signal = resample(time, np.hstack([values, 0 * values]), 50)
    expected = model.predict(cut_windows(signal, 150, 75))
    actual = classify(time, values, model, "none").probabilities
    np.testing.assert_allclose(actual, expected, atol=1e-5)


def test_seconds_add_up_and_gaps_stay_unclassified(model, motion):
    stream = StreamingClassifier(model)
    assert (stream.label, stream.probabilities) == (None, {})
    stream.push(*motion((1, 30)))
    assert stream.probabilities["light"] > 0.99
    time, values = motion((3, 15))
    stream.push(time[:10] + 100, values[:10])
    assert stream.label is None
    stream.push(time[10:] + 100, values[10:])
    expected = {"sedentary": 0, "light": 30, "moderate": 0, "vigorous": 15}
    assert stream.totals.seconds == pytest.approx(expected)
    assert stream.totals.unclassified_seconds == pytest.approx(70)


def test_a_sparse_stretch_is_not_filled_in(model, motion):
    time, values = motion((0, 60))
    kept = (time < 15) | (time >= 45) | (np.arange(len(time)) % 40 == 0)
    timeline = classify(time[kept], values[kept], model)
    assert not ((timeline.start > 15) & (timeline.end < 45)).any()
    assert 30 <= timeline.seconds.sum() <= 33


def test_bad_samples_cost_only_themselves(model, motion):
    time, values = motion((1, 30))
    time[[100, 400]] = time[98], np.nan
    values[200, 0] = np.inf
    time[750] = 1e12
    stream = StreamingClassifier(model)
    for sample in zip(time, values, strict=True):
        stream.push(*sample)
    assert stream.totals.seconds["light"] == pytest.approx(28.5)
    assert stream.totals.unclassified_seconds == pytest.approx(1.5)
    with pytest.raises(HarlabError, match="rows of 3 or 6"):
        stream.push([1, 2], [[0, 1]] * 2)


def test_memory_is_constant(model, motion):
    time, values = motion((1, 60))
    stream, held = StreamingClassifier(model), []
    tracemalloc.start()
    for minute in range(60):
        stream.push(time + 60 * minute, values)
        if minute in (10, 59):
            gc.collect()  # It empties Python's own stock of freed tuples.
            held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[1] - held[0] < values.nbytes / 2
    assert stream.totals.seconds["light"] == pytest.approx(3600)


@pytest.mark.parametrize(
    ("smoothing", "labels", "third"),
    [
        ("none", [0, 0, 1, 0, 1, 1], 0.8),
        ("rolling", [0, 0, 0, 0, 1, 1], 0.4),
        ("exponential", [0, 0, 0, 0, 0, 1], 0.56),
    ],
)
def test_smoothing(smoothing, labels, third):
    raw = np.array([[1 - p, p] for p in (0, 0, 0.8, 0, 1, 1)])
    probabilities, chosen = SMOOTHERS[smoothing]()(raw)
    assert chosen.tolist() == labels
    np.testing.assert_allclose(probabilities[[0, 2], 1], [0, third])


def test_markov_smoothing_is_the_posterior_over_all_paths_up_to_its_lag():
    raw = np.random.default_rng(0).dirichlet([2, 2, 2], 7)
    step = 0.9 * np.eye(3) + 0.1 / 3
    smoothed, _ = HiddenMarkov(restart=0.1, lag=2)(raw)
    for window in range(len(raw)):
        seen = np.arange(min(window + 3, len(raw)))
        paths = np.array(list(product(range(3), repeat=len(seen))))
        weights = raw[seen, paths].prod(1) * step[paths[:, :-1], paths[:, 1:]].prod(1)
        posterior = np.bincount(paths[:, window], weights) / weights.sum()
        np.testing.assert_allclose(smoothed[window], posterior)


def test_a_lag_holds_back_windows_but_not_the_label_or_the_totals(model, motion):
    stream = StreamingClassifier(model, "markov")
    time, values = motion((1, 60), (3, 9))
    pushed = [
        stream.push(time[at : at + 50], values[at : at + 50]) for at in range(0, len(time), 50)
    ]
    label, totals, held = stream.label, stream.totals, stream.flush()
    assert (label, len(held), totals.classified_seconds) == ("vigorous", HiddenMarkov().lag, 69)
    assert stream.totals.seconds == totals.seconds
    whole = classify(time, values, model, "markov")
    np.testing.assert_allclose(Timeline.join([*pushed, held]).probabilities, whole.probabilities)


def test_the_worked_example_of_energy(model, motion):
    person = Person(70)
    stream = StreamingClassifier(model)
    stream.push(*motion((3, 60)))
    assert round(stream.totals.gross_kcal(person), 1) == 9.3
    assert stream.totals.net_kcal(person) == pytest.approx(7 * 70 / 60)


def test_met_is_an_exponential_average_of_the_expected_value(model, motion):
    timeline = classify(*motion((0, 6), (3, 6)), model, "none")
    expected = timeline.probabilities @ [1.2, 2.5, 4.5, 8]
    assert timeline.met[0] == pytest.approx(expected[0])
    np.testing.assert_allclose(timeline.met[1:], 0.7 * expected[1:] + 0.3 * timeline.met[:-1])

"""Intervals and paired tests. Their unit is the person, as a person's windows are not independent.

The first axis of `counts` is the person, and the last ends with their number of windows. A `Metric`
turns their sum over people into a score from 0 to 1. Axes that it keeps get an interval each.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import stats

Metric = Callable[[np.ndarray], np.ndarray]
# How many people some counts are worth to a metric.
Worth = Callable[[np.ndarray], np.ndarray | float]

USUAL_LEVEL = 0.05
# People who agree may lack the rare one on whom a model fails, so each counts as at most this many
# independent windows. `python -m benchmarks.coverage` measures the result.
WINDOWS_A_PERSON = 6
_TAIL = USUAL_LEVEL / 2
# Up to 14 people have no more ways to swap than this, so each way is tried.
_PERMUTATIONS, _BATCH = 2**14, 2**10
# Scores that are equal as fractions must tie, whatever their rounding errors.
_DECIMALS = 12


class Interval(NamedTuple):
    """An estimate with its 95% confidence interval."""

    value: np.ndarray
    low: np.ndarray
    high: np.ndarray


def score_interval(counts: np.ndarray, metric: Metric, worth: Worth = len) -> Interval:
    """Korn and Graubard's interval for clustered proportions, with a cap on the sample size."""
    value = metric(counts.sum(0))
    if len(counts) < 2:
        return Interval(value, np.zeros_like(value)[()], np.ones_like(value)[()])
    size = np.minimum(_effective_size(counts, metric), WINDOWS_A_PERSON * worth(counts))
    correct, wrong = size * value, size * (1 - value)
    # The quantile is NaN where nothing is correct, or nothing wrong.
    low = np.nan_to_num(stats.beta.ppf(_TAIL, correct, wrong + 1), nan=0)
    high = np.nan_to_num(stats.beta.isf(_TAIL, correct + 1, wrong), nan=1)
    return Interval(value, low, high)


def difference_interval(
    counts: np.ndarray, baseline: np.ndarray, metric: Metric, worth: Worth = len
) -> Interval:
    """The lead over `baseline`. Each end is the farther of Student's and Newcombe's.

    Student's alone is too narrow when a model fails on a few people. Newcombe's joins the two
    scores' own intervals, and so keeps their skew.
    """
    own, other = score_interval(counts, metric, worth), score_interval(baseline, metric, worth)
    lead, people = own.value - other.value, len(counts)
    if people < 2:
        return Interval(lead, -own.high, own.high)
    first, second = metric(_leave_one_out(counts)), metric(_leave_one_out(baseline))
    variance = _jackknife_variance(first - second)
    student = stats.t.isf(_TAIL, people - 1) * variance**0.5
    variances = _jackknife_variance(first), _jackknife_variance(second)
    covariance = (variances[0] + variances[1] - variance) / 2
    correlation = _ratio(covariance, (variances[0] * variances[1]) ** 0.5, 0)
    # What the cap adds is for people who were not tested, on whom the models need not agree.
    for each in (counts, baseline):
        kept = WINDOWS_A_PERSON * worth(each) / _effective_size(each, metric)
        correlation *= np.minimum(kept, 1) ** 0.5

    def margin(down: np.ndarray, up: np.ndarray) -> np.ndarray:
        return np.maximum(student**2, down**2 + up**2 - 2 * correlation * down * up) ** 0.5

    below = margin(own.value - own.low, other.high - other.value)
    above = margin(other.value - other.low, own.high - own.value)
    return Interval(lead, np.maximum(lead - below, -1), np.minimum(lead + above, 1))


def paired_p_value(counts: np.ndarray, baseline: np.ndarray, metric: Metric) -> float:
    """A two-sided permutation test, which swaps the two models' results for some of the people."""
    if len(counts) < 2:
        return 1.0

    def gap(signs: np.ndarray, axis: int) -> np.ndarray:
        swapped = np.tensordot(signs < 0, (counts - baseline).astype(float), 1)
        lead = metric(counts.sum(0) - swapped) - metric(baseline.sum(0) + swapped)
        return abs(lead).round(_DECIMALS)

    test = stats.permutation_test(
        [np.ones(len(counts))],
        gap,
        permutation_type="samples",
        vectorized=True,
        n_resamples=_PERMUTATIONS,
        batch=_BATCH,
        alternative="greater",
        rng=0,
    )
    return float(test.pvalue)


def holm(p_values: np.ndarray) -> np.ndarray:
    """Holm's correction, which bounds the chance of any false finding among the comparisons."""
    order = np.argsort(p_values)
    corrected = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1)[np.argsort(order)]


def _effective_size(counts: np.ndarray, metric: Metric) -> np.ndarray:
    """How many independent windows would be as certain, given that the variance is estimated."""
    value, people = metric(counts.sum(0)), len(counts)
    variance = _jackknife_variance(metric(_leave_one_out(counts)))
    windows = counts[..., -1].reshape(people, *np.shape(value), -1).max(-1).sum(0)
    # Equal scores do not show that the next person's will be the same.
    size = np.clip(_ratio(value * (1 - value), variance, people), 1, windows)
    return size * (stats.norm.isf(_TAIL) / stats.t.isf(_TAIL, people - 1)) ** 2


def _leave_one_out(counts: np.ndarray) -> np.ndarray:
    return counts.sum(0) - counts


def _jackknife_variance(scores: np.ndarray) -> np.ndarray:
    return scores.var(0) * (len(scores) - 1) * (np.ptp(scores.round(_DECIMALS), axis=0) > 0)


def _ratio(above: np.ndarray, below: np.ndarray, otherwise: float) -> np.ndarray:
    return np.divide(above, below, out=np.full(np.shape(above), float(otherwise)), where=below > 0)

"""Intervals and paired tests. Their unit is the person, as a person's windows are not independent.

`counts` has a row for each person, and its last column is their number of windows. A `Metric`
turns the sum of such rows into a score from 0 to 1, and keeps any leading axes.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import stats

Metric = Callable[[np.ndarray], np.ndarray]

USUAL_LEVEL = 0.05
_TAIL = USUAL_LEVEL / 2
# Up to 14 people have no more ways to swap than this, so each way is tried.
_PERMUTATIONS = 2**14
# Scores that are equal as fractions must tie, whatever their rounding errors.
_DECIMALS = 12


class Interval(NamedTuple):
    """An estimate with its 95% confidence interval."""

    value: float
    low: float
    high: float


def score_interval(counts: np.ndarray, metric: Metric) -> Interval:
    """Korn and Graubard's interval for clustered proportions, with the jackknife's variance."""
    value, people = float(metric(counts.sum(0))), len(counts)
    if people < 2:
        return Interval(value, 0, 1)
    variance = _jackknife_variance(metric(_leave_one_out(counts)))
    # Equal scores do not show that the next person's will be the same.
    effective = min(value * (1 - value) / variance, counts[:, -1].sum()) if variance else people
    effective *= (stats.norm.isf(_TAIL) / stats.t.isf(_TAIL, people - 1)) ** 2
    correct, wrong = effective * value, effective * (1 - value)
    low = stats.beta.ppf(_TAIL, correct, wrong + 1) if correct else 0
    high = stats.beta.isf(_TAIL, correct + 1, wrong) if wrong else 1
    return Interval(value, float(low), float(high))


def difference_interval(counts: np.ndarray, baseline: np.ndarray, metric: Metric) -> Interval:
    """The lead over `baseline`. Each end is the farther of Student's and Newcombe's.

    Student's alone is too narrow when a model fails on a few people. Newcombe's joins the two
    scores' own intervals, and so keeps their skew.
    """
    own, other = score_interval(counts, metric), score_interval(baseline, metric)
    lead, people = own.value - other.value, len(counts)
    if people < 2:
        return Interval(lead, -1, 1)
    scores = metric(_leave_one_out(counts)), metric(_leave_one_out(baseline))
    student = stats.t.isf(_TAIL, people - 1) * _jackknife_variance(scores[0] - scores[1]) ** 0.5
    correlation = np.corrcoef(scores)[0, 1] if all(map(_jackknife_variance, scores)) else 0

    def margin(down: float, up: float) -> float:
        return float(max(student**2, down**2 + up**2 - 2 * correlation * down * up) ** 0.5)

    below = margin(own.value - own.low, other.high - other.value)
    above = margin(other.value - other.low, own.high - own.value)
    return Interval(lead, max(lead - below, -1), min(lead + above, 1))


def paired_p_value(counts: np.ndarray, baseline: np.ndarray, metric: Metric) -> float:
    """A two-sided permutation test, which swaps the two models' results for some of the people."""
    if len(counts) < 2:
        return 1.0

    def gap(signs: np.ndarray, axis: int) -> np.ndarray:
        swapped = (signs < 0) @ (counts - baseline).astype(float)
        lead = metric(counts.sum(0) - swapped) - metric(baseline.sum(0) + swapped)
        return abs(lead).round(_DECIMALS)

    test = stats.permutation_test(
        [np.ones(len(counts))],
        gap,
        permutation_type="samples",
        vectorized=True,
        n_resamples=_PERMUTATIONS,
        alternative="greater",
        rng=0,
    )
    return float(test.pvalue)


def holm(p_values: np.ndarray) -> np.ndarray:
    """Holm's correction, which bounds the chance of any false finding among the comparisons."""
    order = np.argsort(p_values)
    corrected = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1)[np.argsort(order)]


def _leave_one_out(counts: np.ndarray) -> np.ndarray:
    return counts.sum(0) - counts


def _jackknife_variance(scores: np.ndarray) -> float:
    return float(scores.var() * (len(scores) - 1)) if np.ptp(scores.round(_DECIMALS)) else 0.0

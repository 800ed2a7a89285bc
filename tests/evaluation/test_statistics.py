"""Seeded draws of real people, and simulations of people whose accuracy is skewed as theirs is."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from harlab.evaluation.measures import MEASURES
from harlab.evaluation.metrics import accuracy_of_sums as accuracy
from harlab.evaluation.statistics import difference_interval, holm, paired_p_value, score_interval

RUNS = 400
PEOPLE = [3, 5, 8, 30]


def scored(random, windows, *abilities):
    return [np.column_stack([random.binomial(windows, each), windows]) for each in abilities]


@pytest.mark.parametrize("people", PEOPLE)
def test_two_equal_models_differ_in_one_run_of_twenty_at_most(people):
    random, findings, runs = np.random.default_rng(people), 0, RUNS if people < 30 else 100
    for _ in range(runs):
        windows, ability = random.integers(100, 600, people), random.beta(9, 1, people)
        one, other = scored(random, windows, *ability * random.beta(19, 1, (2, people)))
        findings += paired_p_value(one, other, accuracy) < 0.05
    assert findings / runs <= 0.05 + 2 * (0.05 * 0.95 / runs) ** 0.5


@pytest.mark.parametrize("people", PEOPLE)
def test_intervals_hold_the_true_values(people):
    random, held, widths = np.random.default_rng(people), [], []
    for _ in range(RUNS):
        windows, ability = random.integers(100, 600, people), random.beta(8, 2, people)
        one, other = scored(random, windows, ability, ability * random.beta(19, 1, people))
        own, lead = score_interval(one, accuracy), difference_interval(one, other, accuracy)
        held.append([own.low <= 0.8 <= own.high, lead.low <= 0.04 <= lead.high])
        widths.append([own.high - own.low, lead.high - lead.low])
    assert (np.mean(held, 0) >= 0.95).all()
    assert (
        np.mean(widths, 0) < 1.2 / people**0.5
    ).all()  # An interval of everything would hold too.


@pytest.mark.parametrize("people", PEOPLE)
@pytest.mark.parametrize(
    ("file", "model", "rows"),
    [
        ("reports/per_person.csv", "model", "windows > 0"),
        (
            "studies/replication/predictions/counts.csv",
            "fit",
            "condition == 'test' and fit.str.match('(best|c)_.*subject_folds')",
        ),
    ],
)
def test_intervals_hold_in_draws_of_real_people(checkout, file, model, rows, people):
    table = pd.read_csv(checkout / file).query(rows)
    if "correct" not in table:
        table["correct"] = (table["accuracy"] * table["windows"]).round()
    groups = table.groupby(model)
    counts = [own.groupby("person")[["correct", "windows"]].sum().to_numpy() for _, own in groups]
    chosen = np.random.default_rng(people).integers(len(counts[0]), size=(people, 1000))
    models = [(each[chosen], accuracy(each.sum(0))) for each in counts]
    scores = [(score_interval(drawn, accuracy), truth) for drawn, truth in models]
    leads = [
        (difference_interval(one, other, accuracy), first - second)
        for (one, first), (other, second) in combinations(models[:6], 2)
    ]
    assert min(np.mean((i.low <= true) & (true <= i.high)) for i, true in scores + leads) >= 0.95
    assert np.median([each.high - each.low for each, _ in scores]) < 0.8 / people**0.5


def test_a_rare_class_that_one_person_has_widens_macro_f1():
    def width(rare):
        true = np.column_stack([np.full(8, 500), rare])
        counts = np.column_stack([0.9 * true, true, true, true.sum(1)])
        counts[0, 0] -= 1
        found = MEASURES["macro_f1"].interval(counts[:, None])
        return found.high - found.low

    assert width([73, *[1] * 7]) > 2 * width([10] * 8) == pytest.approx(2 * width([500] * 8))


@pytest.mark.parametrize(("people", "least"), [(1, 1), (3, 1 / 4), (5, 1 / 16), (8, 1 / 128)])
def test_a_model_that_wins_everyone_gets_the_least_exact_p(people, least):
    counts = np.column_stack([90 + np.arange(people), np.full(people, 100)])
    assert paired_p_value(counts, counts - [20, 0], accuracy) == least
    assert paired_p_value(counts - [20, 0], counts, accuracy) == least
    assert paired_p_value(counts, counts, accuracy) == 1


def test_a_few_perfect_people_do_not_make_a_model_certain():
    assert score_interval(np.full((5, 2), 200), accuracy) == (1, pytest.approx(0.23, abs=0.01), 1)
    assert score_interval(np.array([[150, 200]]), accuracy) == (0.75, 0, 1)


def test_holms_correction_of_a_worked_example():
    assert holm(np.array([0.04, 0.01, 0.6, 0.03])) == pytest.approx([0.09, 0.04, 0.6, 0.09])

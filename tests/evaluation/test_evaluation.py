import numpy as np
import pandas as pd
import pytest

from harlab.errors import HarlabError
from harlab.evaluation.leaderboard import add_comparisons, rank
from harlab.evaluation.metrics import score
from harlab.evaluation.tables import certainty_table
from harlab.pipeline.parallel import worker_count

BOARD = pd.DataFrame(
    {
        "model": ["best on test", "big", "slow", "tiny"],
        "accuracy_mean": [0.99, 0.9, 0.9, 0.8],
        "val_macro_f1_mean": [0.7, 0.95, 0.9, 0.8],
        "onnx_kb": [10, 900, 100, 10],
        "latency_ms": [0.1, 0.1, 5, 0.1],
    }
)


def test_scores_of_a_worked_example():
    scores = score(pd.DataFrame({"target": [0, 0, 0, 1], "predicted": [0, 0, 1, 1]}))
    assert scores == pytest.approx(
        {"accuracy": 3 / 4, "precision": 7 / 8, "recall": 3 / 4, "f1": 23 / 30, "macro_f1": 11 / 15}
    )


@pytest.mark.parametrize(
    ("size", "latency", "winner"), [(None, None, "big"), (300, None, "slow"), (300, 1, "tiny")]
)
def test_the_winner_is_best_on_validation_within_the_limits(size, latency, winner):
    ranked = rank(BOARD, size, latency)
    assert ranked["model"][0] == winner
    assert sorted(ranked["model"]) == sorted(BOARD["model"])


def test_limits_that_no_model_meets_are_named():
    with pytest.raises(HarlabError, match=r"smallest has 10\.0 KB"):
        rank(BOARD, 1, None)


def test_the_bootstrap_is_over_people_and_paired():
    accuracy = np.linspace(0.6, 1, 100)
    per_person = pd.concat(
        pd.DataFrame({"model": name, "person": range(100), "accuracy": values, "windows": 10_000})
        for name, values in {"a": accuracy, "b": accuracy - 0.01, "c": accuracy[::-1]}.items()
    )
    a, b, c = add_comparisons(pd.DataFrame({"model": list("abc")}), per_person).itertuples()
    assert a.accuracy_high - a.accuracy_low == pytest.approx(
        2 * 1.96 * accuracy.std() / 10, rel=0.05
    )
    assert (b.vs_winner_low, b.vs_winner_high) == pytest.approx((-0.01, -0.01))
    assert b.vs_winner_p < 0.001
    assert c.vs_winner_low < 0 < c.vs_winner_high
    assert c.vs_winner_p > 0.9
    counts = [(each.vs_winner_wins, each.vs_winner_losses) for each in (a, b, c)]
    assert counts == [(0, 0), (0, 100), (50, 50)]


def test_the_least_p_is_printed_as_a_bound():
    per_person = pd.DataFrame(
        {"model": list("aaabbbccc"), "person": [1, 2, 3] * 3, "windows": 10}
        | {"accuracy": [0.9, 0.9, 0.9, 0.8, 0.8, 0.8, 1, 0.9, 0.1]}
    )
    facts = {"model": list("abc"), "parameters": 1, "latency_ms": 1.0, "onnx_parity": True}
    *_, b, c = certainty_table(add_comparisons(pd.DataFrame(facts), per_person)).splitlines()
    assert "< 0.0002" in b and "0 : 3" in b
    assert "<" not in c and "1 : 1" in c


@pytest.mark.parametrize(
    ("jobs", "cores", "workers"), [(5, 2, 3), (4, 2, 2), (3, 2, 3), (5, 1, 1), (5, 16, 5)]
)
def test_no_core_idles_in_the_last_round(jobs, cores, workers):
    assert worker_count(jobs, cores) == workers

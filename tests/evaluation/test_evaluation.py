import numpy as np
import pandas as pd
import pytest

from harlab.errors import HarlabError
from harlab.evaluation.leaderboard import add_comparisons, rank
from harlab.evaluation.metrics import per_class, score
from harlab.evaluation.tables import certainty_table, pivot_table, protocol_sentence
from harlab.pipeline.parallel import worker_count

BOARD = pd.DataFrame(
    {
        "model": ["best on test", "big", "slow", "tiny"],
        "accuracy_mean": [0.99, 0.9, 0.9, 0.8],
        "val_macro_f1_mean": [0.7, 0.95, 0.9, 0.8],
        "onnx_kb": [10, 900, 100, 10],
        "latency_ms": [0.1, 0.1, 5, 0.1],
        "onnx_parity": True,
        "leaky": False,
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


def test_only_a_model_that_exports_wins_unless_none_does():
    assert rank(BOARD.assign(onnx_parity=BOARD["model"] != "big"), None, None)["model"][0] == "slow"
    assert rank(BOARD.assign(onnx_parity=False), None, None)["model"][0] == "big"


@pytest.mark.parametrize(
    ("leaky", "exported", "winner"),
    [
        (["big"], BOARD["model"], "slow"),
        (["big"], [], "slow"),
        (["big", "slow"], ["big", "slow"], "big"),
        (BOARD["model"], BOARD["model"], "big"),
    ],
)
def test_a_leaky_model_wins_only_if_no_sound_one_can(leaky, exported, winner):
    models = BOARD["model"]
    board = BOARD.assign(leaky=models.isin(leaky), onnx_parity=models.isin(exported))
    assert rank(board, None, None)["model"][0] == winner


def test_limits_that_no_model_meets_are_named():
    with pytest.raises(HarlabError, match=r"smallest has 10\.0 KB"):
        rank(BOARD, 1, None)


def test_comparisons_are_over_people_and_paired():
    accuracy = np.linspace(0.2, 1, 100)  # So varied that the cap on the sample size is idle.
    per_person = pd.concat(
        pd.DataFrame({"model": name, "person": range(100), "accuracy": values, "windows": 10_000})
        for name, values in {"a": accuracy, "b": accuracy - 0.01, "c": accuracy[::-1]}.items()
    )
    a, b, c = add_comparisons(pd.DataFrame({"model": list("abc")}), per_person).itertuples()
    assert a.accuracy_high - a.accuracy_low == pytest.approx(
        2 * 1.96 * accuracy.std() / 10, rel=0.05
    )
    assert (b.vs_winner_low, b.vs_winner_high) == pytest.approx((-0.01, -0.01), abs=0.003)
    assert b.vs_winner_p < 0.001
    assert c.vs_winner_low < 0 < c.vs_winner_high
    assert c.vs_winner_p > 0.9
    counts = [(each.vs_winner_wins, each.vs_winner_losses) for each in (a, b, c)]
    assert counts == [(0, 0), (0, 100), (50, 50)]


def test_five_people_cannot_give_a_small_p():
    accuracies = {"a": 0.9, "b": 0.5, "c": 0.9}
    per_person = pd.concat(
        pd.DataFrame({"model": name, "person": range(5), "accuracy": accuracy, "windows": 10})
        for name, accuracy in accuracies.items()
    )
    facts = {"model": list("abc"), "parameters": 1, "latency_ms": 1.0, "onnx_parity": True}
    board = add_comparisons(pd.DataFrame(facts), per_person)
    assert board["vs_winner_p_uncorrected"].tolist() == [1, 0.0625, 1]
    *_, b, c = certainty_table(board).splitlines()
    assert "0.1250" in b and "0 : 5" in b
    assert "1.0000" in c and "0 : 0" in c


def test_a_class_with_no_windows_has_no_score():
    table = per_class(pd.DataFrame({"target": [0, 0, 2], "predicted": [0, 1, 0]}), range(3))
    assert table["f1"].tolist() == pytest.approx([0.5, np.nan, 0], nan_ok=True)
    long = table.assign(model="m", name=list("abc"))
    assert pivot_table(long, "name", "f1", ["m"]).split()[-6:-1] == [
        "|",
        "no",
        "windows",
        "|",
        "0.0",
    ]


@pytest.mark.parametrize(
    ("seeds", "folds", "start"),
    [
        ([0, 1], 8, "2 of its 8 folds: 2 of 8 people were tested (a, b). Set `seeds` to `all`"),
        ([0, 1, 2], 2, "2 folds: 2 of 8 people were tested (a, b)."),
    ],
)
def test_the_protocol_and_the_test_people_are_named(seeds, folds, start):
    sentence = protocol_sentence("mine", seeds, folds, pd.Series(list("bab")), 8)
    assert sentence.startswith(f"Protocol `mine`, {start}") and ("Set" in sentence) == (folds == 8)


@pytest.mark.parametrize(
    ("jobs", "cores", "workers"), [(5, 2, 3), (4, 2, 2), (3, 2, 3), (5, 1, 1), (5, 16, 5)]
)
def test_no_core_idles_in_the_last_round(jobs, cores, workers):
    assert worker_count(jobs, cores) == workers

"""The Arena's study, from training to its table."""

from pathlib import Path

import pandas as pd
import pytest

from harlab import compare
from harlab.studies import arena


def test_a_model_stands_beside_the_quoted_ones(run_study):
    run_study("arena", models={"naive_bayes": ["wisdm"]})
    table = pd.read_csv("reports/arena.csv")
    (own,) = table[~table["quoted"]].itertuples()
    compared = compare("data/studies/arena/naive_bayes/wisdm")
    assert (own.dataset, own.model, own.leaky) == ("wisdm", "naive_bayes", False)
    assert own.macro_f1 == pytest.approx(compared["wisdm"][~compared["quoted"]].item(), abs=1e-5)
    quoted = table[table["quoted"]].set_index(["model", "dataset"])["macro_f1"]
    assert (len(quoted), quoted["TinierHAR", "uci_har"]) == (17 * 5, 0.8142)


def test_the_table_follows_from_the_scores_of_the_folds(checkout, monkeypatch, tmp_path):
    monkeypatch.chdir(checkout)
    arena.report(tmp_path, Path("studies/arena/predictions"))
    assert (tmp_path / "arena.csv").read_text() == Path("reports/arena.csv").read_text()

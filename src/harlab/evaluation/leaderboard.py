"""One row for each model: its means, its rank, and how sure we can be of them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from harlab.errors import HarlabError
from harlab.evaluation import continuous, folds, metrics
from harlab.evaluation.scores import METRICS
from harlab.results import Result


def summarise(results: Sequence[Result], runs: pd.DataFrame) -> pd.DataFrame:
    """The mean and sample deviation over folds, best validation macro-F1 first."""
    counted = [(each.name, s) for each in results for run in folds.repeats(each) for s in run]
    runs = runs.merge(pd.DataFrame(counted, columns=["model", "seed"]))
    by_model = runs.groupby("model", sort=False)
    board = by_model[[*METRICS, *runs.filter(continuous.SCORES)]].agg(["mean", "std"])
    board.columns = ["_".join(parts) for parts in board.columns]
    facts = pd.DataFrame(
        {
            "model": result.name,
            "seeds": len(result.seeds),
            "parameters": result.fit(result.seeds[0])["parameters"],
            "onnx_kb": result.onnx_kb,
            "leaky": result.leaky,
            "simulated": result.simulated,
            "cut": result.cut,
        }
        for result in results
    )
    board = board.join(by_model["fit_seconds"].mean()).reset_index().merge(facts, on="model")
    return board.sort_values("val_macro_f1_mean", ascending=False, kind="stable")


def rank(
    board: pd.DataFrame, max_size_kb: float | None, max_latency_ms: float | None
) -> pd.DataFrame:
    """Put first the best model on validation macro-F1 that exports, and within the limits.

    If none exports, any may win. A leaky model's score is inflated, so a sound one comes before it.
    """
    board = board.sort_values("val_macro_f1_mean", ascending=False, kind="stable")
    small = board["onnx_kb"] <= (max_size_kb or np.inf)
    fast = board["latency_ms"] <= (max_latency_ms or np.inf)
    board = board.assign(within_limits=small & fast)
    can_win = board["within_limits"] & board["onnx_parity"]
    if board["onnx_parity"].any() and not can_win.any():
        raise HarlabError(
            "no model is within export.max_size_kb and export.max_latency_ms: the smallest has "
            f"{board['onnx_kb'].min():.1f} KB, the fastest takes {board['latency_ms'].min():.3f} ms"
        )
    candidates = board[can_win] if can_win.any() else board
    winner = candidates["leaky"].idxmin()
    return board.loc[[winner, *board.index.drop(winner)]].reset_index(drop=True)


def add_comparisons(board: pd.DataFrame, per_person: pd.DataFrame) -> pd.DataFrame:
    """Add pooled accuracy, and its paired difference from the first model's, with intervals.

    A few people can make a large difference, so those on whom each model does better or worse
    than the first are counted too.
    """
    from harlab.evaluation import statistics  # SciPy is slow to import, and only this needs it.

    correct = (per_person["accuracy"] * per_person["windows"]).round()
    groups = per_person.assign(correct=correct).groupby(["model", "person"])
    sums = groups[["correct", "windows"]].sum()
    counts = [sums.loc[model].to_numpy() for model in board["model"]]
    winner, metric = counts[0], metrics.accuracy_of_sums
    scores = np.array([statistics.score_interval(each, metric) for each in counts])
    others = [statistics.difference_interval(each, winner, metric) for each in counts[1:]]
    leads = np.array([np.zeros(3), *others])
    p = np.array([statistics.paired_p_value(each, winner, metric) for each in counts[1:]])
    people = [metrics.people_won_and_lost(metric(each), metric(winner)) for each in counts]
    return board.assign(
        **dict(zip(["accuracy_pooled", "accuracy_low", "accuracy_high"], scores.T, strict=True)),
        **dict(zip(["vs_winner", "vs_winner_low", "vs_winner_high"], leads.T, strict=True)),
        vs_winner_p=[1, *statistics.holm(p)],
        vs_winner_wins=[each["people_won"] for each in people],
        vs_winner_losses=[each["people_lost"] for each in people],
        vs_winner_p_uncorrected=[1, *p],
    )

"""One row for each model: its means, its rank, and how sure we can be of them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from harlab.errors import HarlabError
from harlab.evaluation.scores import METRICS
from harlab.results import Result

_RESAMPLES = 10_000
# No resample had the other sign, so the true p may be anything below this.
LEAST_P = 2 / (_RESAMPLES + 1)


def summarise(results: Sequence[Result], runs: pd.DataFrame) -> pd.DataFrame:
    """The mean and sample deviation over seeds, best validation macro-F1 first."""
    by_model = runs.groupby("model", sort=False)
    board = by_model[METRICS].agg(["mean", "std"])
    board.columns = ["_".join(parts) for parts in board.columns]
    facts = pd.DataFrame(
        {
            "model": result.name,
            "seeds": len(result.seeds),
            "parameters": result.fit(result.seeds[0])["parameters"],
            "onnx_kb": result.model_file.stat().st_size / 1000,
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
    """Put first the model with the best validation macro-F1 among those within the limits."""
    board = board.sort_values("val_macro_f1_mean", ascending=False, kind="stable")
    small = board["onnx_kb"] <= (max_size_kb or np.inf)
    fast = board["latency_ms"] <= (max_latency_ms or np.inf)
    board = board.assign(within_limits=small & fast)
    if not board["within_limits"].any():
        raise HarlabError(
            "no model is within export.max_size_kb and export.max_latency_ms: the smallest has "
            f"{board['onnx_kb'].min():.1f} KB, the fastest takes {board['latency_ms'].min():.3f} ms"
        )
    winner = board["within_limits"].idxmax()
    return board.loc[[winner, *board.index.drop(winner)]].reset_index(drop=True)


def add_comparisons(board: pd.DataFrame, per_person: pd.DataFrame) -> pd.DataFrame:
    """Add 95% intervals of pooled accuracy, and of its difference from the first model's.

    People are resampled, not windows, since a person's windows are not independent. Every model
    gets the same draws, which pairs the comparison. A few people can make a large difference, so
    those on whom each model does better or worse than the first are counted too.
    """
    per_person = per_person.assign(correct=per_person["accuracy"] * per_person["windows"])
    sums = per_person.pivot_table(["correct", "windows"], "person", "model", aggfunc="sum")
    correct, windows = (sums[name][board["model"]].to_numpy() for name in ("correct", "windows"))
    people = len(sums)
    draws = np.random.default_rng(0).multinomial(people, np.full(people, 1 / people), _RESAMPLES)
    accuracy = draws @ correct / (draws @ windows)
    difference = accuracy - accuracy[:, :1]
    pooled = correct.sum(0) / windows.sum(0)
    rarer_sign = np.minimum((difference <= 0).sum(0), (difference >= 0).sum(0))
    lead = np.round(correct - correct[:, :1])
    return board.assign(
        accuracy_pooled=pooled,
        accuracy_low=np.quantile(accuracy, 0.025, axis=0),
        accuracy_high=np.quantile(accuracy, 0.975, axis=0),
        vs_winner=pooled - pooled[0],
        vs_winner_low=np.quantile(difference, 0.025, axis=0),
        vs_winner_high=np.quantile(difference, 0.975, axis=0),
        vs_winner_p=np.minimum(1, 2 * (rarer_sign + 1) / (_RESAMPLES + 1)),
        vs_winner_wins=(lead > 0).sum(0),
        vs_winner_losses=(lead < 0).sum(0),
    )

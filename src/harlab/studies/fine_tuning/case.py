"""One data set and task: each method with each number of training people, under each seed."""

import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from harlab.config import targets
from harlab.config.origin import rivals_of
from harlab.config.schema import Experiment
from harlab.conventions import ROLES
from harlab.evaluation.scores import score
from harlab.experiments.fits import fit
from harlab.stages.train import load_pool
from harlab.storage import write_csv
from harlab.training.learner import Fitted
from harlab.training.parallel import run_seeds
from harlab.windows.few_people import FewPeople
from harlab.windows.splits import Split
from harlab.windows.window_set import WindowSet

FINE_TUNED, ALL, SAME = "fine_tuned", "all", "same"
_KNOWN_WINDOWS = 1000


def build(
    folder: Path,
    experiment: dict[str, Any],
    people: list[int],
    seeds: list[int],
    shipped_sha256: str,
    windows: Path,
    copies: Path,
    known: Path,
) -> None:
    """`known` are windows of the activities that the origin learned. A digest only keys the job."""
    own, pool = Experiment.checked(experiment), load_pool(None, windows=windows, copies=copies)
    methods, index = {FINE_TUNED: own, **rivals_of(own)}, pool.windows.index
    in_time = targets.build("split", own.split | {"strangers_from": None})
    runs = [(seed, *each) for seed in seeds for each in splits_of(index, in_time, people, seed)]
    learned = WindowSet.load(known)

    def measure(number: int) -> None:
        (seed, name, split), rows = runs[number], []
        for method, settings in methods.items():
            started = time.process_time()
            fitted = fit(settings, pool.fold(split), seed)
            seconds = time.process_time() - started
            predicted = fitted.predict(pool.windows.values[split.test]).argmax(1)
            scores = score(index["target"].to_numpy()[split.test], predicted)
            row = {"people": name, "seed": seed, "method": method, "fit_seconds": seconds}
            row |= {"training_people": index["person"].iloc[split.train].nunique()}
            row |= {key: scores[key] for key in ("accuracy", "macro_f1")}
            if pool.windows.problem.classes == learned.problem.classes:
                row["known_recall"] = known_recall(fitted, learned)
            rows.append(row)
        write_csv(folder / f"{name}_{seed}.csv", pd.DataFrame(rows))

    run_seeds(measure, range(len(runs)), own.workers)


def splits_of(
    index: pd.DataFrame, in_time: FewPeople, people: list[int], seed: int
) -> Iterator[tuple[str, Split]]:
    """Fewer people are some of more, and all are tested on the same strangers."""
    is_odd, random = index["subject"].str.contains("[13579]$"), np.random.default_rng(seed)
    tested, trained = (
        random.permutation(index.loc[side, "person"].unique().tolist())
        for side in (is_odd, ~is_odd)
    )
    rows = np.flatnonzero(index["person"] == tested[0])
    roles = in_time.roles(index.iloc[rows], seed)
    yield SAME, Split(*(rows[roles == role] for role in ROLES))
    for name, count in ({str(each): each for each in people} | {ALL: len(trained)}).items():
        rows = np.flatnonzero(index["person"].isin(trained[:count]))
        # Nothing stops early, so validation only draws the curve.
        yield name, Split(rows, rows[:: 1 + len(rows) // 100], np.flatnonzero(is_odd))


def known_recall(fitted: Fitted, known: WindowSet) -> float:
    """The mean over the origin's activities of the share of windows that get the right class."""
    recalls = []
    for _, own in known.index.groupby("activity"):
        some = own.iloc[:: 1 + len(own) // _KNOWN_WINDOWS]
        recalls.append(
            np.mean(fitted.predict(known.values[some.index]).argmax(1) == some["target"])
        )
    return float(np.mean(recalls))

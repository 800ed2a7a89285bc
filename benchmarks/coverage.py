"""How often a 95% interval holds, in draws with replacement of real people.

The truth is the score of all the people of a pool. The cap on the sample size was chosen on the
pipeline's people, and the allowance for rare classes on those of daily life.
It reads `data/models`.
"""

from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import FOLDER
from harlab.evaluation import metrics
from harlab.evaluation.measures import MEASURES, Measure
from harlab.evaluation.statistics import Interval
from harlab.paths import MODELS, REPORTS
from harlab.results import Result
from harlab.storage import write_csv

PEOPLE, DRAWS = (3, 5, 8, 30, 90), 1000
_COUNTS = Path("studies/replication/predictions/counts.csv")
_WINDOWS_A_MINUTE, _FEWEST_PEOPLE = 40, 10
# The people's source, the metric's name, the metric, and each model's counts for the same people.
Pool = tuple[str, str, Measure, list[np.ndarray]]


def pipeline_pools() -> Iterator[Pool]:
    results = [Result.load(folder) for folder in sorted(MODELS.iterdir())]
    tested, classes = [each.all_test_predictions() for each in results], results[0].classes
    for name in ("accuracy", "macro_f1", "calibration_error"):
        counts = [MEASURES[name].counts([each], classes) for each in tested]
        yield "pipeline", name, MEASURES[name], counts


def replication_pools() -> Iterator[Pool]:
    """The fits that were tested on the PDIoT cohorts."""
    rows = pd.read_csv(_COUNTS).query("condition == 'test'").dropna(subset="person")
    rows = rows[rows["dataset"].str.startswith("pdiot") & ~rows["fit"].str.contains("random")]
    pools: dict[tuple[str, ...], list[np.ndarray]] = {}
    for _, own in rows.groupby("fit"):
        sums = own.groupby("person")[["correct", "windows"]].sum()
        pools.setdefault(tuple(sums.index), []).append(sums.to_numpy()[:, None])
    for counts in pools.values():
        yield "pdiot", "accuracy", Measure("Accuracy", metrics.accuracy_of_sums), counts


def daily_life_pools() -> Iterator[Pool]:
    """Only each class's minutes are on record, so the lesser of true and found counts as right."""
    rows = pd.read_csv(REPORTS / "daily_life_people.csv")
    rows["right"] = rows[["true_minutes", "minutes"]].min(axis=1)
    columns = ["right", "true_minutes", "minutes"]
    for _, pool in rows.groupby(["dataset", "placement"]):
        counts = []
        for _, own in pool.groupby(["model", "protocol"]):
            wide = own.pivot_table(columns, "person", "class", fill_value=0)[columns]
            minutes = np.column_stack([wide, wide["true_minutes"].sum(axis=1)])
            counts.append(_WINDOWS_A_MINUTE * minutes[:, None])
        for name in ("accuracy", "macro_f1") if len(counts[0]) >= _FEWEST_PEOPLE else ():
            yield "daily life", name, MEASURES[name], counts


def coverage(counts: list[np.ndarray], measure: Measure, people: int) -> pd.DataFrame:
    """A row for each model's score, and for the difference of each pair."""
    chosen = np.random.default_rng(people).integers(len(counts[0]), size=(people, DRAWS))
    models = [(each[chosen], measure(each.sum(0))) for each in counts]

    def row(kind: str, found: Interval, truth: float) -> tuple[str, float, float]:
        held = (found.low <= truth) & (truth <= found.high)
        return kind, held.mean(), np.median(found.high - found.low)

    rows = [row("score", measure.interval(drawn), truth) for drawn, truth in models]
    for (one, first), (other, second) in combinations(models, 2):
        rows.append(row("difference", measure.difference(one, other), first - second))
    return pd.DataFrame(rows, columns=["interval", "held", "width"])


def main() -> None:
    pools = [*pipeline_pools(), *replication_pools(), *daily_life_pools()]
    rows = pd.concat(
        coverage(counts, measure, people).assign(source=source, metric=name, people=people)
        for source, name, measure, counts in pools
        for people in PEOPLE
        if people <= max(30, len(counts[0]))
    )
    table = rows.groupby(["source", "metric", "interval", "people"]).agg(
        cases=("held", "size"),
        least_held=("held", "min"),
        mean_held=("held", "mean"),
        median_width=("width", "median"),
    )
    write_csv(FOLDER / "coverage.csv", table := table.round(3).reset_index())
    print(table.to_markdown(index=False), flush=True)


if __name__ == "__main__":
    main()

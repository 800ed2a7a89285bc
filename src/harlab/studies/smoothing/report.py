"""Score each smoothing, and choose one on the tuning people alone.

The rule: of the choices within a point of the best accuracy at real transitions, and that keep
at least 85% as many short stair bouts as no smoothing does, the one with the best mean recall.
"""

from collections import defaultdict
from pathlib import Path

import pandas as pd

from harlab.conventions import MODEL_FILE
from harlab.datasets.resampled import read_segments
from harlab.datasets.uci_har import read_sessions
from harlab.inference import Model
from harlab.results import Result, seed_folder
from harlab.storage import write_csv
from harlab.studies.placements.protocols import TUNING_SEED
from harlab.studies.smoothing import bouts, transitions
from harlab.windows.task import Task

_ACCURACY_MARGIN, _LEAST_KEPT = 0.01, 0.85


def build(folder: Path, trained: Path, raw: Path, archive: str, resampled: dict[str, Path]) -> None:
    result = Result.load(trained)
    task, testers = Task.of(result.config["task"]), _testers(result)
    at_transitions = [
        {"role": role, **counts}
        for session in read_sessions(raw / archive)
        for role, model in [testers["uci_har", session.subject]]
        for counts in transitions.measure(session, model, task)
    ]
    people = defaultdict(list)
    for dataset, source in resampled.items():
        for segment in read_segments(source):
            if (target := task.class_of(segment.label, dataset)) is not None:
                people[dataset, segment.subject].append((target, segment))
    recalled, spliced = [], []
    for (dataset, subject), (role, model) in testers.items():
        own = people[dataset, subject]
        recalled += [{"role": role, "dataset": dataset, **x} for x in bouts.recalled(own, model)]
        spliced += [{"role": role, **each} for each in bouts.spliced(own, model)]
    survived = pd.DataFrame(spliced).groupby(["role", "smoothing"])["survived"]
    table = transitions.summarise(pd.DataFrame(at_transitions)).assign(
        mean_recall=bouts.mean_recall(pd.DataFrame(recalled)),
        stair_bouts=survived.size(),
        stair_bouts_survived=survived.sum(),
    )
    table = table.assign(chosen=table.index.get_level_values("smoothing") == choose(table))
    table = table.reset_index().sort_values("role", ascending=False, kind="stable")
    write_csv(folder / "smoothing.csv", table)


def choose(table: pd.DataFrame) -> str:
    tuning = table.loc["validation"]
    survived = tuning["stair_bouts_survived"]
    is_close = tuning["accuracy"] >= tuning["accuracy"].max() - _ACCURACY_MARGIN
    fit = tuning[is_close & (survived >= _LEAST_KEPT * survived["none"])]
    return str(fit["mean_recall"].idxmax()) if len(fit) else "none"


def _testers(result: Result) -> dict[tuple[str, str], tuple[str, Model]]:
    """For each data set and subject, their role and the model that never saw them."""
    testers: dict[tuple[str, str], tuple[str, Model]] = {}
    for seed in result.seeds:
        role = "validation" if seed == TUNING_SEED else "test"
        model = Model(seed_folder(result.folder, seed) / MODEL_FILE)
        people = result.predictions(seed)[["dataset", "subject"]].drop_duplicates()
        testers |= dict.fromkeys(people.itertuples(index=False, name=None), (role, model))
    return testers

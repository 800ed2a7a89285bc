"""What does each way of smoothing gain, and what delay does it cost?

The default is chosen on the development set alone. Of the smoothers that are within a point of the
best accuracy at real transitions, and keep at least 85% as many short bouts of stairs as no
smoothing does, it is the one with the best mean recall.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from harlab.conventions import TEST, VALIDATION
from harlab.datasets import uci_har
from harlab.datasets.resampled import Segment, read_segments
from harlab.evaluation import metrics
from harlab.experiments.preparation import Preparation
from harlab.inference import Model, Timeline, classify
from harlab.inference.smoothing import SMOOTHERS, Smoothing
from harlab.pipeline.parallel import run_in_parallel
from harlab.signals import cut_windows
from harlab.storage import write_csv
from harlab.studies.results import SHIPPED_RESULTS
from harlab.studies.shared.held_out import DEVELOPMENT_SEED, HeldOut, held_out
from harlab.studies.shared.shipped import SUBJECT_WISE, Params
from harlab.studies.shared.tables import load_table, save_tables, stacked
from harlab.windows.task import Task

_ACCURACY_MARGIN, _LEAST_KEPT = 0.01, 0.85
_STAIRS_SECONDS, _LONGEST_WALK_SECONDS = 10, 15
_KEYS = ["role", "smoothing"]
Row = dict[str, Any]


class Span(NamedTuple):
    """One labelled activity: its class, and its start and end in seconds."""

    label: int
    start: float
    end: float


def predict(folder: Path) -> None:
    data = Preparation(Params.read().experiment())
    labelling, people = data.experiment.task, defaultdict(list)
    recordings = list(uci_har.read_recordings(data.archive("uci_har")))
    for dataset, source in data.resampled.items():
        for segment in read_segments(source):
            if (target := labelling.class_of(segment.label, dataset)) is not None:
                people[dataset, segment.subject].append((target, segment))

    def measure(fold: HeldOut) -> dict[str, pd.DataFrame]:
        tested = set(fold.predictions[["dataset", "subject"]].itertuples(index=False, name=None))
        own, model = [each for each in people if each in tested], fold.model
        uncut = (each for each in recordings if ("uci_har", each.subject) in tested)
        rows = {
            "transitions": [
                row for each in uncut for row in at_transitions(each, model, labelling)
            ],
            "bouts": [
                row | {"dataset": each[0]} for each in own for row in on_bouts(people[each], model)
            ],
            "stairs": [row for each in own for row in spliced_stairs(people[each], model)],
        }
        return {name: pd.DataFrame(each) for name, each in rows.items()}

    folds = held_out(SHIPPED_RESULTS / SUBJECT_WISE)
    keys = [(VALIDATION if each.seed == DEVELOPMENT_SEED else TEST, each.seed) for each in folds]
    found = dict(zip(keys, run_in_parallel(measure, folds, None), strict=True))
    for name in found[keys[0]]:
        save_tables(
            folder, **{name: stacked({key: found[key][name] for key in keys}, "role", "seed")}
        )


def report(folder: Path, predictions: Path) -> None:
    bouts = load_table(predictions, "bouts")
    recalls = metrics.accuracy_of_counts(bouts, *_KEYS, "dataset", "target")
    survived = load_table(predictions, "stairs").groupby(_KEYS)["survived"]
    table = summarise(load_table(predictions, "transitions")).assign(
        mean_recall=recalls.groupby([*_KEYS, "dataset"]).mean().groupby(_KEYS).mean(),
        stair_bouts=survived.size(),
        stair_bouts_survived=survived.sum(),
    )
    table = table.assign(chosen=table.index.get_level_values("smoothing") == choose(table))
    table = table.reset_index().sort_values("role", ascending=False, kind="stable")
    write_csv(folder / "smoothing.csv", table)


def choose(table: pd.DataFrame) -> str:
    development = table.loc[VALIDATION]
    survived, accuracy = development["stair_bouts_survived"], development["accuracy"]
    is_close = accuracy >= accuracy.max() - _ACCURACY_MARGIN
    eligible = development[is_close & (survived >= _LEAST_KEPT * survived["none"])]
    return str(eligible["mean_recall"].idxmax()) if len(eligible) else "none"


def at_transitions(recording: uci_har.LabelledRecording, model: Model, task: Task) -> Iterator[Row]:
    """Each smoother's counts on one of UCI HAR's uncut recordings, whose transitions are real."""
    spans = [
        Span(label, rows.start / uci_har.RATE, rows.stop / uci_har.RATE)
        for activity, rows in recording.spans
        if activity and (label := task.class_of(activity, "uci_har")) is not None
    ]
    time = np.arange(len(recording.values)) / uci_har.RATE
    for name, smoother in SMOOTHERS.items():
        windows = classify(time, recording.values, model, name, as_trained=True)
        counts = transition_counts(windows, spans)
        wait = smoother().lag * model.info.hop_samples / model.info.rate_hz
        yield {"smoothing": name, **counts, "wait": wait}


def transition_counts(timeline: Timeline, spans: list[Span]) -> dict[str, float]:
    """Counts for one recording.

    Accuracy and spurious changes count the windows that lie wholly within a span; a change is
    spurious unless it is the span's first arrival at the correct class. Delay runs from the start
    of a span whose class differs from the last one's to the first correct prediction.
    """
    counts = dict.fromkeys(("windows", "correct", "seconds", "spurious"), 0.0)
    for span in spans:
        labels = timeline.labels[(timeline.start >= span.start) & (timeline.end <= span.end)]
        correct = labels == span.label
        counts["windows"] += len(labels)
        counts["correct"] += correct.sum()
        counts["seconds"] += span.end - span.start
        counts["spurious"] += np.count_nonzero(np.diff(labels)) - (correct.any() and not correct[0])
    changes = [span for before, span in pairwise(spans) if span.label != before.label]
    delays = []
    for span in changes:
        during = (timeline.end > span.start) & (timeline.end <= span.end)
        delays += list(timeline.end[during & (timeline.labels == span.label)][:1] - span.start)
    return counts | {"transitions": len(changes), "followed": len(delays), "delay": sum(delays)}


def summarise(counts: pd.DataFrame) -> pd.DataFrame:
    """The counts at transitions, pooled over people for each role and smoother."""
    groups = counts.groupby(_KEYS, sort=False)
    sums, waits = groups.sum(), groups["wait"].mean()
    return pd.DataFrame(
        {
            "accuracy": metrics.accuracy_of_counts(counts, *_KEYS),
            "spurious_changes_per_minute": sums["spurious"] / sums["seconds"] * 60,
            "delay_seconds": sums["delay"] / sums["followed"] + waits,
            "missed_transitions": sums["transitions"] - sums["followed"],
            "transitions": sums["transitions"],
            "windows": sums["windows"].astype(int),
            "wait_seconds": waits,
        }
    )


def on_bouts(bouts: Sequence[tuple[int, Segment]], model: Model) -> Iterator[Row]:
    """Each smoother's counts on each of one person's bouts, which are given with their class."""
    for target, bout in bouts:
        for smoothing, labels, _ in _smoothed(bout.values, model):
            correct = np.count_nonzero(labels == target)
            yield {
                "smoothing": smoothing,
                "target": target,
                "correct": correct,
                "windows": len(labels),
            }


def spliced_stairs(bouts: Sequence[tuple[int, Segment]], model: Model) -> Iterator[Row]:
    """Whether 10 s of stairs within a walk survive: at least half of that time counts as stairs."""
    info, by_label = model.info, defaultdict(list)
    length = round(_STAIRS_SECONDS * info.rate_hz)
    for _, bout in bouts:
        if len(bout.values) >= length:
            by_label["stairs" if bout.label.endswith("stairs") else bout.label].append(bout.values)
    for number, climb in enumerate(by_label["stairs"] if by_label["walking"] else ()):
        walk = by_label["walking"][number % len(by_label["walking"])]
        walk = _middle(walk, round(_LONGEST_WALK_SECONDS * info.rate_hz))
        for smoothing, _, is_stairs in _smoothed(
            np.vstack([walk, _middle(climb, length), walk]), model
        ):
            starts = np.arange(len(is_stairs)) * info.hop_samples - len(walk)
            near = (starts > -info.window_samples) & (starts < length)
            counted = np.count_nonzero(is_stairs[near]) * info.hop_samples
            yield {"smoothing": smoothing, "survived": counted >= length / 2}


def _smoothed(signal: np.ndarray, model: Model) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Under each smoother, the windows' classes and whether each window counts as stairs.

    A model with no activities has only its class `moderate` for stairs.
    """
    info = model.info
    windows = cut_windows(signal, info.window_samples, info.hop_samples)
    if len(windows):
        probabilities = model.predict_finest(windows)
        for name in SMOOTHERS:
            _, labels, activities = Smoothing(name, info)(probabilities.astype(float))
            if info.activities:
                yield name, labels, activities == list(info.activities).index("stairs")
            else:
                yield name, labels, labels == info.classes.index("moderate")


def _middle(values: np.ndarray, length: int) -> np.ndarray:
    return values[max(len(values) - length, 0) // 2 :][:length]

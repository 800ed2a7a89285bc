"""The account of a window set: windows by class and person, and what was left out and why.

Its source is a table of bouts, with each one's seconds, class (`target`) and number of windows.
"""

import shlex
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from harlab.errors import HarlabError
from harlab.storage import read_json
from harlab.windows.task import Task
from harlab.windows.window_set import FEWEST_SAMPLES, NO_CLASS, Problem

_FILE = "account.txt"
_MOST_PEOPLE_SHOWN = 12
_MOST_LABELS_NAMED = 6


def check_classes(bouts: pd.DataFrame, task: Task, seconds: float, rate: float) -> None:
    """Refuse a class that was recorded, or a data set, if it gives no window."""
    if task.background and task.background not in set(bouts["label"]):
        raise HarlabError("no time is unlabelled, so set task.background to null")
    kept = bouts[bouts["target"] != NO_CLASS]
    lost = kept[kept.groupby("target")["windows"].transform("sum") == 0]
    windows = bouts.groupby("dataset", sort=False)["windows"].sum()
    if empty := list(windows.index[windows == 0]):
        shorter = _shorter_window(kept[kept["dataset"] == empty[0]], rate)
        advice = f"; give {shorter}" if shorter else ""
        raise HarlabError(
            f"{empty[0]} gives no window of {seconds:g} s for task {task.name}{advice}"
        )
    if len(lost):
        names = [list(task.classes)[each] for each in sorted(set(lost["target"]))]
        ignored = ",".join(map(_quoted, [*task.ignore, *sorted(set(lost["label"]))]))
        remedies = _shorter_window(lost, rate), shlex.quote(f"task.ignore=[{ignored}]")
        raise HarlabError(
            f"no window of {seconds:g} s is {' or '.join(names)}, as no bout of it lasts over "
            f"{lost['seconds'].max():.2g} s; give {' or '.join(filter(None, remedies))}"
        )


def write_account(
    folder: Path,
    bouts: pd.DataFrame,
    problem: Problem,
    resampled: Mapping[str, Path],
    majority: bool,
) -> None:
    people = bouts.loc[bouts["windows"] > 0, "person"].nunique()
    lines = [
        f"{bouts['windows'].sum():,} windows of {people} {'person' if people == 1 else 'people'}",
        _table(bouts, problem.classes).to_string(),
    ]
    for name, source in resampled.items():
        tally, own = read_json(source / "tally.json"), bouts[bouts["dataset"] == name]
        dropped = [f"{count:,} rows ({reason})" for reason, count in tally["rows_dropped"].items()]
        left_out = ", ".join([*dropped, *_unused(own, majority)]) or "none"
        lines.append(f"{name}: read {tally['rows_read']:,} rows, left out {left_out}")
        lines += [f"  {note}" for note in tally["notes"]]
    (folder / _FILE).write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


def read_account(folder: Path) -> str:
    return (folder / _FILE).read_text(encoding="utf-8").rstrip()


def _shorter_window(bouts: pd.DataFrame, rate: float) -> str:
    """The override that lets half of each class's bouts give a window; empty if none can."""
    seconds = np.floor(bouts.groupby("target")["seconds"].median().min() * 10) / 10
    return f"window.seconds={seconds:g}" if seconds * rate >= FEWEST_SAMPLES else ""


def _table(bouts: pd.DataFrame, classes: list[str]) -> pd.DataFrame:
    """A column for each person; of many, how many have the class, and their range of windows."""
    who = bouts["subject" if bouts["cohort"].nunique() == 1 else "person"]
    counts = bouts.groupby(["target", who])["windows"].sum().unstack(fill_value=0)
    counts = counts.reindex(range(len(classes)), fill_value=0).set_axis(classes)
    if len(counts.columns) <= _MOST_PEOPLE_SHOWN:
        return counts.rename_axis(columns=None)
    some = counts.where(counts > 0)
    summary = {
        "windows": counts.sum(axis=1),
        "people": some.count(axis=1),
        "fewest each": some.min(axis=1),
        "most each": some.max(axis=1),
    }
    return pd.DataFrame(summary).fillna(0).astype(int)


def _unused(bouts: pd.DataFrame, majority: bool) -> Iterator[str]:
    is_labelled, has_class = bouts["label"] != "", bouts["target"] != NO_CLASS
    short = "too short to label a window" if majority else "shorter than a window"
    reasons = {
        "not labelled": ~is_labelled,
        "ignored": is_labelled & ~has_class,
        short: has_class & (bouts["windows"] == 0),
    }
    for reason, rows in reasons.items():
        if rows.any():
            labels = sorted(set(bouts.loc[rows & is_labelled, "label"]))
            is_few = len(labels) <= _MOST_LABELS_NAMED
            which = ", ".join(labels) if is_few else f"{len(labels)} labels"
            seconds = bouts.loc[rows, "seconds"].sum()
            yield f"{seconds:,.0f} s ({reason}{': ' if which else ''}{which})"


def _quoted(label: str) -> str:
    """A label as an item of a list in Hydra's overrides."""
    escaped = label.replace('"', r"\"")
    return label if label.isidentifier() and label.isascii() else f'"{escaped}"'

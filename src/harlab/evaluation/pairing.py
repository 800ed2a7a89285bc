"""The people and windows on which some results were all tested."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from harlab.errors import HarlabError
from harlab.evaluation.entries import Entry
from harlab.evaluation.tables import some_of
from harlab.results import Result


@dataclass(frozen=True)
class Pairing:
    """The repeats of each entry, by its name, for the people whom all of them tested.

    Classes are numbered as in `classes`. `note` says what was paired.
    """

    entries: dict[str, Entry]
    predictions: dict[str, list[pd.DataFrame]]
    classes: list[str]
    note: str
    has_same_windows: bool

    @classmethod
    def of(cls, entries: Sequence[Entry]) -> Self:
        classes = common_classes(entries)
        people = [set(rows["person"].unique()) for each in entries for rows in each.repeats]
        if not (shared := set.intersection(*people)):
            raise HarlabError(
                f"no person was tested by all of {some_of([each.name for each in entries])}, so "
                "they cannot be compared; give them the same data, split and seeds"
            )
        paired = {
            each.name: [_renumbered(rows, each.first, classes, shared) for rows in each.repeats]
            for each in entries
        }
        windows = [_window_identity(each.first, paired[each.name][0]) for each in entries]
        is_same = all(each == windows[0] for each in windows)
        who = f"{len(shared)} {'people' if len(shared) > 1 else 'person'}"
        note = (
            f"Paired on the same {len(paired[entries[0].name][0]):,} windows of {who}."
            if is_same
            else f"The windows differ, so only the test people are paired: {who}."
        )
        if left_out := sorted(set.union(*people) - shared):
            note += f" Left out, as not every model tested them: {some_of(left_out)}."
        by_name = {each.name: each for each in entries}
        return cls(by_name, paired, classes, note, is_same and not left_out)


def common_classes(entries: Sequence[Entry]) -> list[str]:
    classes = entries[0].first.classes
    if odd := next((each for each in entries if {*each.first.classes} != {*classes}), None):
        raise HarlabError(
            f"{entries[0].name} has the classes {some_of(classes)}, and {odd.name} has "
            f"{some_of(odd.first.classes)}, so they cannot be compared"
        )
    return classes


def _renumbered(
    rows: pd.DataFrame, result: Result, classes: list[str], people: set[str]
) -> pd.DataFrame:
    table = rows[rows["person"].isin(people)].sort_values(["person", "window"], kind="stable")
    numbers = np.array([classes.index(name) for name in result.classes])
    return table.assign(target=numbers[table["target"]], predicted=numbers[table["predicted"]])


def _window_identity(result: Result, tested: pd.DataFrame) -> list[Any]:
    """Identify the windows without their numbers, which shift when a data set is added."""
    datasets = sorted(set(tested["dataset"]))
    offsets = tested["window"] - tested.groupby(["person", "dataset"])["window"].transform("min")
    rows = tested.assign(offset=offsets)[["person", "dataset", "offset", "target"]]
    hashes = [result.data_hashes[name] for name in datasets]
    settings = {"majority": False} | result.config["window"]
    return [settings, hashes, sorted(zip(*(rows[name].tolist() for name in rows), strict=True))]

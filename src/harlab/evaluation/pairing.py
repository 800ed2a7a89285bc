"""The people and windows on which some results were all tested."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from harlab.errors import HarlabError
from harlab.evaluation.discovery import Sources, find_results
from harlab.evaluation.tables import some_of
from harlab.results import Result


@dataclass(frozen=True)
class Pairing:
    """Each result's test predictions for the people whom all of them tested, by its name.

    Classes are numbered as in `classes`. `note` says what was paired.
    """

    results: dict[str, Result]
    predictions: dict[str, pd.DataFrame]
    classes: list[str]
    note: str
    has_same_windows: bool

    @classmethod
    def of(cls, sources: Sources) -> Self:
        results = find_results(sources)
        first, *others = results.values()
        if odd := next((each for each in others if {*each.classes} != {*first.classes}), None):
            raise HarlabError(
                f"{first.name} has the classes {some_of(first.classes)}, and {odd.name} has "
                f"{some_of(odd.classes)}, so they cannot be compared"
            )
        tested = {name: _renumbered(each, first.classes) for name, each in results.items()}
        people = [set(each["person"]) for each in tested.values()]
        if not (shared := set.intersection(*people)):
            raise HarlabError(
                f"no person was tested by all of {some_of(list(results))}, so they cannot be "
                "compared; give them the same data, split and seeds"
            )
        paired = {name: each[each["person"].isin(shared)] for name, each in tested.items()}
        windows = [_window_identity(results[name], each) for name, each in paired.items()]
        is_same = all(each == windows[0] for each in windows)
        who = f"{len(shared)} {'people' if len(shared) > 1 else 'person'}"
        note = (
            f"Paired on the same {len(paired[first.name]):,} windows of {who}."
            if is_same
            else f"The windows differ, so only the test people are paired: {who}."
        )
        if left_out := sorted(set.union(*people) - shared):
            note += f" Left out, as not every model tested them: {some_of(left_out)}."
        return cls(results, paired, first.classes, note, is_same and not left_out)


def _renumbered(result: Result, classes: list[str]) -> pd.DataFrame:
    table = result.all_test_predictions().sort_values(["person", "window"], kind="stable")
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

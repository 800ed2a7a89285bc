"""Find finished results, and what they were all tested on."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from harlab.errors import HarlabError
from harlab.evaluation.tables import some_of
from harlab.paths import MODELS
from harlab.results import RESULT_FILE, Result

Source = Result | str | PathLike[str]
Sources = Source | Iterable[Source] | Mapping[str, Source]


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
        windows = [_windows_of(results[name], each) for name, each in paired.items()]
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


def find_results(sources: Sources) -> dict[str, Result]:
    """Results by name. A source is a result, a folder with some, or a model of the pipeline."""
    if isinstance(sources, Mapping):
        found = [
            replace(result, name=str(name)) if len(own) == 1 else result
            for name, source in sources.items()
            for own in [list(_results_in(source))]
            for result in own
        ]
    else:
        each_source = [sources] if isinstance(sources, Result | str | PathLike) else sources
        every = (result for source in each_source for result in _results_in(source))
        found = list({result.folder.resolve(): result for result in every}.values())
    if not found:
        raise HarlabError("there are no results to compare")
    uses = Counter(result.name for result in found)
    named = (
        replace(each, name=f"{each.name} ({'/'.join(each.folder.resolve().parts[-2:])})")
        if uses[each.name] > 1
        else each
        for each in found
    )
    results = {result.name: result for result in named}
    if len(results) < len(found):
        raise HarlabError(
            f"several results are called {uses.most_common(1)[0][0]}; rename a folder"
        )
    return results


def _results_in(source: Source) -> Iterator[Result]:
    if isinstance(source, Result | Mapping):
        yield from [source] if isinstance(source, Result) else find_results(source).values()
        return
    if not isinstance(source, str | PathLike):
        raise HarlabError(f"a result or its folder can be compared, not {type(source).__name__}")
    for folder in (Path(source).expanduser(), MODELS / source):
        own = folder.glob(RESULT_FILE)
        if files := list(own) or list(folder.glob(f"[!.]*/{RESULT_FILE}")):
            # A sweep's tenth job comes after its ninth.
            files.sort(key=lambda file: file.parent.stem.zfill(9) + file.parent.suffix)
            yield from (Result.load(file.parent) for file in files)
            return
    raise HarlabError(
        f"{source} has no finished result; give a sweep's folder, a job's, or a model in {MODELS}"
    )


def _renumbered(result: Result, classes: list[str]) -> pd.DataFrame:
    table = result.all_test_predictions().sort_values(["person", "window"], kind="stable")
    numbers = np.array([classes.index(name) for name in result.classes])
    return table.assign(target=numbers[table["target"]], predicted=numbers[table["predicted"]])


def _windows_of(result: Result, tested: pd.DataFrame) -> list[Any]:
    """What tells these windows from others. Their numbers shift when a data set is added."""
    datasets = sorted(set(tested["dataset"]))
    places = tested["window"] - tested.groupby(["person", "dataset"])["window"].transform("min")
    rows = tested.assign(place=places)[["person", "dataset", "place", "target"]]
    hashes = [result.data_hashes[name] for name in datasets]
    cut = {"majority": False} | result.config["window"]
    return [cut, hashes, sorted(rows.itertuples(index=False))]

"""Results as the rows of a comparison: initialisation seeds joined, under short names."""

import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import pandas as pd

from harlab.errors import HarlabError
from harlab.evaluation import folds, scores
from harlab.evaluation.discovery import Sources, list_results
from harlab.evaluation.tables import some_of
from harlab.results import Result

# An override in a job's name, up to the next one or to the name of a fine-tuning baseline.
_OVERRIDE = re.compile(r" \+*([\w./@]+)=(.*?)(?= \+*[\w./@]+=|: \w+$|$)")
# The tables show these in ways of their own.
_AXES = ("dataset", "split.label_share", "model.start")


@dataclass(frozen=True)
class Entry:
    """One model on some data, from one or more initialisation seeds.

    `model` is its name at any share of labels, `row` that on any data set, and `name` its own.
    """

    results: list[Result]
    model: str
    row: str
    name: str

    @property
    def first(self) -> Result:
        return self.results[0]

    @property
    def leaky(self) -> bool:
        return any(each.leaky for each in self.results)

    @cached_property
    def repeats(self) -> list[pd.DataFrame]:
        """The scored windows of each time that it was trained."""
        return [folds.pooled(each, run) for each in self.results for run in folds.repeats(each)]


def entries_of(sources: Sources, names: Mapping[str, str] | None = None) -> list[Entry]:
    """`names` has new names for models, by their stored or their default ones."""
    found = list_results(sources)
    # The keys of a mapping are the author's own choice.
    chosen = set(map(str, sources)) if isinstance(sources, Mapping) else set()
    pairs = zip(found, _short_names(found), strict=True)
    short = [each.name if each.name in chosen else name for each, name in pairs]
    models, starts = _same_models(found, short)
    groups = [[found[number] for number in each] for each in starts]
    labels = [models[each[0]] for each in starts]
    for old, new in (names or {}).items():
        labels = [
            new if old in (label, *(each.name for each in group)) else label
            for label, group in zip(labels, groups, strict=True)
        ]
    firsts = [group[0] for group in groups]
    data = [dataset_of(each) for each in firsts]
    rows = _told_apart(labels, [f"{100 * label_share(each):g}% of labels" for each in firsts])
    uses = Counter(zip(rows, data, strict=True))
    rows = [
        f"{row} ({'/'.join(result.folder.resolve().parts[-2:])})" if uses[row, own] > 1 else row
        for row, own, result in zip(rows, data, firsts, strict=True)
    ]
    own_names = _told_apart(rows, data)
    # Where targets are the columns, the data that they were left out of is part of the row.
    rows = [
        name if folds.target_column(result) else row
        for row, name, result in zip(rows, own_names, firsts, strict=True)
    ]
    known = {*models, *rows, *own_names, *(each.name for each in found)}
    if unknown := [old for old in names or {} if old not in known]:
        raise HarlabError(
            f"there is no model {unknown[0]}; choose from: {'; '.join(dict.fromkeys(rows))}"
        )
    later = {old: new for old, new in (names or {}).items() if old not in models}
    rows, own_names = ([later.get(each, each) for each in level] for level in (rows, own_names))
    if len(set(own_names)) < len(own_names):
        twice = max(own_names, key=own_names.count)
        raise HarlabError(f"several results are called {twice}; give each a name of its own")
    return [Entry(*each) for each in zip(groups, labels, rows, own_names, strict=True)]


def choose_baseline(entries: Sequence[Entry], name: str | None) -> Entry:
    """By default the best on validation, as test people must choose nothing. Leaky ones go last."""

    def merit(row: str) -> tuple[int, int, float]:
        own = [each for each in entries if each.row == row]
        score = fmean(scores.mean_validation_score(each.results) for each in own)
        return len(own), sum(not each.leaky for each in own), score

    rows = dict.fromkeys(each.row for each in entries)
    if name is None:
        name = max(rows, key=merit)
    shown = [each for each in entries if name in (each.name, each.row)]
    stored = [each for each in entries if name in (result.name for result in each.results)]
    if not (found := shown or stored):
        raise HarlabError(f"there is no model {name}; choose from: {'; '.join(rows)}")
    return found[0]


def common_classes(entries: Sequence[Entry]) -> list[str]:
    classes = entries[0].first.classes
    if odd := next((each for each in entries if {*each.first.classes} != {*classes}), None):
        raise HarlabError(
            f"{entries[0].name} has the classes {some_of(classes)}, and {odd.name} has "
            f"{some_of(odd.first.classes)}, so they cannot be compared"
        )
    return classes


def datasets_of(result: Result) -> list[str]:
    return sorted(set(result.data_hashes) - {"fits"})


def dataset_of(result: Result) -> str:
    return "+".join(datasets_of(result))


def label_share(result: Result) -> float:
    return float(result.config.get("split", {}).get("label_share", 1))


def _told_apart(names: list[str], marks: list[str]) -> list[str]:
    """Add each name's mark where the name has several."""
    uses = Counter(name for name, _ in set(zip(names, marks, strict=True)))
    return [f"{n} ({mark})" if uses[n] > 1 else n for n, mark in zip(names, marks, strict=True)]


def _short_names(results: Sequence[Result]) -> list[str]:
    """`hybrid +model.start=0 model.network.width=8` becomes `hybrid width=8`."""
    keys = {key for each in results for key, _ in _OVERRIDE.findall(each.name)}
    endings = Counter(key.rpartition(".")[2] for key in keys)

    def short(override: re.Match[str]) -> str:
        key, value = override.groups()
        ending = key.rpartition(".")[2]
        return "" if key in _AXES else f" {ending if endings[ending] == 1 else key}={value}"

    return [_OVERRIDE.sub(short, each.name) for each in results]


def _same_models(results: Sequence[Result], names: list[str]) -> tuple[list[str], list[list[int]]]:
    """Each result's model, and the numbers of the results that differ only in their start."""
    models: dict[tuple[str, int], list[int]] = {}
    seen: Counter[tuple[str, float, int]] = Counter()
    for number, result in enumerate(results):
        # The very same settings again, as after an edit of the code, are another model.
        settings, start = _settings(result), result.config.get("model", {}).get("start", 0)
        seen[point := (settings, label_share(result), start)] += 1
        models.setdefault((settings, seen[point]), []).append(number)
    names = list(names)
    starts: dict[object, list[int]] = {}
    for key, numbers in models.items():
        first, *others = (names[number].split(" ") for number in numbers)
        common = " ".join(word for word in first if all(word in each for each in others))
        for number in numbers:
            names[number] = common or results[number].config["choices"].get("model", first[0])
            starts.setdefault((key, label_share(results[number])), []).append(number)
    return names, sorted(starts.values())


def _settings(result: Result) -> str:
    """Its config and data, without its initialisation seed and its share of labels."""
    config = result.config
    model = config.get("model", {}) | {"start": None}
    split = config.get("split", {}) | {"label_share": None}
    choice = config["choices"].get("model")
    for key in ("network", "estimator"):  # An object from Python is on record under its name.
        part = model.get(key)
        if isinstance(given := part.get("given") if isinstance(part, dict) else part, str):
            model[key], choice = given.removeprefix(f"{choice}: "), None
    data = [result.data_hashes[name] for name in datasets_of(result)]
    own = config | {"model": model, "split": split, "choices": choice}
    return json.dumps([own, data, dataset_of(result), result.classes], sort_keys=True)

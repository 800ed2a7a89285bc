"""Which recordings belong to which class."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from fnmatch import fnmatchcase
from functools import cached_property
from typing import Any, Literal, Self

from harlab.datasets.names import tidy_label
from harlab.errors import HarlabError

NORMAL_BREATHING = "normal"
CURVES = ("met_by_cadence", "met_by_size")


@dataclass(frozen=True)
class Activity:
    """A part of a class. All but its `labels` goes into the ONNX file, for prediction."""

    labels: list[str]
    # None for that of its class.
    met: float | None = None
    # Which steps count in it: all, only those that are clear from the signal alone, or none.
    steps: Literal["all", "clear", "none"] = "clear"
    # For the smoother: how long a bout lasts, and what is added to its log-probability.
    bout_seconds: float = 30
    log_prior: float = 0
    # Pairs of steps a minute and METs, and of a size of motion in g and METs.
    met_by_cadence: list[tuple[float, float]] = field(default_factory=list)
    met_by_size: list[tuple[float, float]] = field(default_factory=list)
    # Finer activities that are learned in its place, each with the settings in which it differs.
    # Its own `labels` then stand for any of them.
    parts: dict[str, dict[str, Any]] = field(default_factory=dict)
    # Whether a part is reported under its own name, and not under that of the whole.
    is_reported: bool = False

    def __post_init__(self) -> None:
        if not self.bout_seconds > 0:
            raise HarlabError(f"bout_seconds takes a number above 0, not {self.bout_seconds}")
        for key in CURVES:
            if not all(met > 0 for _, met in getattr(self, key)):
                raise HarlabError(f"{key} takes pairs of a number and METs above 0")


@dataclass(frozen=True)
class Task:
    """Classes, each with the labels it covers as shell patterns. The first match wins.

    With `activities`, those cover the labels, and each class lists its activities. With no
    classes, each label that is not ignored is a class. `background` is the class of unlabelled
    time, which is otherwise left out.
    """

    name: str
    classes: dict[str, list[str]] = field(default_factory=dict)
    ignore: list[str] = field(default_factory=list)
    met_values: dict[str, float] = field(default_factory=dict)
    class_parts: list[str] = field(default_factory=list)
    activities: dict[str, Activity] = field(default_factory=dict)
    background: str | None = None

    def __post_init__(self) -> None:
        known = self.activities or self.classes
        if self.background and known and self.background not in known:
            raise HarlabError(f"task.background must be one of {', '.join(known)}")
        listed = [name for names in self.classes.values() for name in names]
        if self.activities and sorted(listed) != sorted(self.activities):
            raise HarlabError(f"task {self.name} must list each of its activities in one class")

    @classmethod
    def of(cls, settings: dict[str, Any]) -> Self:
        parts = {name: Activity(**each) for name, each in settings.get("activities", {}).items()}
        others = {name: value for name, value in settings.items() if name != "activities"}
        return cls(**others, activities=parts)

    @cached_property
    def fine_activities(self) -> dict[str, Activity]:
        """What a network learns: each activity's parts, or itself if it has none."""
        try:
            return {
                name: replace(whole, parts={}, **own)
                for key, whole in self.activities.items()
                for name, own in (whole.parts or {key: {}}).items()
            }
        except TypeError as error:
            raise HarlabError(f"a part of an activity of task {self.name}: {error}") from None

    @property
    def parts(self) -> dict[str, list[str]]:
        """The fine activities in each activity; empty if none has parts."""
        parts = {name: list(each.parts or [name]) for name, each in self.activities.items()}
        return parts if any(each.parts for each in self.activities.values()) else {}

    @property
    def class_by_fine_activity(self) -> dict[str, str]:
        owners = self.class_by_activity.items()
        return {part: owner for name, owner in owners for part in self.parts.get(name, [name])}

    @property
    def class_by_activity(self) -> dict[str, str]:
        owners = {part: name for name, parts in self.classes.items() for part in parts}
        return {name: owners[name] for name in self.activities}

    def for_labels(self, labels: Iterable[str]) -> Self:
        """The task on data with these labels."""
        own = sorted({label for label in labels if not _matches(label, self.ignore)})
        return replace(self, classes=self.classes or {label: [] for label in own})

    def labelling(self) -> dict[str, Any]:
        """The settings that decide a window's label, without METs and smoothing."""
        parts: dict[str, Any] = {n: {"labels": each.labels} for n, each in self.activities.items()}
        for name, each in self.activities.items():
            if each.parts:
                fine = self.fine_activities
                parts[name]["parts"] = {part: {"labels": fine[part].labels} for part in each.parts}
        return {
            "name": self.name,
            "classes": self.classes,
            "ignore": self.ignore,
            "activities": parts,
            **({"background": self.background} if self.background else {}),
        }

    def described_activities(self) -> dict[str, dict[str, Any]]:
        """The activities as a model's metadata has them."""
        owners = self.class_by_activity
        return {name: _described(each, owners[name]) for name, each in self.activities.items()}

    def described_fine_activities(self) -> dict[str, dict[str, Any]]:
        wholes = {part: name for name, parts in self.parts.items() for part in parts}
        return {
            name: _described(each, self.class_by_fine_activity[name])
            | {"activity": wholes.get(name, name)}
            | {"reported_as": name if each.is_reported else wholes.get(name, name)}
            | {key: sorted(map(list, getattr(each, key))) for key in CURVES}
            for name, each in self.fine_activities.items()
        }

    def class_of(self, label: str, dataset: str) -> int | None:
        """The number of the label's class, or None for a label that the task leaves out."""
        if not self.activities:
            return self._place(label, dataset, self.classes)
        if (number := self.activity_of(label, dataset)) is None:
            return None
        return list(self.classes).index(list(self.class_by_activity.values())[number])

    def activity_of(self, label: str, dataset: str) -> int | None:
        labels = {name: list(each.labels) for name, each in self.activities.items()}
        for name, each in self.activities.items():
            for part in each.parts:
                labels[name] += [part, *self.fine_activities[part].labels]
        return self._place(label, dataset, labels)

    def fine_activity_of(self, label: str, dataset: str) -> int | None:
        """A fine activity's number. Labels that fit all of some parts count on from those."""
        if (whole := self.activity_of(label, dataset)) is None or not self.parts:
            return whole
        fine = self.fine_activities
        parts = list(self.parts.values())[whole]
        own = (part for part in parts if label == part or _matches(label, fine[part].labels))
        return next(map(list(fine).index, own), len(fine) + whole)

    def _place(self, label: str, dataset: str, groups: dict[str, list[str]]) -> int | None:
        for number, (name, patterns) in enumerate(groups.items()):
            if label == name or _matches(label, patterns):
                return number
        if _matches(label, self.ignore):
            return None
        covered = (each for patterns in groups.values() for each in patterns)
        known = sorted({each.removeprefix("*/").partition("/")[0] for each in covered})
        close = get_close_matches(label, known, n=1)
        advice = f"it knows {', '.join(known)}; task=labels takes the labels as they are"
        hint = f"did you mean {close[0]}?" if close else advice
        raise HarlabError(
            f"{dataset} has the label {label!r}, which task {self.name} neither maps to a class "
            f"nor ignores; {hint}"
        )


def _described(activity: Activity, owner: str) -> dict[str, Any]:
    keys = ("met", "steps", "bout_seconds", "log_prior")
    return {key: getattr(activity, key) for key in keys} | {"class": owner}


def _matches(label: str, patterns: list[str]) -> bool:
    """A pattern with no breathing covers any, and a label with no breathing has the normal kind."""
    activity, _, breathing = label.partition("/")
    forms = activity, f"{activity}/{breathing or NORMAL_BREATHING}"
    is_named = any(label in (each, tidy_label(each)) for each in patterns)
    return is_named or any(fnmatchcase(form, pattern) for form in forms for pattern in patterns)

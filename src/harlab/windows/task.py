"""Which recordings belong to which class."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from difflib import get_close_matches
from fnmatch import fnmatchcase
from typing import Any, Literal, Self

from harlab.errors import HarlabError

NORMAL_BREATHING = "normal"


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

    def __post_init__(self) -> None:
        if not self.bout_seconds > 0:
            raise HarlabError(f"bout_seconds takes a number above 0, not {self.bout_seconds}")


@dataclass(frozen=True)
class Task:
    """Classes, each with the labels it covers as shell patterns. The first match wins.

    With `activities`, those cover the labels, and each class lists its activities. With no
    classes, each label that is not ignored is a class.
    """

    name: str
    classes: dict[str, list[str]] = field(default_factory=dict)
    ignore: list[str] = field(default_factory=list)
    met_values: dict[str, float] = field(default_factory=dict)
    class_parts: list[str] = field(default_factory=list)
    activities: dict[str, Activity] = field(default_factory=dict)

    def __post_init__(self) -> None:
        listed = [name for names in self.classes.values() for name in names]
        if self.activities and sorted(listed) != sorted(self.activities):
            raise HarlabError(f"task {self.name} must list each of its activities in one class")

    @classmethod
    def of(cls, settings: dict[str, Any]) -> Self:
        parts = {name: Activity(**each) for name, each in settings.get("activities", {}).items()}
        others = {name: value for name, value in settings.items() if name != "activities"}
        return cls(**others, activities=parts)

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
        parts = {name: {"labels": each.labels} for name, each in self.activities.items()}
        return {
            "name": self.name,
            "classes": self.classes,
            "ignore": self.ignore,
            "activities": parts,
        }

    def described_activities(self) -> dict[str, dict[str, Any]]:
        """The activities as a model's metadata has them."""
        described = {name: asdict(each) for name, each in self.activities.items()}
        for name, owner in self.class_by_activity.items():
            described[name]["class"] = owner
            del described[name]["labels"]
        return described

    def class_of(self, label: str, dataset: str) -> int | None:
        """The number of the label's class, or None for a label that the task leaves out."""
        if not self.activities:
            return self._place(label, dataset, self.classes)
        if (number := self.activity_of(label, dataset)) is None:
            return None
        return list(self.classes).index(list(self.class_by_activity.values())[number])

    def activity_of(self, label: str, dataset: str) -> int | None:
        labels = {name: each.labels for name, each in self.activities.items()}
        return self._place(label, dataset, labels)

    def _place(self, label: str, dataset: str, groups: dict[str, list[str]]) -> int | None:
        for number, (name, patterns) in enumerate(groups.items()):
            if label == name or _matches(label, patterns):
                return number
        if _matches(label, self.ignore):
            return None
        covered = (each for patterns in groups.values() for each in patterns)
        known = sorted({each.removeprefix("*/").partition("/")[0] for each in covered})
        close = get_close_matches(label, known, n=1)
        hint = f"did you mean {close[0]}?" if close else f"it knows {', '.join(known)}"
        hint += "" if close else "; task=labels takes the labels as they are"
        raise HarlabError(
            f"{dataset} has the label {label!r}, which task {self.name} neither maps to a class "
            f"nor ignores; {hint}"
        )


def _matches(label: str, patterns: list[str]) -> bool:
    """A pattern with no breathing covers any, and a label with no breathing has the normal kind."""
    activity, _, breathing = label.partition("/")
    forms = activity, f"{activity}/{breathing or NORMAL_BREATHING}"
    return any(fnmatchcase(form, pattern) for form in forms for pattern in patterns)

"""Labelled windows in memory: the user's own arrays, or a data set as the pipeline cuts it."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from harlab.channels import numbered
from harlab.conventions import CHANNELS, UNKNOWN_PLACEMENT
from harlab.datasets.duplicates import overlapping, refuse_conflicts
from harlab.datasets.trial import Trial
from harlab.errors import HarlabError, first_line
from harlab.experiments.preparation import Preparation
from harlab.paths import CACHE, is_workspace, settings_folder, user_cache
from harlab.pipeline.compose import compose, parse_overrides
from harlab.pipeline.schema import Dataset, Experiment
from harlab.windows.window_set import Problem, WindowSet

# The name of the user's own arrays, as a data set.
_ARRAYS = "arrays"
# What a missing value is once NumPy or pandas has made text of it.
_MISSING = ("nan", "NaN", "<NA>", "NaT", "")


@dataclass(frozen=True)
class Origin:
    """What a result records of its windows: `overrides` choose their task and their length."""

    window_set: WindowSet
    overrides: list[str]
    datasets: dict[str, Dataset]
    # As `Preparation.sources` has them.
    sources: dict[str, Any]


@dataclass(frozen=True, eq=False, repr=False)
class Windows:
    """`X` is `[window, sample, channel]` at `rate` Hz. `y` and `people` have an entry a window.

    Without names, three channels are an accelerometer's, and six add a gyroscope's.
    """

    X: np.ndarray
    y: np.ndarray
    people: np.ndarray
    rate: float
    channels: Sequence[str] = ()
    # Set only by `load_windows`, so that `dataclasses.replace` leaves it behind.
    _loaded: Origin | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        try:
            if np.ma.is_masked(self.X) or np.iscomplexobj(self.X):
                raise ValueError("it has masked or complex ones")
            values = np.require(self.X, np.float32, ["C", "W", "E"])
        except (TypeError, ValueError) as error:
            raise HarlabError(f"X must be an array of numbers: {first_line(error)}") from None
        if values.ndim != 3 or not values.size:
            raise HarlabError(f"X must be [window, sample, channel], not of shape {values.shape}")
        if len(broken := np.flatnonzero(~np.isfinite(values).all(axis=(1, 2)))):
            raise HarlabError(f"X has NaN or infinity in {len(broken)} windows, first {broken[0]}")
        if not (isinstance(self.rate, int | float | np.number) and 0 < self.rate < np.inf):
            raise HarlabError(f"rate takes the samples a second, not {self.rate!r}")
        checked = {
            "X": values,
            "y": _one_for_each("y", self.y, len(values)),
            "people": _one_for_each("people", self.people, len(values)),
            "channels": _named(self.channels, values),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def __len__(self) -> int:
        return len(self.X)

    def __repr__(self) -> str:
        return (
            f"Windows({len(self):,} of {self.X.shape[1] / self.rate:g} s at {self.rate:g} Hz, "
            f"{len(self.channels)} channels, {len(set(self.y))} classes, "
            f"{len(set(self.people))} people)"
        )

    def origin(self) -> Origin:
        return self._loaded or _origin_of_arrays(self)


def load_windows(
    dataset: str | PathLike[str] | Sequence[str],
    seconds: float | None = None,
    task: str | None = None,
    *,
    rate: float | None = None,
    overlap: float | None = None,
    overrides: Sequence[str] = (),
    **reader: Any,
) -> Windows:
    """Download, resample and cut one or several data sets of `conf/dataset/`, as `dvc repro` does.

    With the settings of a `reader`, such as `pattern`, `dataset` is a folder of recordings.
    """
    lengths = {"window.seconds": seconds, "window.rate": rate, "window.overlap": overlap}
    chosen = as_overrides({"task": task, **lengths}, overrides)
    experiment = _reading(dataset, reader, chosen)
    prepared = Preparation(experiment, CACHE if is_workspace(Path()) else user_cache() / "data")
    window_set = WindowSet.load(prepared.windows)
    problem, index = window_set.problem, window_set.index
    labels = np.array(problem.classes)[index["target"]]
    people = index["person"].to_numpy(str)
    windows = Windows(np.array(window_set.values), labels, people, problem.rate, problem.channels)
    chosen = [each for each in chosen if not each.lstrip("+~").startswith("dataset")]
    window_set = replace(window_set, values=windows.X)  # The caller may edit `X` in place.
    origin = Origin(window_set, chosen, experiment.dataset, prepared.sources)
    object.__setattr__(windows, "_loaded", origin)
    return windows


def listed(overrides: str | Sequence[str]) -> list[str]:
    if isinstance(overrides, str):
        return overrides.split()
    is_list = isinstance(overrides, Iterable) and not isinstance(overrides, Mapping)
    words: list[Any] = list(overrides) if is_list else [overrides]
    if not all(isinstance(each, str) for each in words):
        raise HarlabError(f"{overrides!r} must be a string or a list of strings")
    return words


def keys_of(overrides: Sequence[str]) -> list[str]:
    return [each.key_or_group for each in parse_overrides(overrides)]


def as_overrides(arguments: dict[str, Any], overrides: Sequence[str]) -> list[str]:
    """The arguments that are given, and then the overrides, which may not undo them."""
    given = {key: value for key, value in arguments.items() if value is not None}
    others = listed(overrides)
    if twice := sorted(given.keys() & keys_of(others)):
        raise HarlabError(f"{twice[0]} is both an argument and in overrides; give it once")
    return [*(f"{key}={value}" for key, value in given.items()), *others]


def _reading(dataset: Any, reader: dict[str, Any], overrides: list[str]) -> Experiment:
    is_folder = reader or isinstance(dataset, PathLike) or "/" in dataset
    for key in keys_of(overrides):
        if (key.partition(".")[0] if is_folder else key) == "dataset":
            raise HarlabError(f"{key} cannot be in overrides; load_windows has arguments for it")
    if not is_folder:
        return compose([f"dataset=[{','.join(listed(dataset))}]", *overrides], settings_folder())
    if reader and not (isinstance(dataset, str | PathLike) and Path(dataset).expanduser().exists()):
        raise HarlabError(
            f"{dataset} is no folder, and only a folder's reader could take {', '.join(reader)}; "
            "other settings go in overrides, as in overrides=['window.majority=true']"
        )
    folder = Path(dataset).expanduser().resolve()
    own = Dataset.checked({"source": {"folder": folder}, "reader": reader})
    return compose(overrides, settings_folder()).model_copy(update={"dataset": {folder.name: own}})


def _one_for_each(name: str, values: Any, windows: int) -> np.ndarray:
    entries = np.array(values, object)
    if entries.shape != (windows,):
        raise HarlabError(
            f"{name} needs an entry for each of {windows} windows, not {entries.shape}"
        )
    text = np.array(list(map(_as_text, entries)))
    missing = pd.isna(entries) | np.isin(text, _MISSING) | np.ma.getmask(values)
    if missing.any():
        raise HarlabError(
            f"{name} has missing values for {missing.sum()} windows, first {missing.argmax()}; "
            "fill them in, or leave those windows out"
        )
    has_text = any(isinstance(each, str | bytes) for each in entries)
    values = text if has_text else np.array(values)
    values.flags.writeable = False
    return values


def _as_text(entry: Any) -> str:
    """Among names, 1 and 1.0 are still one person or class."""
    if isinstance(entry, float) and entry.is_integer():
        return str(int(entry))
    return entry.decode() if isinstance(entry, bytes) else str(entry)


def _named(channels: Sequence[str] | None, values: np.ndarray) -> tuple[str, ...]:
    (_, samples, count), named = values.shape, 0 if channels is None else len(channels)
    if (named == samples != count) if named else _has_channels_first(values):
        raise HarlabError(
            f"X must be [window, sample, channel], and {values.shape} looks like [window, channel, "
            f"sample]; give X.transpose(0, 2, 1), or else name all {count} channels"
        )
    if isinstance(channels, set | frozenset):
        raise HarlabError("channels needs its names in the order of X, so give a list, not a set")
    if channels is None or not named:
        return CHANNELS[:count] if count in (3, len(CHANNELS)) else numbered(count)
    if not len(channels) == len(set(channels)) == count:
        raise HarlabError(f"channels needs {count} different names, as X has {count} channels")
    return tuple(map(str, channels))


def _has_channels_first(values: np.ndarray) -> bool:
    """More channels than samples are believed only if the signal is far smoother in time."""
    if not 1 < values.shape[2] > values.shape[1]:
        return False
    some = values[:: 1 + len(values) // 100]
    in_time, across = (np.abs(np.diff(some, axis=axis)) for axis in (1, 2))
    return not (in_time.size and 2 * in_time.mean() < across.mean())


def _origin_of_arrays(data: Windows) -> Origin:
    people, (targets, classes) = data.people.astype(str), pd.factorize(data.y, sort=True)
    _refuse_copies(data.X, people)
    starts = (people != np.roll(people, 1)) | (targets != np.roll(targets, 1))
    index = pd.DataFrame(
        {
            **{"dataset": _ARRAYS, "cohort": _ARRAYS, "subject": people, "person": people},
            **{"label": data.y.astype(str), "target": targets, "segment": starts.cumsum()},
            "placement": UNKNOWN_PLACEMENT,
        }
    )
    samples, rate = data.X.shape[1], float(data.rate)
    overrides = ["task=labels", f"window.rate={rate}", f"window.seconds={samples / rate}"]
    hop = compose(overrides, settings_folder()).window.hop
    problem = Problem("labels", list(map(str, classes)), list(data.channels), rate, samples, hop)
    source = {"sha256": hashlib.sha256(data.X.data).hexdigest(), "simulated": False}
    source |= {"credit": "", "terms": "", "cohort": _ARRAYS}
    dataset = Dataset.checked({"source": {"folder": _ARRAYS}, "reader": {}})
    window_set = WindowSet(problem, data.X, index)
    return Origin(window_set, overrides, {_ARRAYS: dataset}, {_ARRAYS: source})


def _refuse_copies(values: np.ndarray, people: np.ndarray) -> None:
    names = np.unique(people).tolist()
    trials = [Trial(name, "", np.empty(0), np.vstack(values[people == name])) for name in names]
    refuse_conflicts(overlapping(trials), names, names, Path("X"))

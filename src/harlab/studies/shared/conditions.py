"""Test conditions: windows that are rotated, slowly sampled, gravity-free or from other devices."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from harlab.augment.transforms import rotate
from harlab.conventions import STANDARD_GRAVITY
from harlab.evaluation import metrics
from harlab.experiments.preparation import Preparation
from harlab.pipeline.compose import compose_for_stage
from harlab.runtime import Graph
from harlab.signals import sample_grid
from harlab.windows.window_set import WindowSet

AS_RECORDED = "as_recorded"
PDIOT = ("pdiot_thingy", "pdiot_respeck")
PHONE_SETS = ["wisdm", "motionsense", "uci_har"]
BUSY_HANDS = ("brushing_teeth", "clapping", "eating", "typing")
# The columns that are stored of each window's prediction.
COLUMNS = ["condition", "dataset", "placement", "person", "label", "target", "predicted"]
_SLOW_RATE = 10
_BROWSER_STEP = 0.1  # m/s²


def windows_of(*overrides: str) -> WindowSet:
    return WindowSet.load(Preparation(compose_for_stage(*overrides)).windows)


def is_odd(index: pd.DataFrame) -> np.ndarray:
    """Where a data set has no folds, its odd-numbered people are the test set."""
    return index["subject"].str.contains("[13579]$").to_numpy()


@dataclass(frozen=True)
class Conditions:
    phones: WindowSet
    gravity_free: WindowSet
    pdiot: dict[str, WindowSet]

    @classmethod
    def of(cls, phones: WindowSet) -> Self:
        removed = "dataset.motionsense.reader.with_gravity=false"
        pdiot = {name: windows_of(f"dataset=[{name}]") for name in PDIOT}
        return cls(phones, windows_of("dataset=[motionsense]", removed), pdiot)

    def on_altered_phones(self, graph: Graph, people: Collection[str]) -> pd.DataFrame:
        """Predictions on these people's windows, under each alteration."""
        phones, free = (
            subset(self.phones, self.phones.index["person"].isin(people)),
            self.gravity_free,
        )
        values, channels = phones.values, phones.problem.channels
        altered = {
            "rotated": replace(phones, values=rotate(values, channels, np.random.default_rng(0))),
            f"at_{_SLOW_RATE}_hz": replace(phones, values=slowly(values, phones.problem.rate)),
            "rounded": replace(phones, values=coarsely(values)),
            "motionsense_without_gravity": subset(free, free.index["person"].isin(people)),
        }
        return predictions_on(graph, altered)

    def on_pdiot(self, graph: Graph) -> pd.DataFrame:
        """On its odd-numbered people. The others are the development set."""
        sets = (subset(each, is_odd(each.index)) for each in self.pdiot.values())
        return pd.concat(predictions_on(graph, {AS_RECORDED: each}) for each in sets)

    def on_all(self, graph: Graph, stored: pd.DataFrame) -> pd.DataFrame:
        """A fit's `stored` predictions, those on the same people when altered, and on PDIoT."""
        altered = self.on_altered_phones(graph, stored["person"].unique())
        parts = stored.assign(condition=AS_RECORDED)[COLUMNS], altered, self.on_pdiot(graph)
        return pd.concat(parts, ignore_index=True)


def predictions_on(graph: Graph, sets: Mapping[str, WindowSet]) -> pd.DataFrame:
    """A row for each window, with the name of its set as `condition`."""
    return pd.concat(
        each.index.assign(condition=name, predicted=graph.predict(each.values).argmax(1))[COLUMNS]
        for name, each in sets.items()
    )


def scores_by_condition(predictions: pd.DataFrame, classes: Sequence[str]) -> pd.DataFrame:
    """The `transfer_scores` of each condition, and of each PDIoT device."""
    is_pdiot = predictions["dataset"].isin(PDIOT)
    sets = dict(list(predictions[~is_pdiot].groupby("condition", sort=False)))
    if (free := sets.pop("motionsense_without_gravity", None)) is not None:
        sets["motionsense_with_gravity"] = sets[AS_RECORDED].query("dataset == 'motionsense'")
        sets["motionsense_without_gravity"] = free
    sets |= dict(list(predictions[is_pdiot].groupby("dataset", sort=False)))
    scores = {name: transfer_scores(rows, classes) for name, rows in sets.items() if len(rows)}
    return pd.DataFrame(scores).T.rename_axis("condition")


def transfer_scores(predictions: pd.DataFrame, classes: Sequence[str]) -> dict[str, float]:
    scores, light = metrics.score(predictions), predictions["target"] == classes.index("light")
    recall = {"light_recall": metrics.accuracy(predictions[light])}
    return {"accuracy": scores["accuracy"], "macro_f1": scores["macro_f1"], **recall}


def summary_scores(
    predictions: pd.DataFrame, classes: Sequence[str]
) -> Iterator[tuple[str, float]]:
    """One model's scores over all data sets, under names such as `selfback mean_recall`."""
    recorded = predictions[predictions["condition"] == AS_RECORDED]
    for dataset, own in recorded.groupby("dataset"):
        yield f"{dataset} mean_recall", metrics.mean_recall(own)
        if dataset in PDIOT:
            yield f"{dataset} macro_f1", metrics.score(own)["macro_f1"]
    for condition, own in predictions[predictions["dataset"].isin(PHONE_SETS)].groupby("condition"):
        yield f"phones {condition}", metrics.accuracy(own)
    for activity in BUSY_HANDS:
        predicted = recorded.loc[recorded["label"].str.startswith(activity), "predicted"]
        if len(predicted):
            yield (
                f"{activity} as_stairs_or_running",
                (predicted >= classes.index("moderate")).mean(),
            )


def slowly(windows: np.ndarray, rate: float) -> np.ndarray:
    """The windows as a phone logs them at 10 Hz with no filter, resampled as `predict` does."""
    count, samples, channels = windows.shape
    kept = np.arange(0, samples, round(rate / _SLOW_RATE))
    columns = windows[:, kept].swapaxes(0, 1).reshape(len(kept), -1)
    restored = sample_grid(kept / rate, columns, rate, range(samples), factor=1)
    return np.ascontiguousarray(restored.reshape(samples, count, channels).swapaxes(0, 1))


def coarsely(windows: np.ndarray) -> np.ndarray:
    """The windows with their acceleration rounded as a browser rounds it."""
    step = np.float32(_BROWSER_STEP / STANDARD_GRAVITY)
    return np.concatenate([(windows[..., :3] / step).round() * step, windows[..., 3:]], axis=2)


def subset(windows: WindowSet, chosen: pd.Series | np.ndarray) -> WindowSet:
    return WindowSet(windows.problem, windows.values[np.asarray(chosen)], windows.index[chosen])

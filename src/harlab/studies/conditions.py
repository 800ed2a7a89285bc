"""Windows unlike those of training: turned, slowly sampled, gravity-free, or from other devices."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from harlab.augment.transforms import rotate
from harlab.conventions import STANDARD_GRAVITY
from harlab.evaluation.scores import score
from harlab.runtime import Graph
from harlab.signals import sample_grid
from harlab.windows.window_set import WindowSet

MEASURES = ["accuracy", "macro_f1", "light_recall"]
AS_RECORDED = "as_recorded"
SLOW_RATE = 10
_BROWSER_STEP = 0.1  # m/s²


@dataclass(frozen=True)
class Conditions:
    """The pipeline's own windows, and those of the same task from other sources."""

    phones: WindowSet
    gravity_free: WindowSet
    pdiot: dict[str, WindowSet]

    @classmethod
    def load(cls, phones: Path, gravity_free: Path, **pdiot: Path) -> Self:
        devices = {name: WindowSet.load(folder) for name, folder in pdiot.items()}
        return cls(WindowSet.load(phones), WindowSet.load(gravity_free), devices)

    def of_phones(self, people: Sequence[str]) -> dict[str, WindowSet]:
        phones = subset(self.phones, self.phones.index["person"].isin(people))
        free, values = self.gravity_free, phones.values
        return {
            AS_RECORDED: phones,
            "rotated": replace(phones, values=rotate(values, np.random.default_rng(0))),
            f"at_{SLOW_RATE}_hz": replace(phones, values=slowly(values, phones.problem.rate)),
            "rounded": replace(phones, values=coarsely(values)),
            "motionsense_with_gravity": subset(phones, phones.index["dataset"] == "motionsense"),
            "motionsense_without_gravity": subset(free, free.index["person"].isin(people)),
        }

    def of_pdiot(self, odd: bool) -> dict[str, WindowSet]:
        """Even-numbered people are for tuning, and odd-numbered ones for reports."""
        return {
            name: subset(windows, windows.index["subject"].astype(int) % 2 == odd)
            for name, windows in self.pdiot.items()
        }

    def scores(self, graph: Graph, people: Sequence[str], odd_pdiot: bool) -> pd.DataFrame:
        """A row for each condition."""
        rows = []
        for name, windows in (self.of_phones(people) | self.of_pdiot(odd_pdiot)).items():
            if len(windows.values):
                predicted = graph.predict(windows.values).argmax(1)
                measured = measures(
                    windows.index.assign(predicted=predicted), windows.problem.classes
                )
                rows.append({"condition": name, **measured})
        return pd.DataFrame(rows)


def measures(predictions: pd.DataFrame, classes: Sequence[str]) -> dict[str, float]:
    targets, predicted = predictions["target"].to_numpy(), predictions["predicted"].to_numpy()
    scores, light = score(targets, predicted), classes.index("light")
    return {
        "accuracy": scores["accuracy"],
        "macro_f1": scores["macro_f1"],
        "light_recall": float(np.mean(predicted[targets == light] == light)),
    }


def slowly(windows: np.ndarray, rate: float) -> np.ndarray:
    """As a phone logs at `SLOW_RATE`, with no filter, and as `harlab predict` then resamples."""
    count, samples, channels = windows.shape
    kept = np.arange(0, samples, round(rate / SLOW_RATE))
    columns = windows[:, kept].swapaxes(0, 1).reshape(len(kept), -1)
    restored = sample_grid(kept / rate, columns, rate, range(samples), factor=1)
    return np.ascontiguousarray(restored.reshape(samples, count, channels).swapaxes(0, 1))


def coarsely(windows: np.ndarray) -> np.ndarray:
    """With acceleration rounded as a browser rounds it."""
    step = np.float32(_BROWSER_STEP / STANDARD_GRAVITY)
    return np.concatenate([(windows[..., :3] / step).round() * step, windows[..., 3:]], axis=2)


def subset(windows: WindowSet, chosen: pd.Series) -> WindowSet:
    return WindowSet(windows.problem, windows.values[chosen.to_numpy()], windows.index[chosen])

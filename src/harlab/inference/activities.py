"""A model's activities: those that it tells apart, and the names that they are reported under."""

from typing import Any

import numpy as np

from harlab.inference.timeline import Timeline
from harlab.runtime import ModelInfo


class Activities:
    """The reported names: those of the model's second output, and then any others, such as sport.

    `fine` describes each fine activity: stairs up and down are two, and are reported as one.
    `columns` describes its finest output, which is of those or else of its classes.
    """

    def __init__(self, info: ModelInfo) -> None:
        own = {n: {"activity": n, "reported_as": n, **each} for n, each in info.activities.items()}
        self.fine: dict[str, dict[str, Any]] = info.fine_activities or own
        plain = [{"class": name, "reported_as": name} for name in info.classes]
        self.columns: list[dict[str, Any]] = [
            each | {"met": each.get("met") or info.met_values.get(each["class"])}
            for each in self.fine.values() or plain
        ]
        reported = [each["reported_as"] for each in self.fine.values()]
        self.names = list(dict.fromkeys([*own, *reported]))
        self.described = [own.get(name) or self.fine[name] for name in self.names]
        # `[fine activity, reported name]`
        self.membership = np.equal.outer(reported, self.names) if own else np.empty((0, 0), bool)
        # It ends in -1, so that index -1 (no activity) maps to -1.
        self._reported = np.array([*map(self.names.index, reported), -1])
        self._parents = np.array([self.names.index(e["activity"]) for e in self.fine.values()])

    def of(self, timeline: Timeline) -> np.ndarray:
        """Each window's index into `names`."""
        return self._reported[timeline.fine_activities]

    def refined(
        self, reported: np.ndarray, probabilities: np.ndarray, odds: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """By the `odds` of the finest output: its probabilities, activities and fine activities."""
        if not self.names:
            return probabilities, reported, reported
        fine = np.where(self.membership.T[reported], odds, -1).argmax(axis=1)
        odds = odds + np.finfo(float).tiny
        shares = (probabilities / (odds @ self.membership))[:, self._reported[:-1]]
        return odds * shares, self._parents[fine], fine

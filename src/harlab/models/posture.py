"""Design E's rule: a stationary posture is told by where mean gravity points."""

from fnmatch import fnmatchcase

import torch
from torch import Tensor, nn
from torch.nn import functional

from harlab.channels import Triad

# The rule is a hard choice. This steep a softmax keeps its choice and a finite loss.
_SHARPNESS = 50.0


class PostureRule(nn.Module):
    """Shares the merged class's probability among the activities that match `patterns`.

    A posture's axis is its mean gravity in the training windows, by this `sensor`. With
    `sensor_axes` that is rounded to one of the sensor's own six, so that the posture depends only
    on the axis and sign of gravity's largest component.
    """

    # For each activity, its class in the network's head.
    merged: Tensor
    is_posture: Tensor
    axes: Tensor

    def __init__(
        self, sensor: Triad, activities: list[str], patterns: list[str], sensor_axes: bool
    ) -> None:
        super().__init__()
        self.sensor = sensor
        postures = [any(fnmatchcase(name, each) for each in patterns) for name in activities]
        groups = [-1 if is_posture else place for place, is_posture in enumerate(postures)]
        heads = sorted(set(groups))
        self.merged_count, self.sensor_axes = len(heads), sensor_axes
        self.register_buffer("merged", torch.tensor([*map(heads.index, groups)]))
        self.register_buffer("is_posture", torch.tensor(postures))
        self.register_buffer("axes", torch.zeros(len(activities), 3))
        self._sums = torch.zeros(len(activities), 3)

    def forward(self, merged_logits: Tensor, windows: Tensor) -> Tensor:
        """Each activity's log-probability."""
        closeness = _SHARPNESS * self._gravity(windows) @ self.axes.T
        share = closeness.where(self.is_posture, -1e4).log_softmax(1) * self.is_posture
        return merged_logits.log_softmax(1)[:, self.merged] + share

    def observe(self, windows: Tensor, activities: Tensor) -> None:
        axes = self._sums.index_add_(0, activities, self._gravity(windows))
        if self.sensor_axes:
            axes = axes * functional.one_hot(axes.abs().argmax(1), 3)
        self.axes.copy_(functional.normalize(axes))

    def _gravity(self, windows: Tensor) -> Tensor:
        return functional.normalize(windows[..., self.sensor.columns].mean(1))

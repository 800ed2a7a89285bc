"""A CNN for devices worn in a known place, where both a breath and a stride must be seen."""

from itertools import cycle

import torch
from torch import Tensor, nn
from torch.nn import functional

from harlab.features.channels import SixAxes
from harlab.features.motion_views import MotionViews
from harlab.models.layers import classifier, global_pools, strided_convolutions
from harlab.models.network import Network
from harlab.models.parts import ClassParts
from harlab.windows.window_set import Problem


class WornCnn(Network):
    """An ensemble of `members` independent CNNs; with `per_device`, that many for each device.

    Online augmentation, drawn for each member, tilts each device by about `tilt_degrees` and
    scales its motion by about `gain` and each axis by about `axis_gain`.
    """

    def __init__(
        self,
        problem: Problem,
        filters: list[int],
        strides: list[int],
        kernels: list[int],
        head_width: int,
        dropout: float,
        tilt_degrees: float,
        gain: float,
        label_smoothing: float,
        axis_gain: float = 0,
        along_gravity: bool = False,
        peaks: bool = False,
        members: int = 1,
        per_device: bool = False,
    ) -> None:
        super().__init__()
        if not (isinstance(members, int) and members >= 1):
            raise ValueError(f"members takes a whole number from 1 up, not {members}")
        self.tilt_degrees, self.gain, self.axis_gain = tilt_degrees, gain, axis_gain
        self.label_smoothing = label_smoothing
        self.six_axes = SixAxes(problem.channels, "the CNN for worn devices")
        devices = self.six_axes.devices
        self.groups = devices if per_device else 1
        self.views = views = MotionViews(devices // self.groups, along_gravity)
        self.members = nn.ModuleList(
            _Member(
                views.statistic_count,
                strided_convolutions([views.signal_count, *filters], kernels, strides),
                filters[-1],
                head_width,
                ClassParts(problem.classes),
                dropout,
                peaks,
            )
            for _ in range(members * self.groups)
        )

    def forward(self, windows: Tensor) -> Tensor:
        views = [self.views(own) for own in self._groups_of(windows)]
        logits = [member(*own) for member, own in zip(self.members, cycle(views))]
        return torch.stack(logits).mean(0)

    def loss(self, windows: Tensor, targets: Tensor) -> Tensor:
        losses = [
            functional.cross_entropy(
                member(*self.views(self._augmented(own))),
                targets,
                label_smoothing=self.label_smoothing,
            )
            for member, own in zip(self.members, cycle(self._groups_of(windows)))
        ]
        return torch.stack(losses).mean()

    def _groups_of(self, windows: Tensor) -> tuple[Tensor, ...]:
        return self.six_axes(windows).chunk(self.groups, dim=2)

    def _augmented(self, windows: Tensor) -> Tensor:
        count, _, channels = windows.shape
        vectors = windows.unflatten(2, (-1, 2, 3))
        noise = windows.new_empty(count, vectors.shape[2], 3, 3).normal_()
        turns = (noise - noise.mT) * torch.deg2rad(torch.tensor(self.tilt_degrees)) / 6**0.5
        with torch.autocast(windows.device.type, enabled=False):  # Half precision hides a breath.
            tilted = torch.einsum("bdij,btdsj->btdsi", turns.matrix_exp(), vectors).flatten(2)
        mean = tilted.mean(1, keepdim=True)
        log_gains = windows.new_empty(count, 1, 1).normal_(0, self.gain)
        if self.axis_gain:
            log_gains = log_gains + windows.new_empty(count, 1, channels).normal_(0, self.axis_gain)
        return mean + (tilted - mean) * log_gains.exp()


class _Member(nn.Module):
    """One CNN of the ensemble. Its head reads pooled activations and the window's statistics."""

    def __init__(
        self,
        statistics: int,
        convolutions: nn.Module,
        filters: int,
        head_width: int,
        parts: ClassParts,
        dropout: float,
        peaks: bool,
    ) -> None:
        super().__init__()
        self.convolutions, self.parts, self.peaks = convolutions, parts, peaks
        self.statistics = nn.Sequential(nn.Linear(statistics, filters), nn.ReLU())
        self.outputs = [len(parts.activities), len(parts.kinds)]
        inputs = filters * (3 if peaks else 2)
        self.head = classifier([inputs, head_width], sum(self.outputs), dropout)

    def forward(self, signals: Tensor, statistics: Tensor) -> Tensor:
        mean, *peaks = global_pools(self.convolutions(signals), self.peaks)
        logits = self.head(torch.cat([mean, self.statistics(statistics), *peaks], dim=1))
        return self.parts.join(*logits.split(self.outputs, dim=1))

"""Online augmentation for any channels and classes: pace, timing, amplitude and orientation."""

from collections.abc import Mapping

import numpy as np
import torch
from torch import Tensor, nn

from harlab.augment.transforms import rotations, warped_rows
from harlab.channels import GYROSCOPE, columns_of, triads
from harlab.errors import HarlabError
from harlab.windows.window_set import Problem


class Variations(nn.Module):
    """`pace` and `amplitude` are the largest factors, and `shift` is a share of the window.

    Each device is turned by up to `max_degrees`. `any_orientation` has the share of a class's
    windows that are turned in any way; a name that the task lacks has no effect.
    """

    removes_gravity = False

    def __init__(
        self,
        problem: Problem,
        pace: float,
        shift: float,
        amplitude: float,
        max_degrees: float,
        any_orientation: Mapping[str, float],
    ) -> None:
        super().__init__()
        if min(pace, amplitude) < 1 or not all(0 <= each <= 1 for each in any_orientation.values()):
            raise HarlabError("pace and amplitude take 1 or more, and any_orientation shares to 1")
        self.factors, self.shift = np.array([[pace], [amplitude]]), shift * problem.samples
        self.max_degrees = max_degrees
        self.shares = np.array([any_orientation.get(name, 0) for name in problem.classes])
        self.sensors = triads(problem.channels)
        self.gyroscopes = columns_of(triads(problem.channels, GYROSCOPE))

    def forward(self, windows: Tensor, targets: Tensor) -> Tensor:
        random = np.random.default_rng(int(torch.randint(2**62, ())))
        draws = random.uniform(-1, 1, (3, len(windows)))
        speeds, gains = self.factors ** draws[:2]
        rows, weights = warped_rows(windows.shape[1], speeds, draws[2] * self.shift)
        flat, before = windows.flatten(0, 1), torch.from_numpy(rows.ravel()).to(windows.device)
        first, second = (
            flat.index_select(0, each).view(windows.shape) for each in (before, before + 1)
        )
        signals = first.lerp(second, windows.new_tensor(weights)).transpose(1, 2).contiguous()
        # The same turn in less time is a faster turn.
        signals[:, self.gyroscopes] *= windows.new_tensor(speeds)[:, None, None]
        signals = signals.mean(2, keepdim=True).lerp(
            signals, windows.new_tensor(gains)[:, None, None]
        )
        if self.sensors:
            self._turn(signals, targets.cpu().numpy(), random)
        return signals.transpose(1, 2)

    def _turn(self, signals: Tensor, targets: np.ndarray, random: np.random.Generator) -> None:
        devices, axes = [each.device for each in self.sensors], columns_of(self.sensors)
        shape = len(signals), 1 + max(devices), 3, 3
        near, far = (
            rotations(shape[0] * shape[1], random, limit).reshape(shape)
            for limit in (self.max_degrees, None)
        )
        is_far = random.random(len(signals)) < self.shares[targets]
        matrices = signals.new_tensor(np.where(is_far[:, None, None, None], far, near)[:, devices])
        turned = matrices @ signals[:, axes].unflatten(1, (-1, 3))
        signals[:, axes] = turned.flatten(1, 2).to(signals.dtype)

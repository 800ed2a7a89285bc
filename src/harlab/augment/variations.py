"""Online augmentation for any channels and classes: pace, timing, amplitude and orientation."""

import numpy as np
import torch
from torch import Tensor, nn

from harlab.augment.transforms import rotate, time_warp
from harlab.errors import HarlabError
from harlab.windows.window_set import Problem


class Variations(nn.Module):
    """`pace` and `amplitude` are the largest factors, and `shift` is a share of the window.

    Each device is turned by up to `max_degrees` or, in the share `any_orientation`, in any way.
    """

    removes_gravity = False

    def __init__(
        self,
        problem: Problem,
        pace: float,
        shift: float,
        amplitude: float,
        max_degrees: float,
        any_orientation: float,
    ) -> None:
        super().__init__()
        if min(pace, amplitude) < 1 or not 0 <= any_orientation <= 1:
            raise HarlabError("pace and amplitude take 1 or more, and any_orientation 0 to 1")
        self.channels, self.factors = problem.channels, np.array([[pace], [amplitude]], np.float32)
        self.shift = shift * problem.samples
        self.max_degrees, self.any_orientation = max_degrees, any_orientation

    def forward(self, windows: Tensor, targets: Tensor) -> Tensor:
        random = np.random.default_rng(int(torch.randint(2**62, ())))
        draws = random.uniform(-1, 1, (3, len(windows))).astype(np.float32)
        speeds, gains = self.factors ** draws[:2]
        values = time_warp(windows.cpu().numpy(), self.channels, speeds, draws[2] * self.shift)
        values = rotate(values, self.channels, random, self.max_degrees)
        if (is_turned := random.random(len(values)) < self.any_orientation).any():
            values[is_turned] = rotate(values[is_turned], self.channels, random)
        varied = torch.from_numpy(values)
        weights = torch.from_numpy(gains)[:, None, None]
        return varied.mean(1, keepdim=True).lerp(varied, weights).to(windows)

"""Online augmentation: random transforms of each training batch. Configs call it `imitations`."""

from collections.abc import Mapping, Sequence

import torch
from torch import Tensor

from harlab.augment.imitations import IMITATIONS, Signals, other_pace
from harlab.channels import ACCELEROMETER, triads
from harlab.conventions import CHANNELS
from harlab.errors import HarlabError
from harlab.features.channels import SixAxes, pick
from harlab.windows.window_set import Problem

# These draw random numbers only if a config names them, so that other recipes' results stay put.
_ONLY_IF_NAMED = (
    "held_steady",
    "hurrying",
    "other_cadence",
    "on_a_saddle",
    "ambling",
    "coasting",
    "on_a_road",
    "in_a_vehicle",
    "fidgeting",
    "loosely_carried",
    "indoors",
    "jolted",
)


class Strangers:
    """Online augmentation: each transform on its share of windows, then time scaling on all.

    `shares` holds for every class, and `class_shares` replaces it for the classes it names. A name
    that the task lacks has no effect, so that one config serves every task.
    """

    def __init__(
        self,
        problem: Problem,
        shares: Mapping[str, float],
        class_shares: Mapping[str, Mapping[str, float]] | None,
        pace: float,
    ) -> None:
        class_shares = class_shares or {}
        _check([shares, *class_shares.values()], pace)
        keys = (
            name if name in class_shares else problem.whole_of(name) for name in problem.classes
        )
        by_class = [{**shares, **class_shares.get(key, {})} for key in keys]
        named = {name for own in by_class for name in own}
        used = [name for name in IMITATIONS if name in named or name not in _ONLY_IF_NAMED]
        self.shares = {
            name: torch.tensor([float(own.get(name, 0)) for own in by_class]) for name in used
        }
        self.rate, self.pace = problem.rate, pace
        is_idle = pace == 1 and not named and not triads(problem.channels, ACCELEROMETER)
        self.six_axes = None if is_idle else SixAxes(problem.channels, "online augmentation")

    @property
    def removes_gravity(self) -> bool:
        return bool(self.shares["without_gravity"].all())

    def __call__(self, windows: Tensor, targets: Tensor) -> Tensor:
        """Augment each device of `[batch, sample, channel]`. The length is divided by `pace`."""
        if self.six_axes is None:
            return windows
        devices = self.six_axes(windows).transpose(1, 2).split(len(CHANNELS), dim=1)
        # Some transforms use the FFT, which has no half-precision form.
        with torch.autocast("cuda" if windows.is_cuda else "cpu", enabled=False):
            augmented = [self._of_device(device, targets.cpu()) for device in devices]
        sensors = [sensor for each in augmented for sensor in (each.acceleration, each.gyroscope)]
        columns, channels = self.six_axes.columns, range(windows.shape[2])
        if others := [each for each in channels if each not in columns]:  # They only change pace.
            signals = windows.transpose(1, 2)[:, others]
            sensors.append(other_pace(Signals(signals, signals, self.rate), self.pace).acceleration)
        order = [[*columns, *others].index(each) for each in channels]
        return pick(torch.cat(sensors, 1), order).transpose(1, 2)

    def _of_device(self, device: Tensor, targets: Tensor) -> Signals:
        acceleration, gyroscope = (
            each.clone(memory_format=torch.contiguous_format) for each in device.chunk(2, dim=1)
        )
        for name, shares in self.shares.items():
            (chosen,) = torch.where(torch.rand(len(targets)) < shares[targets])
            if len(chosen):
                signals = IMITATIONS[name](
                    Signals(acceleration[chosen], gyroscope[chosen], self.rate)
                )
                acceleration[chosen], gyroscope[chosen] = signals.acceleration, signals.gyroscope
        return other_pace(Signals(acceleration, gyroscope, self.rate), self.pace)


def _check(tables: Sequence[Mapping[str, float]], pace: float) -> None:
    for name, share in (item for table in tables for item in table.items()):
        if name not in IMITATIONS:
            raise HarlabError(f"there is no imitation {name}; choose from {', '.join(IMITATIONS)}")
        if not 0 <= share <= 1:
            raise HarlabError(f"the share of {name} must be from 0 to 1, not {share}")
    if not 1 <= pace <= 2:
        raise HarlabError(f"pace must be from 1 to 2, not {pace}")

"""Make a training batch look as if strangers had recorded it."""

from collections.abc import Mapping, Sequence

import torch
from torch import Tensor

from harlab.augment.imitations import IMITATIONS, Signals, other_pace
from harlab.errors import HarlabError
from harlab.windows.window_set import Problem

# These leave a signal that the gyroscope no longer describes.
_CHANGES_SWING = ("in_hand", "on_torso")


class Strangers:
    """Applies each imitation to its share of the windows, then a change of pace to all.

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
        by_class = [{**shares, **class_shares.get(name, {})} for name in problem.classes]
        self.shares = {
            name: torch.tensor([float(own.get(name, 0)) for own in by_class]) for name in IMITATIONS
        }
        self.rate, self.pace = problem.rate, pace

    def __call__(self, acceleration: Tensor, gyroscope: Tensor, targets: Tensor) -> Tensor:
        """Both sensors are `[batch, 3, sample]`. The result is shorter by the factor `pace`."""
        acceleration, gyroscope, targets = acceleration.clone(), gyroscope.clone(), targets.cpu()
        for name, imitate in IMITATIONS.items():
            (chosen,) = torch.where(torch.rand(len(targets)) < self.shares[name][targets])
            if len(chosen):
                signals = Signals(acceleration[chosen], gyroscope[chosen], self.rate)
                acceleration[chosen] = imitate(signals)
                if name in _CHANGES_SWING:
                    gyroscope[chosen] = 0
        return other_pace(Signals(acceleration, gyroscope, self.rate), self.pace)


def _check(tables: Sequence[Mapping[str, float]], pace: float) -> None:
    for name, share in (item for table in tables for item in table.items()):
        if name not in IMITATIONS:
            raise HarlabError(f"there is no imitation {name}; choose from {', '.join(IMITATIONS)}")
        if not 0 <= share <= 1:
            raise HarlabError(f"the share of {name} must be from 0 to 1, not {share}")
    if not 1 <= pace <= 2:
        raise HarlabError(f"pace must be from 1 to 2, not {pace}")

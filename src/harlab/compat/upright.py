"""The released target `harlab.models.upright.Upright`, for programs that build it themselves.

harlab reads a config that names it as a `PlainCnn` under a recipe: see `harlab.compat.configs`.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from harlab.augment.strangers import Strangers
from harlab.features.gravity_frame import HEADINGS, GravityFrame
from harlab.models.plain_cnn import PlainCnn
from harlab.models.recipe import Recipe, WithRecipe
from harlab.windows.window_set import Problem


def frame_settings(headings: bool) -> dict[str, Any]:
    signals = ["vertical", "sway", "total", "effort", "has_gravity", *HEADINGS * headings]
    return {"signals": signals, "rate": 25, "first_device_only": True}


class Upright(WithRecipe):
    def __init__(
        self,
        problem: Problem,
        filters: Sequence[int],
        kernels: Sequence[int],
        strides: Sequence[int],
        label_smoothing: float,
        headings: bool,
        log_priors: Mapping[str, float],
        strangers: Callable[[Problem], Strangers],
    ) -> None:
        frame = partial(GravityFrame, **frame_settings(headings))
        super().__init__(
            problem,
            lambda framed: PlainCnn(framed, filters, kernels, strides, label_smoothing),
            Recipe(frame, strangers, log_priors=log_priors),
        )

"""Offline augmentation: augmented copies of windows, made once and shared by all seeds."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from harlab.augment.transforms import rotate, time_warp
from harlab.errors import HarlabError
from harlab.windows.window_set import load_array

_CHUNK = 1024


@dataclass(frozen=True)
class Augmentation:
    """`share` is the number of copies for each window. No `max_degrees` means any orientation."""

    share: float
    max_degrees: float | None
    speed: tuple[float, float]
    seed: int

    def __post_init__(self) -> None:
        if self.share < 0 or not 0 < self.speed[0] <= self.speed[1]:
            raise HarlabError("augment needs a share of 0 or more, and speeds with 0 < low <= high")


@dataclass(frozen=True)
class AugmentedWindows:
    """`origins` is the window that each copy was made from, and whose person and role it has."""

    values: np.ndarray
    origins: np.ndarray

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(load_array(folder / "copies.npy"), load_array(folder / "origins.npy"))


def write_copies(
    windows: np.ndarray, channels: Sequence[str], augmentation: Augmentation, folder: Path
) -> None:
    random = np.random.default_rng(augmentation.seed)
    count = round(len(windows) * augmentation.share)
    origins = np.sort(np.resize(random.permutation(len(windows)), count))
    copies = np.empty((count, *windows.shape[1:]), np.float32)
    for start in range(0, count, _CHUNK):
        chunk = windows[origins[start : start + _CHUNK]]
        chunk = time_warp(chunk, channels, random.uniform(*augmentation.speed, len(chunk)))
        copies[start : start + _CHUNK] = rotate(chunk, channels, random, augmentation.max_degrees)
    np.save(folder / "copies.npy", copies)
    np.save(folder / "origins.npy", origins)

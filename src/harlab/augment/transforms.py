"""Rotation and time-warp of windows `[window, sample, channel]`."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.transform import Rotation

from harlab.channels import GYROSCOPE, columns_of, triads


def rotate(
    windows: np.ndarray,
    channels: Sequence[str],
    random: np.random.Generator,
    max_degrees: float | None = None,
) -> np.ndarray:
    """Turn each device about a random axis, all of its triads alike. Other channels stay.

    With no `max_degrees`, every orientation is equally likely.
    """
    if not (sensors := triads(channels)):
        return windows
    count, devices = len(windows), 1 + max(each.device for each in sensors)
    matrices = rotations(count * devices, random, max_degrees).reshape(count, devices, 3, 3)
    turned = windows.copy()
    for each in sensors:
        turned[..., each.columns] = windows[..., each.columns] @ matrices[:, each.device].mT
    return turned


def rotations(count: int, random: np.random.Generator, max_degrees: float | None) -> np.ndarray:
    """Matrices `[count, 3, 3]`."""
    if max_degrees is None:
        return Rotation.random(count, rng=random).as_matrix().astype(np.float32)
    axes = random.normal(size=(count, 3))
    angles = random.uniform(-max_degrees, max_degrees, (count, 1))
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    return Rotation.from_rotvec(axes * angles, degrees=True).as_matrix().astype(np.float32)


def time_warp(windows: np.ndarray, channels: Sequence[str], speeds: np.ndarray) -> np.ndarray:
    """Play each window at its own speed about its middle, mirrored where it runs out."""
    rows, weight = warped_rows(windows.shape[1], speeds, np.zeros(len(speeds)))
    flat = windows.reshape(-1, windows.shape[2])
    warped = flat.take(rows, 0) * (1 - weight) + flat.take(rows + 1, 0) * weight
    # The same turn in less time is a faster turn.
    warped[..., columns_of(triads(channels, GYROSCOPE))] *= speeds[:, None, None].astype(np.float32)
    return warped


def warped_rows(
    samples: int, speeds: np.ndarray, shifts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each new sample: the row before it in all windows, and the weight of the next row."""
    last = samples - 1
    positions = last / 2 + shifts[:, None] + (np.arange(samples) - last / 2) * speeds[:, None]
    positions = last - np.abs(positions % (2 * last) - last)
    before = np.minimum(positions.astype(int), last - 1)
    weight = (positions - before).astype(np.float32)[..., None]
    return before + samples * np.arange(len(speeds))[:, None], weight

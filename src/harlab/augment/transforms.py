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
    if max_degrees is None:
        rotations = Rotation.random(count * devices, rng=random)
    else:
        axes = random.normal(size=(count * devices, 3))
        angles = random.uniform(-max_degrees, max_degrees, (count * devices, 1))
        axes /= np.linalg.norm(axes, axis=1, keepdims=True)
        rotations = Rotation.from_rotvec(axes * angles, degrees=True)
    matrices = rotations.as_matrix().astype(np.float32).reshape(count, devices, 3, 3)
    turned = windows.copy()
    for each in sensors:
        turned[..., each.columns] = windows[..., each.columns] @ matrices[:, each.device].mT
    return turned


def time_warp(
    windows: np.ndarray, channels: Sequence[str], speeds: np.ndarray, shifts: np.ndarray | int = 0
) -> np.ndarray:
    """Play each window at its own speed about its shifted middle, mirrored where it runs out."""
    count, samples, _ = windows.shape
    last = samples - 1
    positions = (
        last / 2 + np.reshape(shifts, (-1, 1)) + (np.arange(samples) - last / 2) * speeds[:, None]
    )
    positions = last - np.abs(positions % (2 * last) - last)
    before = np.minimum(positions.astype(int), last - 1)
    weight = (positions - before).astype(np.float32)[..., None]
    flat, rows = windows.reshape(count * samples, -1), before + samples * np.arange(count)[:, None]
    warped = flat.take(rows, 0) * (1 - weight) + flat.take(rows + 1, 0) * weight
    # The same turn in less time is a faster turn.
    warped[..., columns_of(triads(channels, GYROSCOPE))] *= speeds[:, None, None].astype(np.float32)
    return warped

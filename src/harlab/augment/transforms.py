"""Rotation and time-warp of windows `[window, sample, channel]`."""

import numpy as np
from scipy.spatial.transform import Rotation

from harlab.conventions import CHANNELS


def rotate(
    windows: np.ndarray, random: np.random.Generator, max_degrees: float | None = None
) -> np.ndarray:
    """Turn each device about a random axis, both of its sensors alike.

    With no `max_degrees`, every orientation is equally likely.
    """
    count, samples, channels = windows.shape
    devices = channels // len(CHANNELS)
    if max_degrees is None:
        rotations = Rotation.random(count * devices, rng=random)
    else:
        axes = random.normal(size=(count * devices, 3))
        angles = random.uniform(-max_degrees, max_degrees, (count * devices, 1))
        axes /= np.linalg.norm(axes, axis=1, keepdims=True)
        rotations = Rotation.from_rotvec(axes * angles, degrees=True)
    matrices = rotations.as_matrix().astype(np.float32).reshape(count, devices, 3, 3)
    vectors = windows.reshape(count, samples, devices, 2, 3).swapaxes(1, 2)
    turned = vectors.reshape(count, devices, samples * 2, 3) @ matrices.swapaxes(2, 3)
    return turned.reshape(vectors.shape).swapaxes(1, 2).reshape(windows.shape)


def time_warp(windows: np.ndarray, speeds: np.ndarray) -> np.ndarray:
    """Play each window at its own speed about its middle, mirrored where it runs out."""
    count, samples, channels = windows.shape
    last = samples - 1
    positions = last / 2 + (np.arange(samples) - last / 2) * speeds[:, None]
    positions = last - np.abs(positions % (2 * last) - last)
    before = np.minimum(positions.astype(int), last - 1)
    weight = (positions - before).astype(np.float32)[..., None]
    rows = np.arange(count)[:, None]
    warped = windows[rows, before] * (1 - weight) + windows[rows, before + 1] * weight
    # The same turn in less time is a faster turn.
    is_gyroscope = np.arange(channels) % len(CHANNELS) >= 3
    return warped * np.where(is_gyroscope, speeds[:, None, None], 1).astype(np.float32)

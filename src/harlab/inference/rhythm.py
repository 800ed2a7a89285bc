"""The gait in six seconds of acceleration.

The whole motion repeats after a stride of two steps, and each step lifts the body once. So of the
lags at which the motion repeats, the stride is the one whose steps show most along gravity.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from harlab.conventions import STANDARD_GRAVITY

RATE = 16
FRAME = 6 * RATE
_LEAST_GRAVITY = 0.5
# A little beyond 40 to 220 a minute, so that those can be peaks.
_CADENCES = np.arange(37, 224)
# Gentle motion is slow. The cadence is likeliest at 100 a minute for a bounce of the first size
# in g, grows with the second power of that size, and costs the third for each squared log beyond.
_USUAL_G, _GROWTH, _STRICTNESS = 0.22, 0.27, 1.1
# How far from a cadence, in Hz, motion counts as at that cadence.
_NEAR_HZ = 0.25
# Legs that go faster bounce harder, and a hand that brushes or claps does not.
_CM_PER_G = 100 * STANDARD_GRAVITY / (2 * np.pi * _CADENCES / 60) ** 2
_CM_PER_G /= np.maximum(_CADENCES / 110, 1) ** 2
# The frame also sees steps that ended before its own second, or begin after it.
_LEAST_OWN_SHARE = 1 / 15
_LEAST_MOTION_G = 0.02

_FROM_EDGE = np.minimum(np.arange(1, FRAME + 1), np.arange(FRAME, 0, -1))
_TAPER = np.sin(np.pi / 2 * np.minimum(_FROM_EDGE / (1.5 * RATE), 1)) ** 2
_HZ = np.arange(0, 5, RATE / (2 * FRAME))
# Below this band lie changes of posture, and above it impacts.
_BAND = np.interp(_HZ, [0.2, 0.5, 2.5, 5], [0, 1, 1, 0]).astype(np.float32)
# How much of the taper overlaps itself a stride later.
_OVERLAPS = np.interp(
    120 / _CADENCES * RATE, np.arange(FRAME), np.correlate(_TAPER, _TAPER, "full")[FRAME - 1 :]
) / (_TAPER @ _TAPER)

_ANGLES = 2 * np.pi * np.outer(np.arange(FRAME) / RATE, _HZ)
_WAVES = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])[:, None]
# From a frame to the two parts of its spectrum, and from a power spectrum to each cadence's.
_TO_SPECTRUM = (_WAVES * (_TAPER * 2 / _TAPER.sum())[:, None]).astype(np.float32)
_TO_POWER = np.maximum(1 - abs(_HZ[:, None] - _CADENCES / 60) / _NEAR_HZ, 0).astype(np.float32)
_STRIDE_APART = np.cos(2 * np.pi * np.outer(_HZ, 120 / _CADENCES)) / _OVERLAPS
_TO_REPETITION = (_BAND[:, None] * _STRIDE_APART).astype(np.float32)


@dataclass(frozen=True)
class Rhythms:
    """For each frame: the likeliest cadence, how well its stride repeats, and its bounce in cm.

    All three are 0 where the frame's middle second is at rest.
    """

    per_minute: np.ndarray
    repetition: np.ndarray
    bounce: np.ndarray


def rhythms_of(frames: np.ndarray) -> Rhythms:
    """`frames` is `[axis, frame, sample]`."""
    own = _variance(_centred(frames[:, :, (FRAME - RATE) // 2 : (FRAME + RATE) // 2])[0])
    rows = np.flatnonzero(own > _LEAST_MOTION_G**2)
    motion, gravity = _centred(frames.take(rows, axis=1))
    is_moving = own[rows] > _LEAST_OWN_SHARE * _variance(motion)
    found = np.zeros((3, len(own)))
    found[:, rows] = _of_motion(motion, gravity) * is_moving
    return Rhythms(*found)


def _centred(frames: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each without its mean, and the means."""
    means = np.einsum("afs->af", frames) / frames.shape[2]
    return frames - means[..., None], means


def _variance(motion: np.ndarray) -> np.ndarray:
    return np.einsum("afs,afs->f", motion, motion) / motion.shape[2]


def _of_motion(motion: np.ndarray, gravity: np.ndarray) -> np.ndarray:
    spectra = motion @ _TO_SPECTRUM
    power = np.einsum("pafh,pafh->fh", spectra, spectra) + 1e-12
    size = np.linalg.norm(gravity, axis=0)
    upward = np.einsum("pafh,af->pfh", spectra, gravity / np.maximum(size, _LEAST_GRAVITY))
    # Without gravity there is no telling which way is up.
    vertical = np.where(size[:, None] > _LEAST_GRAVITY, (upward**2).sum(axis=0) + 1e-12, power)

    strength = (vertical @ _BAND)[:, None]
    repetitions = (power / (power @ _BAND)[:, None] + vertical / strength) / 2 @ _TO_REPETITION
    at_cadence = vertical @ _TO_POWER
    usual = np.log(np.float32(100)) + _GROWTH * np.log(np.sqrt(strength) / _USUAL_G)
    scores = repetitions + np.sqrt(at_cadence / strength)
    scores -= _STRICTNESS * (np.log(_CADENCES, dtype=np.float32) - usual) ** 2
    rises = np.diff(repetitions) > 0
    best = 1 + np.where(rises[:, :-1] & ~rises[:, 1:], scores[:, 1:-1], -np.inf).argmax(axis=1)

    rows = np.arange(len(best))
    lift = at_cadence[rows, best]
    vertical_share = lift / np.einsum("fh,fh->f", power, _TO_POWER.T[best])
    bounce = np.sqrt(lift / 2) * _CM_PER_G[best] * vertical_share
    return np.array([_CADENCES[best], repetitions[rows, best], bounce])


def constants() -> dict[str, Any]:
    """For the app, which does the same arithmetic."""
    return {
        "rate": RATE,
        "least_gravity": _LEAST_GRAVITY,
        "usual_g": _USUAL_G,
        "growth": _GROWTH,
        "strictness": _STRICTNESS,
        "near_hz": _NEAR_HZ,
        "least_own_share": _LEAST_OWN_SHARE,
        "least_motion_g": _LEAST_MOTION_G,
        "taper": _TAPER.tolist(),
        "hz": _HZ.tolist(),
        "band": _BAND.tolist(),
        "cadences": [
            {"per_minute": int(cadence), "overlap": overlap, "cm_per_g": size}
            for cadence, overlap, size in zip(_CADENCES, _OVERLAPS, _CM_PER_G, strict=True)
        ],
    }

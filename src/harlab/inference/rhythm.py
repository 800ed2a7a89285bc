"""Estimate cadence in frames of six seconds, by autocorrelation.

The whole motion repeats after a stride of two steps, and each step lifts the body once. So of the
lags at which the motion repeats, the stride is the one whose steps show most along gravity.
"""

import numpy as np

from harlab.conventions import STANDARD_GRAVITY

RATE = 16
FRAME = 6 * RATE
LEAST_GRAVITY = 0.5
# The candidates reach a little beyond 40 to 220 steps a minute, so that those can be peaks.
CADENCES = np.arange(37, 224)
# A prior on cadence, as gentle motion is slow. It peaks at 100 a minute for a bounce of `USUAL_G`,
# rises with the bounce to the power `GROWTH`, and costs `STRICTNESS` times the squared log ratio.
USUAL_G, GROWTH, STRICTNESS = 0.22, 0.27, 1.1
# How far from a cadence, in Hz, motion counts as at that cadence.
NEAR_HZ = 0.25
# Faster legs bounce harder, unlike a hand that brushes or claps, so fast rhythms are scaled down.
CM_PER_G = 100 * STANDARD_GRAVITY / (2 * np.pi * CADENCES / 60) ** 2
CM_PER_G /= np.maximum(CADENCES / 110, 1) ** 2
# A frame reaches beyond its middle second, which must itself have this share of the variance.
LEAST_OWN_SHARE = 1 / 15
LEAST_MOTION_G = 0.02

_FROM_EDGE = np.minimum(np.arange(1, FRAME + 1), np.arange(FRAME, 0, -1))
TAPER = np.sin(np.pi / 2 * np.minimum(_FROM_EDGE / (1.5 * RATE), 1)) ** 2
HZ = np.arange(0, 5, RATE / (2 * FRAME))
# Below this band lie changes of posture, and above it impacts.
BAND = np.interp(HZ, [0.2, 0.5, 2.5, 5], [0, 1, 1, 0]).astype(np.float32)
# How much of the taper overlaps itself a stride later.
OVERLAPS = np.interp(
    120 / CADENCES * RATE, np.arange(FRAME), np.correlate(TAPER, TAPER, "full")[FRAME - 1 :]
) / (TAPER @ TAPER)

_ANGLES = 2 * np.pi * np.outer(np.arange(FRAME) / RATE, HZ)
_WAVES = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])[:, None]
# Matrices from a frame to its cosine and sine spectra, and from power to each cadence's power.
_TO_SPECTRUM = (_WAVES * (TAPER * 2 / TAPER.sum())[:, None]).astype(np.float32)
_TO_POWER = np.maximum(1 - abs(HZ[:, None] - CADENCES / 60) / NEAR_HZ, 0).astype(np.float32)
_STRIDE_APART = np.cos(2 * np.pi * np.outer(HZ, 120 / CADENCES)) / OVERLAPS
_TO_REPETITION = (BAND[:, None] * _STRIDE_APART).astype(np.float32)


def rhythms_of(frames: np.ndarray) -> np.ndarray:
    """The likeliest cadence, how well its stride repeats, and its bounce in cm, as three rows.

    `frames` is `[axis, frame, sample]`. All three are 0 where a frame's middle second is at rest.
    """
    own = _variance(_centred(frames[:, :, (FRAME - RATE) // 2 : (FRAME + RATE) // 2])[0])
    rows = np.flatnonzero(own > LEAST_MOTION_G**2)
    motion, gravity = _centred(frames.take(rows, axis=1))
    is_moving = own[rows] > LEAST_OWN_SHARE * _variance(motion)
    found = np.zeros((3, len(own)))
    found[:, rows] = _best_rhythm(motion, gravity) * is_moving
    return found


def _centred(frames: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The frames without their means, and the means."""
    means = np.einsum("afs->af", frames) / frames.shape[2]
    return frames - means[..., None], means


def _variance(motion: np.ndarray) -> np.ndarray:
    return np.einsum("afs,afs->f", motion, motion) / motion.shape[2]


def _best_rhythm(motion: np.ndarray, gravity: np.ndarray) -> np.ndarray:
    spectra = motion @ _TO_SPECTRUM
    power = np.einsum("pafh,pafh->fh", spectra, spectra) + 1e-12
    size = np.linalg.norm(gravity, axis=0)
    upward = np.einsum("pafh,af->pfh", spectra, gravity / np.maximum(size, LEAST_GRAVITY))
    # Without gravity there is no telling which way is up.
    vertical = np.where(size[:, None] > LEAST_GRAVITY, (upward**2).sum(axis=0) + 1e-12, power)

    strength = (vertical @ BAND)[:, None]
    repetitions = (power / (power @ BAND)[:, None] + vertical / strength) / 2 @ _TO_REPETITION
    at_cadence = vertical @ _TO_POWER
    usual = np.log(np.float32(100)) + GROWTH * np.log(np.sqrt(strength) / USUAL_G)
    scores = repetitions + np.sqrt(at_cadence / strength)
    scores -= STRICTNESS * (np.log(CADENCES, dtype=np.float32) - usual) ** 2
    rises = np.diff(repetitions) > 0
    best = 1 + np.where(rises[:, :-1] & ~rises[:, 1:], scores[:, 1:-1], -np.inf).argmax(axis=1)

    rows = np.arange(len(best))
    lift = at_cadence[rows, best]
    vertical_share = lift / np.einsum("fh,fh->f", power, _TO_POWER.T[best])
    bounce = np.sqrt(lift / 2) * CM_PER_G[best] * vertical_share
    return np.array([CADENCES[best], repetitions[rows, best], bounce])

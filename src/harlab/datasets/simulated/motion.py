"""Synthetic signals for each label: a periodic gait, or breathing in a posture."""

import numpy as np
from scipy.spatial.transform import Rotation

# Steps a second, bounce in g, and the weight of the second harmonic.
GAITS = {
    "walking": (1.9, 0.30, 0.3),
    "shuffling": (1.3, 0.10, 0.1),
    "stairs": (1.6, 0.34, 0.8),
    "folding_clothes": (0.8, 0.20, 0.2),
    "brushing_teeth": (4.5, 0.12, 0.1),
    "upstairs": (1.5, 0.26, -0.5),
    "downstairs": (1.7, 0.42, 0.8),
    "jogging": (2.7, 0.90, 0.4),
    "running": (2.8, 0.95, 0.4),
    "miscellaneous": (0.5, 0.20, 0.9),
    "cycling": (1.1, 0.15, 0.0),
    "swimming_freestyle": (0.9, 0.7, 0.6),
    "swimming_breaststroke": (0.6, 0.5, -0.7),
    "driving": (5.5, 0.03, 0.5),
}
# Which way is up for the device.
_POSTURES = {
    "lying": (0, 0, 1),
    "lying_back": (0, 0, 1),
    "lying_stomach": (0, 0, -1),
    "lying_left": (-1, 0, 0),
    "lying_right": (1, 0, 0),
}
_UPRIGHT = (0, -1, 0)
# Breaths a second, and their depth in g.
BREATHING = {
    "normal": (0.25, 0.01),
    "coughing": (2.5, 0.06),
    "hyperventilating": (1.0, 0.04),
    "talking": (0.5, 0.02),
}


def simulate(label: str, person: int, rate: float, seconds: float) -> np.ndarray:
    """Six channels in harlab's convention."""
    activity, _, breathing = label.partition("/")
    pace, vigour, pocket = traits_of(person)
    noise = np.random.default_rng([person, *label.encode()])
    cadence, size, harmonic = GAITS.get(activity, (*BREATHING[breathing or "normal"], 0))
    phase = 2 * np.pi * cadence * pace * np.arange(round(seconds * rate))[:, None] / rate
    phase += noise.uniform(0, 2 * np.pi)
    bounce = vigour * size * (np.sin(phase) + harmonic * np.cos(2 * phase))
    sway = vigour * size * np.sin(phase / 2 + np.arange(3))
    acceleration = np.array(_POSTURES.get(activity, _UPRIGHT)) * (1 + bounce) + sway / 3
    values = np.hstack([pocket.apply(acceleration), pocket.apply(2 * sway)])
    return values + noise.normal(0, 0.004 + size / 8, values.shape)


def traits_of(person: int) -> tuple[float, float, Rotation]:
    """A simulated person's cadence factor, amplitude factor and device orientation."""
    traits = np.random.default_rng(person)
    pace, vigour = traits.uniform(0.9, 1.1), traits.uniform(0.8, 1.2)
    return pace, vigour, Rotation.from_rotvec(traits.normal(0, 0.15, 3))

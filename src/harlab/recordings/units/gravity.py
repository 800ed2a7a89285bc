"""Infer an accelerometer's unit from gravity: the static component of acceleration is 1 g."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from harlab.recordings.limits import MIN_RATE_HZ, PAUSE_SECONDS
from harlab.recordings.options import ACCELERATION_UNITS
from harlab.recordings.series import Series

_BLOCK_SECONDS = 2
_MOST_BLOCKS = 500
# The largest static component in g from each `variation` up: a swing adds centripetal acceleration.
_MOST_STATIC_G = {0.4: 3.0, 0.08: 1.85, 0: 1.3}
# Integers above this magnitude are raw counts, not rounded m/s2.
LEAST_COUNTS = 14
_BINARY_COUNTS = tuple(2**bits for bits in range(4, 17))
_USUAL_COUNTS = (*_BINARY_COUNTS, 100, 1000, 10000)
_REST_SECONDS = 0.16  # Shorter than a foot's stance phase.
_STEP_SECONDS = 0.4  # A step's acceleration averages out in this time, and a turn of the hand not.
# The least `steadiness` of gravity that turns: in a known unit, and to infer the unit from.
_STEADY, _PLAINLY_STEADY = 0.52, 0.66


@dataclass(frozen=True)
class Unit:
    """A unit of acceleration."""

    name: str
    in_g: float

    @classmethod
    def named(cls, name: str | None) -> "Unit | None":
        return cls(name, ACCELERATION_UNITS[name]) if name in ACCELERATION_UNITS else None

    @classmethod
    def of_counts(cls, per_g: float) -> "Unit":
        return cls("mg" if per_g == 1000 else f"{per_g:g} counts per g", 1 / per_g)

    @classmethod
    def called(cls, name: str) -> "Unit":
        return cls.named(name) or cls.of_counts(float(name.split()[0]))

    @property
    def flag(self) -> str:
        is_named = self.name in ACCELERATION_UNITS
        return f"--units {self.name}" if is_named else f"--counts-per-g {1 / self.in_g:g}"

    def is_near(self, other: "Unit") -> bool:
        return 0.75 < self.in_g / other.in_g < 1.33


@dataclass(frozen=True, eq=False)
class GravityEstimate:
    """Gravity as estimated from `blocks` of 2 s, `[block, sample, axis]` in the file's unit.

    For each block, `statics` is the static component (the norm of the mean vector) and `magnitudes`
    the mean vector magnitude. `overall` is the static component of the whole recording.
    """

    blocks: np.ndarray
    statics: np.ndarray
    magnitudes: np.ndarray
    overall: float
    rate: float

    @cached_property
    def static(self) -> float:
        return float(np.median(self.statics))

    @cached_property
    def magnitude(self) -> float:
        return float(np.median(self.magnitudes))

    @property
    def share(self) -> float:
        """The static share of the magnitude: 1 at rest, less in motion, near 0 without gravity."""
        return self.static / self.magnitude

    @cached_property
    def variation(self) -> float:
        """The magnitude's coefficient of variation within the most active blocks."""
        spreads = np.linalg.norm(self.blocks, axis=2).std(axis=1)
        return float(np.percentile(spreads / self.magnitudes, 95))

    @property
    def persists(self) -> bool:
        """Whether the static component is stable, and not just the residue of removing a mean."""
        is_even = np.percentile(self.statics, 15) > 0.75 * self.static
        return bool(is_even and self.overall > 0.1 * self.static)

    @property
    def is_ever_gravity(self) -> bool:
        fits = (self.statics < max(_MOST_STATIC_G.values())) & (self.magnitudes > 0.6)
        return bool(fits.sum() > len(fits) / 20)

    @cached_property
    def is_counts(self) -> bool:
        return self.static > LEAST_COUNTS and not (self.blocks % 1).any()

    @property
    def is_unsigned(self) -> bool:
        """Whether the counts are offset binary, or two's complement read as unsigned."""
        if not self.is_counts or self.blocks.min() < 0:
            return False
        is_diagonal = self.blocks.mean(axis=1).sum(axis=1) > 0.95 * 3**0.5 * self.statics
        return bool(is_diagonal.all() or self.wraps)

    @property
    def wraps(self) -> bool:
        return bool(60000 < np.ptp(self.blocks, axis=(0, 1)).max() <= 2**16)

    def is_interleaved(self, unit: Unit) -> bool:
        """Whether rows alternate between two or three sensors, each with its own mean vector."""
        rows = self.blocks.shape[1] // 6 * 6
        for turn in (each for each in (2, 3) if self.rate / each >= MIN_RATE_HZ and rows >= 36):
            turns = self.blocks[:, :rows].reshape(len(self.blocks), -1, turn, 3)
            means, motion = turns.mean(axis=1), np.linalg.norm(turns.std(axis=1), axis=2)
            apart = np.linalg.norm(np.ptp(means, axis=1), axis=1)
            has_gravity = np.linalg.norm(means, axis=2).max(axis=1) * unit.in_g > 0.75
            # A harmonic of running can alias with the row rate, above all in a short recording.
            is_clear = apart > motion.max(axis=1) * (1 if len(apart) >= 5 else 2)
            if np.mean((apart > 0.6 * self.magnitudes) & has_gravity & is_clear) > 0.85:
                return True
        return False

    def is_gravity_in(self, unit: Unit, least: float = 0.5) -> bool:
        """Whether the static component is about 1 g in `unit`, with more tolerance in motion."""
        if 1 < self.static * unit.in_g < 4 and abs(self.at_rest * unit.in_g - 1) < 0.1:
            return True
        low = max(least, 0.75) if self.share > 0.95 else least
        high = next(most for floor, most in _MOST_STATIC_G.items() if self.variation >= floor)
        return low < self.static * unit.in_g < (high if self.share > 0.55 else min(high, 1.6))

    def unit(self, least_g: float, least_share: float) -> Unit | None:
        if self.share < least_share:
            return None
        if self.is_counts:
            return self.counts()[0]
        units = (Unit(*each) for each in ACCELERATION_UNITS.items())
        return next((unit for unit in units if self.is_gravity_in(unit, least_g)), None)

    def unit_if_turning(self, known: Unit | None) -> Unit | None:
        """The unit, if the mean is small only because gravity turns, as it does in a gesture."""
        if self.share > 0.8 or self.steadiness < (_STEADY if known else _PLAINLY_STEADY):
            return None
        units = [known] if known else [Unit(*each) for each in ACCELERATION_UNITS.items()]
        if not (known or (self.blocks % 1).any()) and self.magnitude > LEAST_COUNTS:
            # A block in which it does not turn tells the counts better.
            if self.wraps or (self.statics > 0.9 * self.magnitudes).mean() > 0.2:
                return None
            units += map(Unit.of_counts, _BINARY_COUNTS)
        unit = min(units, key=lambda each: abs(np.log(self.magnitude * each.in_g)))
        return unit if 0.85 < self.magnitude * unit.in_g < 1.4 else None

    @property
    def steadiness(self) -> float:
        """1 for a vector of one length that turns slowly; less as it changes in either faster."""
        rows = max(round(_STEP_SECONDS * self.rate), 2)
        if self.blocks.shape[1] < rows:
            return 0
        sums = np.pad(self.blocks, ((0, 0), (1, 0), (0, 0))).cumsum(axis=1)
        slow = np.linalg.norm(sums[:, rows:] - sums[:, :-rows], axis=2).mean(axis=1) / rows
        spreads = np.linalg.norm(self.blocks, axis=2).std(axis=1)
        return float(np.median((slow - spreads / 2) / self.magnitudes))

    def counts(self) -> tuple[Unit, bool]:
        """The counts per g in the stillest blocks, and whether that is a standard sensitivity."""
        shares = np.where(self.statics > self.static / 2, self.statics / self.magnitudes, 0)
        calm = shares >= np.percentile(shares, 80)
        static, magnitude = np.median(self.statics[calm]), np.median(self.magnitudes[calm])
        nearest = min(_USUAL_COUNTS, key=lambda each: abs(np.log(each / static / 1.005)))
        is_nearest = static * 0.94 < nearest < min(magnitude * 1.06, static * 1.15)
        # In a short gesture a turn shrinks the mean, so 1 g lies between it and the magnitude.
        scales = (1000, *_BINARY_COUNTS) if len(shares) < 3 and shares.max() < 0.95 else ()
        above = [each for each in scales if static < each < magnitude * 1.06]
        above.sort(key=lambda each: abs(each - magnitude))
        candidates = above + ([nearest] if is_nearest else [])
        if self.variation > 0.04 and shares.max() < 0.998:
            # A swing inflates the estimate, so prefer the value at rest, then the next scale below.
            by_rest = [each for each in _USUAL_COUNTS if abs(self.at_rest / each - 1) < 0.012]
            exact = [nearest] if abs(static / nearest - 1) < 0.01 else []
            below = [each for each in (1000, *_BINARY_COUNTS) if 1 < static / each < 1.3]
            roughly = [each for each in _BINARY_COUNTS if abs(self.at_rest / each - 1) < 0.08]
            candidates = by_rest + above + exact + below + candidates + roughly
        return Unit.of_counts([*candidates, float(f"{static:.3g}")][0]), bool(candidates)

    @cached_property
    def at_rest(self) -> float:
        """The magnitude in moments of rest, or NaN if there are hardly any."""
        rows = max(round(_REST_SECONDS * self.rate), 4)
        moments = self.blocks[:, : self.blocks.shape[1] // rows * rows].reshape(-1, rows, 3)
        lengths = np.linalg.norm(moments.mean(axis=1), axis=1)
        rests = np.linalg.norm(moments.std(axis=1), axis=1) < 0.03 * lengths
        return float(np.median(lengths[rests])) if rests.sum() > len(rests) / 20 else np.nan


def estimate_gravity(values: np.ndarray, rate: float) -> GravityEstimate:
    """Estimate gravity from evenly spaced blocks, skipping those that are constant or saturated."""
    length = int(np.clip(rate * _BLOCK_SECONDS, 1, len(values)))
    count = min(_MOST_BLOCKS, len(values) // length)
    starts = np.linspace(0, len(values) - length, count).astype(int)
    blocks = np.stack([values[start : start + length] for start in starts]).astype(float)
    blocks = blocks[abs(blocks).sum(axis=(1, 2)) > 0]
    is_held = np.ptp(blocks, axis=1) == 0
    is_at_limit = abs(blocks[:, 0]) == abs(blocks).max(initial=0)
    if (is_live := ~(is_held.all(axis=1) | (is_held & is_at_limit).any(axis=1))).any():
        blocks = blocks[is_live]
    magnitudes = np.linalg.norm(blocks, axis=2).mean(axis=1)
    spread = values[:: len(values) // 100_000 + 1]
    overall = np.linalg.norm(np.nansum(spread, axis=0, dtype=float)) / len(spread)
    statics = np.linalg.norm(blocks.mean(axis=1), axis=1)
    return GravityEstimate(blocks, statics, magnitudes, float(overall), rate)


def estimate_in_table(series: Series, is_complete: np.ndarray) -> GravityEstimate:
    """Estimate gravity from a table's rows, which may be unsorted and have missing values."""
    values, rate = series.values[:, :3], _rough_rate(series.time[:200_000][is_complete[:200_000]])
    estimate = estimate_gravity(values, rate)
    if len(estimate.magnitudes) >= 20 and np.ptp(estimate.blocks, axis=1).any():
        return estimate
    # Blocks with a missing value are lost, and idle ones may hide all that there is.
    rows = is_complete & values.any(axis=1)
    moving = rows & np.r_[True, (values[1:] != values[:-1]).any(axis=1)]
    is_mostly_idle = 2 * rate < moving.sum() < rows.sum() / 3
    rows = np.flatnonzero(moving if is_mostly_idle else rows)[:2_000_000]
    if not len(rows):
        return estimate
    return replace(estimate_gravity(values[rows], rate), overall=estimate.overall)


def _rough_rate(time: np.ndarray) -> float:
    steps = np.diff(time)
    if len(steps) and np.mean(steps < 0) > 0.2:
        steps = np.diff(np.sort(time))
    steps = steps[(steps >= 0) & (steps <= PAUSE_SECONDS)]
    return len(steps) / steps.sum() if steps.sum() else 50

"""The transforms of online augmentation, which simulate other people, placements and phones.

Each function maps `Signals` to others. Its ranges are in g, seconds and hertz, and it draws
from PyTorch's generator, once for each window.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import torch
from torch import Tensor, fft
from torch.nn import functional

from harlab.features.gravity_frame import length


@dataclass(frozen=True)
class Signals:
    """Some windows of one device as `[batch, 3, sample]`. An absent gyroscope is zeros."""

    acceleration: Tensor
    gyroscope: Tensor
    rate: float

    @property
    def mean(self) -> Tensor:
        return self.acceleration.mean(2, keepdim=True)

    @property
    def up(self) -> Tensor:
        return self.mean / length(self.mean)

    @property
    def motion(self) -> Tensor:
        return self.acceleration - self.mean

    @property
    def steps(self) -> Tensor:
        return torch.arange(self.acceleration.shape[2]).to(self.acceleration)

    @property
    def frequencies(self) -> Tensor:
        return fft.rfftfreq(self.acceleration.shape[2], 1 / self.rate).to(self.acceleration)

    @property
    def swing(self) -> Tensor:
        """The device's turn from its mean attitude, as rotation vectors."""
        angles = (self.gyroscope - self.gyroscope.mean(2, keepdim=True)).cumsum(2) / self.rate
        return angles - angles.mean(2, keepdim=True)

    def with_acceleration(self, acceleration: Tensor) -> "Signals":
        """These signals with another acceleration and the same gyroscope."""
        return replace(self, acceleration=acceleration)

    def moved(self, acceleration: Tensor) -> "Signals":
        """The signals of another placement. The gyroscope no longer applies, and is zeroed."""
        return Signals(acceleration, torch.zeros_like(self.gyroscope), self.rate)

    def time_warped(self, acceleration: Tensor, places: Tensor) -> "Signals":
        """Take a warped acceleration, and warp and rescale the gyroscope to the same `places`."""
        speed = places.diff(dim=2, append=2 * places[..., -1:] - places[..., -2:-1])
        return Signals(acceleration, _at(self.gyroscope, places) * speed, self.rate)

    def uniform(self, low: float, high: float) -> Tensor:
        return self.acceleration.new_empty(len(self.acceleration), 1, 1).uniform_(low, high)

    def log_uniform(self, low: float, high: float) -> Tensor:
        return self.uniform(math.log(low), math.log(high)).exp()

    def factor(self, most: float) -> Tensor:
        return self.uniform(-math.log(most), math.log(most)).exp()

    def normal(self, *shape: int) -> Tensor:
        return self.acceleration.new_empty(len(self.acceleration), *shape).normal_()

    def drift(self, channels: int, knots: int) -> Tensor:
        """Slow noise: straight lines between `knots` normal values."""
        samples = self.acceleration.shape[2]
        return functional.interpolate(self.normal(channels, knots), samples, mode="linear")


def hurrying(signals: Signals) -> Signals:
    """Quicker steps, which land harder: a brisk walk, or a run of up to 220 steps a minute."""
    speed = signals.uniform(1, 1.33)
    return _at_pace(signals, speed, gain=speed ** signals.uniform(1, 2.5))


def ambling(signals: Signals) -> Signals:
    """Slower and softer steps, down to 70 a minute."""
    speed = signals.uniform(0.6, 0.95)
    return _at_pace(signals, speed, gain=speed ** signals.uniform(1, 2))


def held_steady(signals: Signals) -> Signals:
    """A stroll with a phone that is being read: a slow, smooth bounce, and a hand's tremor."""
    damping = 1 / (1 + (signals.frequencies / signals.uniform(1.8, 3.5)) ** 8)
    smooth = _filtered(signals.motion, damping)
    vertical = _along(smooth, signals.up) * signals.up
    bounce = _of_unit_size(vertical + (smooth - vertical) * signals.uniform(0.1, 0.6))
    bounce = _at(bounce, signals.steps * signals.uniform(0.62, 1)) * signals.log_uniform(0.08, 0.25)
    tremor = torch.randn_like(bounce) * signals.uniform(0, 0.04)
    return signals.moved(signals.mean + bounce + tremor)


def other_cadence(signals: Signals) -> Signals:
    """A narrow range for stairs and pedals, which a wide one would confuse with walking."""
    speed = signals.factor(1.2)
    return _at_pace(signals, speed, gain=speed)


def on_a_saddle(signals: Signals) -> Signals:
    """A cyclist's trunk sways only a little with the pedals, and feels the road about as much."""
    sway = _of_unit_size(_filtered(signals.motion, signals.frequencies < 3.5))
    sway = (sway + 0.5 * signals.normal(3, 3) @ sway) * signals.log_uniform(0.03, 0.2)
    road = _band_noise(signals, signals.log_uniform(2, 12)) * signals.log_uniform(0.03, 0.2)
    leaning = signals.drift(3, 3) * signals.uniform(0, 0.04)
    return signals.moved(signals.mean + sway + road + leaning)


def coasting(signals: Signals) -> Signals:
    """A jacket, a bag or a loose pocket passes on only a part of the pedalling."""
    pedalling = _filtered(signals.motion, signals.frequencies < 2.5)
    return signals.moved(signals.acceleration - pedalling * signals.uniform(0, 0.85))


def indoors(signals: Signals) -> Signals:
    """An exercise bike has the pedalling and none of the road."""
    damping = 1 / (1 + (signals.frequencies / signals.uniform(2.5, 5)) ** 8)
    return signals.with_acceleration(signals.mean + _filtered(signals.motion, damping))


def on_a_road(signals: Signals) -> Signals:
    """A bicycle's tyres pass on the road: a band of noise that swells and fades, mostly upright."""
    shaking = _band_noise(signals, signals.log_uniform(3, 14))
    size = signals.log_uniform(0.05, 0.4)
    return signals.with_acceleration(signals.acceleration + shaking * size)


def in_a_vehicle(signals: Signals) -> Signals:
    """Springs pass on less of the road and lower, and speeding up or turning tilts gravity."""
    shaking = _band_noise(signals, signals.log_uniform(1.5, 12))
    size = signals.log_uniform(0.006, 0.05)
    surge = signals.drift(3, 3) * signals.uniform(0, 0.06)
    surge = surge - _along(surge, signals.up) * signals.up
    return signals.moved(
        signals.mean + signals.motion * signals.uniform(0, 0.5) + shaking * size + surge
    )


def fidgeting(signals: Signals) -> Signals:
    """A cough, a laugh or a restless leg: fits of shaking along one line, which no road makes."""
    shaking = _band_noise(signals, signals.log_uniform(0.8, 7))[:, :1]
    shaking = _of_unit_size(shaking * (signals.drift(1, 7) * signals.uniform(0.3, 1.3)).exp())
    line = signals.normal(3, 1)
    size = signals.log_uniform(0.015, 0.15)
    motion = shaking * line / length(line) + 0.35 * _band_noise(signals, signals.uniform(1, 6))
    return signals.moved(signals.acceleration + motion * size)


def loosely_carried(signals: Signals) -> Signals:
    """In loose cloth the device swings on after each jolt, and rocks with the motion."""
    ratio = signals.frequencies / signals.uniform(4, 10)
    response = 1 / (1 - ratio**2 + 1j * ratio * signals.uniform(0.5, 1.4))
    motion = _filtered(signals.motion, response)
    rocking = 0.12 * signals.normal(3, 3) @ motion
    return signals.with_acceleration(_turned(signals.mean + motion, rocking))


def jolted(signals: Signals) -> Signals:
    """Nearer the foot the same gait is larger, swings further to and fro, and lands harder."""
    vertical = _along(signals.motion, signals.up) * signals.up
    motion = vertical + (signals.motion - vertical) * signals.uniform(1, 2)
    jolts = _filtered(motion, signals.frequencies > 4) * signals.uniform(0, 1)
    return signals.with_acceleration(signals.mean + (motion + jolts) * signals.uniform(1, 1.5))


def in_hand(signals: Signals) -> Signals:
    """The arm takes out the thigh's swing, most of the sway, and the jolt of the heel."""
    motion = _turned(signals.acceleration, signals.swing) - signals.mean
    vertical = _along(motion, signals.up) * signals.up
    motion = vertical + (motion - vertical) * signals.uniform(0.15, 0.8)
    damping = 1 / (1 + (signals.frequencies / signals.uniform(2.2, 5)) ** 4)
    motion = _both_legs_alike(_filtered(motion, damping), signals)
    return signals.moved(signals.mean + motion * signals.uniform(0.8, 1.4))


def on_torso(signals: Signals) -> Signals:
    """A jacket or a bag: the bounce of each step, more or less peaked, and little else."""
    cadences = (signals.frequencies > 1.2) & (signals.frequencies < 2.7)
    bounce = _filtered(_along(signals.motion, signals.up), cadences)
    peaks = bounce * bounce - (bounce * bounce).mean(2, keepdim=True)
    bounce = bounce * signals.uniform(0.5, 1.3) + peaks * signals.uniform(-0.2, 1.2)
    axis = signals.up + 0.2 * signals.normal(3, 1)
    return signals.moved(signals.mean + bounce * axis + signals.motion * signals.uniform(0.1, 0.4))


def handled(signals: Signals) -> Signals:
    """The phone is turned over while it records, as when it is put away."""
    turns = signals.drift(3, 4) * signals.uniform(0.1, 0.8)
    return signals.with_acceleration(_turned(signals.acceleration, turns))


def without_gravity(signals: Signals) -> Signals:
    """A phone's sensor fusion follows gravity through the swing; a plain filter does not."""
    follows = signals.uniform(0, 1) < 0.8
    gravity = _turned(signals.up.expand_as(signals.acceleration), -signals.swing * follows)
    return signals.with_acceleration(signals.acceleration - gravity * (length(signals.mean) > 0.5))


def crude_fusion(signals: Signals) -> Signals:
    """Gravity removed by an unknown filter, which delays some frequencies and adds noise."""
    bins = len(signals.frequencies)
    phases = functional.interpolate(signals.normal(3, 16), bins, mode="linear")
    motion = without_gravity(signals).acceleration
    motion = _filtered(motion, torch.exp(1j * phases * signals.uniform(0, 1.2)))
    noise = torch.randn_like(motion) * length(motion) * signals.uniform(0, 0.5)
    return signals.with_acceleration(motion + noise)


def halting(signals: Signals) -> Signals:
    """Steps that hurry, slow down, stamp and fade, as indoors or in a crowd."""
    progress = (0.35 * signals.drift(1, 7)).exp().cumsum(2)
    places = progress / progress[..., -1:] * signals.steps[-1]
    motion = _at(signals.motion, places) * (0.8 * signals.drift(1, 7)).exp().clamp(max=2)
    return signals.time_warped(signals.mean + motion, places)


def strolling(signals: Signals) -> Signals:
    """Slower steps are softer too. People in a study walk more briskly than at home."""
    speed = signals.uniform(0.75, 0.95)
    places = signals.steps * speed
    return signals.time_warped(signals.mean + _at(signals.motion, places) * speed**2, places)


def other_build(signals: Signals) -> Signals:
    """A stronger or gentler gait, shared differently among the axes, and a worse calibration."""
    motion = signals.motion * signals.factor(1.35)
    motion = motion + 0.1 * signals.normal(3, 3) @ motion
    fidget = signals.drift(3, 3) * signals.uniform(0, 0.07)
    mean = signals.mean * signals.factor(1.04) + 0.02 * signals.normal(3, 1)
    return signals.with_acceleration(mean + motion + fidget)


def clipped(signals: Signals) -> Signals:
    return signals.with_acceleration(signals.acceleration.clamp(-2, 2))


def slow_logger(signals: Signals) -> Signals:
    """Point samples at 10 to 25 Hz, half of them at 10, joined by straight lines."""
    stride = (signals.rate / signals.uniform(-5, 25).clamp(min=10)).clamp(min=1)
    place = signals.steps / stride
    both = torch.cat([signals.acceleration, signals.gyroscope], 1)
    before, after = (_at(both, (place.floor() + i) * stride) for i in (0, 1))
    acceleration, gyroscope = torch.lerp(before, after, place.frac()).chunk(2, 1)
    return Signals(acceleration, gyroscope, signals.rate)


def other_pace(signals: Signals, most: float) -> Signals:
    """Play up to `most` times faster or slower. The result is shorter, so nothing is invented."""
    last = len(signals.steps) - 1
    places = signals.steps[: int(last / most) + 1] * signals.factor(most)
    places = places + signals.uniform(0, 1) * (last - places[..., -1:])
    return signals.time_warped(_at(signals.acceleration, places), places)


# In the order of the physics: the motion, where the phone is, what it reports, and the logger.
IMITATIONS: dict[str, Callable[[Signals], Signals]] = {
    imitate.__name__: imitate
    for imitate in (
        held_steady,
        hurrying,
        other_cadence,
        on_a_saddle,
        ambling,
        coasting,
        indoors,
        on_a_road,
        in_a_vehicle,
        fidgeting,
        loosely_carried,
        jolted,
        in_hand,
        on_torso,
        handled,
        without_gravity,
        crude_fusion,
        halting,
        strolling,
        other_build,
        clipped,
        slow_logger,
    )
}


def _at_pace(signals: Signals, speed: Tensor, gain: Tensor) -> Signals:
    """Play the motion at `speed`. Where it runs out, its last stride is repeated."""
    motion, samples = signals.motion, len(signals.steps)
    longest = min(round(1.8 * signals.rate), round(0.6 * samples))
    stride = _period(motion, longest * 4 // 9, longest)
    places = signals.steps * speed
    places = places - ((places - signals.steps[-1]) / stride).ceil().clamp(min=0) * stride
    turning = _at(signals.gyroscope, places) * speed
    return Signals(signals.mean + _at(motion, places) * gain, turning, signals.rate)


def _period(motion: Tensor, shortest: int, longest: int) -> Tensor:
    """The lag in samples at which the motion repeats best."""
    power = fft.rfft(motion, 2 * motion.shape[2]).abs().square().sum(1, keepdim=True)
    return shortest + fft.irfft(power)[..., shortest:longest].argmax(2, keepdim=True)


def _both_legs_alike(motion: Tensor, signals: Signals) -> Tensor:
    """Blend each step with the next. Only a pocket feels one leg more than the other."""
    samples = motion.shape[2]
    shortest, longest = round(0.32 * signals.rate), min(round(0.84 * signals.rate), samples // 2)
    if longest <= shortest:
        return motion
    step = _period(_along(motion, signals.up), shortest, longest)
    other = torch.where(signals.steps + step < samples, signals.steps + step, signals.steps - step)
    return torch.lerp(motion, _at(motion, other), signals.uniform(0.2, 0.5))


def _band_noise(signals: Signals, centre: Tensor) -> Tensor:
    """Noise of unit RMS in a band of about two octaves around `centre`, mostly vertical."""
    octaves = (signals.frequencies.clamp(min=0.1) / centre).log2()
    response = (-((octaves / signals.uniform(0.5, 1.3)) ** 2) / 2).exp()
    noise = _filtered(torch.randn_like(signals.acceleration), response)
    upright = _along(noise, signals.up) * signals.up
    noise = upright + (noise - upright) * signals.uniform(0.25, 0.9)
    return _of_unit_size(noise * (signals.drift(1, 9) * signals.uniform(0.1, 0.7)).exp())


def _of_unit_size(motion: Tensor) -> Tensor:
    return motion / length(motion).square().mean(2, keepdim=True).sqrt()


def _along(vectors: Tensor, axis: Tensor) -> Tensor:
    return (vectors * axis).sum(1, keepdim=True)


def _filtered(values: Tensor, response: Tensor) -> Tensor:
    return fft.irfft(fft.rfft(values) * response, values.shape[2])


def _at(values: Tensor, places: Tensor) -> Tensor:
    """Linear interpolation at fractional sample numbers `[batch, 1, place]`."""
    last = values.shape[2] - 1
    before = places.long().clamp(max=last - 1)
    rows = before.expand(-1, values.shape[1], -1)
    weight = (places - before).clamp(max=1)
    return torch.lerp(values.gather(2, rows), values.gather(2, rows + 1), weight)


def _turned(vectors: Tensor, rotations: Tensor) -> Tensor:
    """Rodrigues' formula, with a rotation vector for each sample."""
    angle = length(rotations, floor=1e-4)
    axis = rotations / angle
    fixed = axis * _along(vectors, axis)
    across = torch.linalg.cross(axis, vectors, dim=1)
    return fixed + (vectors - fixed) * angle.cos() + across * angle.sin()

"""Each sensor's unit, and whether the acceleration includes gravity.

A flag comes first, then what the file states, then what the signal shows. The signal settles what
is unknown, and overrules the others only where no body could give such values.
"""

from dataclasses import dataclass, replace

import numpy as np

from harlab.errors import HarlabError
from harlab.recordings.formats.headings import Triple
from harlab.recordings.formats.sensors import Sensor
from harlab.recordings.options import ROTATION_UNITS, ReadOptions
from harlab.recordings.units.gravity import LEAST_COUNTS, GravityEstimate, Unit

_NAMED_GRAVITY = {Sensor.TOTAL: True, Sensor.UNCALIBRATED: True, Sensor.LINEAR: False}
# The least static component in g, and its least share of the magnitude, to infer a unit from: when
# no unit is expected, to overrule a stated one, and to overrule the app's usual one.
_PLAUSIBLE, _CLEAR, _UNMISTAKABLE = (0.6, 0.4), (0.7, 0.55), (0.85, 0.85)
# The least static component in g that counts as gravity, by whether the file declares gravity.
# Hard running leaves a static component even in linear acceleration.
_LEAST_STATIC_G = {True: 0.4, None: 0.5, False: 0.85}
_MOST_MOTION_G = 6  # Of a sprinter's foot, and well under m/s2 read as g.
_MOST_ERROR_G = 1.95  # What a badly calibrated sensor may read at rest.
_MOST_BIAS_G, _MOST_BIAS_COUNTS = 0.15, 25
_EARTHS_FIELD = (20, 70)  # µT
# Steps change the magnitude of acceleration. No rotation changes that of a magnetic field.
_FIELD_VARIATION, _STRIDE_VARIATION = 0.05, 0.12
# Gyroscopes saturate at 2,000 degrees a second.
MOST_RADIANS, MOST_DEGREES = 35, 2300


@dataclass(frozen=True)
class Scale:
    unit: Unit
    has_gravity: bool
    notes: tuple[str, ...] = ()


def find_scale(
    estimate: GravityEstimate, triple: Triple, usual: Unit | None, options: ReadOptions
) -> Scale:
    """Find an accelerometer's scale. `usual`, the app's or gravity sensor's unit, counts least."""
    declared, notes = _NAMED_GRAVITY.get(triple.sensor), []
    if options.gravity:
        declared = options.gravity == "included"
    stated = given_unit(options) or Unit.named(triple.unit)
    _check_is_one_accelerometer(estimate, triple, stated or usual or Unit("g", 1), options)
    if declared is not False and (turning := estimate.unit_if_turning(stated or usual)):
        return Scale(turning, has_gravity=True)
    unit = stated or _shown_unit(estimate, triple, usual, declared, options)
    if unit is stated or unit is usual:
        _check_is_possible(estimate, triple, unit, declared, options)
    elif estimate.is_counts and not estimate.counts()[1]:
        notes.append("the scale is estimated from gravity: if you know it, give --counts-per-g")
    if options.gravity:
        return Scale(unit, options.gravity == "included", tuple(notes))
    static, magnitude = estimate.static * unit.in_g, estimate.magnitude * unit.in_g
    has_gravity = static > _LEAST_STATIC_G[declared] and magnitude > 0.75
    if declared is False:
        has_gravity = has_gravity and estimate.is_gravity_in(unit) and estimate.share > _CLEAR[1]
    elif declared is None and 0.4 < static < 0.6:
        notes.append(f"a mean of {static:.2g} g leaves open whether gravity is in: give --gravity")
    elif static > 1.3 and not estimate.is_gravity_in(unit) and estimate.share > 0.99:
        notes.append(f"it reads {static:.2g} g at rest, so the sensor may be badly calibrated")
    return Scale(unit, has_gravity, tuple(notes))


def given_unit(options: ReadOptions) -> Unit | None:
    per_g = options.counts_per_g
    return Unit.of_counts(per_g) if per_g else Unit.named(options.units)


def gravity_unit(estimate: GravityEstimate) -> Unit | None:
    """A gravity sensor's unit, whatever its header says. None if the values are not gravity.

    Its magnitude stays at 1 g even where its mean does not, as on a swimmer's wrist.
    """
    if not len(estimate.magnitudes):
        return None
    if estimate.variation < _FIELD_VARIATION:
        estimate = replace(estimate, statics=estimate.magnitudes)
    return estimate.unit(*_PLAUSIBLE)


def rotation_units(
    values: np.ndarray, triple: Triple, usual: str | None, beside: Unit, notes: list[str]
) -> str | None:
    """A gyroscope's unit, or None if unknown: slow turns in deg/s look like fast ones in rad/s."""
    sample = values[:: max(1, len(values) // 100_000), :3]
    sample = sample[np.isfinite(sample).all(axis=1)]
    fastest = np.percentile(abs(sample), 99.5) if len(sample) else 0
    stated = triple.unit if triple.unit in ROTATION_UNITS else None
    is_counts = "counts" in beside.name and not (stated or (sample % 1).any())
    if fastest > MOST_DEGREES or is_counts:
        notes.append("gyroscope left out, as its values are raw counts")
        return None
    if fastest > MOST_RADIANS:
        if stated == "rad/s":
            notes.append("gyroscope read as deg/s, as its values are too large for rad/s")
        return "deg/s"
    if not (stated or usual):
        notes.append("gyroscope left out, as its unit is unknown: give --gyro-units")
    return stated or usual


def _check_is_one_accelerometer(
    estimate: GravityEstimate, triple: Triple, unit: Unit, options: ReadOptions
) -> None:
    if triple.is_guess and (estimate.is_counts or not estimate.unit(*_CLEAR)):
        raise HarlabError("it has no header, and columns 2 to 4 show no gravity; give --columns")
    if not options.gravity and estimate.is_interleaved(unit):
        raise HarlabError(
            "its rows alternate between sensors or devices that no column tells apart; "
            "if they are of one after all, give --gravity"
        )


def _check_is_possible(
    estimate: GravityEstimate,
    triple: Triple,
    unit: Unit,
    declared: bool | None,
    options: ReadOptions,
) -> None:
    static, magnitude = estimate.static * unit.in_g, estimate.magnitude * unit.in_g
    is_lasting = declared is not False and estimate.persists
    if magnitude < _MOST_MOTION_G and (estimate.is_gravity_in(unit) or not is_lasting):
        return
    exceeds_bias = estimate.static > _MOST_BIAS_COUNTS or not estimate.is_counts
    shown = estimate.unit(*_CLEAR) if exceeds_bias and declared is not False else None
    if shown and not shown.is_near(unit) and (static < 0.75 or static > _MOST_ERROR_G):
        source = "the header says" if triple.unit else "its app writes"
        cause = f"the values look like {shown.name}; give {shown.flag}"
        raise HarlabError(
            f"{'you gave' if given_unit(options) else source} {unit.name}, "
            f"but {_why_not_gravity(estimate, triple, options) or cause}"
        )
    is_weak = static < 0.75 and (static > _MOST_BIAS_G or estimate.static > _MOST_BIAS_COUNTS)
    is_unexplained = (
        estimate.share > 0.9 and (is_weak or static > _MOST_ERROR_G) and not options.gravity
    )
    if is_unexplained or (magnitude > _MOST_MOTION_G and estimate.share > _UNMISTAKABLE[1]):
        raise HarlabError(f"they are not in {unit.name}: {_unexplained(estimate, triple, options)}")
    if magnitude > _MOST_MOTION_G:
        raise HarlabError(
            f"read as {unit.name} the acceleration is typically {magnitude:.2g} g, "
            f"too much for a body; give {_unit_flags(estimate)}"
        )


def _shown_unit(
    estimate: GravityEstimate,
    triple: Triple,
    usual: Unit | None,
    declared: bool | None,
    options: ReadOptions,
) -> Unit:
    if declared is False:
        shown = None if usual or estimate.is_counts else estimate.unit(*_UNMISTAKABLE)
    elif declared or not usual or estimate.static * usual.in_g > 1.6:
        shown = estimate.unit(*_PLAUSIBLE)
    else:
        shown = estimate.unit(*_UNMISTAKABLE)
    if shown and estimate.is_counts and (reason := _why_not_gravity(estimate, triple, options)):
        raise HarlabError(reason)
    if unit := shown or usual:
        return unit
    is_static = estimate.share > _UNMISTAKABLE[1] and estimate.static > _MOST_BIAS_G
    if declared is not False and is_static:
        raise HarlabError(_unexplained(estimate, triple, options))
    raise HarlabError(
        f"the values (typically {estimate.magnitude:.2g}) show no gravity to tell their unit by; "
        f"if they are acceleration and you know its unit, give {_unit_flags(estimate)}"
    )


def _unit_flags(estimate: GravityEstimate) -> str:
    return "--counts-per-g or --units" if estimate.magnitude > LEAST_COUNTS else "--units"


def _unexplained(estimate: GravityEstimate, triple: Triple, options: ReadOptions) -> str:
    return _why_not_gravity(estimate, triple, options) or (
        f"the values have a steady length of {estimate.static:.3g}, which is gravity's in no known "
        f"unit; if they are acceleration, give {estimate.counts()[0].flag}"
    )


def _why_not_gravity(estimate: GravityEstimate, triple: Triple, options: ReadOptions) -> str | None:
    """The reason, if any, why the static component may not be gravity in signed counts."""
    if estimate.is_unsigned and options.zero_count is None:
        middle = 2 ** np.round(np.log2(estimate.blocks.mean()))
        return (
            "the values look like unsigned counts; give the one that means 0 g, "
            f"such as --zero-count {2**16 if estimate.wraps else middle:.0f}"
        )
    is_earths = _EARTHS_FIELD[0] < estimate.static < _EARTHS_FIELD[1]
    is_accelerometers = estimate.is_counts and (
        estimate.counts()[1] or estimate.variation > _STRIDE_VARIATION
    )
    is_field = is_earths or estimate.variation < _FIELD_VARIATION
    if triple.is_bare and is_field and not (triple.unit or is_accelerometers):
        return (
            f"the values have a steady length of {estimate.static:.3g}, like a magnetometer's, "
            "and no name says that they are acceleration; "
            f"if they are, give {estimate.counts()[0].flag}"
        )
    return None

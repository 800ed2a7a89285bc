"""Every unit is held against the values, and no advice leads to a wrong one."""

import re

import numpy as np
import pytest

from harlab.conventions import STANDARD_GRAVITY as G
from harlab.errors import HarlabError

WATCH = ",".join(
    f"{name}{a}" for name in ("rotationRate", "gravity", "acceleration") for a in "XYZ"
)


def whole(values):
    return np.round(values).astype(int)


@pytest.mark.parametrize("per_g", [32, 64, 100, 256, 341, 819, 1000, 1024, 2048, 4096, 16384])
@pytest.mark.parametrize("vigour", [1, 5])
def test_counts_of_any_scale(per_g, vigour, walk, table, read):
    expected = walk.gravity + walk.linear * vigour
    recording = read(table("time,x,y,z", walk.time, whole(expected * per_g)))
    np.testing.assert_allclose(recording.values[:, :3], expected, atol=0.51 / per_g)
    assert recording.found.units == ("mg" if per_g == 1000 else f"{per_g} counts per g")


def test_counts_as_large_as_the_earths_field_are_known_by_their_bounce(walk, table, read):
    recording = read(table("time,x,y,z", walk.time, whole(walk.acceleration * 50)))
    np.testing.assert_allclose(recording.values[:, :3], walk.acceleration, atol=0.02)
    assert "estimated from gravity" in recording.found.notes[0]


def test_counts_without_gravity_need_their_scale(walk, table, read, assert_is_walk):
    text = table("time,ax,ay,az", walk.time, whole(walk.linear * 16384))
    with pytest.raises(HarlabError, match="--counts-per-g"):
        read(text)
    assert_is_walk(read(text, counts_per_g=16384), gravity=False)


@pytest.mark.parametrize("scale", [1, G, 1000, 0.5, 2, 32.17, 64, 4096])
@pytest.mark.parametrize(
    "header", ["t,ax,ay,az", "t,x (g),y (g),z (g)", "t,x (m/s2),y (m/s2),z (m/s2)"]
)
@pytest.mark.parametrize("given", [None, "g", "m/s2", "mg"])
def test_advice_leads_to_the_right_values(scale, header, given, walk, table, read):
    values = walk.acceleration * scale
    text = table(header, walk.time, whole(values) if scale in (64, 4096) else values)
    if scale < 3 and (given == "mg" or (scale != 1 and "m/s2" in (given or header))):
        given = "g"  # Such a mean is no larger than the bias of a sensor without gravity.
    try:
        recording = read(text, units=given)
    except HarlabError as error:
        ((flag, value),) = re.findall(r"--([\w-]+) ?(\S*)", str(error))
        recording = read(
            text, **{flag.replace("-", "_"): value if flag == "units" else float(value)}
        )
    np.testing.assert_allclose(recording.values[:, :3], walk.acceleration, atol=0.01)


def test_a_run_in_g_under_a_header_in_metres_is_not_taken_for_rest(walk, table, read):
    run = walk.gravity + walk.linear * 4.5
    with pytest.raises(HarlabError, match="--units g"):
        read(table("t,x (m/s2),y (m/s2),z (m/s2)", walk.time, run))


@pytest.mark.parametrize(
    ("extra", "metadata", "linear", "gravity"),
    [
        ("", "ios,false", -1, -1),
        ("", "ios,true", G, G),
        ("", None, -1, -1),
        ("", "ios,false", -1, -G),
        (",devicelocation", "ios,false", -1, -G),
        (",devicelocation", "ios,false", -1, -1),
        (",devicelocation", "ios,true", G, G),
    ],
)
def test_watches_and_earbuds(extra, metadata, linear, gravity, walk, table, read, assert_is_walk):
    signals = walk.rotation, walk.gravity * gravity, walk.linear * linear
    side = [["left"] * 500] if extra else []
    files = {"Motion.csv": table(f"seconds_elapsed,{WATCH}{extra}", walk.time, *signals, *side)}
    if metadata:
        files["Metadata.csv"] = f"platform,standardisation\n{metadata}"
    assert_is_walk(read(files), gyroscope=True)


@pytest.mark.parametrize(
    ("unit", "linear", "gravity"), [("", 1, 1), ("", G, G), ("", 1000, 1000), (" (g)", 1, G)]
)
def test_each_group_of_columns_has_its_own_unit(
    unit, linear, gravity, walk, table, read, assert_is_walk
):
    header = f"t,accelX{unit},accelY{unit},accelZ{unit},gravityX,gravityY,gravityZ"
    assert_is_walk(read(table(header, walk.time, walk.linear * linear, walk.gravity * gravity)))


@pytest.mark.parametrize("scale", [1, G])
@pytest.mark.parametrize("is_total", [False, True])
def test_an_arm_that_circles(scale, is_total, walk, table, read):
    """Gravity averages to nothing, and the swing has a static component of its own."""
    angle = np.pi * walk.time
    gravity = np.c_[np.cos(angle), np.sin(angle), 0 * angle]
    total = gravity + walk.linear + [0.65 * (not is_total), 0, 0]
    signals = gravity * scale, (total if is_total else total - gravity) * scale
    recording = read(table(f"t,{WATCH}", walk.time, walk.rotation, *signals))
    np.testing.assert_allclose(recording.values[:, :3], total, atol=1e-4)


def turning(seconds, turns):
    """A hand that turns over, at 50 Hz."""
    time = np.arange(50 * seconds) / 50
    angle = 2 * np.pi * turns * time / seconds
    return time, np.c_[np.cos(angle), np.sin(angle), 0.15 * np.sin(3 * angle)]


@pytest.mark.parametrize(
    ("seconds", "turns"), [(1, 0.3), (1, 0.6), (1, 1), (2, 1), (3, 2), (20, 10)]
)
@pytest.mark.parametrize("scale", [1, G, 1000, 64, 4096])
def test_a_hand_that_turns_has_gravity(seconds, turns, scale, table, read):
    time, values = turning(seconds, turns)
    text = table("t,ax,ay,az", time, whole(values * scale) if scale > G else values * scale)
    for recording in (read(text), read(text, counts_per_g=scale)):
        np.testing.assert_allclose(recording.values[:, :3], values, atol=0.01)
        assert (recording.found.has_gravity, recording.found.notes) == (True, ())
    assert not read(text, counts_per_g=scale, gravity="removed").found.has_gravity


@pytest.mark.parametrize("steps", [1.7, 2, 2.8])
@pytest.mark.parametrize("seconds", [1, 10])
def test_strides_of_a_steady_magnitude_have_no_gravity(steps, seconds, table, read):
    time, values = turning(seconds, steps * seconds)
    assert not read(table("t,x (g),y (g),z (g)", time, values)).found.has_gravity
    with pytest.raises(HarlabError, match="show no gravity"):
        read(table("t,ax,ay,az", time, values))


def test_counts_under_a_start_and_a_rate(walk, table, read):
    head = "1709632800.000000, 1709632800.000000, 1709632800.000000\n32.0, 32.0, 32.0"
    recording = read({"ACC.csv": table(head, whole(walk.acceleration * 64))})
    np.testing.assert_allclose(recording.values[:, :3], walk.acceleration, atol=0.008)
    assert recording.found.rate_hz == 32
    assert recording.start.isoformat() == "2024-03-05T10:00:00+00:00"


def test_the_gravity_sensor_exposes_a_wrong_header(walk, table, read, assert_is_walk):
    header = ",".join(f"{name} {a} (m/s2)" for name in ("linear acc", "gravity") for a in "xyz")
    text = table(f"t,{header}", walk.time, walk.linear, walk.gravity)
    with pytest.raises(HarlabError, match="--units g"):
        read(text)
    assert_is_walk(read(text, units="g"))


@pytest.mark.parametrize(
    ("header", "name", "field"),
    [
        ("t,x,y,z", "a.csv", 47.3),
        ("t,x,y,z", "a.csv", 0.48),
        ("t,x,y,z", "a.csv", 47),
        ("t,x,y,z", "a.csv", 410),
        ("t,x,y,z", "walk_mag.csv", 1),
        ("t,mx,my,mz", "a.csv", 1),
        ("t,Bx,By,Bz", "a.csv", 1),
        ("t,X (µT),Y (µT),Z (µT)", "a.csv", 9.8),
        ("t,Hx(uT),Hy(uT),Hz(uT)", "a.csv", 47.3),
    ],
)
def test_a_magnetometer_is_no_accelerometer(header, name, field, walk, table, read):
    values = walk.acceleration / np.linalg.norm(walk.acceleration, axis=1, keepdims=True) * field
    is_a_guess = (header, name) == ("t,x,y,z", "a.csv")
    cause = "magnetometer.*if they are, give --" if is_a_guess else r"^(?!.*--).*magnetometer"
    with pytest.raises(HarlabError, match=cause):
        read(table(header, walk.time, whole(values) if field in (47, 410) else values), name)


@pytest.mark.parametrize(("zero", "per_g"), [(512, 102), (128, 64), (2**16, 16384)])
def test_unsigned_counts_need_their_zero(zero, per_g, walk, table, read):
    expected = walk.linear + np.array([0, 0, 1])
    text = table("t,ax,ay,az", walk.time, whole(expected * per_g + zero) % 2**16)
    with pytest.raises(HarlabError, match=f"unsigned.*--zero-count {zero}$"):
        read(text)
    np.testing.assert_allclose(read(text, zero_count=zero).values[:, :3], expected, atol=0.03)


def swinging(time, pull):
    """A wrist whose swing accelerates it along the arm, twice in each stride."""
    phase = 2 * np.pi * 0.9 * time
    along = 1 + pull * 2 * np.cos(phase) ** 2
    return np.c_[0.35 * np.sin(phase), along, 0.1 * np.sin(2 * phase)]


def on_a_foot(time, pull):
    """Still while it is down, and then thrown forward."""
    flight = np.clip(time * 0.9 % 1 - 0.4, 0, None) / 0.6
    return np.c_[
        2 * np.sin(2 * np.pi * flight), 0 * time, 1 + pull * 3 * np.sin(np.pi * flight) ** 2
    ]


@pytest.mark.parametrize(("motion", "pull"), [(swinging, 0.35), (swinging, 0.7), (on_a_foot, 1.2)])
@pytest.mark.parametrize(("unit", "scale"), [("g", 1), ("m/s2", G), ("mg", 1000)])
@pytest.mark.parametrize("is_named", [False, True])
def test_a_swing_that_adds_to_gravity(motion, pull, unit, scale, is_named, walk, table, read):
    header = f"t,x ({unit}),y ({unit}),z ({unit})" if is_named else "t,x,y,z"
    recording = read(table(header, walk.time, motion(walk.time, pull) * scale))
    assert (recording.found.units, recording.found.has_gravity) == (unit, True)


@pytest.mark.parametrize(("motion", "pull"), [(swinging, 0.11), (swinging, 0.25), (on_a_foot, 0.9)])
@pytest.mark.parametrize("per_g", [64, 256, 2048, 8192, 16384])
def test_counts_of_a_limb_that_swings(motion, pull, per_g, walk, table, read):
    recording = read(table("t,x,y,z", walk.time, whole(motion(walk.time, pull) * per_g)))
    assert (recording.found.units, recording.found.notes) == (f"{per_g} counts per g", ())


@pytest.mark.parametrize("rate", [10, 20, 25, 30, 50])
@pytest.mark.parametrize("turn", [2, 3])
def test_a_harmonic_in_step_with_the_rows_is_one_sensor(rate, turn, table, read):
    time = np.arange(15 * rate) / rate
    values = np.cos(2 * np.pi * np.outer(time, [rate / turn, rate / turn, 1.9])) * [3, 4, 1]
    recording = read(table("t,x (m/s2),y (m/s2),z (m/s2)", time, values))
    np.testing.assert_allclose(recording.values[:, :3], values / G, atol=1e-5)


@pytest.mark.parametrize(
    ("size", "note"), [(0.5, "leaves open whether"), (1.6, "badly calibrated")]
)
def test_a_doubt_about_a_stated_unit_is_a_note(size, note, walk, table, read):
    values = walk.gravity * size + walk.linear * (2.5 if size < 1 else 0.05)
    recording = read(table("t,x (g),y (g),z (g)", walk.time, values))
    np.testing.assert_allclose(recording.values[:, :3], values, atol=1e-5)
    assert note in recording.found.notes[0]


def test_a_gyroscope_is_held_against_its_values_too(walk, table, read):
    counts = whole(walk.acceleration * 4096), whole(walk.rotation * 900)
    raw = read(table("t,ax,ay,az,gx,gy,gz", walk.time, *counts))
    assert "raw counts" in raw.found.notes[0]
    assert not raw.values[:, 3:].any()
    header = "t,ax,ay,az,gx (rad/s),gy (rad/s),gz (rad/s)"
    degrees = read(table(header, walk.time, walk.metric, np.degrees(walk.rotation * 4)))
    np.testing.assert_allclose(degrees.values[:, 3:], walk.rotation * 4, atol=1e-4)


@pytest.mark.parametrize("fault", ["idle", "stuck"])
def test_the_samples_of_an_idle_or_stuck_sensor_are_read(fault, walk, table, read):
    rest = np.tile(walk.acceleration, (5, 1))
    rest[:, : 3 if fault == "idle" else 1] = 0.3 if fault == "idle" else 8
    values = np.vstack([walk.acceleration, rest])
    np.testing.assert_allclose(
        read(table("x,y,z", values), rate=50).values[:, :3], values, atol=1e-5
    )

"""Each transform of online augmentation does what its name says, to the intended classes only."""

import pytest
import torch

from harlab.augment import imitations
from harlab.augment.imitations import IMITATIONS, Signals
from harlab.augment.strangers import Strangers
from harlab.conventions import CHANNELS
from harlab.errors import HarlabError
from harlab.windows.window_set import Problem

PROBLEM = Problem("met", ["sedentary", "light"], [*CHANNELS], 50, 150, 75)
PHASE = 2 * torch.pi * torch.arange(150) / 50
ZERO = torch.zeros(150)


@pytest.fixture(autouse=True)
def _seeded():
    torch.manual_seed(0)


def signals(acceleration, gyroscope=(ZERO, ZERO, ZERO)):
    return Signals(*(torch.stack(each).repeat(200, 1, 1) for each in (acceleration, gyroscope)), 50)


def walking():
    return signals([PHASE.sin(), 1 + 1.5 * (2 * PHASE).sin(), 0.2 * (9 * PHASE).sin()])


def swinging():
    """A device that only turns, to and fro about z, and so feels nothing but gravity."""
    angle, turning = 0.5 * PHASE.sin(), torch.pi * (PHASE - torch.pi / 50).cos()
    return signals([angle.sin(), angle.cos(), ZERO], [ZERO, ZERO, turning])


@pytest.mark.parametrize("name", IMITATIONS)
def test_an_imitation_changes_motion_and_survives_zeros(name):
    before = walking()
    after = IMITATIONS[name](before).acceleration
    assert after.shape == before.acceleration.shape
    assert (after - before.acceleration).abs().mean() > 0.01
    assert IMITATIONS[name](signals([ZERO] * 3)).acceleration.isfinite().all()


def test_removing_gravity_follows_the_swing():
    left = imitations.without_gravity(swinging()).acceleration.abs().amax((1, 2))
    assert left.median() < 0.01
    assert left.max() > 0.4  # The plain filter, which some windows get.


def test_a_hand_does_not_swing():
    assert imitations.in_hand(swinging()).acceleration.std(2).max() < 0.01


def test_handling_keeps_the_magnitude():
    before = walking()
    magnitudes = (
        imitations.handled(before).acceleration.norm(dim=1),
        before.acceleration.norm(dim=1),
    )
    torch.testing.assert_close(*magnitudes, atol=1e-3, rtol=0)


def size_between(before, after, low, high):
    """Of what an imitation added, in a band of frequencies, for each window and axis."""
    spectrum = torch.fft.rfft(after.acceleration - before.acceleration).abs()
    return spectrum[..., (before.frequencies >= low) & (before.frequencies < high)].norm(dim=2)


def test_coasting_takes_pedalling_and_leaves_jolts():
    before = walking()
    after = imitations.coasting(before)
    assert (after.motion.std(2)[:, 1] <= before.motion.std(2)[:, 1] + 1e-5).all()
    assert size_between(before, after, 2.5, 25).max() < 1e-3


def test_a_road_shakes_faster_than_legs_and_mostly_upright():
    before = signals([ZERO, ZERO + 1, ZERO])
    after = imitations.on_a_road(before)
    sideways, upright, _ = size_between(before, after, 2.5, 25).mean(0)
    assert upright > 1.5 * sideways
    assert upright > 2 * size_between(before, after, 0, 2.5).mean(0)[1]


def test_a_vehicle_shakes_less_than_a_bicycle():
    still = signals([ZERO, ZERO + 1, ZERO])
    vehicle, bicycle = imitations.in_a_vehicle(still), imitations.on_a_road(still)
    assert vehicle.motion.std(2).mean() < bicycle.motion.std(2).mean() / 3


def test_fidgeting_favours_a_line_but_not_the_vertical():
    motion = imitations.fidgeting(signals([ZERO, ZERO + 1, ZERO])).motion
    sizes = torch.linalg.svdvals(motion)
    assert (sizes[:, 0] > 2 * sizes[:, 1]).float().mean() > 0.9
    assert 0.2 < (motion.std(2).argmax(1) == 1).float().mean() < 0.5


def test_loose_cloth_keeps_slow_motion_and_damps_the_fastest():
    def passed(hz):
        before = signals([ZERO, 1 + 0.1 * (hz * PHASE).sin(), ZERO])
        return imitations.loosely_carried(before).motion[:, 1].std() / before.motion[:, 1].std()

    assert passed(1) == pytest.approx(1, abs=0.05)
    assert passed(20) < 0.25


@pytest.mark.parametrize(
    ("name", "slowest", "fastest"),
    [("hurrying", 120, 160), ("ambling", 72, 114), ("other_cadence", 100, 144)],
)
def test_a_pace_spans_its_cadences_with_no_seam(name, slowest, fastest):
    before = signals([0.2 * PHASE.sin(), 1 + 0.3 * (2 * PHASE).sin(), ZERO])
    bounce = IMITATIONS[name](before).motion[:, 1]
    cadences = torch.fft.rfft(bounce * torch.hann_window(150), 3000).abs().argmax(1)
    assert cadences.min() == pytest.approx(slowest, abs=2)
    assert cadences.max() == pytest.approx(fastest, abs=2)
    assert bounce[cadences.argmax()].std() > bounce[cadences.argmin()].std()
    bends = bounce.diff(n=2).abs().amax(1) / bounce.abs().amax(1)
    assert (bends < 2 * (2 * torch.pi * cadences / 3000) ** 2).all()


@pytest.mark.parametrize("name", ["hurrying", "on_a_saddle"])
def test_the_shortest_window_can_be_imitated(name):
    short = Signals(walking().acceleration[..., :8], torch.zeros(200, 3, 8), 50)
    assert IMITATIONS[name](short).acceleration.isfinite().all()


def test_a_steady_hand_keeps_a_gentle_bounce_and_little_sway():
    sway, bounce, _ = imitations.held_steady(walking()).motion.std(2).median(0).values
    assert 0.1 < bounce < 0.2
    assert sway < bounce / 2


def test_a_saddle_leaves_little_of_a_thighs_swing_but_its_rhythm():
    before = signals([PHASE.sin(), 1 + 0.5 * PHASE.cos(), ZERO])
    motion = imitations.on_a_saddle(before).motion
    assert 0.1 < motion.square().sum(1).mean(1).sqrt().median() < 0.2
    assert before.frequencies[torch.fft.rfft(motion).abs().mean((0, 1)).argmax()] == 1


def test_half_of_slow_loggers_keep_every_fifth_sample():
    before = walking()
    same = (imitations.slow_logger(before).acceleration - before.acceleration).abs().amax(1) < 1e-4
    assert 0.4 < same[:, ::5].all(1).float().mean() < 0.6


def test_another_pace_stays_inside_the_window():
    clock = imitations.other_pace(signals([torch.arange(150.0)] * 3), most=1.25).acceleration[:, 0]
    speeds = clock.diff()
    assert 0.79 < speeds.min() < 0.85
    assert 1.2 < speeds.max() < 1.26
    assert speeds.std(1).max() < 1e-3


def test_the_gyroscope_keeps_up_with_another_pace():
    after = imitations.other_pace(swinging(), most=1.25)
    angle = after.acceleration[:, 0].asin()
    torch.testing.assert_close(angle.diff() * 50, after.gyroscope[:, 2, 1:], atol=0.25, rtol=0)


def test_a_class_share_replaces_the_common_one():
    strangers = Strangers(PROBLEM, {"clipped": 1}, {"light": {"clipped": 0}, "absent": {}}, pace=1)
    before, classes = walking(), torch.arange(200) % 2
    windows = torch.cat([before.acceleration, before.gyroscope], 1).transpose(1, 2)
    peaks = strangers(windows, classes).amax((1, 2))
    assert torch.equal(peaks > 2, classes == 1)
    assert windows.amax((1, 2)).min() > 2


@pytest.mark.parametrize(
    ("shares", "pace", "cause"),
    [
        ({"in_hat": 1}, 1, "choose from held_steady"),
        ({"halting": 2}, 1, "0 to 1"),
        ({}, 0.5, "pace"),
    ],
)
def test_a_bad_setting_is_named(shares, pace, cause):
    with pytest.raises(HarlabError, match=cause):
        Strangers(PROBLEM, {}, {"light": shares}, pace)

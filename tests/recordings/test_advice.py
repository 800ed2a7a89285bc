"""A refusal that rests on a guess names a flag, and the flag gives the right samples."""

import re

import numpy as np
import pytest
from recordings.test_devices import START, gt3x

from harlab.conventions import STANDARD_GRAVITY as G
from harlab.errors import HarlabError
from recordings import device_files as files

ALTERNATING = np.tile([[0, 0, 1.0], [0, 0, 0.1]], (250, 1))
# The header, what is written under it, what that means in g, and the flag with a user's answer.
GUESSES = {
    "unknown names": ("t,a,b,c", lambda w: (w.time, w.metric), None, {"columns": ["a", "b", "c"]}),
    "no time": ("x,y,z", lambda w: (w.metric,), None, {"rate": 50}),
    "rows counted": ("t,x,y,z", lambda w: (np.arange(500), w.metric), None, {"rate": 50}),
    "unreadable time": ("t,x,y,z", lambda w: (["?"] * 500, w.metric), None, {"rate": 50}),
    "wrong time unit": ("t (ms),x,y,z", lambda w: (w.time, w.metric), None, {"time_unit": "s"}),
    "no gravity": ("t,x,y,z", lambda w: (w.time, w.linear * G), "linear", {"units": "m/s2"}),
    "too much": (
        "t,x (g),y (g),z (g)", lambda w: (w.time, w.linear * 1000), "linear", {"units": "mg"}
    ),
    "like a field": (
        "t,x,y,z", lambda w: (w.time, w.acceleration * 47.3), None, {"counts_per_g": 47.3}
    ),
    "odd scale": (
        "t,ax,ay,az", lambda w: (w.time, w.acceleration * 3.3), None, {"counts_per_g": 3.3}
    ),
    "no header": (
        "", lambda w: (w.time, w.rotation, w.metric), None, {"columns": [5, 6, 7]}
    ),
    "two sensors": (
        "t,ax,ay,az,accx,accy,accz",
        lambda w: (w.time, w.metric, -w.metric),
        None,
        {"columns": ["ax", "ay", "az"]},
    ),
}  # fmt: skip


def advised(read, content, answer, name="a.csv"):
    (flag,) = answer
    with pytest.raises(HarlabError, match=re.escape(f"--{flag.replace('_', '-')}")):
        read(content, name)
    return read(content, name, **answer)


@pytest.mark.parametrize("guess", GUESSES)
def test_of_a_table(guess, walk, table, read, assert_is_walk):
    header, blocks, kind, answer = GUESSES[guess]
    assert_is_walk(advised(read, table(header, *blocks(walk)), answer), gravity=kind != "linear")


def test_of_rows_that_seem_to_alternate(walk, table, read):
    recording = advised(
        read, table("t,x (g),y (g),z (g)", walk.time, ALTERNATING), {"gravity": "included"}
    )
    np.testing.assert_allclose(recording.values[:, :3], ALTERNATING, atol=1e-5)


def test_of_a_device_that_seems_damaged(walk, read):
    content = gt3x(files.gt3x_records(walk.linear, START, 50))
    recording = advised(read, content, {"gravity": "removed"}, "a.gt3x")
    np.testing.assert_allclose(recording.values[:, :3], walk.linear, atol=0.002)
    assert not recording.found.has_gravity


def test_a_steady_push_without_gravity_is_read_once_that_is_said(walk, table, read):
    values = walk.acceleration / G  # As in a car that speeds up.
    text = table("t,x (m/s2),y (m/s2),z (m/s2)", walk.time, values * G)
    np.testing.assert_allclose(read(text, gravity="removed").values[:, :3], values, atol=1e-5)

"""One simulated walk, and ways to write it as apps do."""

from types import SimpleNamespace

import numpy as np
import pytest

from harlab.conventions import STANDARD_GRAVITY
from harlab.recordings import ReadOptions, read_recordings
from harlab.recordings.finding.files import find_exports
from harlab.recordings.reader import read_export


@pytest.fixture(scope="session")
def walk():
    """Ten seconds at 50 Hz; `linear + gravity == acceleration`, in g."""
    time = np.arange(500) / 50
    phase = 2 * np.pi * 2 * time[:, None] + np.arange(3)
    linear, gravity = np.sin(phase) * [0.1, 0.3, 0.2], np.tile([0.36, 0.8, -0.48], (500, 1))
    return SimpleNamespace(
        time=time,
        linear=linear,
        gravity=gravity,
        acceleration=linear + gravity,
        metric=(linear + gravity) * STANDARD_GRAVITY,
        rotation=np.cos(phase / 2) * 0.5,
    )


@pytest.fixture(scope="session")
def table():
    """CSV text from a header line and columns, or blocks of columns."""

    def text(header, *blocks):
        blocks = [np.asarray(block).reshape(len(block), -1) for block in blocks]
        columns = [column for block in blocks for column in block.T]
        spelling = ",".join("%.6f" if each.dtype.kind == "f" else "%s" for each in columns)
        rows = zip(*(each.tolist() for each in columns), strict=True)
        return "\n".join([header, *(spelling % row for row in rows)]) + "\n"

    return text


@pytest.fixture(scope="session")
def read_all(tmp_path_factory):
    """Read text, bytes, or a folder given as a dict of them."""

    def read(content, name="recording.csv", labels=None, **overrides):
        folder = tmp_path_factory.mktemp("read")
        for file, each in (content if isinstance(content, dict) else {name: content}).items():
            (folder / file).parent.mkdir(exist_ok=True)
            (folder / file).write_bytes(each.encode() if isinstance(each, str) else each)
        path = folder if isinstance(content, dict) else folder / name
        options = ReadOptions(**overrides)
        if labels:
            return list(read_export(*find_exports(path, options.encoding), options, labels))
        return list(read_recordings(path, options))

    return read


@pytest.fixture(scope="session")
def read(read_all):
    def read_one(*arguments, **overrides):
        (recording,) = read_all(*arguments, **overrides)
        return recording

    return read_one


@pytest.fixture(scope="session")
def assert_is_walk(walk):
    def check(recording, gyroscope=False, gravity=True):
        expected = walk.acceleration if gravity else walk.linear
        np.testing.assert_allclose(recording.time, walk.time, atol=1e-4)
        np.testing.assert_allclose(recording.values[:, :3], expected, atol=1e-4)
        np.testing.assert_allclose(recording.values[:, 3:], walk.rotation * gyroscope, atol=2e-3)
        assert recording.found.has_gravity == gravity

    return check

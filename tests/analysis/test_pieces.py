"""A recording that is measured in pieces gives what it gives whole, in less memory."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor, wait
from datetime import datetime, timedelta

import numpy as np
import pytest

from harlab.analysis.summary import Summary
from harlab.inference import measurement
from harlab.recordings import ReadOptions, read_recordings
from harlab.recordings.formats import axivity
from recordings import device_files as files

START = datetime(2024, 3, 5)


def day_of_faults(motion):
    """A walk, a repeated row, a walk with an axis pinned for 40 s, and two hours on a table."""
    _, values = motion((1, 600), (0, 7800), (2, 300), (1, 900))
    values = values[::2, :3] + np.random.default_rng(0).normal(0, 0.004, (len(values) // 2, 3))
    values[9000:19000], values[220000:221000, 0] = values[9000], 7.9
    return values


@pytest.mark.parametrize("at_once", [9_999, 2**16])
def test_the_totals_do_not_depend_on_the_pieces(at_once, model, motion, tmp_path, monkeypatch):
    path = tmp_path / "a.gt3x"
    log = files.gt3x_records(day_of_faults(motion), START, 25)
    path.write_bytes(files.zipped({"log.bin": log, "info.txt": files.gt3x_info(START, 1, 25)}))
    whole, in_pieces = Summary(model, "markov"), Summary(model, "markov")
    whole.add(*read_recordings(path))
    monkeypatch.setattr(measurement, "_BLOCK_SAMPLES", at_once)
    in_pieces.read(path, ReadOptions())
    expected, found = whole.totals, in_pieces.totals
    assert expected.not_worn_seconds > 7000 > expected.idle_seconds > 390
    assert expected.unclassified_seconds > 39
    assert found.seconds == pytest.approx(expected.seconds, abs=1e-3)
    for name in ("steps", "not_worn_seconds", "idle_seconds", "unclassified_seconds"):
        assert getattr(found, name) == pytest.approx(getattr(expected, name), abs=1e-3)
    in_pieces.add(*read_recordings(path))
    assert len(in_pieces.duplicates) == 1


class InTurn(ThreadPoolExecutor):
    """The peak would otherwise depend on how two threads happen to overlap."""

    def submit(self, work):
        wait([future := super().submit(work)])
        return future


def test_ten_times_the_samples_are_not_held(model, motion, tmp_path, monkeypatch):
    monkeypatch.setattr(measurement, "ThreadPoolExecutor", InTurn)
    monkeypatch.setattr(measurement, "_BLOCK_SAMPLES", 2**16)
    monkeypatch.setattr(axivity, "BLOCK_BYTES", 2**16)
    values, peaks = np.tile(motion((1, 60))[1][:, :3], (60, 1)), []
    for count in (1, 10):
        starts = (START + timedelta(seconds=1800 * each) for each in range(count))
        sectors = (files.cwa_sectors(values, start, is_packed=True) for start in starts)
        (tmp_path / "a.cwa").write_bytes(files.CWA_HEADER + b"".join(sectors))
        tracemalloc.start()
        (summary := Summary(model, "markov")).read(tmp_path / "a.cwa", ReadOptions())
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert summary.totals.classified_seconds == pytest.approx(1800 * count, abs=2)
    assert peaks[1] < 1.5 * peaks[0]
